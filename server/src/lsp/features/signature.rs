//! Signature help.

use irta_analysis::Signature;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation,
    TextDocumentPositionParams,
};

use crate::lsp::session::Session;
use crate::lsp::workers::Lane;

pub(in crate::lsp) const TRIGGERS: [&str; 2] = ["(", ","];

pub(in crate::lsp) async fn help(
    session: &Session,
    at: TextDocumentPositionParams,
) -> Result<Option<SignatureHelp>> {
    let takes_offsets = session.abilities().parameter_offsets;
    let job = session.job(Lane::Syntax);
    job.on(&at.text_document.uri, move |snapshot, source| {
        let signature = snapshot.analysis.signature(&source.path, source.offset(at.position))?;
        Ok(signature.map(|signature| convert(signature, takes_offsets)))
    })
    .await
}

fn convert(
    Signature { label, parameters, active, documentation }: Signature,
    takes_offsets: bool,
) -> SignatureHelp {
    let offset = |byte: usize| label[..byte].encode_utf16().count() as u32;
    let parameters = parameters.into_iter().map(|range| ParameterInformation {
        label: match takes_offsets {
            true => ParameterLabel::LabelOffsets([offset(range.start), offset(range.end)]),
            false => ParameterLabel::Simple(label[range].to_owned()),
        },
        documentation: None,
    });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        label,
        documentation: documentation.map(Documentation::String),
        active_parameter: None,
    };
    SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(active as u32),
    }
}

//! Formatting. There is one style, so the client's options do not count.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{TextDocumentPositionParams, TextEdit, Url};

use crate::lsp::session::Session;
use crate::lsp::workers::Lane;

/// A text with syntax errors stays as it is. They are on show already, and a failure would pop up on
/// every save.
pub(in crate::lsp) async fn format(session: &Session, uri: &Url) -> Result<Vec<TextEdit>> {
    let job = session.job(Lane::Syntax);
    job.on(uri, |snapshot, source| {
        Ok(source.edits(snapshot.analysis.format(&source.path)?.unwrap_or_default()))
    })
    .await
}

pub(in crate::lsp) async fn after_brace(
    session: &Session,
    at: TextDocumentPositionParams,
) -> Result<Vec<TextEdit>> {
    let job = session.job(Lane::Syntax);
    job.on(&at.text_document.uri, move |snapshot, source| {
        let edit = snapshot.analysis.without_doubled_brace(&source.path, source.offset(at.position))?;
        Ok(source.edits(Vec::from_iter(edit)))
    })
    .await
}

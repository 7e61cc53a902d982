//! Rename.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::sentence;
use super::workspace_edit::{with_sources, workspace_edit};
use crate::lsp::jobs::refusal;
use crate::lsp::session::Session;
use crate::lsp::workers::Lane;

pub(in crate::lsp) async fn prepare(
    session: &Session,
    at: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let job = session.job(Lane::Syntax);
    job.on(&at.text_document.uri, move |snapshot, source| {
        let name = snapshot.analysis.prepare_rename(&source.path, source.offset(at.position))?;
        Ok(name.map(|(range, placeholder)| PrepareRenameResponse::RangeWithPlaceholder {
            range: source.range(range),
            placeholder,
        }))
    })
    .await
}

pub(in crate::lsp) async fn rename(session: &Session, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let (at, new_name, abilities) = (params.text_document_position, params.new_name, session.abilities());
    let job = session.job(Lane::Workspace).titled("Renaming");
    let renamed = job.on(&at.text_document.uri, move |snapshot, source| {
        let changed = match snapshot.analysis.rename(&source.path, source.offset(at.position), &new_name)? {
            Ok(changed) => changed,
            Err(failure) => return Ok(Some(Err(failure))),
        };
        Ok(Some(Ok(workspace_edit(abilities, with_sources(snapshot, changed)?))))
    });
    renamed.await?.transpose().map_err(|failure| refusal(sentence(failure)))
}

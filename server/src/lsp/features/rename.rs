//! Rename.

use std::collections::HashSet;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::sentence;
use super::workspace_edit::workspace_edit;
use crate::files;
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
        let mut edits = Vec::new();
        for file in changed {
            edits.extend(snapshot.source(&file.path)?.map(|source| (source, file.edits)));
        }
        // A link that is a file of its own still shares its target's text, which must change only once.
        let open = edits.iter().filter(|(source, _)| source.version.is_some());
        let mut edited: HashSet<_> = open.map(|(source, _)| files::resolved(&source.file)).collect();
        edits.retain(|(source, _)| source.version.is_some() || edited.insert(files::resolved(&source.file)));
        Ok(Some(Ok(workspace_edit(abilities, edits))))
    });
    renamed.await?.transpose().map_err(|failure| refusal(sentence(failure)))
}

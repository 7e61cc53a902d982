//! Code actions for a client that takes only commands. It hands an action back, and is sent the edit.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{
    ApplyWorkspaceEditParams, CodeAction, CodeActionOrCommand, Command, ExecuteCommandParams, Url,
};

use crate::lsp::abilities::Abilities;
use crate::lsp::document::Document;
use crate::lsp::jobs::refusal;
use crate::lsp::session::Session;
use crate::lsp::transport::ask;

pub(in crate::lsp) const APPLY_ACTION: &str = "irta.applyAction";

/// The argument of [`APPLY_ACTION`]. It holds for one version of the document only.
#[derive(Serialize, Deserialize)]
struct Argument {
    uri: Url,
    stamp: u64,
    action: CodeAction,
}

pub(super) fn for_client(
    abilities: Abilities,
    document: &Document,
    actions: Vec<CodeAction>,
) -> Vec<CodeActionOrCommand> {
    let convert = |action: CodeAction| match action.command {
        _ if abilities.action_literals => Some(action.into()),
        Some(command) => Some(command.into()),
        None if abilities.applies_edits => {
            let title = action.title.clone();
            let argument = Argument { uri: document.source.uri.clone(), stamp: document.stamp, action };
            Some(Command::new(title, APPLY_ACTION.to_owned(), Some(vec![json!(argument)])).into())
        }
        None => None,
    };
    actions.into_iter().filter_map(convert).collect()
}

pub(in crate::lsp) async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<()> {
    if params.command != APPLY_ACTION {
        return Err(Error::invalid_params(format!("the server has no command `{}`", params.command)));
    }
    let Argument { uri, stamp, action } =
        serde_json::from_value(params.arguments.into_iter().next().unwrap_or_default())
            .map_err(|error| Error::invalid_params(error.to_string()))?;
    let CodeAction { title, edit, .. } = super::resolve(session, action).await?;
    // Without an edit, the user has been told why.
    let Some(edit) = edit else { return Ok(()) };
    let not_applied = |cause: &str| Err(refusal(format!("{title}: not applied, because {cause}.")));
    if session.document(&uri).await?.is_none_or(|document| document.stamp != stamp) {
        return not_applied("the text has changed in the meantime");
    }
    let params = ApplyWorkspaceEditParams { label: Some(title.clone()), edit };
    match ask::<ApplyWorkspaceEdit>(&session.client, params).await {
        Ok(Some(answer)) if answer.applied => Ok(()),
        _ => not_applied("the editor refused the edit"),
    }
}

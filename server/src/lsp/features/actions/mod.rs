//! Code actions: quick fixes, witnesses to simulate, and rewrites.

mod as_commands;
mod fixes;
mod rewrites;
mod uppaal_queries;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeActionKind, CodeActionOrCommand, CodeActionParams};

pub(in crate::lsp) use as_commands::{APPLY_ACTION, execute};
pub(in crate::lsp) use rewrites::resolve;

use crate::lsp::session::Session;

pub(in crate::lsp) fn kinds() -> Vec<CodeActionKind> {
    let rewrites = rewrites::KINDS.iter().map(|&(_, kind)| CodeActionKind::new(kind));
    [CodeActionKind::QUICKFIX].into_iter().chain(rewrites).collect()
}

pub(in crate::lsp) async fn list(
    session: &Session,
    params: CodeActionParams,
) -> Result<Vec<CodeActionOrCommand>> {
    let Some(document) = session.document(&params.text_document.uri).await? else { return Ok(Vec::new()) };
    let wanted = Wanted(params.context.only.unwrap_or_default());
    let mut actions = Vec::new();
    if wanted.includes(CodeActionKind::QUICKFIX.as_str()) {
        actions = uppaal_queries::list(session, &document, params.range).await?;
        actions.extend(fixes::list(session, &document, params.range).await?);
    }
    actions.extend(rewrites::list(session, &document, params.range, &wanted).await?);
    Ok(as_commands::for_client(session.abilities(), &document, actions))
}

/// The request's `only`. A kind includes those below it, and an empty list includes all.
struct Wanted(Vec<CodeActionKind>);

impl Wanted {
    fn includes(&self, kind: &str) -> bool {
        let is_above = |wanted: &CodeActionKind| match kind.strip_prefix(wanted.as_str()) {
            Some(rest) => rest.is_empty() || rest.starts_with('.') || rest == kind,
            None => false,
        };
        self.0.is_empty() || self.0.iter().any(is_above)
    }
}

//! The actions that belong to a diagnostic: its fixes, and opening its witness in the simulator.

use std::sync::Arc;
use std::time::Duration;

use irta_analysis::{Cancellable, Diagnostic};
use tokio::time::timeout;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Range};

use crate::lsp::abilities::Abilities;
use crate::lsp::diagnostics;
use crate::lsp::document::{Document, Status};
use crate::lsp::features::commands;
use crate::lsp::features::workspace_edit::{with_sources, workspace_edit};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

/// While the document's check runs, the menu opens after this with the fixes that need no large search.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) async fn list(
    session: &Session,
    document: &Arc<Document>,
    range: Range,
) -> Result<Vec<CodeAction>> {
    let (abilities, range) = (session.abilities(), document.source.text_range(range));
    let all = move |snapshot: &Snapshot, source: &Source| {
        actions(abilities, snapshot, source, snapshot.analysis.quick_fixes(&source.path, range)?)
    };
    if document.status() == Status::Checked {
        return session.job(Lane::Facts).titled("Looking for fixes").on_version(document, all).await;
    }
    if let Ok(actions) = timeout(PATIENCE, session.job(Lane::Summaries).on_version(document, all)).await {
        return actions;
    }
    let quick = move |snapshot: &Snapshot, source: &Source| {
        let mut found = snapshot.quick_diagnostics(source)?;
        found.retain(|diagnostic| diagnostic.range.intersect(range).is_some());
        actions(abilities, snapshot, source, found)
    };
    session.job(Lane::Syntax).on_version(document, quick).await
}

fn actions(
    abilities: Abilities,
    snapshot: &Snapshot,
    source: &Source,
    found: Vec<Diagnostic>,
) -> Cancellable<Vec<CodeAction>> {
    let converted = diagnostics::to_lsp(snapshot, source, &found)?;
    let mut actions = Vec::new();
    for (diagnostic, converted) in found.into_iter().zip(converted) {
        let action = |title| CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![converted.clone()]),
            ..CodeAction::default()
        };
        for fix in diagnostic.fixes {
            let edit = workspace_edit(
                abilities,
                [(source.clone(), fix.edits)].into_iter().chain(with_sources(snapshot, fix.elsewhere)?),
            );
            actions.push(CodeAction { edit: Some(edit), ..action(fix.title) });
        }
        let title = "Open the witness in the simulator";
        let command =
            diagnostic.witness.and_then(|witness| commands::simulate(abilities, title, source, &witness));
        actions
            .extend(command.map(|command| CodeAction { command: Some(command), ..action(title.to_owned()) }));
    }
    Ok(actions)
}

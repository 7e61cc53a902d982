//! The rewrites of an automaton. Building an edit is costly, so it waits for `codeAction/resolve` if the
//! client has that.

use std::sync::Arc;
use std::time::Duration;

use irta_analysis::{Rewrite, RewriteKind, RewriteOffer};
use serde::{Deserialize, Serialize};
use tokio::time::timeout;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{CodeAction, CodeActionDisabled, CodeActionKind, Range, Url};

use super::Wanted;
use crate::lsp::document::Document;
use crate::lsp::features::sentence;
use crate::lsp::features::workspace_edit::{with_sources, workspace_edit};
use crate::lsp::session::Session;
use crate::lsp::workers::Lane;

pub(super) const KINDS: [(RewriteKind, &str); 8] = [
    (RewriteKind::OneClock, "refactor.rewrite.oneClock"),
    (RewriteKind::Determinize, "refactor.rewrite.determinize"),
    (RewriteKind::Minimize, "refactor.rewrite.minimize"),
    (RewriteKind::RemoveStopwatches, "refactor.rewrite.removeStopwatches"),
    (RewriteKind::Expand, "refactor.rewrite.expand"),
    (RewriteKind::Counters, "refactor.rewrite.counters"),
    (RewriteKind::UnderApproximate, "refactor.rewrite.approximate.under"),
    (RewriteKind::OverApproximate, "refactor.rewrite.approximate.over"),
];

/// After this the menu opens without the sizes of the results.
const PATIENCE: Duration = Duration::from_millis(500);

/// The `data` of an action. It holds for one version of the document only.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Ticket {
    uri: Url,
    stamp: u64,
    automaton: String,
    kind: String,
    add_below: bool,
}

pub(super) async fn list(
    session: &Session,
    document: &Arc<Document>,
    range: Range,
    wanted: &Wanted,
) -> Result<Vec<CodeAction>> {
    let abilities = session.abilities();
    let mut actions = Vec::new();
    if !KINDS.iter().any(|(_, name)| wanted.includes(name)) {
        return Ok(actions);
    }
    for offer in offers(session, document, range).await? {
        let Rewrite { automaton, kind, add_below, .. } = offer.rewrite;
        let Some(&(_, kind)) = KINDS.iter().find(|&&(known, name)| known == kind && wanted.includes(name))
        else {
            continue;
        };
        let ticket = Ticket {
            uri: document.source.uri.clone(),
            stamp: document.stamp,
            automaton,
            kind: kind.into(),
            add_below,
        };
        let action =
            CodeAction { title: offer.title, kind: Some(CodeActionKind::new(kind)), ..CodeAction::default() };
        actions.push(match offer.disabled {
            Some(reason) => disable(action, reason),
            None if abilities.resolves_edits => {
                CodeAction { data: serde_json::to_value(ticket).ok(), ..action }
            }
            None => build(session, document, action, ticket).await?,
        });
    }
    if !abilities.disabled_actions {
        // The user asked for this very rewrite, and would otherwise see an empty menu.
        if let [asked] = &wanted.0[..]
            && actions.iter().all(|action| action.disabled.is_some() && action.kind.as_ref() == Some(asked))
            && let Some(action) = actions.first()
        {
            show_refusal(session, action);
        }
        actions.retain(|action| action.disabled.is_none());
    }
    Ok(actions)
}

async fn offers(session: &Session, document: &Arc<Document>, range: Range) -> Result<Vec<RewriteOffer>> {
    let range = document.source.text_range(range);
    let measured = session
        .job(Lane::Facts)
        .on_version(document, move |snapshot, source| snapshot.analysis.rewrite_offers(&source.path, range));
    if let Ok(offers) = timeout(PATIENCE, measured).await {
        return offers;
    }
    let job = session.job(Lane::Syntax);
    job.on_version(document, move |snapshot, source| {
        snapshot.analysis.quick_rewrite_offers(&source.path, range)
    })
    .await
}

pub(in crate::lsp) async fn resolve(session: &Session, mut action: CodeAction) -> Result<CodeAction> {
    let Some(data) = action.data.take() else { return Ok(action) };
    let ticket: Ticket =
        serde_json::from_value(data).map_err(|error| Error::invalid_params(error.to_string()))?;
    let title = action.title.clone();
    let resolved = match session.world.document(&ticket.uri).filter(|document| document.stamp == ticket.stamp)
    {
        Some(document) => build(session, &document, action, ticket).await,
        None => Err(Error::content_modified()),
    };
    match &resolved {
        Ok(action) => show_refusal(session, action),
        Err(error) if error.code == ErrorCode::ContentModified => {
            session.warn(format!("{title}: not applied, because the text has changed in the meantime."));
        }
        Err(_) => {}
    }
    resolved
}

/// The action with its edit, or disabled.
async fn build(
    session: &Session,
    document: &Arc<Document>,
    action: CodeAction,
    ticket: Ticket,
) -> Result<CodeAction> {
    let Some(&(kind, _)) = KINDS.iter().find(|&&(_, name)| name == ticket.kind) else {
        return Err(Error::invalid_params("unknown kind of rewrite"));
    };
    let abilities = session.abilities();
    let edit = session.job(Lane::Builds).across_workspace().titled(&action.title).on_version(
        document,
        move |snapshot, source| {
            let mut rewrite = Rewrite::new(ticket.automaton.clone(), kind);
            rewrite.add_below = ticket.add_below;
            rewrite.max_locations = Some(snapshot.settings.max_rewrite_locations);
            Ok(match snapshot.analysis.rewrite_everywhere(&source.path, &rewrite)? {
                Ok(done) => {
                    let own = [(source.clone(), done.edits)].into_iter();
                    Ok(workspace_edit(abilities, own.chain(with_sources(snapshot, done.elsewhere)?)))
                }
                Err(failure) => Err(failure),
            })
        },
    );
    Ok(match edit.await? {
        Ok(edit) => CodeAction { edit: Some(edit), ..action },
        Err(failure) => disable(action, failure),
    })
}

fn disable(action: CodeAction, reason: impl std::fmt::Display) -> CodeAction {
    CodeAction { disabled: Some(CodeActionDisabled { reason: sentence(reason) }), ..action }
}

/// Clients apply a resolved action without looking at `disabled` again, so nothing would happen.
fn show_refusal(session: &Session, action: &CodeAction) {
    if let Some(disabled) = &action.disabled {
        session.warn(format!("{}: not applied. {}", action.title, disabled.reason));
    }
}

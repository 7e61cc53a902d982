//! Code lenses and inlay hints.
//!
//! A client that can be told to ask again gets what is known at once, so that it never keeps an old verdict on show.
//! Any other waits for the document's check. Both get nothing once the user has cancelled that.

use std::sync::Arc;

use irta_analysis::{Cancellable, LensTarget, Unfinished};
use tokio::time::{Instant, timeout_at};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, InlayHintLabel, Range, Url};

use super::commands;
use crate::lsp::document::{Document, Status};
use crate::lsp::lock;
use crate::lsp::partial::{PATIENCE, held_until, news};
use crate::lsp::progress::Activity;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

#[derive(Clone, Copy)]
enum Kind {
    Lenses,
    Hints,
}

trait Question<T>: Fn(&Snapshot, &Source) -> Cancellable<Vec<T>> + Copy + Send + Sync + 'static {}

impl<T, F: Fn(&Snapshot, &Source) -> Cancellable<Vec<T>> + Copy + Send + Sync + 'static> Question<T> for F {}

pub(in crate::lsp) async fn lenses(session: &Session, uri: &Url) -> Result<Vec<CodeLens>> {
    let abilities = session.abilities();
    annotations(session, uri, Kind::Lenses, abilities.refreshes_lenses, move |snapshot, source| {
        let lenses = snapshot.analysis.lenses(&source.path)?.into_iter().map(|lens| {
            let command = lens.target.and_then(|target| match target {
                LensTarget::Diagram(automaton) => {
                    commands::show_diagram(abilities, &lens.title, source, &automaton)
                }
                LensTarget::Simulator(witness) => {
                    commands::simulate(abilities, &lens.title, source, &witness)
                }
            });
            let command = command.unwrap_or_else(|| Command::new(lens.title, String::new(), None));
            CodeLens { range: source.range(lens.range), command: Some(command), data: None }
        });
        Ok(lenses.collect())
    })
    .await
}

pub(in crate::lsp) async fn inlay_hints(
    session: &Session,
    uri: &Url,
    range: Range,
) -> Result<Vec<InlayHint>> {
    // Clients use the answer for an empty range as the sign that the check has ended.
    let may_be_partial = session.abilities().refreshes_hints && range.start != range.end;
    annotations(session, uri, Kind::Hints, may_be_partial, move |snapshot, source| {
        let mut hints = snapshot.analysis.measure_hints(&source.path, source.text_range(range))?;
        if snapshot.settings.region_counts {
            hints.extend(snapshot.analysis.inlay_hints(&source.path, source.text_range(range))?);
            hints.sort_by_key(|hint| hint.offset);
        }
        let hints = hints.into_iter().map(|hint| InlayHint {
            position: source.position(hint.offset),
            label: InlayHintLabel::String(hint.label),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        });
        Ok(hints.collect())
    })
    .await
}

async fn annotations<T: Send + 'static>(
    session: &Session,
    uri: &Url,
    kind: Kind,
    may_be_partial: bool,
    question: impl Question<T>,
) -> Result<Vec<T>> {
    let Some(document) = session.document(uri).await? else { return Ok(Vec::new()) };
    let may_be_partial = may_be_partial && session.world.open_document(uri).is_some();
    if Status::Stopped == if may_be_partial { document.status() } else { document.settled().await } {
        return Ok(Vec::new());
    }
    if !may_be_partial {
        let doing = match kind {
            Kind::Lenses => "Summarising",
            Kind::Hints => "Counting the regions of",
        };
        let title = format!("{doing} {}", document.source.name());
        return session.job(Lane::Summaries).titled(title).on_version(&document, question).await;
    }
    let (mut known, mut unfinished) = so_far(session, &document, question).await?;
    let patience = Instant::now() + PATIENCE;
    while let Some(until) = held_until(&unfinished, patience)
        && timeout_at(until, news(&unfinished, &Activity::default())).await.is_ok()
    {
        (known, unfinished) = so_far(session, &document, question).await?;
    }
    // One watcher serves all ranges, since a refresh has the client ask for each of them again.
    if !unfinished.is_empty() {
        let watcher = tokio::spawn(watch(session.clone(), Arc::clone(&document), unfinished, question));
        let replaced = lock(&document.history).watchers[kind as usize].replace(watcher.abort_handle());
        replaced.inspect(|watcher| watcher.abort());
    }
    Ok(known)
}

async fn so_far<T: Send + 'static>(
    session: &Session,
    document: &Arc<Document>,
    question: impl Question<T>,
) -> Result<(Vec<T>, Unfinished)> {
    // Not the lane of the requests that wait, which could all be taken.
    let job = session.job(Lane::Annotations);
    job.on_version(document, move |snapshot, source| {
        snapshot.analysis.without_waiting(|| question(snapshot, source))
    })
    .await
}

/// Has the client ask again whenever a search ends. Until then it keeps those running that edits leave of use.
async fn watch<T: Send + 'static>(
    session: Session,
    mut document: Arc<Document>,
    mut unfinished: Unfinished,
    question: impl Question<T>,
) {
    let (mut changes, activity) = (session.world.changes(), Activity::default());
    while !unfinished.is_empty() {
        tokio::select! {
            () = news(&unfinished, &activity) => {}
            () = document.interrupted() => {}
            _ = changes.changed() => {}
        }
        match session.world.open_document(&document.source.uri) {
            Some(present) if present.status() != Status::Stopped => document = present,
            _ => return,
        }
        match so_far(&session, &document, question).await {
            Ok((_, left)) => {
                if std::mem::replace(&mut unfinished, left).has_news() || unfinished.is_empty() {
                    session.refresh_views();
                }
            }
            Err(error) if error.code == ErrorCode::ContentModified => {}
            Err(_) => return,
        }
    }
}

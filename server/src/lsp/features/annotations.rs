//! Code lenses and inlay hints. Nobody asks for these by hand, so they wait for the document's check
//! rather than take up a worker, and they are absent once the user has cancelled it.

use irta_analysis::{Cancellable, LensTarget};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, InlayHintLabel, Range, Url};

use super::commands;
use crate::lsp::document::Status;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

pub(in crate::lsp) async fn lenses(session: &Session, uri: &Url) -> Result<Vec<CodeLens>> {
    let abilities = session.abilities();
    after_check(session, uri, "Summarising", move |snapshot, source| {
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
    after_check(session, uri, "Counting the regions of", move |snapshot, source| {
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

async fn after_check<T: Send + 'static>(
    session: &Session,
    uri: &Url,
    doing: &str,
    question: impl Fn(&Snapshot, &Source) -> Cancellable<Vec<T>> + Send + Sync + 'static,
) -> Result<Vec<T>> {
    match session.document(uri).await? {
        Some(document) if document.settled().await != Status::Stopped => {
            let title = format!("{doing} {}", document.source.name());
            session.job(Lane::Summaries).titled(title).on_version(&document, question).await
        }
        _ => Ok(Vec::new()),
    }
}

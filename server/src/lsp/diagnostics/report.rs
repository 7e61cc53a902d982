//! What is known about a document at one moment.

use std::path::PathBuf;
use std::sync::Arc;

use irta_analysis::{Cancellable, Code, Diagnostic, Unfinished};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{self as lsp, Position, Range};

use super::convert;
use crate::lsp::document::Document;
use crate::lsp::lock;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;
use crate::lsp::workers::Lane;

/// Diagnostics, and what they depend on beside the document.
#[derive(Default)]
pub(super) struct Report {
    pub(super) found: Vec<Diagnostic>,
    pub(super) converted: Vec<lsp::Diagnostic>,
    pub(super) imports: Vec<PathBuf>,
    pub(super) taken_at: u64,
    pub(super) unfinished: Unfinished,
    /// The larger searches for timelocks, for which nothing waits.
    pub(super) late: Unfinished,
}

impl Report {
    /// All results but those of long searches, which it starts.
    pub(super) async fn so_far(session: &Session, document: &Arc<Document>) -> Result<Report> {
        let earlier = lock(&document.history).findings();
        let report = session.job(Lane::Checks).on_version(document, move |snapshot, source| {
            let (analysis, path) = (&snapshot.analysis, &source.path);
            let (mut found, unfinished) = analysis.without_waiting(|| analysis.diagnostics(path))?;
            let (timelocks, late) = analysis.without_waiting(|| analysis.late_diagnostics(path))?;
            found.extend(timelocks);
            let earlier = earlier.as_ref().filter(|_| !unfinished.is_empty() || !late.is_empty());
            let mut carried = earlier.map(|it| it.carried(&found, &source.text)).unwrap_or_default();
            carried.retain(|it| {
                unfinished.covers(it.range) || it.code == Code::Timelock && late.covers(it.range)
            });
            Ok(Report { unfinished, late, ..Report::new(snapshot, source, found, carried)? })
        });
        let report = report.await?;
        lock(&document.history).searches = vec![report.unfinished.clone(), report.late.clone()];
        Ok(report)
    }

    /// What the text shows, and what searches found in an earlier one.
    pub(super) async fn quick(session: &Session, document: &Arc<Document>) -> Result<Report> {
        let earlier = lock(&document.history).findings();
        let report = session.job(Lane::Syntax).on_version(document, move |snapshot, source| {
            let found = snapshot.quick_diagnostics(source)?;
            let carried = earlier.as_ref().map(|it| it.carried(&found, &source.text)).unwrap_or_default();
            Report::new(snapshot, source, found, carried)
        });
        report.await
    }

    /// What is left when the check did not end. It says so, lest the assertions seem to hold.
    pub(super) async fn stopped(session: &Session, document: &Arc<Document>, cause: ErrorCode) -> Report {
        lock(&document.history).note_stopped();
        let (report, reason) = match cause {
            ErrorCode::RequestCancelled => (
                Report::so_far(session, document).await,
                "the check was cancelled: edit or save it to check again",
            ),
            _ => (
                Report::quick(session, document).await,
                "irta hit an internal error: the server's log has the details",
            ),
        };
        lock(&document.history).note_stopped();
        let Report { mut converted, imports, taken_at, .. } =
            report.unwrap_or(Report { taken_at: u64::MAX, ..Report::default() });
        let message = format!("this file is not fully checked, because {reason}");
        let first_line = Range::new(Position::new(0, 0), document.source.text.end_of_line(0));
        converted.push(convert::plain(Code::Undecided, first_line, message));
        Report { converted, imports, taken_at, ..Report::default() }
    }

    fn new(
        snapshot: &Snapshot,
        source: &Source,
        fresh: Vec<Diagnostic>,
        carried: Vec<Diagnostic>,
    ) -> Cancellable<Report> {
        let mut converted = convert::diagnostics(snapshot, source, &fresh)?;
        converted.extend(carried.iter().map(|earlier| convert::outdated(source, earlier)));
        converted.sort_by_key(|diagnostic| diagnostic.range.start);
        Ok(Report {
            found: fresh.into_iter().chain(carried).collect(),
            converted,
            imports: snapshot.analysis.imports(&source.path)?,
            taken_at: snapshot.taken_at,
            ..Report::default()
        })
    }
}

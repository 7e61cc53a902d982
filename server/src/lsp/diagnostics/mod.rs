//! Publishes a document's diagnostics at two speeds.
//!
//! Most checks end within a moment, and then there is one publication. Otherwise the quick diagnostics
//! go out first, together with the last findings from the state space, so that nothing flickers. A timelock
//! that only a large search finds is added afterwards.

mod convert;
mod history;
mod pages;

use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;

use irta_analysis::{Cancellable, Code, Diagnostic};
use tokio::time::timeout_at;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{self as lsp, Position, Range, Url, notification::PublishDiagnostics};

pub(super) use convert::diagnostics as to_lsp;
pub(super) use history::History;

use super::document::{Document, Status};
use super::session::Session;
use super::snapshot::Snapshot;
use super::source::Source;
use super::workers::Lane;
use super::{lock, transport};

/// Diagnostics, and what they depend on beside the document.
#[derive(Default)]
struct Report {
    found: Vec<Diagnostic>,
    converted: Vec<lsp::Diagnostic>,
    imports: Vec<PathBuf>,
    taken_at: u64,
    may_grow: bool,
}

/// Keeps the diagnostics of one version up to date until it is superseded.
pub(super) async fn follow(session: Session, document: Arc<Document>) {
    let keep_checking = async {
        loop {
            let report = check(&session, &document).await;
            let late = async {
                if report.may_grow {
                    publish_late_findings(&session, &document).await;
                }
                std::future::pending().await
            };
            tokio::select! {
                biased;
                _ = session.world.change_to(&report.imports, report.taken_at) => {}
                never = late => never,
            }
            document.set_status(Status::Checking);
            session.refresh_views();
        }
    };
    tokio::select! {
        biased;
        () = document.superseded() => {}
        _ = keep_checking => {}
    }
}

pub(super) fn clear(session: &Session, uri: Url) {
    transport::tell::<PublishDiagnostics>(
        &session.client,
        lsp::PublishDiagnosticsParams::new(uri, Vec::new(), None),
    );
}

async fn check(session: &Session, document: &Arc<Document>) -> Report {
    let patience = lock(&document.history).start();
    let mut full = pin!(full_report(session, document));
    let full = match timeout_at(patience, &mut full).await {
        Ok(full) => full,
        Err(_) => {
            let interim = async {
                if let Ok(mut interim) = quick_report(session, document).await {
                    publish(session, document, &mut interim);
                }
                std::future::pending().await
            };
            tokio::select! {
                biased;
                full = full => full,
                never = interim => never,
            }
        }
    };
    let (mut report, status) = match full {
        Ok(report) => (report, Status::Checked),
        Err(error) => (stopped_report(session, document, error.code).await, Status::Stopped),
    };
    publish(session, document, &mut report);
    let found = std::mem::take(&mut report.found);
    lock(&document.history).finish(&document.source.text, found);
    document.set_status(status);
    report
}

async fn full_report(session: &Session, document: &Arc<Document>) -> Result<Report> {
    let job = session.job(Lane::Checks).titled(format!("Checking {}", document.source.name()));
    job.on_version(document, |snapshot, source| {
        let report = Report::new(snapshot, source, snapshot.analysis.diagnostics(&source.path)?)?;
        Ok(Report { may_grow: snapshot.analysis.may_have_late_diagnostics(&source.path)?, ..report })
    })
    .await
}

async fn publish_late_findings(session: &Session, document: &Arc<Document>) {
    let report = session.job(Lane::Checks).on_version(document, |snapshot, source| {
        let late = snapshot.analysis.late_diagnostics(&source.path)?;
        if late.is_empty() {
            return Ok(None);
        }
        let mut found = [snapshot.analysis.diagnostics(&source.path)?, late].concat();
        found.sort_by_key(|diagnostic| diagnostic.range.start());
        Report::new(snapshot, source, found).map(Some)
    });
    if let Ok(Some(mut report)) = report.await {
        publish(session, document, &mut report);
    }
}

async fn quick_report(session: &Session, document: &Arc<Document>) -> Result<Report> {
    let earlier = lock(&document.history).findings();
    let job = session.job(Lane::Syntax);
    job.on_version(document, move |snapshot, source| {
        let mut found = snapshot.analysis.quick_diagnostics(&source.path)?;
        earlier.as_ref().inspect(|earlier| earlier.carry_into(&mut found, &source.text));
        Report::new(snapshot, source, found)
    })
    .await
}

/// What is left when the check did not end. It says so, lest the assertions seem to hold.
async fn stopped_report(session: &Session, document: &Arc<Document>, cause: ErrorCode) -> Report {
    lock(&document.history).forget_findings();
    let unknown = Report { taken_at: u64::MAX, ..Report::default() };
    let mut report = quick_report(session, document).await.unwrap_or(unknown);
    let reason = match cause {
        ErrorCode::RequestCancelled => "the check was cancelled: edit or save it to check again",
        _ => "irta hit an internal error: the server's log has the details",
    };
    let message = format!("this file is not fully checked, because {reason}");
    let first_line = Range::new(Position::new(0, 0), document.source.text.end_of_line(0));
    report.converted.push(convert::plain(Code::Undecided, first_line, message));
    report
}

fn publish(session: &Session, document: &Document, report: &mut Report) {
    if !document.is_superseded() {
        let (source, diagnostics) = (&document.source, std::mem::take(&mut report.converted));
        let params = lsp::PublishDiagnosticsParams::new(source.uri.clone(), diagnostics, source.version);
        transport::tell::<PublishDiagnostics>(&session.client, params);
    }
}

impl Report {
    fn new(snapshot: &Snapshot, source: &Source, found: Vec<Diagnostic>) -> Cancellable<Report> {
        let converted = to_lsp(snapshot, source, &found)?;
        Ok(Report {
            found,
            converted,
            imports: snapshot.analysis.imports(&source.path)?,
            taken_at: snapshot.taken_at,
            may_grow: false,
        })
    }
}

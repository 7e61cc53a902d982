//! Publishes each of a document's results when it is ready.
//!
//! Most checks end within a moment, and then there is one publication. A long search goes on in the background, and
//! its item keeps its earlier findings, marked as such, until the search ends. Where even the other results are
//! late, what the text alone shows goes out first.

mod convert;
mod pages;
mod report;

use std::convert::Infallible;
use std::future::pending;
use std::pin::pin;
use std::sync::Arc;

use tokio::time::{Instant, sleep_until, timeout_at};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{self as lsp, Url, notification::PublishDiagnostics};

pub(super) use convert::diagnostics as to_lsp;
use report::Report;

use super::document::{Document, Status};
use super::partial::{PATIENCE, held_until, news};
use super::progress::Activity;
use super::session::Session;
use super::{lock, transport};

/// Checks new versions of documents.
pub(super) fn start(session: &Session, documents: Vec<Arc<Document>>) {
    for document in documents {
        tokio::spawn(follow(session.clone(), document));
    }
}

/// Keeps the diagnostics of one version up to date until it is superseded.
async fn follow(session: Session, document: Arc<Document>) {
    let keep_checking = async {
        loop {
            let activity = Activity::default();
            let ended = tokio::select! {
                biased;
                checked = check(&session, &document, &activity) => checked.map_err(|error| error.code),
                () = cancelled_by_user(&session, &document, &activity) => Err(ErrorCode::RequestCancelled),
            };
            if let Err(cause) = ended {
                let report = Report::stopped(&session, &document, cause).await;
                publish(&session, &document, report.converted);
                document.set_status(Status::Stopped);
                session.refresh_views();
                session.world.change_to(&report.imports, report.taken_at).await;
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

/// Publishes until an import or a limit changes.
async fn check(session: &Session, document: &Arc<Document>, activity: &Activity) -> Result<()> {
    let patience = lock(&document.history).start();
    let (mut report, mut shown) = (first_report(session, document, patience).await?, None);
    loop {
        let held = held_until(&report.unfinished, patience);
        if held.is_none() {
            if shown.as_ref() != Some(&report.converted) {
                publish(session, document, shown.insert(report.converted.clone()).clone());
            }
            lock(&document.history).note_published(&document.source.text, report.found.clone());
            if report.unfinished.is_empty() {
                document.set_status(Status::Checked);
            }
        }
        tokio::select! {
            biased;
            () = session.world.change_to(&report.imports, report.taken_at) => return Ok(()),
            () = news(&report.unfinished, activity) => {}
            () = news(&report.late, activity) => {}
            () = sleep_until(held.unwrap_or(patience)), if held.is_some() => continue,
        }
        report = Report::so_far(session, document).await?;
    }
}

async fn first_report(session: &Session, document: &Arc<Document>, patience: Instant) -> Result<Report> {
    let (start, mut report) = (Instant::now(), pin!(Report::so_far(session, document)));
    let interim = async {
        if let Ok(quick) = Report::quick(session, document).await {
            publish(session, document, quick.converted);
        }
        pending::<Infallible>().await
    };
    let report = match timeout_at(patience, &mut report).await {
        Ok(report) => report,
        Err(_) => tokio::select! {
            biased;
            report = report => report,
            never = interim => match never {},
        },
    };
    lock(&document.history).was_slow = start.elapsed() > PATIENCE;
    report
}

/// Shows progress for as long as the check lacks results.
async fn cancelled_by_user(session: &Session, document: &Document, activity: &Activity) {
    let title = format!("Checking {}", document.source.name());
    tokio::select! {
        biased;
        _ = document.settled() => pending().await,
        () = session.show_progress(&title, activity) => {}
    }
}

fn publish(session: &Session, document: &Document, diagnostics: Vec<lsp::Diagnostic>) {
    if !document.is_superseded() {
        let params = lsp::PublishDiagnosticsParams::new(
            document.source.uri.clone(),
            diagnostics,
            document.source.version,
        );
        transport::tell::<PublishDiagnostics>(&session.client, params);
    }
}

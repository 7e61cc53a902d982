//! One version of an open document.

use std::sync::{Arc, Mutex};

use tokio::sync::watch;

use super::history::History;
use super::source::Source;

/// How far the diagnostics of a version have come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Checking,
    Checked,
    /// The user cancelled the check, or it failed.
    Stopped,
    /// The document has been edited or closed since.
    Superseded,
}

pub(super) struct Document {
    pub(super) source: Source,
    /// Unlike the client's version, this is never used twice.
    pub(super) stamp: u64,
    /// Shared by all versions.
    pub(super) history: Arc<Mutex<History>>,
    status: watch::Sender<Status>,
}

impl Document {
    pub(super) fn new(source: Source, stamp: u64, history: Arc<Mutex<History>>) -> Document {
        Document { source, stamp, history, status: watch::Sender::new(Status::Checking) }
    }

    pub(super) fn set_status(&self, status: Status) {
        if !self.is_superseded() {
            self.status.send_replace(status);
        }
    }

    pub(super) fn status(&self) -> Status {
        *self.status.borrow()
    }

    pub(super) fn is_superseded(&self) -> bool {
        self.status() == Status::Superseded
    }

    pub(super) async fn superseded(&self) {
        self.status_once(|status| status == Status::Superseded).await;
    }

    /// Waits for the check to end, however it ends.
    pub(super) async fn settled(&self) -> Status {
        self.status_once(|status| status != Status::Checking).await
    }

    /// Waits until the check is stopped or the version is superseded.
    pub(super) async fn interrupted(&self) {
        self.status_once(|status| matches!(status, Status::Stopped | Status::Superseded)).await;
    }

    async fn status_once(&self, wanted: impl Fn(Status) -> bool) -> Status {
        self.status
            .subscribe()
            .wait_for(|&status| wanted(status))
            .await
            .map_or(Status::Superseded, |status| *status)
    }
}

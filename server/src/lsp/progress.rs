//! Shows long work in the client, with a button that cancels it.

use std::collections::HashMap;
use std::future::pending;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use irta_analysis::Progress;
use tokio::sync::oneshot;
use tokio::time::{sleep, timeout};
use tower_lsp::Client;
use tower_lsp::lsp_types::{self as lsp, NumberOrString, ProgressToken, WorkDoneProgress};

use super::{lock, transport};

/// Work that ends sooner is not shown.
const QUIET_TIME: Duration = Duration::from_millis(400);
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

/// The last thing that a search reported: its task and its number of states.
#[derive(Clone, Default)]
pub(super) struct Activity(Arc<Mutex<(String, usize)>>);

impl Activity {
    pub(super) fn record(&self, progress: Progress<'_>) {
        let (task, states) = &mut *lock(&self.0);
        progress.task.clone_into(task);
        *states = progress.states;
    }

    fn message(&self) -> Option<String> {
        let (task, states) = &*lock(&self.0);
        (!task.is_empty())
            .then(|| if *states == 0 { task.clone() } else { format!("{task}: {states} states") })
    }
}

#[derive(Default)]
pub(super) struct ProgressBars {
    created: AtomicU64,
    buttons: Mutex<HashMap<ProgressToken, oneshot::Sender<()>>>,
}

impl ProgressBars {
    /// Shows a bar until it is dropped, and resolves only if the user cancels.
    pub(super) async fn show(&self, client: &Client, title: &str, activity: &Activity) {
        sleep(QUIET_TIME).await;
        let token = NumberOrString::String(format!("irta/{}", self.created.fetch_add(1, Ordering::Relaxed)));
        let create = lsp::WorkDoneProgressCreateParams { token: token.clone() };
        let Ok(Some(())) = transport::ask::<lsp::request::WorkDoneProgressCreate>(client, create).await
        else {
            return pending().await;
        };
        let (button, mut pressed) = oneshot::channel();
        lock(&self.buttons).insert(token.clone(), button);
        let bar = Bar { bars: self, client, token };

        let (title, cancellable) = (title.to_owned(), Some(true));
        let begin =
            lsp::WorkDoneProgressBegin { title, cancellable, message: activity.message(), percentage: None };
        bar.send(WorkDoneProgress::Begin(begin));
        while timeout(REPORT_INTERVAL, &mut pressed).await.is_err() {
            let report =
                lsp::WorkDoneProgressReport { cancellable, message: activity.message(), percentage: None };
            bar.send(WorkDoneProgress::Report(report));
        }
    }

    pub(super) fn cancel(&self, token: &ProgressToken) {
        if let Some(button) = lock(&self.buttons).remove(token) {
            _ = button.send(());
        }
    }
}

struct Bar<'a> {
    bars: &'a ProgressBars,
    client: &'a Client,
    token: ProgressToken,
}

impl Bar<'_> {
    fn send(&self, progress: WorkDoneProgress) {
        let value = lsp::ProgressParamsValue::WorkDone(progress);
        let params = lsp::ProgressParams { token: self.token.clone(), value };
        transport::tell::<lsp::notification::Progress>(self.client, params);
    }
}

impl Drop for Bar<'_> {
    fn drop(&mut self) {
        lock(&self.bars.buttons).remove(&self.token);
        self.send(WorkDoneProgress::End(lsp::WorkDoneProgressEnd::default()));
    }
}

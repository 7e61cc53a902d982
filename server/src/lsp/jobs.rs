//! Runs a question on a worker. Every way for work to end early is handled here:
//!
//! - dropping the future, as `$/cancelRequest` does, stops the worker;
//! - an edit to the job's own document ends it with `ContentModified`;
//! - any other change interrupts it, and it starts again;
//! - its progress bar's button ends it with `RequestCancelled`;
//! - a panic ends it with `InternalError`.

use std::future::pending;
use std::sync::{Arc, Mutex};

use irta_analysis::{Cancellable, Cancelled, Canceller};
use irta_automata::Budget;
use tokio::sync::oneshot;
use tokio::time::sleep;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::Url;

use super::document::Document;
use super::lock;
use super::progress::Activity;
use super::session::Session;
use super::snapshot::Snapshot;
use super::source::Source;
use super::workers::Lane;

pub(super) struct Job<'a> {
    session: &'a Session,
    lane: Lane,
    title: Option<String>,
    reads_workspace: bool,
}

impl Session {
    pub(super) fn job(&self, lane: Lane) -> Job<'_> {
        Job { session: self, lane, title: None, reads_workspace: lane == Lane::Workspace }
    }

    /// Shows a bar if the work takes long, and resolves only if the user cancels it.
    pub(super) async fn show_progress(&self, title: &str, activity: &Activity) {
        match self.abilities().progress {
            true => self.bars.show(&self.client, title, activity).await,
            false => pending().await,
        }
    }
}

impl Job<'_> {
    /// Shows progress under this title if the work takes long.
    pub(super) fn titled(self, title: impl Into<String>) -> Self {
        Job { title: Some(title.into()), ..self }
    }

    /// Reads every model in the workspace first, so that the answer misses no importer.
    pub(super) fn across_workspace(self) -> Self {
        Job { reads_workspace: true, ..self }
    }

    /// Asks about the present version of a document. The answer for one that does not exist is the default.
    pub(super) async fn on<T: Default + Send + 'static>(
        self,
        uri: &Url,
        question: impl Fn(&Snapshot, &Source) -> Cancellable<T> + Send + Sync + 'static,
    ) -> Result<T> {
        match self.session.document(uri).await? {
            // No file imports such a text, so the answer would miss them all.
            Some(document) if self.lane == Lane::Workspace && document.source.is_apart() => {
                Err(refusal(document.source.open_twice()))
            }
            Some(document) => self.on_version(&document, question).await,
            None => Ok(T::default()),
        }
    }

    pub(super) async fn on_version<T: Send + 'static>(
        self,
        document: &Arc<Document>,
        question: impl Fn(&Snapshot, &Source) -> Cancellable<T> + Send + Sync + 'static,
    ) -> Result<T> {
        let asked = Arc::clone(document);
        // A snapshot that was taken while the version was current holds exactly its text.
        let answer = self.run(move |snapshot| {
            if asked.is_superseded() {
                return Err(Cancelled);
            }
            snapshot.prefer(&asked.source);
            question(snapshot, &asked.source)
        });
        tokio::select! {
            biased;
            () = document.superseded() => Err(Error::content_modified()),
            answer = answer => answer,
        }
    }

    pub(super) async fn run<T: Send + 'static>(
        self,
        question: impl Fn(&Snapshot) -> Cancellable<T> + Send + Sync + 'static,
    ) -> Result<T> {
        let (question, activity) = (Arc::new(question), Activity::default());
        let answer = async {
            loop {
                match self.attempt(Arc::clone(&question), activity.clone()).await? {
                    Ok(answer) => return Ok(answer),
                    Err(Cancelled) => sleep(self.lane.retry_delay()).await,
                }
            }
        };
        self.with_progress(answer, &activity).await
    }

    /// Runs work that needs no file of the analysis, and that edits therefore do not interrupt.
    pub(super) async fn apart<T: Send + 'static>(
        self,
        work: impl Fn(&Budget) -> T + Send + 'static,
    ) -> Result<T> {
        let (limits, memory) = (self.session.world.settings().limits, self.session.world.memory.clone());
        let (sender, answer) = oneshot::channel();
        self.session.workers.spawn(self.lane, move || {
            let poll = |_| {
                if sender.is_closed() {
                    // Unlike a panic, this prints nothing.
                    std::panic::resume_unwind(Box::new(Cancelled));
                }
            };
            let result = memory.search(limits, &poll, work);
            _ = sender.send(result);
        });
        self.with_progress(received(answer), &Activity::default()).await
    }

    async fn with_progress<T>(
        &self,
        answer: impl Future<Output = Result<T>>,
        activity: &Activity,
    ) -> Result<T> {
        let cancelled_by_user = async {
            match &self.title {
                Some(title) => self.session.show_progress(title, activity).await,
                None => pending().await,
            }
        };
        tokio::select! {
            biased;
            answer = answer => answer,
            () = cancelled_by_user => Err(Error::request_cancelled()),
        }
    }

    async fn attempt<T: Send + 'static>(
        &self,
        question: Arc<impl Fn(&Snapshot) -> Cancellable<T> + Send + Sync + 'static>,
        activity: Activity,
    ) -> Result<Cancellable<T>> {
        let (world, reads_workspace) = (Arc::clone(&self.session.world), self.reads_workspace);
        let (sender, answer) = oneshot::channel();
        let guard = StopOnDrop::default();
        let worker = Arc::clone(&guard.0);
        self.session.workers.spawn(self.lane, move || {
            if sender.is_closed() {
                return;
            }
            let mut snapshot = if reads_workspace { world.workspace_snapshot() } else { world.snapshot() };
            snapshot.analysis = snapshot.analysis.with_progress(move |progress| activity.record(progress));
            if lock(&worker).start(snapshot.analysis.canceller()) {
                _ = sender.send(question(&snapshot));
            }
        });
        received(answer).await
    }
}

/// `RequestFailed`, with a sentence for the user.
pub(super) fn refusal(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}

/// Only a panic drops the sender while someone waits. Its message has gone to stderr.
pub(super) async fn received<T>(answer: oneshot::Receiver<T>) -> Result<T> {
    let message = "irta hit an internal error; the server's log has the details".into();
    answer.await.map_err(|_| Error { message, ..Error::internal_error() })
}

#[derive(Default)]
struct Worker {
    abandoned: bool,
    canceller: Option<Canceller>,
}

impl Worker {
    fn start(&mut self, canceller: Canceller) -> bool {
        self.canceller = Some(canceller);
        !self.abandoned
    }
}

#[derive(Default)]
struct StopOnDrop(Arc<Mutex<Worker>>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        let mut worker = lock(&self.0);
        worker.abandoned = true;
        worker.canceller.take().inspect(Canceller::cancel);
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::LspService;

    use super::*;

    #[tokio::test]
    async fn a_panic_fails_its_own_request_only() {
        let (service, _socket) = LspService::new(Session::new);
        let session = service.inner();
        for _ in 0..10 {
            let failed = session.job(Lane::Syntax).run::<()>(|_| panic!("on purpose")).await;
            assert_eq!(failed.unwrap_err().code, ErrorCode::InternalError);
        }
        assert_eq!(session.job(Lane::Syntax).run(|_| Ok(7)).await, Ok(7));
    }
}

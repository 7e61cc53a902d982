//! The threads that compute. Work runs in lanes, so that slow requests cannot hold back quick ones.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use super::lock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lane {
    /// Never waits for a large search.
    Syntax,
    /// Reads every model in the workspace first.
    Workspace,
    /// The diagnostics that are known so far. Never waits for a long search.
    Checks,
    /// Answers that are usually known once a document is checked.
    Facts,
    /// The lenses and inlay hints that are known so far. Never waits for a long search.
    Annotations,
    /// What the client asks for by itself, and waits for.
    Summaries,
    /// Rewrites, diagrams and imports.
    Builds,
    /// The questions of test runs. One at a time keeps them within their budget of memory.
    Tests,
}

impl Lane {
    fn threads(self) -> usize {
        match self {
            Lane::Workspace | Lane::Tests => 1,
            Lane::Syntax | Lane::Checks | Lane::Annotations | Lane::Summaries | Lane::Builds => 2,
            Lane::Facts => 4,
        }
    }

    /// How long interrupted work stands back, so that the edit that interrupted it has the processor.
    pub(super) fn retry_delay(self) -> Duration {
        Duration::from_millis(match self {
            Lane::Syntax | Lane::Facts => 1,
            Lane::Workspace | Lane::Checks | Lane::Annotations | Lane::Summaries => 50,
            Lane::Builds | Lane::Tests => 100,
        })
    }
}

type Task = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(super) struct Workers {
    lanes: [OnceLock<Sender<Task>>; 8],
}

impl Workers {
    /// A lane's tasks start in order. A panic ends the task, not the thread.
    pub(super) fn spawn(&self, lane: Lane, task: impl FnOnce() + Send + 'static) {
        _ = self.lanes[lane as usize].get_or_init(|| start(lane)).send(Box::new(task));
    }
}

fn start(lane: Lane) -> Sender<Task> {
    let (sender, queue) = mpsc::channel::<Task>();
    let queue = Arc::new(Mutex::new(queue));
    for _ in 0..lane.threads() {
        let queue = Arc::clone(&queue);
        let next = move || lock(&queue).recv().ok();
        let work = move || {
            while let Some(task) = next() {
                _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(task));
            }
        };
        // Without any thread the queue is dropped, and requests fail rather than wait.
        if let Err(error) =
            thread::Builder::new().name(format!("{lane:?}")).stack_size(crate::STACK_BYTES).spawn(work)
        {
            eprintln!("irta: cannot start a worker: {error}");
        }
    }
    sender
}

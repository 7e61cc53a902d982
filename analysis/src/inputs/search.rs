//! Gives each search its budget, its progress reports and a way to be cancelled.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use irta_automata::{Answer, Budget, NoAnswer, metered_bytes};

use crate::inputs::db::Db;
use crate::inputs::memory::{SharedMemory, Turn};
use crate::{Limits, Progress};

/// Searches recurse over expressions, up to the limit on nesting.
const STACK_BYTES: usize = 64 << 20;

/// The longest that an edit waits for a search on a thread of its own.
const WATCH_INTERVAL: Duration = Duration::from_millis(1);

#[salsa::input(singleton)]
pub(crate) struct Settings {
    #[returns(copy)]
    pub(crate) limits: Limits,
}

/// How much of the user's budget a question is worth.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// It is asked on every keystroke.
    Keystroke,
    /// The answer is nice to have, and someone is waiting for it.
    Glance,
    /// Nobody has asked, and it is asked once all else is done.
    Aside,
    Full,
}

impl Effort {
    /// States and bytes.
    fn cap(self) -> (usize, usize) {
        match self {
            Effort::Keystroke => (2_000, 16 << 20),
            Effort::Glance => (20_000, 64 << 20),
            Effort::Aside => (100_000, 256 << 20),
            Effort::Full => (usize::MAX, usize::MAX),
        }
    }
}

pub(crate) type Report = dyn Fn(Progress<'_>) + Send + Sync;

/// The link between a snapshot and its searches. A budget's hook may run on any thread, so it cannot ask
/// the database whether to stop.
#[derive(Clone, Default)]
pub(crate) struct Job {
    pub(crate) cancelled: Arc<AtomicBool>,
    /// Shared by the snapshots of one revision.
    pub(crate) outdated: Arc<AtomicBool>,
    pub(crate) report: Option<Arc<Report>>,
    pub(crate) turn: Arc<Turn>,
}

thread_local! {
    static CURRENT: RefCell<Job> = RefCell::default();
}

impl Job {
    pub(crate) fn is_stopped(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed) || self.outdated.load(Ordering::Relaxed)
    }

    /// Returns at once, unless a search has given way to another.
    pub(crate) fn wait_for_room(&self) {
        self.turn.wait_for_room(|| {
            self.report.iter().for_each(|report| report(Progress { task: "Waiting for memory", states: 0 }));
            !self.is_stopped()
        });
    }

    /// Runs `work` with this as the job of every search that it starts.
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Job);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(std::mem::take(&mut self.0));
            }
        }
        let _restore = Restore(CURRENT.replace(self.clone()));
        work()
    }
}

/// Runs a search. Progress reads as `verb` and then `subject`: "Exploring `A`".
pub(crate) fn search<T>(
    db: &Db,
    effort: Effort,
    verb: &str,
    subject: &str,
    run: impl FnOnce(&Budget) -> T,
) -> T {
    let (limits, job) = (Settings::get(db).limits(db), CURRENT.with_borrow(Job::clone));
    within_budget(limits, &job, effort, (verb, subject), run)
}

/// Runs a full search on a thread of its own. An edit that cancels it need not wait while that thread
/// notices and frees its tables.
pub(crate) fn search_apart<T: Send + 'static>(
    db: &Db,
    verb: &'static str,
    subject: &str,
    run: impl FnOnce(&Budget) -> T + Send + 'static,
) -> Answer<T> {
    let (limits, job) = (Settings::get(db).limits(db), CURRENT.with_borrow(Job::clone));
    let (subject, (sender, outcome)) = (subject.to_owned(), mpsc::channel());
    let watched = job.clone();
    let work = move || _ = sender.send(within_budget(limits, &job, Effort::Full, (verb, &subject), run));
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    let thread = thread.map_err(|_| NoAnswer::OutOfMemory(STACK_BYTES))?;
    loop {
        match outcome.recv_timeout(WATCH_INTERVAL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) if watched.is_stopped() => cancel(),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                resume_unwind(thread.join().expect_err("only unwinding sends nothing"))
            }
        }
    }
}

fn cancel() -> ! {
    resume_unwind(Box::new(salsa::Cancelled::Local))
}

fn within_budget<T>(
    limits: Limits,
    job: &Job,
    effort: Effort,
    (verb, subject): (&str, &str),
    run: impl FnOnce(&Budget) -> T,
) -> T {
    let task = OnceLock::new();
    let poll = |states| {
        if job.is_stopped() {
            cancel();
        }
        if let Some(report) = &job.report {
            let task: &String = task.get_or_init(|| format!("{verb} `{subject}`"));
            report(Progress { task, states });
        }
    };
    with_share(limits, &job.turn, effort, &poll, run)
}

impl SharedMemory {
    /// Runs a search that needs no file, and runs it again if it had to give way. `poll` may unwind to cancel.
    pub fn search<T>(&self, limits: Limits, poll: &(dyn Fn(usize) + Sync), run: impl Fn(&Budget) -> T) -> T {
        let turn = self.turn();
        let goes_on = || {
            poll(0);
            true
        };
        loop {
            match catch_unwind(AssertUnwindSafe(|| with_share(limits, &turn, Effort::Full, poll, &run))) {
                Ok(result) => return result,
                Err(_) if turn.wait_for_room(goes_on) => {}
                Err(cause) => resume_unwind(cause),
            }
        }
    }
}

fn with_share<T>(
    limits: Limits,
    turn: &Turn,
    effort: Effort,
    poll: &(dyn Fn(usize) + Sync),
    run: impl FnOnce(&Budget) -> T,
) -> T {
    let (share, before) = (turn.share(!matches!(effort, Effort::Keystroke)), metered_bytes());
    let poll = |states| {
        poll(states);
        share.update(metered_bytes().saturating_sub(before), limits.max_bytes);
    };
    let (states, bytes) = effort.cap();
    let timeout = limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    run(&Budget {
        max_states: limits.max_states.min(states),
        max_bytes: limits.max_bytes.min(bytes),
        deadline: timeout.into_iter().chain(limits.deadline).min(),
        poll: &poll,
    })
}

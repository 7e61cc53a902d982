//! Gives each search its budget, its progress reports and a way to be cancelled.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use irta_automata::{Answer, Budget, NoAnswer};
use salsa::plumbing::AsId;

pub(crate) use crate::inputs::background::Urgency;
use crate::inputs::background::{Asked, Outcome, Task, Terms};
use crate::inputs::db::Db;
pub(crate) use crate::inputs::effort::Effort;
use crate::inputs::effort::{STACK_BYTES, WAITING_FOR_MEMORY, with_share};
use crate::inputs::errands::Errands;
use crate::inputs::items::Definition;
use crate::inputs::memory::Turn;
use crate::{Limits, Progress, TextRange};

/// The longest that an edit waits for a search on a thread of its own.
const WATCH_INTERVAL: Duration = Duration::from_millis(1);

#[salsa::input(singleton)]
pub(crate) struct Settings {
    #[returns(copy)]
    pub(crate) limits: Limits,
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
    /// Where searches outlast edits.
    pub(crate) errands: Option<Arc<Errands>>,
    /// In place of that of the limits.
    pub(crate) deadline: Option<Instant>,
}

thread_local! {
    static CURRENT: RefCell<Job> = RefCell::default();
}

impl Job {
    pub(crate) fn is_stopped(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed) || self.outdated.load(Ordering::Relaxed)
    }

    /// Waits for what a request has unwound for, if anything: memory, or a search in the background.
    pub(crate) fn wait(&self) {
        self.turn.wait_for_room(|| {
            self.tell(Progress { task: WAITING_FOR_MEMORY, states: 0 });
            !self.is_stopped()
        });
        let Some(task) = self.errands.as_ref().and_then(|errands| errands.await_task()) else { return };
        while task.outcome().is_none() && !self.is_stopped() {
            task.progress().into_iter().for_each(|progress| self.tell(progress));
            std::thread::sleep(WATCH_INTERVAL);
        }
    }

    fn tell(&self, progress: Progress<'_>) {
        self.report.iter().for_each(|report| report(progress));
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

/// Like [`search`], but in an editor a long one goes on in the background, through every edit that leaves its
/// `input` equal. Until it has ended, this unwinds, so that no query waits while it keeps others out.
/// It takes turns with the other searches of the first of `automata`.
pub(crate) fn lasting<I, T, F>(
    db: &Db,
    effort: Effort,
    (verb, subject, automata): (&str, &str, &[Definition<'_>]),
    input: I,
    run: F,
) -> T
where
    I: PartialEq + Send + Sync + 'static,
    T: Clone + Send + Sync + 'static,
    F: Fn(&I, &Budget) -> T + Send + Sync + 'static,
{
    const { assert!(size_of::<F>() == 0, "a search is known by its input, so it may capture nothing") };
    let (limits, job) = (Settings::get(db).limits(db), CURRENT.with_borrow(Job::clone));
    let (asked, terms) = (Asked { input, run }, Terms { limits, effort });
    let here = |give_up: Option<Instant>| {
        within_budget(limits, &job, effort, (verb, subject), |budget| {
            let poll = |states| {
                (budget.poll)(states);
                if give_up.is_some_and(|instant| Instant::now() >= instant) {
                    resume_unwind(Box::new(TooLong));
                }
            };
            (asked.run)(&asked.input, &Budget { poll: &poll, ..*budget })
        })
    };
    let Some(errands) = &job.errands else { return here(None) };
    if let Some(task) = errands.find(&asked, terms) {
        return match task.outcome() {
            Some(Outcome::Answer(answer)) => {
                answer.downcast_ref::<T>().expect("its question says so").clone()
            }
            Some(Outcome::NoThread) => here(None),
            Some(Outcome::Panic) => panic!("{verb} `{subject}` failed in the background"),
            None => errands.unwind_for(task),
        };
    }
    let trial = catch_unwind(AssertUnwindSafe(|| here(Some(errands.end_of_trial(effort)))));
    let task = Task::new(asked, terms, automata.first().map(AsId::as_id), format!("{verb} `{subject}`"));
    match trial {
        Ok(answer) => {
            errands.remember(task, Box::new(answer.clone()));
            answer
        }
        Err(cause) if cause.is::<TooLong>() => errands.start(task),
        Err(cause) => resume_unwind(cause),
    }
}

/// Ends the trial of a search.
struct TooLong;

/// A part of a search's input that follows from the rest, so that it need not be compared.
pub(crate) struct Derived<T>(pub(crate) T);

impl<T> PartialEq for Derived<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// One part of an answer. A request that does not wait gets `None` while a search for it goes on, and learns `place`.
/// Call it outside any query.
pub(crate) fn ready<T>(
    urgency: Urgency,
    place: impl FnOnce() -> TextRange,
    part: impl FnOnce() -> T,
) -> Option<T> {
    match CURRENT.with_borrow(|job| job.errands.clone()) {
        Some(errands) => errands.ready(urgency, place, part),
        None => Some(part()),
    }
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
        if job.report.is_some() {
            let task: &String = task.get_or_init(|| format!("{verb} `{subject}`"));
            job.tell(Progress { task, states });
        }
    };
    let limits = Limits { deadline: job.deadline.or(limits.deadline), ..limits };
    with_share(limits, &job.turn, effort, &poll, run)
}

//! Searches that run on threads of their own, apart from the database, so that no edit interrupts them.
//!
//! A search is known by what it computes, and runs for as long as someone holds its [`Task`]. Timeouts count real
//! time, so few run at once: a long one for each subject, up to a limit. Beside those, the others get short tries in
//! turn, so that a cheap question never waits for a dear one.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use irta_automata::Budget;

use crate::inputs::db::File;
use crate::inputs::effort::{Effort, STACK_BYTES, WAITING_FOR_MEMORY};
use crate::inputs::memory::SharedMemory;
use crate::{Limits, Progress};

/// One try of each length runs at a time.
const TRIES: [Duration; 2] = [Duration::from_millis(25), Duration::from_millis(500)];

pub(super) type Erased = Box<dyn Any + Send + Sync>;

/// A function that captures nothing, and its argument.
pub(super) struct Asked<I, F> {
    pub(super) input: I,
    pub(super) run: F,
}

pub(super) trait Question: Any + Send + Sync {
    fn answer(&self, budget: &Budget) -> Erased;

    fn is(&self, other: &dyn Any) -> bool;
}

impl<I, T, F> Question for Asked<I, F>
where
    I: PartialEq + Send + Sync + 'static,
    T: Send + Sync + 'static,
    F: Fn(&I, &Budget) -> T + Send + Sync + 'static,
{
    fn answer(&self, budget: &Budget) -> Erased {
        Box::new((self.run)(&self.input, budget))
    }

    fn is(&self, other: &dyn Any) -> bool {
        other.downcast_ref::<Self>().is_some_and(|other| other.input == self.input)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Terms {
    pub(super) limits: Limits,
    pub(super) effort: Effort,
}

pub(super) enum Outcome {
    Answer(Erased),
    /// The system gave it no thread.
    NoThread,
    Panic,
}

/// What a search is about: the file that asks, and a name in it.
pub(super) type Subject = (Option<File>, String);

pub(super) struct Task {
    question: Arc<dyn Question>,
    terms: Terms,
    subject: Subject,
    /// Such as "Exploring `A`".
    title: String,
    pub(super) asked_at: Instant,
    is_running: AtomicBool,
    lacks_memory: AtomicBool,
    states: AtomicUsize,
    outcome: OnceLock<Outcome>,
}

impl Task {
    pub(super) fn new(question: impl Question, terms: Terms, subject: Subject, title: String) -> Task {
        Task {
            question: Arc::new(question),
            terms,
            subject,
            title,
            asked_at: Instant::now(),
            is_running: AtomicBool::new(false),
            lacks_memory: AtomicBool::new(false),
            states: AtomicUsize::new(0),
            outcome: OnceLock::new(),
        }
    }

    pub(super) fn outcome(&self) -> Option<&Outcome> {
        self.outcome.get()
    }

    pub(super) fn finish(&self, outcome: Outcome) {
        _ = self.outcome.set(outcome);
    }

    /// `None` unless it has a thread.
    pub(super) fn progress(&self) -> Option<Progress<'_>> {
        self.is_running.load(Ordering::Relaxed).then(|| match self.lacks_memory.load(Ordering::Relaxed) {
            true => Progress { task: WAITING_FOR_MEMORY, states: 0 },
            false => Progress { task: &self.title, states: self.states.load(Ordering::Relaxed) },
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// It has outlasted so many tries.
    Queued(usize),
    Trying(usize),
    Running,
    Ended,
}

struct Entry {
    task: Weak<Task>,
    stage: Stage,
}

/// The tasks of one host, oldest first.
pub(super) struct Background {
    entries: Mutex<Vec<Entry>>,
    memory: SharedMemory,
    max_running: usize,
    /// How long a search is tried on the thread that asks.
    pub(super) trial: Duration,
}

/// Ends a search that nobody holds, or whose short try is over.
struct Interrupted;

impl Background {
    pub(super) fn new(memory: SharedMemory, trial: Duration) -> Background {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Background { entries: Mutex::default(), memory, max_running: (cores / 2).max(2), trial }
    }

    pub(super) fn find(&self, asked: &dyn Any, terms: Terms) -> Option<Arc<Task>> {
        let is_wanted = |task: &Arc<Task>| task.terms == terms && task.question.is(asked);
        self.entries().iter().filter_map(|entry| entry.task.upgrade()).find(is_wanted)
    }

    /// Lets the task be found, and runs it unless it has its outcome. Gives an equal task instead, if there is one.
    pub(super) fn add(self: &Arc<Self>, task: Arc<Task>) -> Arc<Task> {
        let mut entries = self.entries();
        let is_equal = |other: &Arc<Task>| other.terms == task.terms && other.question.is(&*task.question);
        let stage = if task.outcome().is_some() { Stage::Ended } else { Stage::Queued(0) };
        if let Some(equal) = entries.iter().filter_map(|entry| entry.task.upgrade()).find(is_equal) {
            return equal;
        }
        entries.push(Entry { task: Arc::downgrade(&task), stage });
        self.dispatch(&mut entries);
        task
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the free places to the oldest tasks that may have them, and then the tries.
    fn dispatch(self: &Arc<Self>, entries: &mut Vec<Entry>) {
        entries.retain(|entry| entry.task.strong_count() > 0);
        let mut live: Vec<(&mut Stage, Arc<Task>)> =
            entries.iter_mut().filter_map(|entry| Some((&mut entry.stage, entry.task.upgrade()?))).collect();
        let running = live.iter().filter(|(stage, _)| **stage == Stage::Running);
        let mut busy: Vec<Subject> = running.map(|(_, task)| task.subject.clone()).collect();
        for (stage, task) in &mut live {
            if busy.len() < self.max_running && !busy.contains(&task.subject) {
                match **stage {
                    Stage::Queued(_) => **stage = self.spawn(task, Stage::Running),
                    Stage::Trying(_) => **stage = Stage::Running,
                    Stage::Running | Stage::Ended => {}
                }
                busy.extend((**stage == Stage::Running).then(|| task.subject.clone()));
            }
        }
        for turn in 0..TRIES.len() {
            let is_free = live.iter().all(|(stage, _)| **stage != Stage::Trying(turn));
            let queued = live.iter_mut().filter(|(stage, _)| is_free && **stage == Stage::Queued(turn));
            // A subject that has a long search is likely to have more.
            if let Some((stage, task)) = queued.min_by_key(|(_, task)| busy.contains(&task.subject)) {
                **stage = self.spawn(task, Stage::Trying(turn));
            }
        }
    }

    /// Gives the stage that the task is then in.
    fn spawn(self: &Arc<Self>, task: &Arc<Task>, stage: Stage) -> Stage {
        let (background, held) = (Arc::clone(self), Arc::downgrade(task));
        let (question, terms) = (Arc::clone(&task.question), task.terms);
        let turn = if let Stage::Trying(turn) = stage { turn } else { 0 };
        let builder = thread::Builder::new().name("Background".to_owned()).stack_size(STACK_BYTES);
        if builder.spawn(move || background.run(&held, &*question, terms, turn)).is_err() {
            task.finish(Outcome::NoThread);
            return Stage::Ended;
        }
        stage
    }

    fn run(self: &Arc<Self>, held: &Weak<Task>, question: &dyn Question, terms: Terms, turn: usize) {
        let (end_of_try, has_place) = (Instant::now() + TRIES[turn], AtomicBool::new(false));
        let is_own = |entry: &Entry| entry.task.ptr_eq(held);
        let note = |states: Option<usize>| {
            let Some(task) = held.upgrade() else { resume_unwind(Box::new(Interrupted)) };
            task.is_running.store(true, Ordering::Relaxed);
            task.lacks_memory.store(states.is_none(), Ordering::Relaxed);
            task.states.store(states.unwrap_or(0), Ordering::Relaxed);
            if !has_place.load(Ordering::Relaxed) && Instant::now() >= end_of_try {
                if !self.entries().iter().any(|entry| is_own(entry) && entry.stage == Stage::Running) {
                    resume_unwind(Box::new(Interrupted));
                }
                has_place.store(true, Ordering::Relaxed);
            }
        };
        let (poll, waits) = (|states| note(Some(states)), || note(None));
        let answer = |budget: &Budget| question.answer(budget);
        let search = || self.memory.persevere(terms.limits, terms.effort, &poll, &waits, answer);
        let outcome = match catch_unwind(AssertUnwindSafe(search)) {
            Ok(answer) => Some(Outcome::Answer(answer)),
            Err(cause) => (!cause.is::<Interrupted>()).then_some(Outcome::Panic),
        };
        let stage = if outcome.is_some() { Stage::Ended } else { Stage::Queued(turn + 1) };
        if let Some(task) = held.upgrade() {
            task.is_running.store(false, Ordering::Relaxed);
            outcome.into_iter().for_each(|outcome| task.finish(outcome));
        }
        let mut entries = self.entries();
        entries.iter_mut().filter(|entry| is_own(entry)).for_each(|entry| entry.stage = stage);
        self.dispatch(&mut entries);
    }
}

//! Searches that run on threads of their own, apart from the database, so that no edit interrupts them.
//!
//! A search is known by what it computes, and runs for as long as someone holds its [`Task`]. Timeouts count real
//! time, so few have a *place*, where they run to their end: one for each automaton, up to a limit. Beside those, the
//! others get short tries in turn, so that a cheap question never waits for a dear one.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use irta_automata::Budget;
use rustc_hash::FxHashMap;

use crate::inputs::effort::{Effort, STACK_BYTES, WAITING_FOR_MEMORY};
use crate::inputs::memory::SharedMemory;
use crate::{Limits, Progress, TextSize};

/// One try of each length runs at a time.
const TRIES: [Duration; 2] = [Duration::from_millis(25), Duration::from_millis(500)];

/// For so long a search gives up its place to a more urgent one, such as the next search of the assertion that had it.
const PROBATION: Duration = Duration::from_millis(500);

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

/// The automaton that a search is about.
pub(super) type Subject = Option<salsa::Id>;

/// The most urgent is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Urgency {
    /// An assertion or a measure needs it.
    Asked,
    Unasked,
    /// It always gives up its place.
    Last,
}

/// Among equally urgent tasks, the order is that of the file.
pub(super) type Rank = (Urgency, TextSize);

pub(super) struct Task {
    question: Arc<dyn Question>,
    terms: Terms,
    subject: Subject,
    /// Such as "Exploring `A`".
    title: String,
    pub(super) asked_at: Instant,
    has_place: AtomicBool,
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
            has_place: AtomicBool::new(false),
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
    /// It has had a place since then.
    Running(Instant),
    Ended,
}

struct Entry {
    task: Weak<Task>,
    stage: Stage,
    rank: Rank,
}

/// The tasks of one host.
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

    /// Lets the task be found, or gives an equal one that is there.
    pub(super) fn add(&self, task: Arc<Task>) -> Arc<Task> {
        let mut entries = self.entries();
        let is_equal = |other: &Arc<Task>| other.terms == task.terms && other.question.is(&*task.question);
        let stage = if task.outcome().is_some() { Stage::Ended } else { Stage::Queued(0) };
        if let Some(equal) = entries.iter().filter_map(|entry| entry.task.upgrade()).find(is_equal) {
            return equal;
        }
        entries.push(Entry {
            task: Arc::downgrade(&task),
            stage,
            rank: (Urgency::Last, TextSize::new(u32::MAX)),
        });
        task
    }

    /// Runs the task when its turn comes. It keeps the greatest urgency that it was wanted with.
    pub(super) fn want(self: &Arc<Self>, task: &Arc<Task>, rank: Rank) {
        let mut entries = self.entries();
        let own = entries.iter_mut().find(|entry| entry.task.as_ptr() == Arc::as_ptr(task));
        if let Some(entry) = own.filter(|entry| rank.0 <= entry.rank.0 && rank != entry.rank) {
            entry.rank = rank;
            self.dispatch(&mut entries);
        }
    }

    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn dispatch(self: &Arc<Self>, entries: &mut Vec<Entry>) {
        entries.retain(|entry| entry.task.strong_count() > 0);
        entries.sort_by_key(|entry| entry.rank);
        let open = entries.iter_mut().filter(|entry| entry.stage != Stage::Ended);
        let mut open = Vec::from_iter(open.filter_map(|entry| Some((entry.task.upgrade()?, entry))));
        self.give_places(&mut open);
        (0..TRIES.len()).for_each(|turn| self.give_try(&mut open, turn));
    }

    fn give_places(self: &Arc<Self>, open: &mut [(Arc<Task>, &mut Entry)]) {
        let is_secure = |entry: &Entry| matches!(entry.stage, Stage::Running(since) if since.elapsed() > PROBATION && entry.rank.0 != Urgency::Last);
        let (secure, others): (Vec<_>, Vec<_>) = open.iter_mut().partition(|(_, entry)| is_secure(entry));
        let mut busy: Vec<Subject> = secure.iter().map(|(task, _)| task.subject).collect();
        for (task, entry) in others {
            let gets_place = busy.len() < self.max_running && !busy.contains(&task.subject);
            busy.extend(gets_place.then_some(task.subject));
            task.has_place.store(gets_place, Ordering::Relaxed);
            entry.stage = match entry.stage {
                Stage::Queued(_) if gets_place => self.spawn(task, Stage::Running(Instant::now())),
                Stage::Trying(_) if gets_place => Stage::Running(Instant::now()),
                Stage::Running(_) if !gets_place => Stage::Trying(0),
                unchanged => unchanged,
            };
        }
    }

    /// It goes to the subject with the fewest searches that need more, since such a one is likely to have others.
    fn give_try(self: &Arc<Self>, open: &mut [(Arc<Task>, &mut Entry)], turn: usize) {
        let mut dear: FxHashMap<Subject, usize> = FxHashMap::default();
        for (task, entry) in open.iter() {
            match entry.stage {
                Stage::Trying(other) if other == turn => return,
                Stage::Queued(other) | Stage::Trying(other) if other <= turn => {}
                _ => *dear.entry(task.subject).or_default() += 1,
            }
        }
        let queued = open.iter_mut().filter(|(_, entry)| entry.stage == Stage::Queued(turn));
        if let Some((task, entry)) = queued.min_by_key(|(task, _)| dear.get(&task.subject)) {
            entry.stage = self.spawn(task, Stage::Trying(turn));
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
        let end_of_try = Instant::now() + TRIES[turn];
        let note = |states: Option<usize>| {
            let Some(task) = held.upgrade() else { resume_unwind(Box::new(Interrupted)) };
            task.is_running.store(true, Ordering::Relaxed);
            task.lacks_memory.store(states.is_none(), Ordering::Relaxed);
            task.states.store(states.unwrap_or(0), Ordering::Relaxed);
            if !task.has_place.load(Ordering::Relaxed) && Instant::now() >= end_of_try {
                resume_unwind(Box::new(Interrupted));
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
        entries.iter_mut().filter(|entry| entry.task.ptr_eq(held)).for_each(|entry| entry.stage = stage);
        self.dispatch(&mut entries);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A search of the one subject that never ends.
    fn endless(background: &Arc<Background>, rank: Rank) -> Arc<Task> {
        let run = |_: &Rank, budget: &Budget| -> () {
            loop {
                (budget.poll)(1);
                thread::sleep(Duration::from_millis(1));
            }
        };
        let terms = Terms { limits: Limits::default(), effort: Effort::Full };
        let task =
            background.add(Arc::new(Task::new(Asked { input: rank, run }, terms, None, String::new())));
        background.want(&task, rank);
        task
    }

    #[test]
    fn the_place_goes_to_the_first_assertion_whenever_it_was_asked_for() {
        let background = Arc::new(Background::new(SharedMemory::default(), Duration::ZERO));
        let ranks = [
            (Urgency::Last, 0),
            (Urgency::Asked, 5),
            (Urgency::Unasked, 0),
            (Urgency::Asked, 9),
            (Urgency::Asked, 7),
        ];
        let mut tasks =
            Vec::from(ranks.map(|(urgency, at)| endless(&background, (urgency, TextSize::new(at)))));
        for next in [1, 3, 2, 1, 0] {
            let holder = || tasks.iter().position(|task| task.has_place.load(Ordering::Relaxed));
            while holder().is_none() {
                thread::sleep(Duration::from_millis(1));
            }
            assert_eq!(holder(), Some(next));
            tasks.remove(next);
        }
    }
}

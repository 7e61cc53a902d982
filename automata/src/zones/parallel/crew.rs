//! The threads of one search, and the board from which they take chunks.

use std::any::Any;
use std::collections::VecDeque;
use std::mem::swap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::chunk::{Chunk, MAX_BYTES};
use super::expander::{Expander, Tables};
use crate::Budget;
use crate::zones::bound::Bound;
use crate::zones::build::{Blueprint, SystemGraph};
use crate::zones::space::Space;
use crate::zones::store::Store;

/// Evaluation recurses over expressions, up to the limit on nesting.
const STACK_BYTES: usize = 64 << 20;

/// Most waits are shorter than this, and waking a thread that sleeps takes a good part of it.
const SPIN: Duration = Duration::from_micros(200);

/// The longest that the search waits without a look at its cancellation hook.
const WATCH_INTERVAL: Duration = Duration::from_millis(2);

/// Dropping it ends the threads.
pub(super) struct Crew<B> {
    shared: Arc<Shared<B>>,
    helpers: Vec<JoinHandle<()>>,
    expander: Expander<B>,
    /// Empty, but while the search's own have been swapped in.
    tables: Tables<B>,
    chunks: usize,
}

struct Shared<B> {
    board: Mutex<Board<B>>,
    /// Counts the changes to the board.
    changes: AtomicUsize,
    changed: Condvar,
    dismissed: AtomicBool,
}

struct Board<B> {
    /// In the order of their nodes.
    slots: VecDeque<Slot<B>>,
    /// How many slots were ever removed. A slot's number is this plus its index.
    removed: usize,
    /// The tables, and how many of the first slots are to be tried against them.
    loan: Option<(Tables<B>, usize)>,
    sleepers: usize,
    /// What ended a helper.
    panic: Option<Box<dyn Any + Send>>,
}

struct Slot<B> {
    stage: Stage,
    /// `None` while a thread works on it.
    chunk: Option<Box<Chunk<B>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Fresh,
    Listed,
    Tried,
}

struct Task<B> {
    number: usize,
    chunk: Box<Chunk<B>>,
    lists: bool,
    tables: Option<Tables<B>>,
}

impl<B: Bound> Crew<B> {
    /// `None` if no other thread can build the graph, or none starts.
    pub(super) fn start(subject: &SystemGraph, helpers: usize) -> Option<Self> {
        let (blueprint, deadline) = (subject.blueprint.as_ref()?, subject.meter.deadline());
        let board = Board { slots: VecDeque::new(), removed: 0, loan: None, sleepers: 0, panic: None };
        let (changes, changed, dismissed) = Default::default();
        let shared = Arc::new(Shared { board: Mutex::new(board), changes, changed, dismissed });
        let spawn = |_| {
            let (shared, blueprint) = (shared.clone(), blueprint.clone());
            let help = move || {
                if let Err(panic) = catch_unwind(AssertUnwindSafe(|| shared.help(&blueprint, deadline))) {
                    shared.change(|board| board.panic = Some(panic));
                }
            };
            thread::Builder::new().name("Search".to_owned()).stack_size(STACK_BYTES).spawn(help).ok()
        };
        let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
        (!helpers.is_empty()).then(|| {
            let tables = Tables { space: Arc::new(Space::of(subject)), store: Arc::new(Store::new()) };
            Crew { shared, helpers, expander: Expander::new(subject), tables, chunks: 0 }
        })
    }

    /// With the search's own.
    pub(super) fn threads(&self) -> usize {
        self.helpers.len() + 1
    }

    /// How many chunks it holds.
    pub(super) fn chunks(&self) -> usize {
        self.chunks
    }

    pub(super) fn submit(&mut self, chunk: Box<Chunk<B>>) {
        self.chunks += 1;
        self.shared.change(|board| board.slots.push_back(Slot { stage: Stage::Fresh, chunk: Some(chunk) }));
    }

    /// Lends the tables, works with the others until the `due` oldest chunks are tried, and moves those to `tried`.
    pub(super) fn finish(
        &mut self,
        due: usize,
        (space, store): (&mut Space<B>, &mut Store<B>),
        subject: &SystemGraph,
        tried: &mut VecDeque<Box<Chunk<B>>>,
    ) {
        self.exchange(space, store);
        self.shared.change(|board| board.loan = Some((self.tables.clone(), due)));
        loop {
            let mut board = self.shared.lock();
            if let Some(panic) = board.panic.take() {
                drop(board);
                resume_unwind(panic);
            } else if board.slots.range(..due).all(|slot| slot.stage == Stage::Tried) {
                tried.extend(board.slots.drain(..due).filter_map(|slot| slot.chunk));
                (board.removed, board.loan) = (board.removed + due, None);
                break;
            } else if let Some(task) = board.take() {
                drop(board);
                self.shared.perform(task, &mut self.expander, subject);
            } else {
                self.shared.wait(board, WATCH_INTERVAL);
                // The helpers know the deadline, and the search comes upon it once it has its tables back.
                _ = subject.meter.aside(0).work(0);
            }
        }
        self.chunks -= due;
        self.exchange(space, store);
    }

    fn exchange(&mut self, space: &mut Space<B>, store: &mut Store<B>) {
        const RETURNED: &str = "a thread lets go of the tables before it returns its chunk";
        swap(Arc::get_mut(&mut self.tables.space).expect(RETURNED), space);
        swap(Arc::get_mut(&mut self.tables.store).expect(RETURNED), store);
    }
}

impl<B> Drop for Crew<B> {
    fn drop(&mut self) {
        self.shared.change(|_| self.shared.dismissed.store(true, Ordering::Relaxed));
        self.helpers.drain(..).for_each(|helper| _ = helper.join());
    }
}

impl<B: Bound> Board<B> {
    /// The oldest chunk that can go on.
    fn take(&mut self) -> Option<Task<B>> {
        let due = self.loan.as_ref().map_or(0, |(_, due)| *due);
        let (index, slot) = self.slots.iter_mut().enumerate().find(|(index, slot)| {
            slot.chunk.is_some()
                && (slot.stage == Stage::Fresh || slot.stage == Stage::Listed && *index < due)
        })?;
        Some(Task {
            number: self.removed + index,
            chunk: slot.chunk.take()?,
            lists: slot.stage == Stage::Fresh,
            tables: self.loan.as_ref().filter(|_| index < due).map(|(tables, _)| tables.clone()),
        })
    }
}

impl<B: Bound> Shared<B> {
    fn help(&self, blueprint: &Blueprint, deadline: Option<Instant>) {
        let is_dismissed = || self.dismissed.load(Ordering::Relaxed);
        let poll = |_| {
            if is_dismissed() {
                // Unlike a panic, this prints nothing.
                resume_unwind(Box::new(()));
            }
        };
        let budget = Budget { max_states: usize::MAX, max_bytes: usize::MAX, deadline, poll: &poll };
        let Ok(subject) = blueprint.build(&budget) else { return };
        let mut expander = Expander::new(&subject);
        loop {
            let mut board = self.lock();
            if is_dismissed() {
                return;
            } else if let Some(task) = board.take() {
                drop(board);
                self.perform(task, &mut expander, &subject);
            } else {
                self.wait(board, Duration::MAX);
            }
        }
    }

    fn perform(&self, task: Task<B>, expander: &mut Expander<B>, subject: &SystemGraph) {
        let Task { number, mut chunk, lists, tables } = task;
        if lists {
            chunk.list(&*subject.graph, &mut expander.space.states, &subject.meter.aside(MAX_BYTES));
        }
        let stage = if tables.is_some() { Stage::Tried } else { Stage::Listed };
        if let Some(tables) = tables {
            expander.try_steps(&mut chunk, tables, &*subject.graph, &subject.meter.aside(MAX_BYTES));
        }
        self.change(|board| board.slots[number - board.removed] = Slot { stage, chunk: Some(chunk) });
    }
}

impl<B> Shared<B> {
    fn lock(&self) -> MutexGuard<'_, Board<B>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut Board<B>)) {
        let mut board = self.lock();
        change(&mut board);
        self.changes.fetch_add(1, Ordering::Relaxed);
        let wakes = board.sleepers > 0;
        drop(board);
        if wakes {
            self.changed.notify_all();
        }
    }

    /// Returns once the board has changed, or earlier.
    fn wait(&self, board: MutexGuard<Board<B>>, longest: Duration) {
        let (seen, start) = (self.changes.load(Ordering::Relaxed), Instant::now());
        let is_same = || self.changes.load(Ordering::Relaxed) == seen;
        drop(board);
        while is_same() && start.elapsed() < SPIN {
            thread::yield_now();
        }
        let mut board = self.lock();
        if is_same() {
            board.sleepers += 1;
            (board, _) = self.changed.wait_timeout(board, longest).unwrap_or_else(PoisonError::into_inner);
            board.sleepers -= 1;
        }
    }
}

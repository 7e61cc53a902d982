//! Limits on a search, and the reasons for giving no answer.

use std::cell::Cell;
use std::fmt;
use std::time::Instant;

/// What one question may cost.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    /// The most states or zones that a search may store.
    pub max_states: usize,
    /// A bound on the search's own tables, as it estimates them.
    pub max_bytes: usize,
    /// When to give up; `None` for never.
    pub deadline: Option<Instant>,
    /// Called often with the number of states so far. It may report progress, or unwind to cancel.
    pub poll: &'a (dyn Fn(usize) + Sync),
}

impl Default for Budget<'_> {
    fn default() -> Self {
        Budget { max_states: 10_000_000, max_bytes: 2 << 30, deadline: None, poll: &|_| {} }
    }
}

impl Budget<'_> {
    /// Searches do this as they go. One who starts many does it first, since setting one up takes time too.
    pub fn check_deadline(&self) -> Answer<()> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(NoAnswer::OutOfTime),
            _ => Ok(()),
        }
    }
}

/// Why a question has no answer. It prints as a clause that can follow "undecided, because".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoAnswer {
    /// The search needs more than this [`Budget::max_states`].
    OutOfStates(usize),
    /// The search needs more than this [`Budget::max_bytes`].
    OutOfMemory(usize),
    /// The [`Budget::deadline`] has passed.
    OutOfTime,
    /// The question does not apply to this model, whatever the budget.
    Unsupported(String),
}

/// What a question gives: its result, or why there is none.
pub type Answer<T> = Result<T, NoAnswer>;

impl NoAnswer {
    /// Whether a larger budget could give an answer.
    pub fn is_out_of_budget(&self) -> bool {
        !matches!(self, NoAnswer::Unsupported(_))
    }
}

impl fmt::Display for NoAnswer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoAnswer::OutOfStates(1) => out.write_str("the search needs more than 1 state"),
            NoAnswer::OutOfStates(limit) => write!(out, "the search needs more than {limit} states"),
            NoAnswer::OutOfMemory(limit) => {
                write!(out, "the search needs more than {} MiB of memory", limit >> 20)
            }
            NoAnswer::OutOfTime => out.write_str("the search ran out of time"),
            NoAnswer::Unsupported(reason) => out.write_str(reason),
        }
    }
}

impl std::error::Error for NoAnswer {}

/// Units of work between two looks at the clock and the cancellation hook.
const POLL_INTERVAL: usize = 1 << 14;

thread_local! {
    static METERED_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// The memory that this thread's searches use, as each last estimated it for its [`Budget::poll`].
#[doc(hidden)]
pub fn metered_bytes() -> usize {
    METERED_BYTES.get()
}

/// One meter's part of [`metered_bytes`].
#[derive(Default)]
struct Published(Cell<usize>);

impl Published {
    fn set(&self, bytes: usize) {
        METERED_BYTES.set(METERED_BYTES.get().saturating_sub(self.0.replace(bytes)).saturating_add(bytes));
    }
}

impl Drop for Published {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// What one search has spent of its budget. All parts of the search share it.
pub(crate) struct Meter<'a> {
    budget: Budget<'a>,
    states: Cell<usize>,
    bytes: Cell<usize>,
    published: Published,
    work: Cell<usize>,
    counts_states: Cell<bool>,
    /// Whether the search has come across a step that goes out of range.
    pub(crate) met_fault: Cell<bool>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: &Budget<'a>) -> Self {
        Meter {
            budget: *budget,
            states: Cell::new(0),
            bytes: Cell::new(0),
            published: Published::default(),
            work: Cell::new(POLL_INTERVAL),
            counts_states: Cell::new(true),
            met_fault: Cell::new(false),
        }
    }

    /// A meter for work that may be thrown away. It stops when this one would, and has memory of its own.
    pub(crate) fn aside(&self, max_bytes: usize) -> Meter<'a> {
        self.published.set(self.bytes.get());
        Meter { states: self.states.clone(), ..Meter::new(&Budget { max_bytes, ..self.budget }) }
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.budget.deadline
    }

    /// Accounts for one more stored state.
    #[inline]
    pub(crate) fn state(&self, bytes: usize) -> Answer<()> {
        self.states.set(self.states.get() + usize::from(self.counts_states.get()));
        if self.states.get() > self.budget.max_states {
            return Err(NoAnswer::OutOfStates(self.budget.max_states));
        }
        self.memory(bytes)
    }

    /// For work that has a limit of its own, and must not use up the states of the search that it aids.
    pub(crate) fn without_counting_states<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.counts_states.replace(false);
        let result = work();
        self.counts_states.set(before);
        result
    }

    /// Accounts for memory that stays in use.
    #[inline]
    pub(crate) fn memory(&self, bytes: usize) -> Answer<()> {
        self.bytes.set(self.bytes.get().saturating_add(bytes));
        if self.bytes.get() > self.budget.max_bytes {
            return Err(NoAnswer::OutOfMemory(self.budget.max_bytes));
        }
        self.work(1 + bytes / 64)
    }

    pub(crate) fn release(&self, bytes: usize) {
        self.bytes.set(self.bytes.get().saturating_sub(bytes));
    }

    /// Accounts for `units` small steps, so that a loop that stores nothing can still be stopped.
    #[inline]
    pub(crate) fn work(&self, units: usize) -> Answer<()> {
        self.work.set(self.work.get().saturating_add(units));
        if self.work.get() < POLL_INTERVAL { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&self) -> Answer<()> {
        self.work.set(0);
        self.published.set(self.bytes.get());
        (self.budget.poll)(self.states.get());
        self.budget.check_deadline()
    }
}

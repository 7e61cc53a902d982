//! What both engines need to read a timed word one action at a time.

mod agenda;
mod breach;
mod due;
mod expectation;
mod timetable;
mod watch;

use std::ops::Bound;

pub use breach::Breach;
pub use due::Due;
pub use expectation::Expectation;
pub(crate) use timetable::{NEVER, Sequel, Timetable, Window, upper_end};
pub use watch::{Alert, Watch};

use crate::{Answer, NoAnswer, Time};

/// The end of the time that a model can wait.
pub(crate) type Deadline = Bound<Time>;

/// Sorts deadlines from the earliest to the latest.
pub(crate) fn order(deadline: Deadline) -> (bool, Time, bool) {
    match deadline {
        Bound::Excluded(time) => (false, time, false),
        Bound::Included(time) => (false, time, true),
        Bound::Unbounded => (true, Time::ZERO, true),
    }
}

/// What each engine provides: any number of runs, numbered from 0, which share its tables. All but the first
/// few methods are about the selected run, and those without a comment are `Monitor`'s.
pub(crate) trait Reader {
    /// Adds a run whose clocks start at `time`, and selects it.
    fn start_run(&mut self, time: Time) -> Answer<()>;
    /// Adds a copy of the selected run, and selects that.
    fn copy_run(&mut self);
    /// Removes the last run.
    fn pop_run(&mut self);
    fn selected(&mut self) -> &mut usize;

    /// Frees what the run holds. It is never selected again.
    fn end_run(&mut self);
    /// The time of its last action, or of its start.
    fn latest(&self) -> Time;
    fn step(&mut self, action: usize, time: Time) -> Answer<bool>;
    fn is_accepting(&mut self) -> Answer<bool>;
    fn looks_ahead(&self) -> bool;
    fn met_fault(&self) -> bool;
    /// Forgets that it has met a fault, if it has, and if it will meet that again whenever a run comes there.
    fn take_back_fault(&mut self) -> bool;
    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>>;
    fn deadline_before(&mut self, time: Time) -> Answer<Option<Deadline>>;
    /// The end of the longest wait, however far off; `None` if there is none.
    fn deadline(&mut self) -> Answer<Option<Deadline>>;
    /// A time until which it can surely wait, at the cost of a step. Silent steps may let it wait longer.
    fn assured_wait(&mut self) -> Answer<Deadline>;

    /// Selects the run and takes the action, if it can. Gives the assured wait after that.
    fn follow(&mut self, run: usize, action: usize, time: Time) -> Answer<Option<Deadline>> {
        *self.selected() = run;
        if self.step(action, time)? { self.assured_wait().map(Some) } else { Ok(None) }
    }
}

pub(crate) fn unreadable_time() -> NoAnswer {
    NoAnswer::Unsupported("a time is too large, or earlier than the one before it".into())
}

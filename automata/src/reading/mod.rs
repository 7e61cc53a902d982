//! What both engines need to read a timed word one action at a time.

mod breach;
mod expectation;
mod timetable;

use std::ops::Bound;

pub use breach::Breach;
pub use expectation::Expectation;
pub(crate) use timetable::{NEVER, Sequel, Timetable, Window, upper_end};

use crate::{Answer, NoAnswer, Time};

/// The end of the time that a model can wait; never unbounded.
pub(crate) type Deadline = Bound<Time>;

/// What each engine provides. The methods are those of `Monitor`.
pub(crate) trait Reader {
    fn step(&mut self, action: usize, time: Time) -> Answer<bool>;
    fn is_accepting(&mut self) -> Answer<bool>;
    fn looks_ahead(&self) -> bool;
    fn met_fault(&self) -> bool;
    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>>;
    fn deadline_before(&mut self, time: Time) -> Answer<Option<Deadline>>;
}

pub(crate) fn unreadable_time() -> NoAnswer {
    NoAnswer::Unsupported("a time is too large, or earlier than the one before it".into())
}

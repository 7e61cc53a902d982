//! Reading a timed word one action at a time.

mod expectation;
mod integer_reset;
mod timetable;

use std::ops::Bound;

pub use expectation::Expectation;
use integer_reset::IntegerResetReader;
pub(crate) use timetable::{NEVER, Sequel, Timetable, Window, upper_end};

use crate::zones::TimedReader;
use crate::{Answer, Budget, NoAnswer, Run, System, Time};

/// The end of the time that a model can wait; never unbounded.
pub(crate) type Deadline = Bound<Time>;

/// Follows a word through a system, in memory that does not grow with the word.
pub struct Monitor<'a> {
    reader: Box<dyn Reader + 'a>,
}

/// What each engine provides. The methods are those of [`Monitor`].
pub(crate) trait Reader {
    fn step(&mut self, action: usize, time: Time) -> Answer<bool>;
    fn is_accepting(&mut self) -> Answer<bool>;
    fn looks_ahead(&self) -> bool;
    fn met_fault(&self) -> bool;
    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>>;
    fn deadline_before(&mut self, time: Time) -> Answer<Option<Deadline>>;
}

impl System {
    pub fn monitor<'a>(&'a self, budget: &Budget<'a>) -> Answer<Monitor<'a>> {
        if !self.is_integer_reset() {
            return Ok(Monitor { reader: Box::new(TimedReader::new(self, budget)?) });
        }
        Ok(Monitor { reader: Box::new(IntegerResetReader::new(self, true, budget)?) })
    }
}

impl Monitor<'_> {
    /// Reads an action, given as an index into [`System::alphabet`]. Times must not decrease.
    /// Returns false, and stays as it was, if no accepted word goes on like this.
    pub fn step(&mut self, action: usize, time: Time) -> Answer<bool> {
        self.reader.step(action, time)
    }

    /// Whether the word so far is accepted.
    pub fn is_accepting(&mut self) -> Answer<bool> {
        self.reader.is_accepting()
    }

    /// Whether [`step`](Self::step) has refused every hopeless action so far. If not, it may refuse
    /// only those that are impossible.
    pub fn looks_ahead(&self) -> bool {
        self.reader.looks_ahead()
    }

    /// Whether a step that goes out of range was left out, so that the answers so far may rest on that.
    /// Only a [`System::survey`] tells whether a run can take it.
    pub fn met_fault(&self) -> bool {
        self.reader.met_fault()
    }

    /// Actions that could come next, and when. Of an action's many windows, these are the ones
    /// nearest to `around`, or else the first.
    pub fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>> {
        self.reader.expected(around)
    }

    /// If no run can wait from the last action until `time`, the end of the longest wait.
    #[doc(hidden)]
    pub fn deadline_before(&mut self, time: Time) -> Answer<Option<Bound<Time>>> {
        self.reader.deadline_before(time)
    }
}

pub(crate) fn accepts(system: &System, word: &Run, budget: &Budget) -> Answer<bool> {
    read(&mut IntegerResetReader::new(system, false, budget)?, &system.alphabet(), word)
}

/// Whether a fresh reader accepts the word, whose silent steps are skipped.
pub(crate) fn read(reader: &mut dyn Reader, alphabet: &[String], word: &Run) -> Answer<bool> {
    let numbers: rustc_hash::FxHashMap<&String, usize> = alphabet.iter().zip(0..).collect();
    for step in &word.steps {
        let Some(name) = &step.action else { continue };
        match numbers.get(name) {
            Some(&action) if reader.step(action, step.time)? => {}
            _ => return Ok(false),
        }
    }
    reader.is_accepting()
}

pub(crate) fn unreadable_time() -> NoAnswer {
    NoAnswer::Unsupported("a time is too large, or earlier than the one before it".into())
}

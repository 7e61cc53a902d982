//! Reading a timed word one action at a time.

use std::ops::Bound;

use rustc_hash::FxHashMap;

use super::engine;
use crate::reading::Reader;
use crate::system::Shape;
use crate::{Answer, Budget, Expectation, Run, System, Time};

/// Follows a word through a system, in memory that does not grow with the word.
pub struct Monitor<'a> {
    reader: Box<dyn Reader + 'a>,
}

impl System {
    /// Starts on a word, at time 0.
    pub fn monitor<'a>(&'a self, budget: &Budget<'a>) -> Answer<Monitor<'a>> {
        self.start(true, budget)
    }

    fn start<'a>(&'a self, looks_ahead: bool, budget: &Budget<'a>) -> Answer<Monitor<'a>> {
        self.require_complements(budget)?;
        let mut reader = (engine(self).reader)(self, looks_ahead, budget)?;
        reader.start_run(Time::ZERO).map(|()| Monitor { reader })
    }

    /// Whether the word is accepted. Silent steps in it are skipped.
    pub fn accepts(&self, word: &Run, budget: &Budget) -> Answer<bool> {
        // Each automaton is asked by itself, since the complement of a timed one may have to guess.
        let is_compound = self.has_timed_complement();
        let mut verdicts = self.shape().operands().iter().map(|operand| operand.accepts(word, budget));
        match self.shape() {
            Shape::Union(_) if is_compound => verdicts.find(|it| *it != Ok(false)).unwrap_or(Ok(false)),
            Shape::Intersection(_) if is_compound => verdicts.find(|it| *it != Ok(true)).unwrap_or(Ok(true)),
            Shape::Complement(inner) if is_compound => {
                let (alphabet, mut actions) =
                    (inner.alphabet(), word.steps.iter().flat_map(|step| &step.action));
                Ok(actions.all(|action| alphabet.contains(action)) && !inner.accepts(word, budget)?)
            }
            _ => self.reads(word, budget),
        }
    }

    fn reads(&self, word: &Run, budget: &Budget) -> Answer<bool> {
        let (mut reader, alphabet) = (self.start(false, budget)?, self.alphabet());
        let numbers: FxHashMap<&String, usize> = alphabet.iter().zip(0..).collect();
        for step in &word.steps {
            let Some(name) = &step.action else { continue };
            match numbers.get(name) {
                Some(&action) if reader.step(action, step.time)? => {}
                _ => return Ok(false),
            }
        }
        reader.is_accepting()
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

//! Assertions and measures, and the names that only they can use.

use irta_automata::routines::{FlatModel, Predeclared};
use irta_automata::{Expr, MAX_CLOCK_CONSTANT};

use super::clock_comparisons::ClockSum;
use super::expression::Value;
use super::{Bounds, Builder, Instance};
use crate::findings::{Findings, ProblemKind};
use crate::globals::Globals;
use crate::question::{Liveness, Measure, Quantity, Question, Quoted};
use crate::tree::{self, Assertion, Name};

#[derive(Clone, Debug)]
pub struct Asked {
    /// `None` if it has an error.
    pub question: Option<Question>,
    /// The instance's own, or one copy with all that the question's parts need.
    pub model: FlatModel,
    pub findings: Findings,
}

impl Instance {
    pub fn question(&self, assertion: &Assertion, globals: &dyn Globals, bounds: Bounds) -> Asked {
        let mut builder = self.observer(globals, bounds);
        let question = builder.question(assertion).filter(|_| !builder.report.findings.failed);
        Asked { question, model: builder.model, findings: builder.report.finish() }
    }
}

impl<'p> Builder<'p> {
    /// Every part is visited, whatever errors the others have.
    fn question(&mut self, assertion: &'p Assertion) -> Option<Question> {
        Some(match assertion {
            Assertion::Reaches(condition) => Question::Reaches(self.condition(condition)?),
            Assertion::Avoids(condition) => Question::Avoids(self.condition(condition)?),
            Assertion::Eventually { trigger, goal, within, runs } => {
                let trigger = optional(trigger, |it| self.quoted(it));
                let (goal, within) = (self.quoted(goal), optional(within, |it| self.deadline(it)));
                let (trigger, goal, within) = (trigger?, goal?, within?);
                Question::Liveness(Liveness::Eventually { trigger, goal, within, runs: *runs })
            }
            Assertion::Sustains(condition, runs) => {
                Question::Liveness(Liveness::Sustains(self.quoted(condition)?, *runs))
            }
            Assertion::Bound { extremum, quantity: written, condition } => {
                let (flat, condition) = (self.quantity(written), optional(condition, |it| self.quoted(it)));
                let quantity = Quoted { flat: flat?, text: written.to_string() };
                Question::Measure(Measure::Bound { extremum: *extremum, quantity, condition: condition? })
            }
            Assertion::Delay { from, to } => {
                let (from, to) = (self.quoted(from), self.quoted(to));
                Question::Measure(Measure::Delay { from: from?, to: to? })
            }
            Assertion::Comment => return None,
        })
    }

    fn quoted(&mut self, condition: &'p tree::Expr) -> Option<Quoted<Expr>> {
        Some(Quoted { flat: self.condition(condition)?, text: condition.to_string() })
    }

    fn deadline(&mut self, written: &'p tree::Expr) -> Option<i64> {
        self.report.findings.clock_values.push(written.span);
        let value = self.constant(written)?;
        if !(0..=MAX_CLOCK_CONSTANT).contains(&value) {
            let message = format!("`within` needs a time from 0 to {MAX_CLOCK_CONSTANT}, not {value}");
            return self.report.refuse(ProblemKind::OutOfRange, written.span, message);
        }
        Some(value)
    }

    fn quantity(&mut self, written: &'p tree::Expr) -> Option<Quantity> {
        let message = match self.value(written)? {
            Value::Clocks(sum) => match sum.lone_clock() {
                Some(clock) => return Some(Quantity::Clock(clock)),
                None => {
                    "a clock can only be measured alone: with nothing added or subtracted, and a constant index"
                }
            },
            Value::Test(_) => "this is a condition, which goes after `when`: measure a clock or an integer",
            other => {
                let number = self.expect_number(other, written.span)?;
                return self.flatten(number, written).map(Quantity::Integer);
            }
        };
        self.report.mistyped(written.span, message)
    }

    /// What a bare name means in a question, if nothing declares it.
    pub(super) fn predeclared(&mut self, name: &Name) -> Option<Value> {
        // A file that could not be imported may declare it.
        let meaning = Predeclared::named(&name.text)
            .filter(|_| self.here.observing && !self.globals.is_incomplete())?;
        self.report.findings.predeclared.push((name.span, meaning));
        self.here.tally.state_reads += 1;
        Some(match meaning {
            Predeclared::Deadlock => Value::Test(self.model.deadlock()),
            Predeclared::Timelock => Value::Test(self.model.timelock()),
            Predeclared::Time => {
                self.here.tally.clock_reads += 1;
                Value::Clocks(ClockSum::of(vec![(Expr::Bool(true), self.model.time().0)]))
            }
        })
    }
}

/// `None` if the part is there, and has an error.
fn optional<'p, T>(
    part: &'p Option<tree::Expr>,
    check: impl FnOnce(&'p tree::Expr) -> Option<T>,
) -> Option<Option<T>> {
    part.as_ref().map_or(Some(None), |part| check(part).map(Some))
}

//! Taking measures.

use std::fmt;

use irta_automata::{Course, Eventually, Expr, Extremum, Limit, Measured, Runs};
use irta_program::question::{Measure, Quantity, Quoted};

use super::courses::{quoted, sequel};
use super::verdicts::Side;
use crate::inputs::search::Effort;
use crate::results::prose::{abridged, moment};
use crate::{Failure, Witness};

const APPROACHED: &str = "approached as closely as one likes, but never reached";

/// The value of a measure. It prints as `7`, `< 7`, `> 7`, `unbounded` or `no value`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Reached(i64),
    /// Runs stay below it, but come as close as one likes.
    Below(i64),
    Above(i64),
    Unbounded,
    /// No reachable state qualifies.
    NoValue,
}

impl Figure {
    /// The bound without its sign of comparison, and whether it is strict.
    pub fn parts(self) -> (Option<String>, Option<bool>) {
        match self {
            Figure::Reached(value) => (Some(value.to_string()), Some(false)),
            Figure::Below(value) | Figure::Above(value) => (Some(value.to_string()), Some(true)),
            Figure::Unbounded => (Some(self.to_string()), None),
            Figure::NoValue => (None, None),
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Figure::Reached(value) => write!(out, "{value}"),
            Figure::Below(value) => write!(out, "< {value}"),
            Figure::Above(value) => write!(out, "> {value}"),
            Figure::Unbounded => out.write_str("unbounded"),
            Figure::NoValue => out.write_str("no value"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Measurement {
    pub(crate) figure: Figure,
    /// The figure, and how it comes about.
    pub(crate) message: String,
    pub(crate) witness: Option<Witness>,
    /// Why the figure may not mean what it seems to.
    pub(crate) warning: Option<String>,
}

impl Measurement {
    /// The figure as it stands after its measure: `= 7`, `< 7` or `unbounded`.
    pub(crate) fn equation(&self) -> String {
        if let Figure::Reached(value) = self.figure { format!("= {value}") } else { self.figure.to_string() }
    }
}

impl Side<'_, '_> {
    pub(super) fn measure(&self, measure: &Measure) -> Result<Measurement, Failure> {
        match measure {
            Measure::Bound { extremum, quantity, condition } => {
                self.bound(*extremum, quantity, condition.as_ref())
            }
            Measure::Delay { from, to } => self.delay(from, to),
        }
    }

    fn bound(
        &self,
        extremum: Extremum,
        quantity: &Quoted<Quantity>,
        condition: Option<&Quoted<Expr>>,
    ) -> Result<Measurement, Failure> {
        let states = condition.map_or(Expr::Bool(true), |it| it.flat.clone());
        let (name, input) = (quoted(quantity), (extremum, quantity.flat.clone(), states));
        let measured = self.ask(Effort::Full, input, |system, (extremum, quantity, states), budget| {
            let quantity = match quantity {
                Quantity::Clock(clock) => irta_automata::Quantity::Clock(*clock),
                Quantity::Integer(expr) => irta_automata::Quantity::Integer(expr),
            };
            system.measure(*extremum, quantity, states, budget)
        });
        Ok(match measured? {
            Measured::NoState => self.without_value(condition),
            Measured::Unbounded => {
                self.measurement(Figure::Unbounded, format!("since {name} can exceed any bound"), None)
            }
            Measured::Bounded(limit, course) => {
                let reached = format!("reached {}", moment(&course.run, &abridged(&course.run)));
                let how = if limit.reached { reached } else { APPROACHED.to_owned() };
                self.measurement(figure(extremum, limit), how, Some(&course))
            }
        })
    }

    fn delay(&self, from: &Quoted<Expr>, to: &Quoted<Expr>) -> Result<Measurement, Failure> {
        let measured =
            self.ask(Effort::Full, (from.flat.clone(), to.flat.clone()), |system, (from, to), budget| {
                system.longest_delay(from, to, budget)
            })?;
        let evasion = |runs| {
            let claim = Eventually { trigger: Some(&from.flat), goal: &to.flat, within: None, runs };
            self.evasion(claim, Effort::Full)
        };
        let never = |course: &Course| {
            let sequel = sequel(&course.run, course.ending);
            format!("a run meets {} and then never {}: it {sequel}", quoted(from), quoted(to))
        };
        Ok(match measured {
            Measured::NoState => self.without_value(Some(from)),
            Measured::Unbounded => {
                let course = evasion(Runs::Divergent).ok().flatten();
                let any = || format!("the wait for {} can exceed any bound", quoted(to));
                let how = format!("since {}", course.as_ref().map_or_else(any, never));
                self.measurement(Figure::Unbounded, how, course.as_ref())
            }
            Measured::Bounded(limit, course) => {
                let (start, end) = (course.trigger.map(|it| it.1).unwrap_or_default(), course.run.end);
                let reached = format!("from time {start} to time {end} of the run {}", abridged(&course.run));
                let message = if limit.reached { reached } else { APPROACHED.to_owned() };
                // Where time stops, a short wait is no sign that it ever ends.
                let warning = match evasion(Runs::Maximal) {
                    Ok(found) => found.map(|it| format!("this is no deadline, because {}", never(&it))),
                    Err(reason) => Some(format!("whether this is a deadline is undecided, because {reason}")),
                };
                Measurement {
                    warning,
                    ..self.measurement(figure(Extremum::Max, limit), message, Some(&course))
                }
            }
        })
    }

    fn measurement(&self, figure: Figure, how: String, course: Option<&Course>) -> Measurement {
        let witness = course.map(|course| Witness::of_course(&self.title, course));
        Measurement { figure, message: format!("{figure}, {how}"), witness, warning: None }
    }

    fn without_value(&self, condition: Option<&Quoted<Expr>>) -> Measurement {
        let message = match condition.filter(|_| !self.cannot_start()) {
            Some(condition) => format!("no run of `{}` meets {}", self.title, quoted(condition)),
            None => format!("`{}` has no run: no initial location meets its invariant", self.title),
        };
        let warning = Some(format!("this has no value, because {message}"));
        Measurement { warning, ..self.measurement(Figure::NoValue, format!("since {message}"), None) }
    }
}

fn figure(extremum: Extremum, Limit { value, reached }: Limit) -> Figure {
    match (reached, extremum) {
        (true, _) => Figure::Reached(value),
        (false, Extremum::Max) => Figure::Below(value),
        (false, Extremum::Min) => Figure::Above(value),
    }
}

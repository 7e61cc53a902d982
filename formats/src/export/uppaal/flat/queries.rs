//! Questions about a flat model, as UPPAAL's queries.

use irta_automata::routines::Predeclared;
use irta_automata::{Automaton, ClockId, Comparison, Expr, Runs};
use irta_program::question::{FlatQuestion, Liveness, Measure, Quantity, Question};

use super::spelling::Spelling;
use crate::export::has_clock_test;
use crate::export::uppaal::dialect::text;
use crate::export::uppaal::{DELAY, DIVERGENCE, LATE_RESPONSE, MISPLACED_DEADLOCK};
use crate::expr::negated;
use crate::formula::{Formula, denial};

pub(super) enum Part {
    Condition(Expr),
    /// The negation of this.
    Avoided(Expr),
    Quantity(Quantity),
}

/// `started` fails in the states that the export adds before the model's own. The error is what UPPAAL lacks.
pub(super) fn formula(
    question: &Question,
    model: &Automaton,
    started: &[Expr],
) -> Result<Formula<Part>, &'static str> {
    let uses = |name| {
        let clock = FlatQuestion::clock(model, name);
        has_clock_test(question.expressions(), |test| test.clock == clock)
    };
    if uses(Predeclared::Timelock) {
        return Err("`timelock`");
    }
    if uses(Predeclared::Deadlock) && !matches!(question, Question::Reaches(_) | Question::Avoids(_)) {
        return Err(MISPLACED_DEADLOCK);
    }
    let all = |parts: &[&Expr]| Expr::all(started.iter().chain(parts.iter().copied()).cloned());
    let met = |condition| Part::Condition(all(&[condition]));
    Ok(match question {
        Question::Reaches(condition) => Formula::Reaches(met(condition)),
        Question::Avoids(condition) => Formula::Always(Part::Avoided(all(&[condition]))),
        Question::Liveness(
            Liveness::Eventually { runs: Runs::Divergent, .. } | Liveness::Sustains(_, Runs::Divergent),
        ) => return Err(DIVERGENCE),
        Question::Liveness(Liveness::Eventually { trigger, goal, within, .. }) => match (trigger, within) {
            (Some(_), Some(_)) => return Err(LATE_RESPONSE),
            (Some(trigger), None) => Formula::LeadsTo(met(&trigger.flat), met(&goal.flat)),
            (None, None) => Formula::Eventually(met(&goal.flat)),
            (None, Some(deadline)) => {
                let in_time = Expr::clock(time(model), Comparison::AtMost, *deadline);
                Formula::Eventually(Part::Condition(all(&[&goal.flat, &in_time])))
            }
        },
        Question::Liveness(Liveness::Sustains(condition, Runs::Maximal)) => {
            let early = started.iter().cloned().map(negated);
            Formula::Sustains(Part::Condition(Expr::any(early.chain([condition.flat.clone()]))))
        }
        Question::Measure(Measure::Bound { extremum, quantity, condition }) => {
            let condition = all(&Vec::from_iter(condition.iter().map(|it| &it.flat)));
            Formula::Bound {
                extremum: *extremum,
                condition: (condition != Expr::Bool(true)).then_some(Part::Condition(condition)),
                quantity: Part::Quantity(quantity.flat.clone()),
            }
        }
        Question::Measure(Measure::Delay { .. }) => return Err(DELAY),
    })
}

pub(super) fn time(model: &Automaton) -> ClockId {
    FlatQuestion::clock(model, Predeclared::Time)
}

impl Part {
    pub(super) fn expression(&self) -> Option<&Expr> {
        match self {
            Part::Condition(expr) | Part::Avoided(expr) | Part::Quantity(Quantity::Integer(expr)) => {
                Some(expr)
            }
            Part::Quantity(Quantity::Clock(_)) => None,
        }
    }

    pub(super) fn reads(&self, clock: ClockId) -> bool {
        matches!(self, Part::Quantity(Quantity::Clock(measured)) if *measured == clock)
            || has_clock_test(self.expression(), |test| test.clocks().any(|it| it == clock))
    }

    pub(super) fn text(&self, spelling: &Spelling) -> String {
        text(&match self {
            Part::Condition(condition) => spelling.expr(condition),
            Part::Avoided(condition) => return denial(&text(&spelling.expr(condition))),
            Part::Quantity(Quantity::Integer(value)) => spelling.bound(value),
            Part::Quantity(Quantity::Clock(clock)) => spelling.clock(*clock),
        })
    }
}

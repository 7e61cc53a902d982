//! Runs that matter as a whole: liveness and measures.

use irta_automata::routines::FlatModel;
use irta_automata::{Comparison, CourseEnding, Expr, Simulator, Time};
use irta_program::question::{Liveness, Measure, Quantity, Quoted};

use super::{Hearing, Marks, Shown};
use crate::facts::courses::{brief_sequel, quoted};
use crate::facts::provenance::Shows;

impl Hearing<'_, '_> {
    pub(super) fn liveness(&self, liveness: &Liveness, model: &FlatModel) -> Option<Shown> {
        match liveness {
            Liveness::Sustains(condition, _) => {
                let marks = self.marks_for(model, &condition.flat, self.end(), String::new())?;
                Some(Shown::new(format!("{} holds throughout{}", quoted(condition), self.sequel()), marks))
            }
            Liveness::Eventually { trigger, goal, within, .. } => {
                self.evasion(model, trigger.as_ref(), goal, *within)
            }
        }
    }

    fn evasion(
        &self,
        model: &FlatModel,
        trigger: Option<&Quoted<Expr>>,
        goal: &Quoted<Expr>,
        within: Option<i64>,
    ) -> Option<Shown> {
        let start = self.case.evidence.trigger.map(|it| it.1).unwrap_or_default();
        let is_late = |time: Time| {
            let waited = time.checked_sub(start).unwrap_or_default();
            within.is_some_and(|within| waited > Time::integer(within.unsigned_abs().into()))
        };
        let late = self.player.footprints.iter().position(|it| is_late(it.time));
        let (position, remark, sequel) = match late {
            Some(index) => (index + 1, "the deadline has passed", String::new()),
            None => (self.end(), "", self.sequel()),
        };
        let failing = match within {
            Some(within) => format!("{} does not hold within {within}{sequel}", quoted(goal)),
            None => format!("{} never holds{sequel}", quoted(goal)),
        };
        let since = trigger.map(|it| format!("{} holds at time {start}, and then ", quoted(it)));
        let marks = self.marks_for(model, &goal.flat, position, remark.to_owned())?;
        let trigger = trigger.and_then(|it| self.trigger(it));
        Some(Shown::new(since.unwrap_or_default() + &failing, Marks { trigger, ..marks }))
    }

    pub(super) fn measure(&self, measure: &Measure, model: &FlatModel) -> Option<Shown> {
        let Shows::Figure(figure) = self.case.shows else { return None };
        let (now, is_reached) = (self.player.state.time(), figure.starts_with('='));
        let remark = if is_reached { "the value is reached" } else { "close to the bound" }.to_owned();
        let aside = if is_reached { "" } else { "; runs come as close to the bound as one likes" };
        match measure {
            Measure::Delay { from, to } if self.player.ending != CourseEnding::State => {
                self.evasion(model, Some(from), to, None)
            }
            Measure::Delay { from, to } => {
                let (start, marks) =
                    (self.case.evidence.trigger?.1, self.marks_for(model, &to.flat, self.end(), remark)?);
                let wait = format!(
                    "from {} at time {start}, the wait for {} lasts until {now}",
                    quoted(from),
                    quoted(to)
                );
                Some(Shown::new(wait + aside, Marks { trigger: self.trigger(from), ..marks }))
            }
            Measure::Bound { quantity, condition, .. } => {
                let measured = match &quantity.flat {
                    Quantity::Clock(clock) => Expr::clock(*clock, Comparison::AtLeast, 0),
                    // As the operand of a comparison, all of it counts.
                    Quantity::Integer(value) => {
                        Expr::Compare(Comparison::Equal, value.clone().into(), value.clone().into())
                    }
                };
                let both = Expr::And(condition.iter().map(|it| it.flat.clone()).chain([measured]).collect());
                let marks = self.marks_for(model, &both, self.end(), remark)?;
                let parts = Some(self.described(&marks, &self.player.state)).filter(|it| !it.is_empty());
                let parts = parts.unwrap_or_else(|| format!("{} is measured", quoted(quantity)));
                Some(Shown::new(format!("at time {now}, {parts}{aside}"), marks))
            }
        }
    }

    fn marks_for(
        &self,
        model: &FlatModel,
        condition: &Expr,
        position: usize,
        remark: String,
    ) -> Option<Marks> {
        let state = self.player.state_at(position)?;
        let involved = Simulator::of(model, self.budget).reasons(&state, condition).ok()?;
        Some(self.marks(position, &state, &involved, remark))
    }

    /// A trigger that comes to hold during a delay is marked after that delay.
    fn trigger(&self, condition: &Quoted<Expr>) -> Option<(usize, String)> {
        let (steps, time) = self.case.evidence.trigger?;
        let after_steps = [0].into_iter().chain(self.player.step_positions()).nth(steps)?;
        let times = [Time::ZERO].into_iter().chain(self.player.footprints.iter().map(|it| it.time));
        let position = after_steps + times.skip(after_steps).position(|it| it >= time)?;
        Some((position, format!("{} holds at {time}: the wait starts", quoted(condition))))
    }

    fn sequel(&self) -> String {
        brief_sequel(self.player.ending).map(|how| format!(": the run {how}")).unwrap_or_default()
    }
}

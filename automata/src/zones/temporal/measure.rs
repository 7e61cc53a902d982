//! The bounds of integers and clocks over the reachable states.
//!
//! A search keeps the measured clock exact up to a *horizon*, in the one direction that matters, so covering
//! still applies. A result within the horizon is exact. Otherwise the horizon grows, unless the clock is shown to
//! be [unbounded](super::unbounded).

use super::convex::compared;
use super::liveness::course_to;
use super::probe::{Probe, Probed};
use super::scan::{Sight, Visited, scan};
use super::subject::{Inquiry, Subject};
use super::unbounded::is_unbounded;
use super::watch::{Plan, Watch, inner, is_watched};
use crate::network::{Atom, Bounds, Formula};
use crate::{Answer, ClockId, Comparison, Course, Expr, Extremum, Limit, Measured, NoAnswer};

/// What is measured.
#[derive(Clone, Copy)]
pub(super) enum Gauge<'e> {
    /// A clock of the automaton, in the states that meet the condition.
    Clock(ClockId, &'e Expr),
    /// The time since the trigger, in the watched states.
    Timer,
}

impl<'e> Gauge<'e> {
    pub(super) fn clock(self, subject: &Subject) -> ClockId {
        match self {
            Gauge::Clock(clock, _) => clock,
            Gauge::Timer => subject.timer(),
        }
    }

    fn condition(self) -> Option<&'e Expr> {
        match self {
            Gauge::Clock(_, condition) => Some(condition),
            Gauge::Timer => None,
        }
    }

    /// Whether the clock's value in this state may matter.
    pub(super) fn runs_in(self, state: &[i32]) -> bool {
        self.condition().is_some() || is_watched(state)
    }

    pub(super) fn counts(self, watch: &Watch, state: &[i32], sight: &dyn Sight) -> Answer<Formula> {
        let watched = || Ok(Formula::Constant(is_watched(state)));
        self.condition().map_or_else(watched, |condition| sight.resolve(watch, condition, state))
    }
}

/// The most extreme limit so far.
pub(super) struct Record {
    pub(super) extremum: Extremum,
    pub(super) limit: Option<Limit>,
}

impl Record {
    /// Returns whether this is a new record.
    pub(super) fn offer(&mut self, limit: Limit) -> bool {
        let is_better = self.limit.is_none_or(|known| limit.rank(self.extremum) < known.rank(self.extremum));
        self.limit = if is_better { Some(limit) } else { self.limit };
        is_better
    }

    /// The test that the clock is at its limit, or less than one unit from one that is not reached.
    pub(super) fn at_limit(&self, clock: ClockId, Limit { value, reached }: Limit) -> Atom {
        match (reached, self.extremum) {
            (true, _) => compared(clock, Comparison::Equal, value),
            (false, Extremum::Min) => compared(clock, Comparison::Less, value + 1),
            (false, Extremum::Max) => compared(clock, Comparison::Greater, value - 1),
        }
    }

    fn with(&self, course: Option<Course>) -> Measured {
        self.limit.zip(course).map_or(Measured::NoState, |(limit, course)| Measured::Bounded(limit, course))
    }
}

pub(crate) fn integer_bound(
    inquiry: &Inquiry,
    extremum: Extremum,
    expr: &Expr,
    condition: &Expr,
) -> Answer<Measured> {
    inquiry.search(Plan::default(), Some(condition), |watch| {
        let mut record = Record { extremum, limit: None };
        let course = scan(watch, &watch.subject.searchable(watch, 0), &mut |state, sight| {
            let Some(atoms) = sight.part(sight.resolve(watch, condition, state)?)? else {
                return Ok(Visited::Pass);
            };
            let limit = Limit { value: watch.subject.value(expr, inner(state))?, reached: true };
            Ok(if record.offer(limit) { Visited::Note(atoms) } else { Visited::Pass })
        })?;
        Ok(record.with(course))
    })
}

/// For a subject whose clocks are those of the zones.
pub(crate) fn clock_bound(
    inquiry: &Inquiry,
    extremum: Extremum,
    clock: ClockId,
    condition: &Expr,
) -> Answer<Measured> {
    bound(inquiry, Plan::default(), Gauge::Clock(clock, condition), extremum)
}

pub(crate) fn longest_delay(inquiry: &Inquiry, from: &Expr, to: &Expr) -> Answer<Measured> {
    let plan = Plan { goal: Some(to), trigger: Some(from), touches: true, ..Plan::default() };
    match bound(inquiry, plan, Gauge::Timer, Extremum::Max)? {
        // Every state with the trigger has the goal too.
        Measured::NoState => Ok(course_to(inquiry, from)?.map_or(Measured::NoState, |course| {
            let trigger = Some((course.run.steps.len(), course.run.end));
            Measured::Bounded(Limit { value: 0, reached: true }, Course { trigger, ..course })
        })),
        measured => Ok(measured),
    }
}

fn bound(inquiry: &Inquiry, plan: Plan, gauge: Gauge, extremum: Extremum) -> Answer<Measured> {
    let (mut horizon, mut layers) = (inquiry.system.max_constant().max(1), 4);
    loop {
        let asked = gauge.condition();
        if let Some(found) =
            inquiry.search(plan, asked, |watch| bound_within(watch, gauge, extremum, horizon))?
        {
            return Ok(found);
        }
        if extremum == Extremum::Max
            && inquiry.search(plan, asked, |watch| is_unbounded(watch, gauge, horizon, layers))?
        {
            return Ok(Measured::Unbounded);
        }
        let too_large = || NoAnswer::Unsupported("the bound does not fit in 64 bits".to_owned());
        (horizon, layers) = (horizon.checked_mul(4).ok_or_else(too_large)?, layers + 2);
    }
}

/// `None` if the bound lies beyond the horizon.
fn bound_within(watch: &Watch, gauge: Gauge, extremum: Extremum, horizon: i64) -> Answer<Option<Measured>> {
    let clock = gauge.clock(watch.subject);
    let probe = Probe::Keep(match extremum {
        Extremum::Min => Bounds { lower: -1, upper: horizon },
        Extremum::Max => Bounds { lower: horizon, upper: -1 },
    });
    let probed = Probed { inner: watch, clock, probe, applies: &|state| gauge.runs_in(state) };
    let (mut record, mut is_beyond) = (Record { extremum, limit: None }, false);
    let course = scan(watch, &watch.subject.searchable(&probed, horizon), &mut |state, sight| {
        let mut visited = Visited::Pass;
        for (mut atoms, range) in sight.parts(gauge.counts(watch, state, sight)?, Some(clock))? {
            let limit = match extremum {
                Extremum::Min => {
                    Some(range.least).filter(|least| (least.value, !least.reached) <= (horizon, false))
                }
                Extremum::Max => range.most.filter(|most| most.value <= horizon),
            };
            is_beyond |= limit.is_none();
            match limit {
                None if extremum == Extremum::Max => return Ok(Visited::Abandon),
                Some(limit) if record.offer(limit) => {
                    atoms.push(record.at_limit(clock, limit));
                    visited = Visited::Note(atoms);
                }
                _ => {}
            }
        }
        Ok(visited)
    })?;
    Ok((course.is_some() || !is_beyond).then(|| record.with(course)))
}

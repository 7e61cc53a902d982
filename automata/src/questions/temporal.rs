//! Deadlock, liveness and bounds. The subject of each is an automaton or a `hide` of one.
//!
//! Any condition may test clocks, and use the names that [`FlatModel`](crate::routines::FlatModel) predeclares.
//! A run that is found is one without a fault. That there is none is said only if no run that matters goes wrong.

use super::engine::engine;
use crate::zones::temporal::{self, AtAFault, Inquiry};
use crate::{
    Answer, Budget, Clash, ClockId, ClockRange, Course, Eventually, Expr, Extremum, LocationRef,
    LocationTiming, Measured, Quantity, Runs, System,
};

#[doc(hidden)]
impl System {
    /// Like [`run_to`](Self::run_to). If the condition uses `deadlock` or `timelock`, and the run ends in one,
    /// its ending says so.
    pub fn course_to(&self, condition: &Expr, budget: &Budget) -> Answer<Option<Course>> {
        temporal::course_to(&self.inquiry(budget), condition)
    }

    /// A run to a timelock. There is no search if the model's text rules one out.
    pub fn timelock(&self, budget: &Budget) -> Answer<Option<Course>> {
        let mut model = self.body()?.0.clone();
        if !model.may_timelock() {
            return Ok(None);
        }
        let timelock = model.timelock();
        self.over(&model).course_to(&timelock, budget)
    }

    /// A counterexample; `None` means that the claim holds.
    pub fn evasion(&self, claim: Eventually, budget: &Budget) -> Answer<Option<Course>> {
        temporal::evasion(&self.inquiry(budget), claim)
    }

    /// A run that meets the condition at every instant; `None` means that there is none.
    pub fn sustaining(&self, condition: &Expr, runs: Runs, budget: &Budget) -> Answer<Option<Course>> {
        let goal = &Expr::Not(Box::new(condition.clone()));
        self.evasion(Eventually { trigger: None, goal, within: None, runs }, budget)
    }

    /// The bound of a quantity over the reachable states that meet the condition.
    pub fn measure(
        &self,
        extremum: Extremum,
        quantity: Quantity,
        condition: &Expr,
        budget: &Budget,
    ) -> Answer<Measured> {
        let inquiry = &self.inquiry(budget);
        match quantity {
            Quantity::Clock(clock) => (engine(self).clock_bound)(inquiry, extremum, clock, condition),
            Quantity::Integer(expr) => temporal::integer_bound(inquiry, extremum, expr, condition),
        }
    }

    /// The longest time from a state with `from` during which a run does not meet `to`.
    pub fn longest_delay(&self, from: &Expr, to: &Expr, budget: &Budget) -> Answer<Measured> {
        temporal::longest_delay(&self.inquiry(budget), from, to)
    }

    /// `None` if the location is unreachable. It takes one measure, and two more for each clock.
    pub fn timing(
        &self,
        at: LocationRef,
        clocks: &[ClockId],
        budget: &Budget,
    ) -> Answer<Option<LocationTiming>> {
        let mut model = self.body()?.0.clone();
        let (time, here) = (model.time(), Expr::At(at));
        let limit = |system: &System, extremum, clock| {
            system.measure(extremum, Quantity::Clock(clock), &here, budget).map(|measured| measured.limit())
        };
        let Some(earliest) = limit(&self.over(&model), Extremum::Min, time)? else { return Ok(None) };
        let mut ranges = Vec::new();
        for &clock in clocks {
            let Some(least) = limit(self, Extremum::Min, clock)? else { return Ok(None) };
            ranges.push(ClockRange { least, most: limit(self, Extremum::Max, clock)? });
        }
        Ok(Some(LocationTiming { earliest, clocks: ranges }))
    }

    /// Like [`clash`](Self::clash), and also for an automaton without the integer-reset promise.
    pub fn any_clash(&self, budget: &Budget) -> Answer<Option<Clash>> {
        (engine(self).clash)(&self.inquiry(budget), AtAFault::Doubt)
    }

    /// Like [`any_clash`](Self::any_clash), for whoever stops at the first step that goes out of range.
    pub fn clash_before_a_fault(&self, budget: &Budget) -> Answer<Option<Clash>> {
        (engine(self).clash)(&self.inquiry(budget), AtAFault::EndTheRun)
    }

    fn inquiry<'a>(&'a self, budget: &'a Budget<'a>) -> Inquiry<'a> {
        Inquiry { system: self, clocks: engine(self).clocks, budget }
    }
}

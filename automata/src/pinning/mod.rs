//! The static half of the integer-reset promise: which edges visibly fire at integer instants only.
//!
//! While the promise holds, a running variable has the fractional part of global time. So an edge
//! keeps the promise if its guard and source invariant leave such a variable an integer value only.

mod bounds;
mod cases;
mod effects;
#[cfg(test)]
mod tests;

use crate::model::routines::{FlatModel, ModelRef};
use crate::{Automaton, ClockId, Comparison, Edge, EdgeRef, Expr, Location, LocationRef, ProcessId};
use bounds::Instants;
use cases::Formula;
use effects::Effects;

/// Why an edge must fire at an integer instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// It resets or sets this clock.
    Reset(ClockId),
    /// It starts this stopwatch.
    Starts(ClockId),
    /// It stops this stopwatch.
    Stops(ClockId),
    /// It may enter a state in which time cannot pass.
    Urgency,
}

/// The edges, in order, that have a duty and are not pinned in every satisfiable disjunct.
///
/// An edge that is not listed cannot be the first to break the promise, except by enabling an urgent
/// sync. The work for an edge is bounded by a multiple of its size; past that it counts as unpinned.
pub fn unpinned_edges(model: &Automaton) -> Vec<(EdgeRef, Duty)> {
    unpinned_in(model.into())
}

impl FlatModel {
    /// [`unpinned_edges`], with the duties that routines and stop conditions bring.
    pub fn unpinned_edges(&self) -> Vec<(EdgeRef, Duty)> {
        unpinned_in(self.into())
    }
}

pub(crate) fn unpinned_in(model: ModelRef) -> Vec<(EdgeRef, Duty)> {
    let (stoppers, effects) = (stoppers(&model), Effects::new(model));
    let unpinned = |(at, edge): (EdgeRef, &Edge)| {
        let site = Site::new(&model, &stoppers, at);
        let duty = duty(model, &effects, at.process, edge)?;
        (!site.is_pinned()).then_some((at, duty))
    };
    model.edges().filter_map(unpinned).collect()
}

/// At most `limit` pairs `(x, c)` for which `guard && x == c` is pinned and can hold at an integer
/// instant. Values at the guard's own boundaries are preferred.
pub fn pin_candidates(model: &Automaton, edge: EdgeRef, limit: usize) -> Vec<(ClockId, i64)> {
    let stoppers = stoppers(model);
    let site = Site::new(model, &stoppers, edge);
    let formula = site.formula();
    let mut boundaries = formula.boundaries();
    boundaries.retain(|&(clock, _)| site.runs(clock));
    boundaries.truncate(MAX_BOUNDARIES);
    if boundaries.is_empty() {
        let mut clocks = site.edge.resets.iter().copied().chain((0..model.clocks.len()).map(ClockId::new));
        boundaries.extend(clocks.find(|&clock| site.runs(clock)).map(|clock| (clock, 1)));
    }
    let nearby = [0, 1, -1, 2, -2]
        .into_iter()
        .flat_map(|shift| boundaries.iter().map(move |&(clock, value)| (clock, value.saturating_add(shift))));
    let mut found = Vec::new();
    for (clock, value) in nearby {
        let wanted = found.len() < limit
            && (0..=crate::MAX_CLOCK_CONSTANT).contains(&value)
            && !found.contains(&(clock, value));
        if !wanted {
            continue;
        }
        let pin = Expr::clock(clock, Comparison::Equal, value);
        let pinned = Formula::conjunction(model, &[&pin, &site.edge.guard, &site.source.invariant]);
        if pinned.every_case(Instants::Integer, &|_| false) == Some(false) {
            found.push((clock, value));
        }
    }
    found.sort_unstable();
    found
}

/// Keeps a quick fix cheap on a generated guard with thousands of disjuncts.
const MAX_BOUNDARIES: usize = 16;

fn location(model: &Automaton, process: ProcessId, location: crate::LocationId) -> &Location {
    model.location(LocationRef { process, location })
}

fn duty(model: ModelRef, effects: &Effects, process: ProcessId, edge: &Edge) -> Option<Duty> {
    let [source, target] = [edge.source, edge.target].map(|location| LocationRef { process, location });
    let condition = |at, clock| model.routines.stop_conditions.get(&(at, clock));
    // A stopwatch that the first may stop while the second lets it run.
    let only_in = |first: LocationRef, second: LocationRef| {
        let (stops, others) = (&model.location(first).stops, &model.location(second).stops);
        let runs = |&clock: &ClockId| match condition(second, clock) {
            Some(other) => condition(first, clock) != Some(other),
            None => !others.contains(&clock),
        };
        (stops != others || !model.routines.stop_conditions.is_empty())
            .then(|| stops.iter().copied().find(runs))?
    };
    let entered = model.location(target);
    // What may not happen comes last: another process can make a start or stop idle, and a routine may skip a reset.
    (edge.resets.first().copied().map(Duty::Reset))
        .or_else(|| (entered.urgent || entered.committed).then_some(Duty::Urgency))
        .or_else(|| only_in(source, target).map(Duty::Starts))
        .or_else(|| only_in(target, source).map(Duty::Stops))
        .or_else(|| effects.duty(edge))
}

/// Which processes have a location that stops a variable.
#[derive(Clone, Copy, PartialEq)]
enum Stoppers {
    Nobody,
    Only(ProcessId),
    Several,
}

fn stoppers(model: &Automaton) -> Vec<Stoppers> {
    let mut stoppers = vec![Stoppers::Nobody; model.clocks.len()];
    for (at, location) in model.locations() {
        for clock in &location.stops {
            let known = &mut stoppers[clock.index()];
            let alone = *known == Stoppers::Nobody || *known == Stoppers::Only(at.process);
            *known = if alone { Stoppers::Only(at.process) } else { Stoppers::Several };
        }
    }
    stoppers
}

/// An edge, with what is known when it fires.
struct Site<'a> {
    model: &'a Automaton,
    stoppers: &'a [Stoppers],
    process: ProcessId,
    edge: &'a Edge,
    source: &'a Location,
}

impl<'a> Site<'a> {
    fn new(model: &'a Automaton, stoppers: &'a [Stoppers], at: EdgeRef) -> Self {
        let edge = model.edge(at);
        Site { model, stoppers, process: at.process, edge, source: location(model, at.process, edge.source) }
    }

    /// Whether the variable runs, wherever the other processes are.
    fn runs(&self, clock: ClockId) -> bool {
        match self.stoppers[clock.index()] {
            Stoppers::Nobody => true,
            Stoppers::Only(process) => process == self.process && !self.source.stops.contains(&clock),
            Stoppers::Several => false,
        }
    }

    fn formula(&self) -> Formula<'a> {
        Formula::conjunction(self.model, &[&self.edge.guard, &self.source.invariant])
    }

    fn is_pinned(&self) -> bool {
        self.has_equality(&self.edge.guard)
            || self.formula().every_case(Instants::Any, &|clock| self.runs(clock)) == Some(true)
    }

    /// The paper's rule, mended for `||`. It settles most edges in one pass, whatever their size.
    fn has_equality(&self, guard: &Expr) -> bool {
        match guard {
            Expr::Clock(test) => {
                test.comparison == Comparison::Equal && test.minus.is_none() && self.runs(test.clock)
            }
            Expr::And(parts) => parts.iter().any(|part| self.has_equality(part)),
            Expr::Or(parts) => parts.iter().all(|part| self.has_equality(part)),
            _ => false,
        }
    }
}

//! Rewrites that keep an automaton's shape, and turn clocks into bounded integers.
//!
//! A counted clock `x` becomes a counter, and its value is that plus `n` for one shared
//! clock `n`. A counter stops once it is past every bound on its clock. The result has about as many
//! locations and edges as the source, whatever the constants are.

mod approximate;
mod builder;
mod exact;
mod moving;
mod offenders;
mod rebasing;
mod substitute;
mod ticks;
mod timers;

use rustc_hash::FxHashMap;

use builder::Builder;

use crate::{
    Arithmetic, Automaton, ClockId, Comparison, Edge, EdgeRef, Expr, IntId, Location, LocationRef, Update,
};

/// Which way an approximation errs.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Each of its runs is one of the source.
    Under,
    /// It has each run of the source.
    Over,
}

/// An automaton with counters, and what an editor needs to make it from the source's text.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Counted {
    /// Every part of the source keeps its id, and new parts follow. So the clocks that are gone are
    /// still declared, though nothing uses them. An edge's new updates come before its old ones.
    pub automaton: Automaton,
    /// How an approximation differs from its source, as a clause.
    pub loss: Option<String>,
    /// What the counters mean, in sentences.
    pub legend: Option<String>,
    /// By the source's clocks.
    fates: Vec<Fate>,
    /// The clock that the counters are added to.
    clock: ClockId,
    /// How much time one count is.
    unit: i64,
    /// `None` where the result is exact.
    side: Option<Side>,
    /// For each counted clock, the value past which it stops counting.
    ceilings: FxHashMap<ClockId, Expr>,
    /// The first counter minus the second, for two clocks whose difference is tested.
    differences: Vec<(ClockId, ClockId, IntId)>,
    /// Where each stopwatch stands still, and the flags that tell this to other processes.
    stops: FxHashMap<ClockId, Vec<LocationRef>>,
    stop_flags: Vec<(ClockId, IntId)>,
    /// For a timer, the flag that says that its reset came after a tick.
    lateness: FxHashMap<ClockId, IntId>,
    maxima: FxHashMap<IntId, Expr>,
    added_guards: FxHashMap<EdgeRef, Expr>,
    added_invariants: FxHashMap<LocationRef, Expr>,
}

/// What becomes of a clock.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Stays,
    /// Nothing reads it.
    Dropped,
    Counted(IntId),
}

impl Counted {
    pub fn fate(&self, clock: ClockId) -> Fate {
        self.fates.get(clock.index()).copied().unwrap_or(Fate::Stays)
    }

    /// The upper end of a new integer's range, in terms of the source's constants.
    pub fn maximum(&self, variable: IntId) -> Expr {
        let number = || Expr::Int(self.automaton.ints[variable.index()].max.into());
        self.maxima.get(&variable).cloned().unwrap_or_else(number)
    }

    /// What an edge of the source must meet besides its own guard.
    pub fn added_guard(&self, edge: EdgeRef) -> Option<&Expr> {
        self.added_guards.get(&edge)
    }

    pub fn added_invariant(&self, location: LocationRef) -> Option<&Expr> {
        self.added_invariants.get(&location)
    }

    /// The automaton without the clocks that are gone, so that it can be printed whole.
    pub fn standalone(&self) -> Automaton {
        let stays = |clock: &usize| self.fate(ClockId::new(*clock)) == Fate::Stays;
        let mut numbers = vec![ClockId::default(); self.automaton.clocks.len()];
        let mut result = Automaton { clocks: Vec::new(), ..self.automaton.clone() };
        for clock in (0..numbers.len()).filter(stays) {
            numbers[clock] = ClockId::new(result.clocks.len());
            result.clocks.push(self.automaton.clocks[clock].clone());
        }
        let renumber = |condition: &mut Expr, listed: &mut [ClockId]| {
            let renumber = |clock: &mut ClockId| *clock = numbers[clock.index()];
            listed.iter_mut().for_each(renumber);
            condition.walk_mut(&mut |part| {
                if let Expr::Clock(test) = part {
                    test.minus.iter_mut().chain([&mut test.clock]).for_each(renumber);
                }
            });
        };
        for process in &mut result.processes {
            process
                .locations
                .iter_mut()
                .for_each(|location| renumber(&mut location.invariant, &mut location.stops));
            process.edges.iter_mut().for_each(|edge| renumber(&mut edge.guard, &mut edge.resets));
        }
        result
    }

    /// The names of the clocks that are gone.
    pub fn replaced_clocks(&self) -> Vec<String> {
        let replaced =
            (0..self.fates.len()).map(ClockId::new).filter(|&clock| self.fate(clock) != Fate::Stays);
        replaced.map(|clock| self.automaton.clock_name(clock)).collect()
    }

    /// Whether some window is only met by the runs that reset its clock on a tick.
    pub fn has_timers(&self) -> bool {
        !self.lateness.is_empty()
    }

    fn counter(&self, clock: ClockId) -> Option<IntId> {
        match self.fate(clock) {
            Fate::Counted(counter) => Some(counter),
            Fate::Stays | Fate::Dropped => None,
        }
    }

    fn counters(&self) -> Vec<(ClockId, IntId)> {
        (0..self.fates.len())
            .map(ClockId::new)
            .filter_map(|clock| Some((clock, self.counter(clock)?)))
            .collect()
    }

    /// The time that a count stands for.
    fn time_of(&self, count: IntId) -> Expr {
        match self.unit {
            1 => Expr::Variable(count),
            unit => Arithmetic::Multiply.of(Expr::Int(unit), Expr::Variable(count)),
        }
    }

    /// The whole counts in a time.
    fn counts_in(&self, time: Expr) -> Expr {
        match (self.unit, time) {
            (1, time) => time,
            (unit, Expr::Int(time)) => Expr::Int(time / unit),
            (unit, time) => Arithmetic::Divide.of(time, Expr::Int(unit)),
        }
    }

    fn is_counting(&self, clock: ClockId, counter: IntId) -> Expr {
        Comparison::AtMost.of(self.time_of(counter), self.ceilings[&clock].clone())
    }
}

fn assign(variable: IntId, value: Expr) -> Update {
    Update { variable, index: None, value }
}

/// The source and the target.
fn ends(at: EdgeRef, edge: &Edge) -> [LocationRef; 2] {
    [edge.source, edge.target].map(|location| LocationRef { process: at.process, location })
}

fn stops_time(location: &Location) -> bool {
    location.urgent || location.committed
}

/// The largest value of a number, as the source spells it if it is a constant.
fn spelled_maximum(number: &Expr, model: &Automaton) -> Expr {
    if number.reads_state() { Expr::Int(number.range(model).1) } else { number.clone() }
}

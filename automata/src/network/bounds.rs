//! The largest constants that each clock can still meet, from each location on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Meter;
use crate::model::SetValues;
use crate::model::routines::ModelRef;
use crate::{
    Answer, Automaton, ClockId, ClockTest, Comparison, Expr, LocationId, LocationRef, Process, ProcessId,
};

/// The largest constants in lower bounds (`x > 3`) and upper bounds (`x < 3`); -1 for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bounds {
    pub(crate) lower: i64,
    pub(crate) upper: i64,
}

impl Bounds {
    pub(crate) const NONE: Bounds = Bounds { lower: -1, upper: -1 };

    /// -1 for a clock that is dead: nothing reads it before its next reset.
    pub(crate) fn ceiling(self) -> i64 {
        self.lower.max(self.upper)
    }

    pub(crate) fn raise(&mut self, other: Bounds) {
        self.lower = self.lower.max(other.lower);
        self.upper = self.upper.max(other.upper);
    }
}

/// Bounds for each location, found by following each test backwards until an edge that always resets the clock.
/// A clock in a difference has that difference's magnitude as both bounds, everywhere.
pub(crate) struct ClockBounds {
    everywhere: Vec<Bounds>,
    /// By process, then location.
    local: Vec<Vec<Vec<(ClockId, Bounds)>>>,
    /// By clock, the processes that test it.
    readers: Vec<Vec<ProcessId>>,
}

/// A test of one clock: its constant and the location where it is made.
type Seed = (i64, LocationId);

impl ClockBounds {
    /// `watched` are further conditions that may be evaluated in any state.
    pub(crate) fn new(model: ModelRef, watched: &[Expr], meter: &Meter) -> Answer<Self> {
        let (set_values, model) = (model.set_values(), model.automaton);
        let mut everywhere = vec![Bounds::NONE; model.clocks.len()];
        let mut raise_everywhere = |test: &ClockTest| {
            let magnitude = set_values.magnitude(test, model);
            for clock in test.clocks() {
                everywhere[clock.index()].raise(Bounds { lower: magnitude, upper: magnitude });
            }
        };
        watched.iter().for_each(|condition| condition.for_each_clock_test(&mut raise_everywhere));
        for condition in model.conditions() {
            condition.for_each_clock_test(&mut |test| {
                if test.minus.is_some() {
                    raise_everywhere(test);
                }
            });
        }
        let local =
            (0..model.processes.len()).map(|process| local_bounds(model, ProcessId::new(process), meter));
        let local: Vec<Vec<Vec<(ClockId, Bounds)>>> = local.collect::<Answer<_>>()?;
        let mut readers = vec![Vec::new(); model.clocks.len()];
        for (process, locations) in (0..).map(ProcessId).zip(&local) {
            for (clock, _) in locations.iter().flatten() {
                let known = &mut readers[clock.index()];
                known.extend((known.last() != Some(&process)).then_some(process));
            }
        }
        Ok(ClockBounds { everywhere, local, readers })
    }

    /// From now on, a clock that was just set is told from one with any other value.
    pub(crate) fn include(&mut self, set_values: &SetValues) {
        for (bounds, &value) in self.everywhere.iter_mut().zip(&set_values.0).filter(|(_, value)| **value > 0)
        {
            bounds.raise(Bounds { lower: value, upper: value });
        }
    }

    pub(crate) fn is_read(&self, clock: ClockId) -> bool {
        self.everywhere[clock.index()] != Bounds::NONE || !self.readers[clock.index()].is_empty()
    }

    /// False only if nothing tests the clock before its next reset, wherever the other processes are.
    pub(crate) fn may_be_read_from(&self, at: LocationRef, clock: ClockId) -> bool {
        self.everywhere[clock.index()] != Bounds::NONE
            || self.readers[clock.index()].iter().any(|&reader| reader != at.process)
            || self.local[at.process.index()][at.location.index()].iter().any(|local| local.0 == clock)
    }

    /// Replaces `bounds` with each clock's bounds in a discrete state.
    pub(crate) fn in_state(&self, state: &[i32], bounds: &mut Vec<Bounds>) {
        bounds.clone_from(&self.everywhere);
        for (locations, &location) in self.local.iter().zip(state) {
            for &(clock, local) in &locations[location as usize] {
                bounds[clock.index()].raise(local);
            }
        }
    }
}

fn local_bounds(model: &Automaton, id: ProcessId, meter: &Meter) -> Answer<Vec<Vec<(ClockId, Bounds)>>> {
    let process = &model.processes[id.index()];
    let mut incoming = vec![Vec::new(); process.locations.len()];
    for edge in &process.edges {
        incoming[edge.target.index()].push(edge);
    }
    let mut result: Vec<Vec<(ClockId, Bounds)>> = vec![Vec::new(); process.locations.len()];
    let mut seeds: Vec<_> = seeds(model, id, process).into_iter().collect();
    seeds.sort_unstable_by_key(|&(key, _)| key);
    for ((clock, is_lower), mut tests) in seeds {
        // Largest first, so that each location is settled on its first visit.
        tests.sort_unstable_by(|a, b| b.cmp(a));
        for (constant, start) in tests {
            let mut stack = vec![start];
            while let Some(location) = stack.pop() {
                let known = &mut result[location.index()];
                if known.last().is_none_or(|last| last.0 != clock) {
                    meter.memory(size_of::<(ClockId, Bounds)>())?;
                    known.push((clock, Bounds::NONE));
                }
                let last = known.len() - 1;
                let bounds = &mut known[last].1;
                let bound = if is_lower { &mut bounds.lower } else { &mut bounds.upper };
                if *bound < constant {
                    *bound = constant;
                    let edges = &incoming[location.index()];
                    meter.work(edges.len())?;
                    stack.extend(
                        edges.iter().filter(|edge| !edge.resets.contains(&clock)).map(|edge| edge.source),
                    );
                }
            }
        }
    }
    Ok(result)
}

/// The tests that a process makes, by clock and by whether they are lower bounds.
fn seeds(model: &Automaton, id: ProcessId, process: &Process) -> FxHashMap<(ClockId, bool), Vec<Seed>> {
    let participants = model.syncs.iter().flat_map(|sync| &sync.participants);
    let optional: FxHashSet<_> = participants
        .filter(|member| member.optional && member.process == id)
        .map(|member| member.action)
        .collect();
    let mut seeds: FxHashMap<_, Vec<Seed>> = FxHashMap::default();
    let mut add = |condition: &Expr, location: LocationId, also_negated: bool| {
        // Staying out of a sync and faults behind `||` both depend on a test being false.
        let both = also_negated || !is_conjunction(condition);
        condition.for_each_clock_test(&mut |test| {
            let lower = both || !matches!(test.comparison, Comparison::Less | Comparison::AtMost);
            let upper = both || !matches!(test.comparison, Comparison::Greater | Comparison::AtLeast);
            for (is_lower, applies) in [(true, lower), (false, upper)] {
                if applies {
                    seeds.entry((test.clock, is_lower)).or_default().push((test.magnitude(model), location));
                }
            }
        });
    };
    for (index, location) in process.locations.iter().enumerate() {
        add(&location.invariant, LocationId::new(index), false);
    }
    for edge in &process.edges {
        add(&edge.guard, edge.source, edge.label.is_some_and(|action| optional.contains(&action)));
    }
    seeds
}

fn is_conjunction(condition: &Expr) -> bool {
    match condition {
        Expr::And(parts) => parts.iter().all(is_conjunction),
        Expr::Clock(_) => true,
        other => !other.has_clocks(),
    }
}

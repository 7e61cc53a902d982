//! Timers in an under-approximation: clocks that must meet a window shorter than a tick.
//!
//! A count from the last tick cannot tell when such a window is open, unless the reset fell on the
//! tick. So a flag remembers whether it was late, and the runs with punctual resets all stay.

use rustc_hash::FxHashMap;

use super::{Builder, Counted, Fate, assign};
use crate::Comparison::{AtLeast, AtMost, Equal, Greater, Less};
use crate::{Automaton, ClockId, ClockTest, Edge, Expr, Roles};

/// The bounds on one clock; of a lower one, only its range matters.
#[derive(Default)]
struct Tests<'m> {
    lower: Vec<(i64, i64)>,
    upper: Vec<&'m ClockTest>,
}

impl Builder<'_> {
    /// The counted clocks that have a lower bound within a tick below an upper one.
    pub(super) fn timers(&self) -> Vec<ClockId> {
        let mut tests: FxHashMap<ClockId, Tests> = FxHashMap::default();
        for condition in self.source.conditions() {
            condition.for_each_clock_test(&mut |test| {
                let range = test.bound.range(self.source);
                if test.minus.is_none() && range.1 > 0 && self.result.fate(test.clock) != Fate::Stays {
                    let Tests { lower, upper } = tests.entry(test.clock).or_default();
                    lower.extend(matches!(test.comparison, Equal | AtLeast | Greater).then_some(range));
                    upper.extend(matches!(test.comparison, Equal | AtMost | Less).then_some(test));
                }
            });
        }
        let mut timers = Vec::new();
        for (clock, Tests { mut lower, upper }) in tests {
            lower.sort_unstable();
            lower.dedup();
            let is_tight = |test: &&ClockTest| {
                let (low, high) = test.bound.range(self.source);
                let below = lower[..lower.partition_point(|bound| bound.0 <= high)].last();
                // Bounds that only touch, as `x < 5` and `x >= 5` do, make no window.
                below.is_some_and(|bound| {
                    low - bound.1 < self.result.unit && (test.comparison != Less || bound.0 < high)
                })
            };
            timers.extend(upper.iter().any(is_tight).then_some(clock));
        }
        timers.sort_unstable();
        timers
    }

    pub(super) fn flag_lateness(&mut self, clock: ClockId) {
        let declared = &self.source.clocks[clock.index()];
        let name = self.fresh_name(declared.owner, &format!("{}_late", declared.name));
        let flag = self.declare_integer(name, declared.owner, 1, 0);
        self.result.lateness.insert(clock, flag);
    }
}

impl Counted {
    /// Gives each edge that resets a timer a twin, which fires on a tick only and is not late.
    pub(super) fn add_punctual_edges(&mut self, source: &Automaton) {
        let roles = Roles::new(source);
        for (at, edge) in source.edges().filter(|(at, edge)| !roles.of(at.process, edge.label).urgent) {
            let mut twin: Edge = self.automaton.edge(at).clone();
            let flags: Vec<_> = edge.resets.iter().filter_map(|clock| self.lateness.get(clock)).collect();
            twin.updates
                .iter_mut()
                .filter(|it| flags.contains(&&it.variable))
                .for_each(|it| *it = assign(it.variable, Expr::Int(0)));
            if self.added_guards.contains_key(&at) {
                // It waits for a tick already.
                self.automaton.processes[at.process.index()].edges[at.index as usize] = twin;
            } else if twin != *self.automaton.edge(at) && twin.guard != Expr::Bool(false) {
                twin.guard = Expr::all([twin.guard, Expr::clock(self.clock, Equal, 0)]);
                self.automaton.processes[at.process.index()].edges.push(twin);
            }
        }
    }
}

//! Clock values as functions of `n`.

use crate::integer_reset::machine::{Span, Timeline};
use crate::network::{Atom, Reset};
use crate::{Answer, Automaton, ClockId, Expr, NoAnswer};

/// A difference of two clocks that some condition reads. It is stored beside the offsets, because
/// it still matters when both clocks are past their ceilings. Only a reset changes it.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub(super) clocks: (ClockId, ClockId),
    pub(super) ceiling: i64,
}

impl Difference {
    /// Sorted, each with the smaller clock first.
    pub(super) fn all_in(model: &Automaton, watched: &[Expr]) -> Answer<Vec<Difference>> {
        let mut differences = Vec::new();
        for condition in model.conditions().chain(watched) {
            condition.for_each_clock_test(&mut |test| {
                if let Some(minus) = test.minus.filter(|&minus| minus != test.clock) {
                    let clocks = (test.clock.min(minus), test.clock.max(minus));
                    differences.push(Difference { clocks, ceiling: test.magnitude(model) });
                }
            });
        }
        differences.sort_unstable_by_key(|difference| (difference.clocks, -difference.ceiling));
        differences.dedup_by_key(|difference| difference.clocks);
        let is_stopwatch = |clock: ClockId| model.clocks[clock.index()].stopwatch;
        if differences.iter().any(|&Difference { clocks: (a, b), .. }| is_stopwatch(a) || is_stopwatch(b)) {
            return Err(NoAnswer::Unsupported("a difference involves a stopwatch".into()));
        }
        Ok(differences)
    }

    pub(super) fn position(sorted: &[Difference], clock: ClockId, minus: ClockId) -> Option<usize> {
        sorted
            .binary_search_by_key(&(clock.min(minus), clock.max(minus)), |difference| difference.clocks)
            .ok()
    }
}

/// The clocks in a state, just after `resets`.
#[derive(Clone, Copy)]
pub(super) struct Valuation<'v> {
    /// Each clock's value at `n = 0`, then each difference. One past a ceiling stands for all beyond.
    pub(super) offsets: &'v [i64],
    pub(super) stopped: &'v [bool],
    pub(super) differences: &'v [Difference],
    pub(super) resets: &'v [Reset],
}

impl Valuation<'_> {
    /// `(a, b)` such that the clock is `a + b * n`.
    pub(super) fn clock(&self, clock: ClockId) -> (i64, i64) {
        if let Some(value) = Reset::value_of(self.resets, clock) {
            return (value, 0);
        }
        (self.offsets[clock.index()], i64::from(!self.stopped[clock.index()]))
    }

    /// Likewise for `clock - minus`.
    pub(super) fn difference(&self, clock: ClockId, minus: ClockId) -> (i64, i64) {
        match Difference::position(self.differences, clock, minus) {
            Some(index) if self.resets.iter().all(|reset| reset.clock != clock && reset.clock != minus) => {
                let stored = self.offsets[self.stopped.len() + index];
                (if clock < minus { stored } else { -stored }, 0)
            }
            _ => {
                let (left, right) = (self.clock(clock), self.clock(minus));
                (left.0 - right.0, left.1 - right.1)
            }
        }
    }
}

impl Timeline for Valuation<'_> {
    #[inline]
    fn atom(&self, atom: &Atom) -> Option<Span> {
        let (start, slope) = match atom.minus {
            Some(minus) => self.difference(atom.clock, minus),
            None => self.clock(atom.clock),
        };
        Span::solving(2 * start, slope, atom.comparison, 2 * atom.bound)
    }
}

//! What the zone engine explores: discrete states and guarded steps, produced on demand.

use std::ops::RangeInclusive;

use num_integer::Integer;

use super::atoms::{halves, is_upper};
use super::differences::Cuts;
use crate::budget::Meter;
use crate::network::{Atom, Bounds, Guard, Step};
use crate::{Answer, Fault, Label};

/// A network, or an operation on systems. A discrete state is a slice of fixed length.
pub(super) trait Graph {
    /// The values that each cell of a state can hold.
    fn cells(&self) -> Vec<RangeInclusive<i32>>;

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>>;

    /// Visits the steps that leave `state` in a fixed order; with `only`, those with that label.
    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()>;

    /// Adds what this graph demands of time in `state`. It may be called during a visit.
    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry>;

    fn is_accepting(&self, state: &[i32]) -> bool;

    /// A hint for the search: a number that steps raise, except those that close a cycle.
    fn progress(&self, state: &[i32]) -> u64;
}

impl<G: Graph + ?Sized> Graph for &G {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        (**self).cells()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        (**self).initial_states(meter)
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        (**self).successors(state, only, meter, visit)
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        (**self).describe(state, setting, meter)
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        (**self).is_accepting(state)
    }

    fn progress(&self, state: &[i32]) -> u64 {
        (**self).progress(state)
    }
}

pub(super) type Visit<'v> = dyn FnMut(Step<'_>) -> Answer<()> + 'v;

/// Whether the integers of a state meet its invariant, or the fault in evaluating it.
pub(super) type Entry = Result<bool, Fault>;

/// How time may pass in a discrete state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Stay {
    pub(super) urgent: bool,
    pub(super) invariant: Vec<Atom>,
}

impl Stay {
    pub(super) fn can_last_for_ever(&self) -> bool {
        !self.urgent && !self.limits().any(|_| true)
    }

    /// The invariant's upper bounds on single clocks.
    pub(super) fn limits(&self) -> impl Iterator<Item = Atom> {
        self.invariant.iter().flat_map(halves).filter(|atom| atom.minus.is_none() && is_upper(atom))
    }

    /// The guard of a step into this stay together with the invariant, unless that is plainly false.
    pub(super) fn entering_by(&self, step: &Step) -> Option<Guard> {
        let mut guard = step.guard.clone();
        self.invariant.iter().all(|atom| guard.require(atom.before(step.resets))).then_some(guard)
    }
}

/// Everything about a discrete state that its zones depend on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    pub(super) stay: Stay,
    /// By clock. A step that does not reset a clock never raises its bounds.
    pub(super) bounds: Vec<Bounds>,
    /// The differences of clocks that can still be tested.
    pub(super) cuts: Vec<Cuts>,
}

impl Setting {
    pub(super) fn clear(&mut self, clocks: usize) {
        self.stay.urgent = false;
        self.stay.invariant.clear();
        self.bounds.clear();
        self.bounds.resize(clocks, Bounds::NONE);
        self.cuts.clear();
    }
}

/// The sizes that decide how wide a matrix entry must be.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub(super) clocks: usize,
    /// No clock is compared with or set to more, and no difference with a larger magnitude.
    pub(super) largest: i64,
    /// Divides every constant; 0 while all are 0.
    pub(super) divisor: i64,
}

impl Extent {
    pub(super) fn admit(&mut self, largest: i64, divisor: i64) {
        self.largest = self.largest.max(largest);
        self.divisor = self.divisor.gcd(&divisor);
    }
}

//! The reductions of a search: [`symmetry`](super::symmetry), [`local_time`](super::local_time), or both.
//!
//! Both leave the [`search`](super::search) as it is, and change how a step lands. [`runs`] turns its paths back
//! into runs of the model, and [`spread`](super::spread) completes what a survey finds.

mod runs;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fixedbitset::FixedBitSet;
use num_bigint::BigUint;

pub(super) use runs::{Ending, Station};

use super::local_time::Groups;
use super::states::{StateId, States};
use super::symmetry::{Orbits, Symmetry};
use crate::NoAnswer;

/// A graph that a trial of this size exhausts gets no reduction.
pub(super) const TRIAL_NODES: usize = 1000;

#[derive(Default)]
pub(super) struct Reduction {
    pub(super) symmetry: Option<Arc<Symmetry>>,
    pub(super) groups: Option<Groups>,
    is_abandoned: AtomicBool,
}

impl Reduction {
    /// The error ends the present search, which starts again with less of a reduction.
    pub(super) fn abandon(&self) -> NoAnswer {
        self.is_abandoned.store(true, Ordering::Relaxed);
        NoAnswer::Unsupported("a reduction does not apply".to_owned())
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }

    /// The discrete states that these representatives stand for. They may be given more than once.
    pub(super) fn count(&self, states: &States, reached: impl Iterator<Item = StateId>) -> BigUint {
        let mut orbits = self.symmetry.as_deref().map(Orbits::new);
        let (mut count, mut cells) = (BigUint::ZERO, Vec::new());
        let mut is_counted = FixedBitSet::with_capacity(states.len());
        for state in reached.filter(|&state| !is_counted.put(state as usize)) {
            states.unpack(state, &mut cells);
            count += orbits.as_mut().map_or(1u8.into(), |orbits| orbits.size(&cells));
        }
        count
    }

    pub(super) fn has_symmetry(&self) -> bool {
        self.symmetry.is_some()
    }

    pub(super) fn weakened(&self) -> Option<Arc<Reduction>> {
        self.groups.as_ref().and_then(|_| Reduction::of(self.symmetry.clone(), None))
    }

    pub(super) fn of(symmetry: Option<Arc<Symmetry>>, groups: Option<Groups>) -> Option<Arc<Reduction>> {
        (symmetry.is_some() || groups.is_some())
            .then(|| Arc::new(Reduction { symmetry, groups, is_abandoned: AtomicBool::new(false) }))
    }
}

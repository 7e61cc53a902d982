//! Skipping the nodes of an inclusion search that an easier one stands for.
//!
//! The last cell of a state is the set of states that the specification can be in. With the other cells
//! and the clock values equal, a smaller set rejects every word that a larger one does.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bound::Bound;
use super::build::SystemGraph;
use super::machine::{Preorder, number};
use super::operations::Product;
use super::space::Landing;
use super::states::{StateId, States};
use super::store::Store;
use crate::Answer;
use crate::budget::Meter;
use crate::integer_reset::machine::{ANTICHAIN_LIMIT, Half, State};

/// States that have a node, each with its set.
type Rivals = SmallVec<[(StateId, State); 2]>;

pub(super) struct Antichain<'a> {
    observer: &'a dyn Preorder,
    /// States without their last cell.
    subjects: States,
    /// By subject and family.
    rivals: FxHashMap<(StateId, u64), Rivals>,
}

impl<'a> Antichain<'a> {
    /// `None` unless the graph is a product with an observer's machine.
    pub(super) fn of(subject: &'a SystemGraph) -> Option<Self> {
        let (observer, cells) = (subject.observer.as_deref()?, subject.graph.cells());
        Some(Antichain {
            observer,
            subjects: States::new(&cells[..cells.len() - 1]),
            rivals: Default::default(),
        })
    }

    /// The least value of the observer's clock, whose unit is 1.
    pub(super) fn entry<B: Bound>(&self, landing: &Landing<B>) -> Option<Half> {
        let bound = || landing.zone.get(0, landing.frame.position(self.observer.clock()));
        Product::both_run(landing.cells)
            .then(|| 2 * bound().constant().unsigned_abs() as Half + Half::from(bound().is_strict()))
    }

    /// Whether a node with another set, and no deeper, stands for this one. If not, the state becomes a rival.
    pub(super) fn skips<B: Bound>(
        &mut self,
        (state, cells, entry): (StateId, &[i32], Half),
        (signature, depth): (&[B], u32),
        store: &Store<B>,
        meter: &Meter,
    ) -> Answer<bool> {
        if store.covers_within(state, signature, depth, meter)? {
            return Ok(true);
        }
        let (subject, set) = cells.split_at(cells.len() - 1);
        let (set, machine) = (number(set), self.observer);
        let rivals = self.rivals.entry((self.subjects.intern(subject), machine.family(set))).or_default();
        meter.work(rivals.len())?;
        for &(rival, its_set) in rivals.iter().filter(|rival| rival.0 != state) {
            // The observer's clock has the same bounds in every state, so signatures compare.
            if store.covers_within(rival, signature, depth, meter)? && machine.covers(its_set, set, entry)? {
                return Ok(true);
            }
        }
        if rivals.len() < ANTICHAIN_LIMIT && !rivals.contains(&(state, set)) {
            meter.memory(if rivals.is_empty() { 80 + self.subjects.bytes_each() } else { 16 })?;
            rivals.push((state, set));
        }
        Ok(false)
    }
}

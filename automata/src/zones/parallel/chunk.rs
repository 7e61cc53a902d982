//! Some nodes of a search, and what expanding them leads to.

use super::listing::{Listing, Slice};
use crate::budget::Meter;
use crate::network::{Atom, Guard, Step};
use crate::zones::bound::Bound;
use crate::zones::graph::Graph;
use crate::zones::space::{Annex, FrameId, Place, Space};
use crate::zones::states::{StateId, States};
use crate::zones::store::{NodeId, Precedent, Relative, Store};
use crate::{Answer, Fault};

/// What each stage may write down for one chunk. The search expands the nodes beyond that itself.
pub(super) const MAX_BYTES: usize = 1 << 20;

pub(super) struct Chunk<B> {
    pub(super) nodes: Vec<NodeId>,
    /// Their discrete states, back to back.
    states: Vec<i32>,
    /// Whether a visible step leads deeper.
    pub(super) counts_actions: bool,
    pub(super) listing: Listing,
    pub(super) findings: Findings<B>,
    guard: Guard,
}

pub(super) struct Findings<B> {
    /// By node, as far as they were tried: its `outcomes`.
    pub(super) by_node: Vec<Slice>,
    pub(super) outcomes: Vec<Outcome>,
    pub(super) atoms: Vec<Atom>,
    pub(super) faults: Vec<Fault>,
    pub(super) candidates: Vec<Candidate>,
    pub(super) signatures: Vec<B>,
    pub(super) relatives: Vec<Relative>,
    /// How many nodes the store had.
    pub(super) horizon: NodeId,
    pub(super) annex: Annex<B>,
}

/// Of one convex part of an enabled step.
pub(super) struct Outcome {
    pub(super) step: u32,
    /// The atoms of that part, where the guard has several.
    pub(super) atoms: Option<Slice>,
    /// `None` if the step has no target.
    pub(super) place: Option<Place>,
    pub(super) end: End,
}

pub(super) enum End {
    /// The target's invariant does not hold.
    Blocked,
    Fault(u32),
    /// With the `candidates` for new nodes. Mostly there is none.
    Entered(Slice),
}

/// A signature that the store may lack when the search comes to it.
pub(super) struct Candidate {
    pub(super) signature: Slice,
    pub(super) cover: Option<NodeId>,
    pub(super) relatives: Slice,
}

impl<B: Bound> Chunk<B> {
    pub(super) fn new() -> Self {
        let findings = Findings {
            by_node: Vec::new(),
            outcomes: Vec::new(),
            atoms: Vec::new(),
            faults: Vec::new(),
            candidates: Vec::new(),
            signatures: Vec::new(),
            relatives: Vec::new(),
            horizon: 0,
            annex: Annex::new(),
        };
        let (nodes, states, listing, guard) = Default::default();
        Chunk { nodes, states, counts_actions: false, listing, findings, guard }
    }

    pub(super) fn fill(
        &mut self,
        nodes: impl Iterator<Item = NodeId>,
        space: &Space<B>,
        store: &Store<B>,
        counts_actions: bool,
    ) {
        self.counts_actions = counts_actions;
        self.nodes.clear();
        self.nodes.extend(nodes);
        self.states.clear();
        self.nodes.iter().for_each(|&node| space.states.append(store.state(node), &mut self.states));
    }

    pub(super) fn list(&mut self, graph: &dyn Graph, packer: &mut States, meter: &Meter) {
        self.listing.clear();
        let width = self.states.len() / self.nodes.len();
        // The search meets any real obstacle again, when it expands the node.
        _ = (0..self.nodes.len()).try_for_each(|index| {
            self.listing.add(graph, &self.states[index * width..][..width], packer, meter)
        });
    }

    /// Whether all nodes were tried.
    pub(super) fn is_whole(&self) -> bool {
        self.findings.by_node.len() == self.nodes.len()
    }

    pub(super) fn report(&mut self, index: usize) -> Option<Report<'_, B>> {
        Some(Report { outcomes: *self.findings.by_node.get(index)?, chunk: self })
    }
}

impl<B> Findings<B> {
    pub(super) fn clear(&mut self) {
        self.by_node.clear();
        self.outcomes.clear();
        self.atoms.clear();
        self.faults.clear();
        self.candidates.clear();
        self.signatures.clear();
        self.relatives.clear();
    }
}

/// The successors of one node.
pub(in crate::zones) struct Report<'c, B> {
    chunk: &'c mut Chunk<B>,
    outcomes: Slice,
}

/// A state that a step enters.
pub(in crate::zones) struct Reached<'c, B> {
    pub(in crate::zones) state: StateId,
    pub(in crate::zones) cells: &'c [i32],
    pub(in crate::zones) frame_id: FrameId,
    candidates: Slice,
    findings: &'c Findings<B>,
}

impl<B> Reached<'_, B> {
    /// The signatures of the zone, but for those that are sure to be covered.
    pub(in crate::zones) fn parts(&self) -> impl Iterator<Item = (&[B], Precedent<'_>)> {
        let Findings { candidates, signatures, relatives, horizon, .. } = self.findings;
        candidates[self.candidates.range()].iter().map(|candidate| {
            let precedent = match candidate.cover {
                Some(cover) => Precedent::Covered(cover),
                None => Precedent::Uncovered(*horizon, &relatives[candidate.relatives.range()]),
            };
            (&signatures[candidate.signature.range()], precedent)
        })
    }
}

impl<B: Bound> Report<'_, B> {
    /// Does to `space` and `meter` what [`Space::steps`] would, and visits the steps that enter a state or go wrong.
    #[inline]
    pub(in crate::zones) fn replay(
        self,
        space: &mut Space<B>,
        meter: &Meter,
        mut visit: impl FnMut(&Step, &[Atom], Result<Reached<'_, B>, Fault>) -> Answer<()>,
    ) -> Answer<()> {
        let Chunk { listing, findings, guard, .. } = self.chunk;
        for index in self.outcomes.range() {
            let outcome = &findings.outcomes[index];
            let step = listing.step(outcome.step as usize, guard);
            let atoms = outcome.atoms.map_or(&step.guard.atoms[..], |atoms| &findings.atoms[atoms.range()]);
            let target = match (outcome.place, step.target) {
                (Some(place), Ok(cells)) => {
                    Some((space.adopt(cells, place, &mut findings.annex, meter)?, cells))
                }
                _ => None,
            };
            match (&outcome.end, target) {
                (&End::Fault(fault), _) => visit(&step, atoms, Err(findings.faults[fault as usize]))?,
                (&End::Entered(candidates), Some((Place { state, frame_id }, cells))) => {
                    visit(&step, atoms, Ok(Reached { state, cells, frame_id, candidates, findings }))?;
                }
                (End::Blocked | End::Entered(_), _) => {}
            }
        }
        meter.work(self.outcomes.range().len())
    }
}

//! Trying a chunk's steps on its nodes' zones, against tables that do not change meanwhile.

use std::sync::Arc;

use super::chunk::{Candidate, Chunk, End, Findings, Outcome};
use super::listing::Slice;
use crate::budget::Meter;
use crate::network::Guard;
use crate::prefetch::prefetch;
use crate::zones::bound::Bound;
use crate::zones::build::SystemGraph;
use crate::zones::frame::Frame;
use crate::zones::graph::Graph;
use crate::zones::signature::Scratch;
use crate::zones::space::{Arrival, Place, Space};
use crate::zones::states::StateId;
use crate::zones::store::Store;
use crate::zones::zone::Zone;
use crate::{Answer, Fault};

/// A search's tables, while it lends them.
#[derive(Clone)]
pub(super) struct Tables<B> {
    pub(super) space: Arc<Space<B>>,
    pub(super) store: Arc<Store<B>>,
}

/// What one thread needs for it.
pub(super) struct Expander<B> {
    /// The states and frames that the tables lack.
    pub(super) space: Space<B>,
    /// By step: its target, if the tables were quickly seen to have it.
    targets: Vec<Option<StateId>>,
    zone: Zone<B>,
    guard: Guard,
    scratch: Scratch<B>,
}

impl<B: Bound> Expander<B> {
    pub(super) fn new(subject: &SystemGraph) -> Self {
        Expander {
            space: Space::of(subject),
            targets: Vec::new(),
            zone: Zone::new(),
            guard: Guard::default(),
            scratch: Scratch::new(),
        }
    }

    pub(super) fn try_steps(
        &mut self,
        chunk: &mut Chunk<B>,
        tables: Tables<B>,
        graph: &dyn Graph,
        meter: &Meter,
    ) {
        chunk.findings.clear();
        chunk.findings.horizon = tables.store.len() as u32;
        self.load(chunk, &tables);
        self.space.build_on(tables.space);
        // The search meets any real obstacle again, when it expands the node.
        _ = (0..chunk.listing.by_state.len())
            .try_for_each(|index| self.expand(chunk, index, &tables.store, graph, meter));
        self.space.detach(&mut chunk.findings.annex);
    }

    /// Finds the targets, and has the processor load what trying the steps will read. Each pass follows one more
    /// reference, for all steps at once.
    fn load(&mut self, chunk: &Chunk<B>, Tables { space, store }: &Tables<B>) {
        space.states.find_many(&chunk.listing.keys, &mut self.targets);
        let sources = || chunk.nodes.iter().filter_map(|&node| store.get(node));
        let states = || self.targets.iter().flatten().copied().chain(sources().map(|(state, _)| state));
        let frame = |state| space.any_frame(state);
        states().for_each(|state| store.prefetch_list(state));
        states().filter_map(frame).for_each(prefetch);
        states().for_each(|state| store.prefetch_newest(state));
        states().filter_map(frame).for_each(Frame::prefetch);
        for (state, frame) in self.targets.iter().flatten().filter_map(|&state| Some((state, frame(state)?)))
        {
            store.prefetch_signature(state, frame.abstraction.length());
        }
        sources().for_each(|(_, signature)| prefetch(signature));
    }

    fn expand(
        &mut self,
        chunk: &mut Chunk<B>,
        index: usize,
        store: &Store<B>,
        graph: &dyn Graph,
        meter: &Meter,
    ) -> Answer<()> {
        let Expander { space, targets, zone, guard, scratch } = self;
        let (node, findings) = (chunk.nodes[index], &mut chunk.findings);
        let start = findings.outcomes.len();
        // The search skips a node that has been covered.
        if let Some((state, signature)) = store.get(node) {
            let frame = space.frame(state);
            frame.abstraction.restore(signature, zone, scratch);
            meter.work(zone.cost() * frame.dimension())?;
            let from = space.frame_id(state);
            for number in chunk.listing.by_state[index].range() {
                let step = chunk.listing.step(number, guard);
                let depth = store.depth(node) + u32::from(chunk.counts_actions && step.label.is_some());
                space.enabled_parts(from, zone, step.guard, meter, |space, atoms, zone| {
                    let (place, end) = match step.target {
                        Ok(cells) => {
                            let place = match targets[number] {
                                Some(state) => Place { state, frame_id: space.frame_id(state) },
                                None => space.place(graph, cells, meter)?,
                            };
                            let arrival =
                                space.land(graph, (place, cells), Some((from, &step)), zone, meter)?;
                            (Some(place), findings.end(arrival, depth, store, scratch, meter)?)
                        }
                        Err(fault) => (None, findings.fault(fault)),
                    };
                    let is_split = !step.guard.choices.is_empty();
                    let own_atoms = is_split.then(|| Slice::append(&mut findings.atoms, atoms));
                    findings.outcomes.push(Outcome { step: number as u32, atoms: own_atoms, place, end });
                    meter.memory(size_of::<Outcome>() + size_of_val(atoms))
                })?;
            }
        }
        findings.by_node.push(Slice::since(start, &findings.outcomes));
        Ok(())
    }
}

impl<B: Bound> Findings<B> {
    fn fault(&mut self, fault: Fault) -> End {
        self.faults.push(fault);
        End::Fault(self.faults.len() as u32 - 1)
    }

    #[inline]
    fn end(
        &mut self,
        arrival: Option<Arrival<'_, B>>,
        depth: u32,
        store: &Store<B>,
        scratch: &mut Scratch<B>,
        meter: &Meter,
    ) -> Answer<End> {
        let landing = match arrival {
            Some(Ok(landing)) => landing,
            Some(Err(fault)) => return Ok(self.fault(fault)),
            None => return Ok(End::Blocked),
        };
        if !landing.frame.settle(landing.zone) {
            return Ok(End::Blocked);
        }
        let start = self.candidates.len();
        landing.frame.abstraction.sign(landing.zone, scratch, meter, |signature| {
            let known = self.relatives.len();
            let cover = store.compare((landing.state, signature, depth), 0, &mut self.relatives, meter)?;
            if cover.is_some() {
                self.relatives.truncate(known);
            }
            if cover.is_some_and(|cover| store.stays_covered(depth, cover)) {
                return Ok(());
            }
            let relatives = Slice::since(known, &self.relatives);
            self.candidates.push(Candidate {
                signature: Slice::append(&mut self.signatures, signature),
                cover,
                relatives,
            });
            meter.memory(
                size_of::<Candidate>() + size_of_val(signature) + size_of_val(&self.relatives[known..]),
            )
        })?;
        Ok(End::Entered(Slice::since(start, &self.candidates)))
    }
}

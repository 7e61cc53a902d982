//! Completing the survey of a reduced search: what holds of one member of an orbit holds of all.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reduction::{Ending, Reduction};
use super::symmetry::SlotId;
use super::trail::Paths;
use crate::budget::Meter;
use crate::survey::{WitnessId, Witnesses};
use crate::{Answer, Budget, EdgeRef, ProcessId, Run, Survey};

/// The witnesses of such a survey.
pub(super) struct Spread {
    reduction: Arc<Reduction>,
    paths: Paths,
    /// The paths before this one were found in the order of their length.
    shortest: usize,
    /// The paths that are about their last step.
    steps: FxHashSet<WitnessId>,
    /// From the last id downwards: another witness, and the exchange that renames it.
    images: Vec<(WitnessId, SlotId)>,
}

/// For each thing that some exchanges move: those, and what it becomes.
type Moves<T> = FxHashMap<T, Vec<(SlotId, T)>>;

impl Spread {
    pub(super) fn new(
        survey: &mut Survey,
        reduction: &Arc<Reduction>,
        paths: Paths,
        shortest: usize,
    ) -> Self {
        let steps = survey.edges.iter().flatten().flatten().copied().collect();
        let mut spread = Spread { reduction: reduction.clone(), paths, shortest, steps, images: Vec::new() };
        let Some(symmetry) = &reduction.symmetry else { return spread };
        let (mut processes, mut edges) = (Moves::default(), Moves::<EdgeRef>::default());
        for slot in symmetry.identity() {
            let turn = symmetry.exchange(slot);
            for process in (0..survey.locations.len()).map(ProcessId::new) {
                let image = Some(symmetry.process(&turn, process)).filter(|&image| image != process);
                processes.entry(process).or_default().extend(image.map(|image| (slot, image)));
            }
            for (&edge, &image) in symmetry.exchanged_edges(slot) {
                edges.entry(edge).or_default().push((slot, image));
            }
        }
        spread.fill(&mut survey.edges, |process, index| {
            let images = edges.get(&EdgeRef::new(process, index)).into_iter().flatten();
            images.map(|&(slot, image)| (slot, image.process.index(), image.index as usize)).collect()
        });
        spread.fill(&mut survey.locations, |process, index| {
            processes[&ProcessId::new(process)]
                .iter()
                .map(|&(slot, image)| (slot, image.index(), index))
                .collect()
        });
        // Each process of a class is one exchange away from the first, so two rounds reach all.
        for (process, images) in [&processes, &processes].into_iter().flatten() {
            for (_, image) in images {
                for location in 0..survey.can_accept[image.index()].len() {
                    let known = survey.can_accept[process.index()][location];
                    let other = &mut survey.can_accept[image.index()][location];
                    *other = other.or(known);
                }
            }
        }
        spread
    }

    /// Gives each orbit of a table's entries the earliest witness in it, renamed.
    fn fill(
        &mut self,
        table: &mut [Vec<Option<WitnessId>>],
        images: impl Fn(usize, usize) -> Vec<(SlotId, usize, usize)>,
    ) {
        let mut found = Vec::new();
        for (process, row) in table.iter_mut().enumerate() {
            found.extend(
                row.iter_mut().enumerate().filter_map(|(index, id)| Some((id.take()?, process, index))),
            );
        }
        found.sort_unstable();
        for (id, process, index) in found {
            let mut pending = Vec::from_iter(table[process][index].is_none().then_some((id, process, index)));
            table[process][index].get_or_insert(id);
            while let Some((id, process, index)) = pending.pop() {
                for (slot, process, index) in images(process, index) {
                    table[process][index].get_or_insert_with(|| {
                        let image = WitnessId::MAX - self.images.len() as WitnessId;
                        self.images.push((id, slot));
                        pending.push((image, process, index));
                        image
                    });
                }
            }
        }
    }

    /// The path behind a witness, and the exchanges that rename it.
    fn origin(&self, mut id: WitnessId) -> (WitnessId, Vec<SlotId>) {
        let mut exchanges = Vec::new();
        while let Some(&(original, slot)) = self.images.get((WitnessId::MAX - id) as usize) {
            exchanges.insert(0, slot);
            id = original;
        }
        (id, exchanges)
    }
}

impl Witnesses for Spread {
    fn run(&self, id: WitnessId) -> Answer<Run> {
        let (id, exchanges) = self.origin(id);
        let ending = if self.steps.contains(&id) { Ending::Step } else { Ending::State(&[]) };
        let mut run =
            self.reduction.run(self.paths.stations(id as usize), ending, &Meter::new(&Budget::default()))?;
        if let Some(symmetry) = &self.reduction.symmetry {
            run.steps.iter_mut().for_each(|step| symmetry.rename(&exchanges, step));
        }
        Ok(run)
    }

    fn is_shortest(&self, id: WitnessId) -> bool {
        (self.origin(id).0 as usize) < self.shortest
    }
}

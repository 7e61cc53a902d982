//! The survey of an integer-reset automaton.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::integer_reset::machine::{
    Cached, Graph, IllegalStep, Machine, Move, NodeId, Offsets, Pruning, Search, State, Trail, Violation,
};
use crate::integer_reset::machines::Machines;
use crate::interner::Interner;
use crate::survey::{WitnessId, Witnesses};
use crate::{Answer, Budget, EdgeRef, Run, Survey, System};

/// The paths that witnesses need, and no others.
#[derive(Default)]
struct Paths {
    trail: Trail,
    copied: FxHashMap<NodeId, NodeId>,
    names: Vec<String>,
    steps: Interner<EdgeRef>,
}

impl Paths {
    fn keep(&mut self, search: &Search, node: NodeId, last: Option<Move>) -> WitnessId {
        let copy = self.trail.copy_path(&search.trail, node, &mut self.copied);
        last.map_or(copy, |step| self.trail.push(Some(copy), step))
    }
}

impl Witnesses for Paths {
    fn run(&self, id: WitnessId) -> Answer<Run> {
        Ok(self.trail.run(id, None, &self.names, |step| self.steps.get(step)))
    }
}

/// The illegal steps of every row computed so far.
#[derive(Default)]
pub(super) struct IllegalSteps(FxHashMap<State, Vec<IllegalStep>>);

impl IllegalSteps {
    /// Those that a run can meet after this arrival, cut to when it can.
    pub(super) fn after(
        &mut self,
        system: &mut Cached<Offsets>,
        search: &Search,
        node: NodeId,
    ) -> Answer<Vec<IllegalStep>> {
        system.meter.memory(2 * size_of_val(system.machine.illegal_steps.as_slice()))?;
        for illegal_step in system.machine.illegal_steps.drain(..) {
            self.0.entry(illegal_step.state).or_default().push(illegal_step);
        }
        let (state, entry) = search.trail.arrival(node);
        let illegal_steps = self.0.get(&state).into_iter().flatten();
        Ok(illegal_steps
            .filter_map(|illegal_step| {
                Some(IllegalStep { step: illegal_step.step.not_before(entry)?, ..*illegal_step })
            })
            .collect())
    }
}

pub(crate) fn survey(system: &System, budget: &Budget) -> Answer<Survey> {
    let mut machines = Machines::for_a_question_on(system, budget);
    let mut machine = machines.automaton(system)?;
    machine.reports_illegal_steps = true;
    let mut survey = Survey::blank(machine.network.model, Arc::new(Paths::default()));
    let mut system = Cached::new(Box::new(machine), &machines.meter);
    let mut paths = Paths { names: machines.names, ..Paths::default() };
    survey.cut_off = explore(&mut system, &mut survey, &mut paths).err();
    paths.copied = FxHashMap::default();
    paths.steps = system.machine.into_steps();
    survey.witnesses = Arc::new(paths);
    Ok(survey)
}

fn explore(system: &mut Cached<Offsets>, survey: &mut Survey, paths: &mut Paths) -> Answer<()> {
    let mut search = Search::new(system, Pruning::Later)?;
    for &fault in &system.machine.initial_faults {
        survey.faults.push((fault, paths.trail.push(None, Trail::start(0))));
    }
    let (mut illegal_steps, mut discrete_states, mut faulty) =
        (IllegalSteps::default(), FxHashSet::default(), FxHashSet::default());
    while let Some(node) = search.next(system)? {
        let (state, entry) = search.trail.arrival(node);
        let mut steps: Vec<Move> =
            system.row(state)?.moves.iter().filter_map(|step| step.not_before(entry)).collect();
        for illegal_step in illegal_steps.after(system, &search, node)? {
            if let Violation::Fault(fault) = illegal_step.violation {
                steps.push(illegal_step.step);
                if faulty.insert(fault.place) {
                    survey.faults.push((fault, paths.keep(&search, node, Some(illegal_step.step))));
                }
            }
        }
        let machine = &system.machine;
        discrete_states.insert(machine.discrete(state).0);
        for at in machine.places(state) {
            let witness = &mut survey.locations[at.process.index()][at.location.index()];
            witness.get_or_insert_with(|| paths.keep(&search, node, None));
        }
        if machine.is_accepting(state) {
            survey.accepting.get_or_insert_with(|| paths.keep(&search, node, None));
        }
        for step in steps {
            for edge in machine.edges(step.step) {
                let witness = &mut survey.edges[edge.process.index()][edge.index as usize];
                witness.get_or_insert_with(|| paths.keep(&search, node, Some(step)));
            }
        }
    }
    survey.discrete_states = discrete_states.len().into();
    // Reachability is complete by now, so running out of budget here leaves only this undecided.
    if let Ok(can_accept) = locations_that_can_accept(system, &search) {
        survey.can_accept = can_accept;
    }
    Ok(())
}

fn locations_that_can_accept(
    system: &mut Cached<Offsets>,
    search: &Search,
) -> Answer<Vec<Vec<Option<bool>>>> {
    let graph = Graph::of(search, system)?;
    let latest = graph.latest_to_reach(|vertex| graph.vertices[vertex].accepting, &system.meter)?;
    let processes = system.machine.network.model.processes.iter();
    let mut can_accept: Vec<_> =
        processes.map(|process| vec![Some(false); process.locations.len()]).collect();
    for (vertex, _) in graph.vertices.iter().zip(latest).filter(|(_, latest)| latest.is_some()) {
        for at in system.machine.places(vertex.state) {
            can_accept[at.process.index()][at.location.index()] = Some(true);
        }
    }
    Ok(can_accept)
}

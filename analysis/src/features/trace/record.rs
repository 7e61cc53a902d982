//! From the simulator's states and steps to names and values.

use std::collections::BTreeSet;

use irta_automata::{Automaton, ClockId, EdgeRef, IntId, Label, Replay, Simulator, State};

use super::{Ending, Trace, TraceMove, TraceState, TraceStep};
use crate::results::prose::action_name;
use crate::{Place, Value, ValueKind};

/// The value of a longer array is cut off.
const MAX_CELLS: usize = 200;

pub(crate) struct Recorder<'a> {
    pub(crate) model: &'a Automaton,
    pub(crate) simulator: &'a Simulator<'a>,
}

impl Recorder<'_> {
    pub(super) fn trace(&self, replay: &Replay, obstacle: Option<String>) -> Trace {
        let earlier = std::iter::once(&replay.start).chain(replay.steps.iter().map(|step| &step.after));
        let steps = replay.steps.iter().zip(earlier);
        Trace {
            steps: steps
                .map(|(step, before)| self.step(step.label, &step.edges, before, &step.after))
                .collect(),
            end_time: replay.end.time(),
            end: Some(self.state(&replay.end)),
            ending: Ending::State,
            obstacle,
        }
    }

    pub(crate) fn step(&self, label: Label, edges: &[EdgeRef], before: &State, after: &State) -> TraceStep {
        let model = self.model;
        let moved = |&at: &EdgeRef| {
            let (process, edge) = (&model.processes[at.process.index()], model.edge(at));
            let [from, to] =
                [edge.source, edge.target].map(|end| process.locations[end.index()].name.clone());
            TraceMove { process: process.name.clone(), from, to }
        };
        let taken = || edges.iter().map(|&at| model.edge(at));
        let assigned: BTreeSet<IntId> =
            taken().flat_map(|edge| &edge.updates).map(|it| it.variable).collect();
        let resets: BTreeSet<ClockId> = taken().flat_map(|edge| edge.resets.iter().copied()).collect();
        TraceStep {
            time: after.time(),
            action: action_name(model, label).to_owned(),
            moves: edges.iter().map(moved).collect(),
            changes: assigned.into_iter().flat_map(|id| self.changes(id, before, after)).collect(),
            resets: resets.into_iter().map(|clock| model.clock_name(clock)).collect(),
        }
    }

    fn changes(&self, id: IntId, before: &State, after: &State) -> Vec<(String, i32)> {
        let (name, is_array) = (self.model.int_name(id), self.model.ints[id.index()].is_array);
        let cells = self.simulator.cells(before, id).iter().zip(self.simulator.cells(after, id)).enumerate();
        cells
            .filter(|(_, (old, new))| old != new)
            .map(|(cell, (_, &new))| (if is_array { format!("{name}[{cell}]") } else { name.clone() }, new))
            .collect()
    }

    pub(crate) fn state(&self, state: &State) -> TraceState {
        let clocks = (0..).map(ClockId).zip(&self.model.clocks).map(|(id, clock)| {
            let kind = match clock.stopwatch {
                false => ValueKind::Clock,
                true if self.simulator.is_stopped(state, id) => ValueKind::StoppedStopwatch,
                true => ValueKind::RunningStopwatch,
            };
            Value { name: self.model.clock_name(id), value: state.clock(id).to_string(), kind }
        });
        let ints = (0..).map(IntId).zip(&self.model.ints).map(|(id, variable)| {
            let value = match self.simulator.cells(state, id) {
                [only] if !variable.is_array => only.to_string(),
                cells if cells.len() > MAX_CELLS => format!("{:?} …", &cells[..MAX_CELLS]),
                cells => format!("{cells:?}"),
            };
            Value { name: self.model.int_name(id), value, kind: ValueKind::Integer }
        });
        let place = |location| Place { name: self.model.location_name(location), location };
        TraceState {
            locations: self.simulator.locations(state).into_iter().map(place).collect(),
            values: clocks.chain(ints).collect(),
        }
    }
}

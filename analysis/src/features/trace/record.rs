//! From the simulator's states and steps to names and values.

use irta_automata::routines::{FlatModel, Storage};
use irta_automata::{ClockId, EdgeRef, IntId, Label, Replay, Simulator, State, Time};

use super::{Ending, Trace, TraceMove, TraceState, TraceStep};
use crate::results::prose::action_name;
use crate::{Place, Value, ValueKind};

/// The value of a longer array is cut off.
const MAX_CELLS: usize = 200;

pub(crate) struct Recorder<'a> {
    pub(crate) model: &'a FlatModel,
    pub(crate) simulator: &'a Simulator<'a>,
}

impl Recorder<'_> {
    pub(super) fn trace(&self, replay: &Replay, obstacle: Option<String>) -> Trace {
        let earlier = std::iter::once(&replay.start).chain(replay.steps.iter().map(|step| &step.after));
        let steps = replay.steps.iter().zip(earlier);
        Trace {
            steps: steps
                .map(|(step, before)| self.step(step.label, &step.edges, &step.resets, [before, &step.after]))
                .collect(),
            end_time: replay.end.time(),
            end: Some(self.state(&replay.end)),
            ending: Ending::State,
            trigger: None,
            obstacle,
        }
    }

    pub(crate) fn step(
        &self,
        label: Label,
        edges: &[EdgeRef],
        reset: &[ClockId],
        [before, after]: [&State; 2],
    ) -> TraceStep {
        let model = self.model;
        let moved = |&at: &EdgeRef| {
            let (process, edge) = (&model.processes[at.process.index()], model.edge(at));
            let [from, to] =
                [edge.source, edge.target].map(|end| process.locations[end.index()].name.clone());
            TraceMove { process: process.name.clone(), from, to }
        };
        let values = reset.iter().map(|&clock| (model.clock_name(clock), after.clock(clock)));
        let (resets, sets): (Vec<_>, _) = values.partition(|(_, value)| *value == Time::ZERO);
        TraceStep {
            time: after.time(),
            action: action_name(model, label).to_owned(),
            moves: edges.iter().map(moved).collect(),
            changes: (0..model.ints.len())
                .map(IntId::new)
                .flat_map(|id| self.changes(id, before, after))
                .collect(),
            resets: resets.into_iter().map(|(name, _)| name).collect(),
            sets,
        }
    }

    fn changes(&self, id: IntId, before: &State, after: &State) -> Vec<(String, i32)> {
        let cells = self.simulator.cells(before, id).iter().zip(self.simulator.cells(after, id)).enumerate();
        cells
            .filter(|(_, (old, new))| old != new)
            .map(|(cell, (_, &new))| (self.model.view().cell_name(Storage::State(id), cell), new))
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
        let stored = (0..).map(IntId).zip(&self.model.ints).filter(|(_, variable)| !variable.is_computed());
        let ints = stored.map(|(id, variable)| {
            let dimensions = self.model.routines.dimensions.get(&Storage::State(id));
            let value = match self.simulator.cells(state, id) {
                [only] if !variable.is_array => only.to_string(),
                cells if cells.len() > MAX_CELLS => format!("{:?} …", &cells[..MAX_CELLS]),
                cells => nested(cells, dimensions.and_then(|all| all.get(1..)).unwrap_or_default()),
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

/// Such as `[[0, 1], [2, 3]]`. `inner` are the indices at each depth but the first.
fn nested(cells: &[i32], inner: &[(i32, i32)]) -> String {
    let Some((_, deeper)) = inner.split_first() else { return format!("{cells:?}") };
    let stride = inner.iter().map(|&(first, last)| first.abs_diff(last) as usize + 1).product();
    format!("[{}]", Vec::from_iter(cells.chunks(stride).map(|row| nested(row, deeper))).join(", "))
}

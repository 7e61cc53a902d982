//! The one successor function: the steps that leave a discrete state, produced on demand.
//!
//! A *discrete state* is a `&[i32]`: each process's location, then the cells of every integer.
//! Clocks stay symbolic here. A step carries the condition on them and the resets, and each engine
//! applies those to its own representation of time.

mod bounds;
mod compiled;
mod constraint;
mod evaluate;
mod successors;

use rustc_hash::FxHashMap;

pub(crate) use bounds::{Bounds, ClockBounds};
use compiled::{Condition, Outcome};
pub(crate) use constraint::{Atom, Formula, Guard};
pub(crate) use evaluate::{Layout, Resolved};
pub(crate) use successors::{Scratch, Step};

use crate::budget::Meter;
use crate::fault::Cause;
use crate::{
    ActionId, Answer, Automaton, ClockId, Edge, Fault, FaultPlace, Location, LocationRef, ProcessId,
};

pub(crate) struct Network<'m> {
    pub(crate) model: &'m Automaton,
    pub(crate) layout: Layout<'m>,
    processes: Vec<ProcessTable<'m>>,
    /// Syncs whose participants are all optional, so that no location lists them.
    leaderless_syncs: Vec<u32>,
    urgent_syncs: Vec<u32>,
}

struct ProcessTable<'m> {
    locations: Vec<LocationTable<'m>>,
    guards: Vec<Condition<'m>>,
}

struct LocationTable<'m> {
    invariant: Condition<'m>,
    /// The edges that fire alone.
    alone: Vec<u32>,
    /// The other edges, sorted by action.
    synchronised: Vec<(ActionId, u32)>,
    /// The syncs whose first required participant has an edge here.
    led_syncs: Vec<u32>,
}

impl<'m> Network<'m> {
    pub(crate) fn new(model: &'m Automaton) -> Self {
        // Has an entry for every synchronised action of a process, empty where it leads no sync.
        let mut led: FxHashMap<(ProcessId, ActionId), Vec<u32>> = FxHashMap::default();
        let (mut leaderless_syncs, mut urgent_syncs) = (Vec::new(), Vec::new());
        for (index, sync) in (0..).zip(&model.syncs) {
            for participant in &sync.participants {
                led.entry((participant.process, participant.action)).or_default();
            }
            match sync.participants.iter().find(|participant| !participant.optional) {
                Some(leader) => led.entry((leader.process, leader.action)).or_default().push(index),
                None => leaderless_syncs.push(index),
            }
            if sync.urgent {
                urgent_syncs.push(index);
            }
        }
        let processes = (0..model.processes.len())
            .map(|process| ProcessTable::new(model, ProcessId::new(process), &led))
            .collect();
        Network { model, layout: Layout::new(model), processes, leaderless_syncs, urgent_syncs }
    }

    /// Every combination of initial locations, whether or not its invariant holds.
    pub(crate) fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        let mut states = vec![Vec::new()];
        for process in &self.model.processes {
            let mut longer = Vec::new();
            for (index, _) in (0..).zip(&process.locations).filter(|(_, location)| location.initial) {
                for state in &states {
                    meter.memory(24 + 4 * self.layout.width())?;
                    longer.push([state.as_slice(), &[index]].concat());
                }
            }
            states = longer;
        }
        for state in &mut states {
            state.extend(self.model.ints.iter().flat_map(|variable| &variable.initial));
        }
        Ok(states)
    }

    /// The location that each process is in.
    pub(crate) fn places<'s>(&self, state: &'s [i32]) -> impl Iterator<Item = LocationRef> + use<'s> {
        let locations = state[..self.processes.len()].iter().enumerate();
        locations.map(|(process, &location)| LocationRef::new(process, location as usize))
    }

    fn locations(&self, state: &[i32]) -> impl Iterator<Item = &'m Location> {
        let processes = self.model.processes.iter().zip(state);
        processes.map(|(process, &location)| &process.locations[location as usize])
    }

    pub(crate) fn edges_from(&self, at: LocationRef) -> impl Iterator<Item = &'m Edge> {
        let table = &self.processes[at.process.index()].locations[at.location.index()];
        let edges = &self.model.processes[at.process.index()].edges;
        table
            .alone
            .iter()
            .chain(table.synchronised.iter().map(|edge| &edge.1))
            .map(|&index| &edges[index as usize])
    }

    pub(crate) fn is_accepting(&self, state: &[i32]) -> bool {
        self.locations(state).all(|location| location.accepting)
    }

    /// Whether time stands still: in an urgent or committed location, or by an urgent sync.
    pub(crate) fn is_urgent(&self, state: &[i32]) -> bool {
        self.locations(state).any(|location| location.urgent || location.committed)
            || self.urgent_syncs.iter().any(|&sync| self.is_enabled(sync, state))
    }

    /// The stopwatches that stand still. One may be named more than once.
    pub(crate) fn stopped(&self, state: &[i32]) -> impl Iterator<Item = ClockId> {
        self.locations(state).flat_map(|location| location.stops.iter().copied())
    }

    /// Replaces `atoms` with the state's invariant. Returns false if its integers already break it.
    pub(crate) fn invariant(&self, state: &[i32], atoms: &mut Vec<Atom>) -> Result<bool, Fault> {
        atoms.clear();
        let mut first_fault = None;
        for at in self.places(state) {
            let table = &self.processes[at.process.index()].locations[at.location.index()];
            let cause = match table.invariant.evaluate(&self.layout, state) {
                Outcome::False => return Ok(false),
                Outcome::Fixed(guard) => {
                    atoms.extend_from_slice(&guard.atoms);
                    (!guard.choices.is_empty()).then_some(Cause::MisplacedClock)
                }
                Outcome::General(Resolved { fault: Some((_, cause)), .. }) => Some(cause),
                Outcome::General(Resolved { holds, fault: None }) => {
                    let Some(guard) = Guard::of(holds) else { return Ok(false) };
                    atoms.extend_from_slice(&guard.atoms);
                    (!guard.choices.is_empty()).then_some(Cause::MisplacedClock)
                }
            };
            first_fault =
                first_fault.or(cause.map(|cause| Fault { place: FaultPlace::Invariant(at), cause }));
        }
        first_fault.map_or(Ok(true), Err)
    }
}

impl<'m> ProcessTable<'m> {
    fn new(model: &'m Automaton, id: ProcessId, led: &FxHashMap<(ProcessId, ActionId), Vec<u32>>) -> Self {
        let process = &model.processes[id.index()];
        let table = |location: &'m Location| LocationTable {
            invariant: Condition::new(&location.invariant),
            alone: Vec::new(),
            synchronised: Vec::new(),
            led_syncs: Vec::new(),
        };
        let mut locations: Vec<LocationTable> = process.locations.iter().map(table).collect();
        for (index, edge) in (0..).zip(&process.edges) {
            let source = &mut locations[edge.source.index()];
            match edge.label.filter(|&action| led.contains_key(&(id, action))) {
                Some(action) => source.synchronised.push((action, index)),
                None => source.alone.push(index),
            }
        }
        for location in &mut locations {
            location.synchronised.sort_unstable();
            let actions = location.synchronised.chunk_by(|a, b| a.0 == b.0).map(|edges| edges[0].0);
            location.led_syncs = actions.flat_map(|action| &led[&(id, action)]).copied().collect();
            location.led_syncs.sort_unstable();
        }
        let guards = process.edges.iter().map(|edge| Condition::new(&edge.guard)).collect();
        ProcessTable { locations, guards }
    }
}

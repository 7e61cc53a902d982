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
use compiled::{Assignment, Condition, Outcome};
pub(crate) use constraint::{Atom, Formula, Guard};
pub(crate) use evaluate::{Aim, Layout, Resolved};
pub(crate) use successors::{Scratch, Source, Step};

use crate::budget::Meter;
pub(crate) use crate::code::Reset;
use crate::code::{Access, Compiler, Entry};
use crate::fault::Problem;
use crate::model::routines::ModelRef;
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
    /// Without any, no evaluation is long and every reset is to 0.
    has_routines: bool,
}

struct ProcessTable<'m> {
    locations: Vec<LocationTable<'m>>,
    guards: Vec<Condition<'m>>,
    updates: Vec<Box<[Assignment]>>,
}

struct LocationTable<'m> {
    invariant: Condition<'m>,
    /// Each with its condition, if it has one.
    stops: Vec<(ClockId, Option<Entry>)>,
    /// The edges that fire alone.
    alone: Vec<u32>,
    /// The other edges, sorted by action.
    synchronised: Vec<(ActionId, u32)>,
    /// The syncs whose first required participant has an edge here.
    led_syncs: Vec<u32>,
}

impl<'m> Network<'m> {
    pub(crate) fn new(model: ModelRef<'m>) -> Self {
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
        let mut compiler = Compiler::new(model);
        let processes = (0..model.processes.len())
            .map(|process| ProcessTable::new(&mut compiler, ProcessId::new(process), &led))
            .collect();
        Network {
            model: model.automaton,
            layout: Layout::with_code(compiler),
            processes,
            leaderless_syncs,
            urgent_syncs,
            has_routines: !(model.routines.computed.is_empty() && model.routines.stop_conditions.is_empty()),
        }
    }

    /// Charges the meter for the routines that have run, so that a search with long ones can be stopped.
    #[inline]
    pub(crate) fn charge(&self, meter: &Meter) -> Answer<()> {
        if self.has_routines { meter.work(self.layout.take_work()) } else { Ok(()) }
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
        let stops =
            self.processes.iter().zip(state).flat_map(|(process, &at)| &process.locations[at as usize].stops);
        // Where a condition goes wrong, so does the invariant, and no run is in this state.
        let holds = |entry| self.layout.run(entry, Access::Read(state)) != Ok(0);
        stops.filter(move |(_, condition)| condition.is_none_or(holds)).map(|&(clock, _)| clock)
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
                    (!guard.choices.is_empty()).then_some(Problem::MisplacedClock.into())
                }
                Outcome::General(Resolved { fault: Some((_, cause)), .. }) => Some(cause),
                Outcome::General(Resolved { holds, fault: None }) => {
                    let Some(guard) = Guard::of(holds) else { return Ok(false) };
                    atoms.extend_from_slice(&guard.atoms);
                    (!guard.choices.is_empty()).then_some(Problem::MisplacedClock.into())
                }
            };
            let mut conditions = table.stops.iter().filter_map(|&(_, condition)| condition);
            let in_stops = || conditions.find_map(|entry| self.layout.run(entry, Access::Read(state)).err());
            if let Some(cause) = cause.or_else(in_stops) {
                first_fault.get_or_insert(Fault { place: FaultPlace::Invariant(at), cause });
            }
        }
        first_fault.map_or(Ok(true), Err)
    }
}

impl<'m> ProcessTable<'m> {
    fn new(
        compiler: &mut Compiler<'m>,
        id: ProcessId,
        led: &FxHashMap<(ProcessId, ActionId), Vec<u32>>,
    ) -> Self {
        let model = compiler.model();
        let process = &model.automaton.processes[id.index()];
        let table = |(index, location): (usize, &'m Location)| {
            let condition =
                |clock| model.routines.stop_conditions.get(&(LocationRef::new(id.index(), index), clock));
            let stop = |&clock: &ClockId| (clock, condition(clock).map(|it| compiler.expression(it)));
            LocationTable {
                stops: location.stops.iter().map(stop).collect(),
                invariant: Condition::new(&location.invariant, compiler),
                alone: Vec::new(),
                synchronised: Vec::new(),
                led_syncs: Vec::new(),
            }
        };
        let mut locations: Vec<LocationTable> = process.locations.iter().enumerate().map(table).collect();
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
        let guards = process.edges.iter().map(|edge| Condition::new(&edge.guard, compiler)).collect();
        let updates = |edge: &Edge| edge.updates.iter().map(|it| Assignment::new(it, compiler)).collect();
        ProcessTable { locations, guards, updates: process.edges.iter().map(updates).collect() }
    }
}

//! The steps of a reduced search. Each lands in the representative of its target, with an ordinary zone.

use rustc_hash::FxHashMap;

use crate::network::{Atom, Reset, Step};
use crate::zones::bound::Bound;
use crate::zones::build::SystemGraph;
use crate::zones::frame::Frame;
use crate::zones::local_time::{LocalTime, LocalZone, Naming};
use crate::zones::reduction::{Reduction, TRIAL_NODES};
use crate::zones::space::{Arrival, Landing, Space};
use crate::zones::states::StateId;
use crate::zones::store::NodeId;
use crate::zones::symmetry::{Orbits, Symmetry, Turn};
use crate::zones::zone::Zone;
use crate::{Answer, ClockId, NoAnswer, ProcessId};

/// Takes a step with its guard, or a start, and the turn after it. Gives the node that it adds.
pub(super) type Arrive<'v, B> =
    dyn FnMut(Option<(&Step, &[Atom])>, &Turn, Arrival<'_, B>) -> Answer<Option<NodeId>> + 'v;

pub(super) struct Reducer<'b, 'a, B> {
    subject: &'b SystemGraph<'a>,
    reduction: &'b Reduction,
    orbits: Option<Orbits<'b>>,
    local_time: Option<LocalTime<'b>>,
    /// The local zones of the nodes that wait.
    waiting: FxHashMap<NodeId, LocalZone>,
    /// The zone that lands, and room to rename it.
    zones: [Zone<B>; 2],
    local_zones: [LocalZone; 2],
    sources: Vec<usize>,
    resets: Vec<Reset>,
}

/// The values at which a step is taken.
#[derive(Clone, Copy)]
enum Enabled<'z, B> {
    Global(&'z Zone<B>),
    Local(&'z LocalZone),
}

#[derive(Clone, Copy)]
struct Departure<'d, B> {
    state: StateId,
    step: &'d Step<'d>,
    guard: &'d [Atom],
    zone: Enabled<'d, B>,
}

impl Naming for Option<(&Symmetry, &Turn)> {
    fn process(&self, process: ProcessId) -> ProcessId {
        self.map_or(process, |(symmetry, turn)| symmetry.process(turn, process))
    }

    fn clock(&self, clock: ClockId) -> ClockId {
        self.map_or(clock, |(symmetry, turn)| symmetry.clock(turn, clock))
    }
}

fn bytes(zone: &LocalZone) -> usize {
    64 * (zone.cost() + 2)
}

impl<'b, 'a, B: Bound> Reducer<'b, 'a, B> {
    pub(super) fn of(subject: &'b SystemGraph<'a>) -> Option<Self> {
        let reduction = subject.reduction.as_deref()?;
        Some(Reducer {
            subject,
            reduction,
            orbits: reduction.symmetry.as_deref().map(Orbits::new),
            local_time: reduction.groups.as_ref().and_then(|groups| LocalTime::new(groups, subject.extent)),
            waiting: FxHashMap::default(),
            zones: [Zone::new(), Zone::new()],
            local_zones: [Zone::new(), Zone::new()],
            sources: Vec::new(),
            resets: Vec::new(),
        })
    }

    /// The initial states are closed under the symmetry, so their representatives are among them.
    pub(super) fn start(&mut self, space: &mut Space<B>, arrive: &mut Arrive<B>) -> Answer<()> {
        let states = self.subject.graph.initial_states(&self.subject.meter)?;
        states.iter().try_for_each(|cells| self.land(space, cells, None, arrive))
    }

    /// The node waits no longer.
    pub(super) fn release(&mut self, node: NodeId) -> Option<LocalZone> {
        self.waiting.remove(&node).inspect(|zone| self.subject.meter.release(bytes(zone)))
    }

    pub(super) fn expand(
        &mut self,
        space: &mut Space<B>,
        node: NodeId,
        (state, cells, global): (StateId, &[i32], &Zone<B>),
        arrive: &mut Arrive<B>,
    ) -> Answer<()> {
        let (graph, meter) = (&*self.subject.graph, &*self.subject.meter);
        let Some(zone) = self.release(node) else {
            return graph.successors(cells, None, meter, &mut |step| {
                space.enabled_parts(space.frame_id(state), global, step.guard, meter, |space, guard, zone| {
                    self.take(
                        space,
                        Departure { state, step: &step, guard, zone: Enabled::Global(zone) },
                        arrive,
                    )
                })
            });
        };
        let mut enabled = Zone::new();
        graph.successors(cells, None, meter, &mut |step| {
            let Some(local_time) = self.local_time.as_ref().filter(|_| step.guard.choices.is_empty()) else {
                return Err(self.reduction.abandon());
            };
            meter.work(zone.cost() * (2 + step.guard.atoms.len()))?;
            enabled.copy_from(&zone);
            if !local_time.enable(&mut enabled, space.frame(state), &step) {
                return Ok(());
            }
            let (guard, zone) = (&step.guard.atoms, Enabled::Local(&enabled));
            self.take(space, Departure { state, step: &step, guard, zone }, arrive)
        })
    }

    /// In local time, a fault may be one that no run has. A survey therefore starts again when it meets one.
    fn take(&mut self, space: &mut Space<B>, by: Departure<B>, arrive: &mut Arrive<B>) -> Answer<()> {
        match by.step.target {
            Ok(target) => self.land(space, target, Some(by), arrive),
            Err(fault) => arrive(Some((by.step, by.guard)), &[], Err(fault)).map(drop),
        }
    }

    fn land(
        &mut self,
        space: &mut Space<B>,
        target: &[i32],
        by: Option<Departure<B>>,
        arrive: &mut Arrive<B>,
    ) -> Answer<()> {
        let (meter, taken) = (&*self.subject.meter, by.map(|by| (by.step, by.guard)));
        self.orbits.iter_mut().for_each(|orbits| orbits.represent(target));
        let cells = self.orbits.as_ref().map_or(target, |orbits| &orbits.cells);
        let (state, frame_id) = match space.enter(&*self.subject.graph, cells, meter)? {
            Some(Ok(entered)) => entered,
            Some(Err(fault)) => return arrive(taken, &[], Err(fault)).map(drop),
            None => return Ok(()),
        };
        let frame = space.frame(state);
        if !self.enter(frame, target, by.map(|by| (space.frame(by.state), by)))? {
            return Ok(());
        }
        self.break_ties(frame);
        let (cells, turn) = self.orbits.as_ref().map_or((target, &[][..]), |it| (&it.cells, &it.turn));
        let landing = Landing { state, cells, frame_id, frame, zone: &mut self.zones[0] };
        if let Some(node) = arrive(taken, turn, Ok(landing))?.filter(|_| self.local_time.is_some()) {
            // Where local zones fill the memory, ordinary ones may not.
            meter.memory(bytes(&self.local_zones[0])).map_err(|reason| match reason {
                NoAnswer::OutOfMemory(_) if self.waiting.len() > TRIAL_NODES => self.reduction.abandon(),
                other => other,
            })?;
            self.waiting.insert(node, self.local_zones[0].clone());
        }
        Ok(())
    }

    /// Fills the first zones with the values after the step, under the names of the representative.
    fn enter(
        &mut self,
        frame: &Frame<B>,
        target: &[i32],
        by: Option<(&Frame<B>, Departure<B>)>,
    ) -> Answer<bool> {
        let Reducer {
            orbits, local_time, zones: [zone, _], local_zones: [local, _], sources, resets, ..
        } = self;
        let naming = orbits.as_ref().map(|orbits| (orbits.symmetry, &orbits.turn[..]));
        let Some(local_time) = local_time else {
            if let Some((from, Departure { step, zone: Enabled::Global(source), .. })) = by {
                resets.clear();
                resets.extend(step.resets.iter().map(|&it| Reset { clock: naming.clock(it.clock), ..it }));
                renamed_sources(from, &naming, frame, sources);
                resets.iter().for_each(|reset| sources[frame.position(reset.clock)] = 0);
                zone.gather(source, sources);
                frame.set_values(zone, resets);
            } else {
                frame.sources(None, &[], sources);
                zone.gather(&Zone::new(), sources);
            }
            return Ok(true);
        };
        if let Some((from, Departure { step, zone: Enabled::Local(source), .. })) = by {
            local_time.carry((source, from), Some(step), &naming, (local, frame));
        } else {
            local_time.start(local, frame);
        }
        if !local_time.settle(local, frame, orbits.as_ref().map_or(target, |orbits| &orbits.cells)) {
            return Ok(false);
        }
        if !local_time.is_in_range(local) {
            return Err(self.reduction.abandon());
        }
        Ok(local_time.synchronise(local, frame, zone))
    }

    fn break_ties(&mut self, frame: &Frame<B>) {
        let Reducer { orbits: Some(orbits), local_time, zones: [zone, spare], local_zones, sources, .. } =
            self
        else {
            return;
        };
        let symmetry = orbits.symmetry;
        let Some(turn) = orbits.break_ties(frame, zone) else { return };
        let naming = Some((symmetry, turn));
        renamed_sources(frame, &naming, frame, sources);
        spare.gather(zone, sources);
        std::mem::swap(zone, spare);
        if let (Some(local_time), [local, spare]) = (local_time, local_zones) {
            local_time.carry((local, frame), None, &naming, (spare, frame));
            std::mem::swap(local, spare);
        }
    }
}

/// Like [`Frame::sources`] without resets, for clocks that change their names.
fn renamed_sources<B: Bound>(from: &Frame<B>, naming: &impl Naming, to: &Frame<B>, sources: &mut Vec<usize>) {
    sources.clear();
    sources.resize(to.dimension(), 0);
    for clock in (0..from.setting.bounds.len()).map(ClockId::new) {
        sources[to.position(naming.clock(clock))] = from.position(clock);
    }
    sources[0] = 0;
}

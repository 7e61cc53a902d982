//! The configurations that a word leads to, as zones.
//!
//! Every matrix has one more clock, the time elapsed since the *present*: the last instant that the
//! word has reached. Matrices count in a fraction of the time unit that divides every time so far.

mod packed;

pub(super) use packed::Packed;

use crate::budget::Meter;
use crate::zones::bound::Bound;
use crate::zones::build::SystemGraph;
use crate::zones::frame::{ELAPSED, Frame, Unit};
use crate::zones::signature::Scratch;
use crate::zones::space::Space;
use crate::zones::states::StateId;
use crate::zones::store::{NodeId, Store};
use crate::zones::zone::{Constraint, Zone};
use crate::{ActionId, Answer, Label};

/// The zones that a stage may give one discrete state, unless a single time unit needs more.
pub(super) const FEW_ZONES: usize = 32;

pub(super) type Ticks = i128;
pub(super) type Configurations = Store<Ticks>;

/// Bounds on the negated and on the plain elapsed time.
pub(super) type Elapsed = (Ticks, Ticks);

/// How far [`Tracker::close`] follows silent steps.
#[derive(Clone, Copy)]
pub(super) enum Horizon {
    Until(Ticks),
    /// Without telling elapsed times apart, so that it ends.
    Timeless,
}

pub(super) struct Tracker<'a> {
    pub(super) subject: SystemGraph<'a>,
    /// Ticks in a time unit.
    pub(super) parts: Ticks,
    /// How many zones of one state make a stage of a wait too long.
    pub(super) zones_per_state: usize,
    space: Space<Ticks>,
    scratch: Scratch<Ticks>,
    zone: Zone<Ticks>,
    cells: Vec<i32>,
    /// Stores to reuse, since each has a table of all states.
    spare: Vec<Configurations>,
}

impl<'a> Tracker<'a> {
    /// The tracker, and the configurations at time 0.
    pub(super) fn new(subject: SystemGraph<'a>, meter: &Meter) -> Answer<(Self, Configurations)> {
        let mut space = Space::new(&*subject.graph, subject.extent.clocks, Unit::Finer(1), true);
        let (mut scratch, mut initial) = (Scratch::new(), Store::new());
        space.start(&*subject.graph, meter, |arrival| match arrival {
            Ok(landing) => {
                enter(landing.state, landing.frame, landing.zone, &mut initial, &mut scratch, meter)
            }
            Err(_) => Ok(()),
        })?;
        let (zone, cells, spare) = (Zone::new(), Vec::new(), Vec::new());
        Ok((
            Tracker { subject, parts: 1, zones_per_state: FEW_ZONES, space, scratch, zone, cells, spare },
            initial,
        ))
    }

    fn blank(&mut self) -> Configurations {
        self.spare.pop().unwrap_or_else(Store::new)
    }

    pub(super) fn recycle(&mut self, mut store: Configurations) {
        store.clear();
        self.spare.push(store);
    }

    pub(super) fn copy(&mut self, from: &Configurations, meter: &Meter) -> Answer<Configurations> {
        let mut copy = self.blank();
        for (state, signature) in self.signatures(from) {
            copy.add(state, signature, 0, meter)?;
        }
        Ok(copy)
    }

    pub(super) fn signatures<'s>(
        &self,
        of: &'s Configurations,
    ) -> impl Iterator<Item = (StateId, &'s [Ticks])> {
        of.uncovered().map(|(state, cells)| (state, &cells[..self.space.frame(state).abstraction.length()]))
    }

    fn load(&mut self, state: StateId, signature: &[Ticks], meter: &Meter) -> Answer<()> {
        let frame = self.space.frame(state);
        frame.abstraction.restore(signature, &mut self.zone, &mut self.scratch);
        self.space.states.unpack(state, &mut self.cells);
        meter.work(self.zone.cost() * frame.dimension())
    }

    pub(super) fn any_accepts(&mut self, among: &Configurations) -> bool {
        among.uncovered().any(|(state, _)| {
            self.space.states.unpack(state, &mut self.cells);
            self.subject.graph.is_accepting(&self.cells)
        })
    }

    /// Adds what silent steps lead to. It shows `stops_at` the number and the state of each node
    /// first, and returns the times of the one that it stopped at.
    pub(super) fn close(
        &mut self,
        set: &mut Configurations,
        horizon: Horizon,
        meter: &Meter,
        mut stops_at: impl FnMut(usize, StateId) -> bool,
    ) -> Answer<Option<Elapsed>> {
        let mut next = if self.subject.has_silent_steps { 0 } else { set.len() };
        while next < set.len() {
            next += 1;
            let Some((state, signature)) = set.get(next as NodeId - 1) else { continue };
            self.load(state, signature, meter)?;
            if stops_at(next - 1, state) {
                return Ok(Some(elapsed(&self.zone)));
            }
            let Tracker { subject, space, scratch, zone, cells, .. } = self;
            if let Horizon::Until(ticks) = horizon
                && !zone.constrain(at_most(ticks))
            {
                continue;
            }
            space.steps(&*subject.graph, (state, cells, zone), Some(None), meter, |_, _, arrival| {
                let Ok(landing) = arrival.inspect_err(|_| subject.meter.met_fault.set(true)) else {
                    return Ok(());
                };
                if let Horizon::Timeless = horizon {
                    landing.zone.free(ELAPSED);
                }
                enter(landing.state, landing.frame, landing.zone, set, scratch, meter)
            })?;
        }
        Ok(None)
    }

    /// The loosest bound on the elapsed time in `set`; `None` if that is empty.
    pub(super) fn reach(&mut self, set: &Configurations, meter: &Meter) -> Answer<Option<Ticks>> {
        set.uncovered().try_fold(None, |latest, (state, signature)| {
            self.load(state, signature, meter)?;
            Ok(latest.max(Some(elapsed(&self.zone).1)))
        })
    }

    /// The configurations after `ticks` and then the action, if any. That instant is their present.
    /// `from` must be closed under silent steps that far.
    pub(super) fn cross(
        &mut self,
        from: &Configurations,
        ticks: Ticks,
        action: Label,
        meter: &Meter,
    ) -> Answer<Configurations> {
        let mut next = self.blank();
        for (state, signature) in from.uncovered() {
            self.load(state, signature, meter)?;
            let Tracker { subject, space, scratch, zone, cells, .. } = self;
            let at_least = Constraint { row: 0, column: ELAPSED, bound: Ticks::new(-ticks, false) };
            if !zone.constrain(at_most(ticks)) || !zone.constrain(at_least) {
                continue;
            }
            zone.reset(ELAPSED);
            if action.is_none() {
                enter(state, space.frame(state), zone, &mut next, scratch, meter)?;
                continue;
            }
            space.steps(&*subject.graph, (state, cells, zone), Some(action), meter, |_, _, arrival| {
                match arrival.inspect_err(|_| subject.meter.met_fault.set(true)) {
                    Ok(landing) => {
                        enter(landing.state, landing.frame, landing.zone, &mut next, scratch, meter)
                    }
                    Err(_) => Ok(()),
                }
            })?;
        }
        Ok(next)
    }

    /// Visits each visible step from `set` with the times at which it can fire.
    pub(super) fn windows(
        &mut self,
        set: &Configurations,
        meter: &Meter,
        mut visit: impl FnMut(ActionId, Elapsed),
    ) -> Answer<()> {
        for (state, signature) in set.uncovered() {
            self.load(state, signature, meter)?;
            let Tracker { subject, space, zone, cells, .. } = self;
            space.steps(&*subject.graph, (state, cells, zone), None, meter, |step, _, arrival| {
                if let (Some(action), Ok(landing)) = (step.label, arrival)
                    && landing.frame.admit(landing.zone)
                {
                    visit(action, elapsed(landing.zone));
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(super) fn known_states(&self) -> usize {
        self.space.states.len()
    }
}

fn elapsed(zone: &Zone<Ticks>) -> Elapsed {
    (zone.get(0, ELAPSED), zone.get(ELAPSED, 0))
}

fn at_most(ticks: Ticks) -> Constraint<Ticks> {
    Constraint { row: ELAPSED, column: 0, bound: Ticks::new(ticks, false) }
}

fn enter(
    state: StateId,
    frame: &Frame<Ticks>,
    zone: &mut Zone<Ticks>,
    set: &mut Configurations,
    scratch: &mut Scratch<Ticks>,
    meter: &Meter,
) -> Answer<()> {
    if frame.settle(zone) { add(state, frame, zone, set, scratch, meter) } else { Ok(()) }
}

fn add(
    state: StateId,
    frame: &Frame<Ticks>,
    zone: &Zone<Ticks>,
    set: &mut Configurations,
    scratch: &mut Scratch<Ticks>,
    meter: &Meter,
) -> Answer<()> {
    frame.abstraction.sign(zone, scratch, meter, |signature| set.add(state, signature, 0, meter).map(drop))
}

//! Configurations between the rows of a log: packed, in another unit of time, or as a single point.

use num_integer::Integer;

use super::{Configurations, Ticks, Tracker, add, at_most, enter};
use crate::budget::Meter;
use crate::network::Bounds;
use crate::zones::bound::Bound;
use crate::zones::frame::Unit;
use crate::zones::space::Space;
use crate::zones::states::StateId;
use crate::zones::store::Store;
use crate::zones::zone::Zone;
use crate::{Answer, ClockId};

/// Configurations at rest, without a [`Store`]'s table of all states.
#[derive(Clone, Default)]
pub(in crate::zones::reader) struct Packed {
    states: Vec<StateId>,
    /// Their signatures, back to back.
    cells: Vec<Ticks>,
}

impl Tracker<'_> {
    /// The most ticks that can be counted as one without rounding anything in `set`.
    pub(in crate::zones::reader) fn slack(&mut self, set: &Configurations, meter: &Meter) -> Answer<Ticks> {
        let mut slack = self.parts;
        for (state, signature) in set.uncovered() {
            self.load(state, signature, meter)?;
            slack = self.zone.finite_bounds().fold(slack, |slack, bound| slack.gcd(&bound.constant()));
        }
        Ok(slack)
    }

    /// Forgets every state outside `sets`, and splits each `slack` ticks into `factor` new ones.
    pub(in crate::zones::reader) fn rescale(
        &mut self,
        sets: Vec<&mut Packed>,
        slack: Ticks,
        factor: Ticks,
        meter: &Meter,
    ) -> Answer<()> {
        let parts = self.parts / slack * factor;
        let mut space =
            Space::new(&*self.subject.graph, self.subject.extent.clocks, Unit::Finer(parts), true);
        let (mut store, mut rescaled) = (Store::new(), Vec::with_capacity(sets.len()));
        for set in &sets {
            let mut cells = &set.cells[..];
            for &state in &set.states {
                self.load(state, self.split_signature(state, &mut cells), meter)?;
                for bound in self.zone.finite_bounds() {
                    *bound = Ticks::new(bound.constant() / slack * factor, bound.is_strict());
                }
                let state = space.locate(&*self.subject.graph, &self.cells, meter)?;
                let (frame, zone, scratch) = (space.frame(state), &self.zone, &mut self.scratch);
                // The runs were within the budget one by one.
                meter.without_counting_states(|| add(state, frame, zone, &mut store, scratch, meter))?;
            }
            let mut packed = Packed::default();
            pack(&space, &store, &mut packed);
            rescaled.push(packed);
            store.clear();
        }
        sets.into_iter().zip(rescaled).for_each(|(set, rescaled)| *set = rescaled);
        (self.parts, self.space) = (parts, space);
        self.spare.clear();
        Ok(())
    }

    pub(in crate::zones::reader) fn pack(&self, set: &Configurations, packed: &mut Packed) {
        pack(&self.space, set, packed);
    }

    pub(in crate::zones::reader) fn unpack(
        &mut self,
        packed: &Packed,
        meter: &Meter,
    ) -> Answer<Configurations> {
        let (mut set, mut cells) = (self.blank(), &packed.cells[..]);
        for &state in &packed.states {
            set.add(state, self.split_signature(state, &mut cells), 0, meter)?;
        }
        Ok(set)
    }

    fn split_signature<'c>(&self, state: StateId, cells: &mut &'c [Ticks]) -> &'c [Ticks] {
        cells.split_off(..self.space.frame(state).abstraction.length()).unwrap_or_default()
    }

    /// The configurations of a run that is in this state with these clock values.
    pub(in crate::zones::reader) fn around_point(
        &mut self,
        cells: &[i32],
        values: &[Ticks],
        meter: &Meter,
    ) -> Answer<Configurations> {
        let (state, mut set) = (self.space.locate(&*self.subject.graph, cells, meter)?, self.blank());
        let frame = self.space.frame(state);
        self.zone.gather(&Zone::new(), &vec![0; frame.dimension()]);
        for (clock, &value) in values.iter().enumerate() {
            if let position @ 1.. = frame.position(ClockId::new(clock)) {
                self.zone.set(position, value);
            }
        }
        enter(state, frame, &mut self.zone, &mut set, &mut self.scratch, meter).map(|()| set)
    }

    /// A state and clock values whose configurations are `set`. The values are guessed, and then checked.
    pub(in crate::zones::reader) fn as_point(
        &mut self,
        set: &Packed,
        meter: &Meter,
    ) -> Answer<Option<(Vec<i32>, Vec<Ticks>)>> {
        let [state] = set.states[..] else { return Ok(None) };
        self.load(state, &set.cells, meter)?;
        self.zone.constrain(at_most(0));
        let frame = self.space.frame(state);
        let guess = |(clock, bounds): (usize, &Bounds)| {
            let position = frame.position(ClockId::new(clock));
            match (self.zone.get(0, position), self.zone.get(position, 0)) {
                (_, most) if most != Ticks::INFINITE => most.constant(),
                (least, _) if bounds.upper >= 0 && !least.is_strict() => -least.constant(),
                _ => Ticks::from(bounds.ceiling()) * self.parts + 1,
            }
        };
        let values: Vec<Ticks> = frame.setting.bounds.iter().enumerate().map(guess).collect();
        let cells = self.cells.clone();
        let around = self.around_point(&cells, &values, meter)?;
        let is_same = self.signatures(&around).eq([(state, &set.cells[..])]);
        self.recycle(around);
        Ok(is_same.then_some((cells, values)))
    }
}

fn pack(space: &Space<Ticks>, set: &Configurations, packed: &mut Packed) {
    packed.states.clear();
    packed.cells.clear();
    for (state, cells) in set.uncovered() {
        packed.states.push(state);
        packed.cells.extend_from_slice(&cells[..space.frame(state).abstraction.length()]);
    }
}

//! A concrete state, and conditions evaluated in it.

use std::collections::BTreeSet;

use crate::network::{Atom, Formula, Reset};
use crate::{Answer, ClockId, NoAnswer, Time};

/// Locations, integers and clocks at one instant. The [`Simulator`](super::Simulator) that made it reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub(super) discrete: Vec<i32>,
    pub(super) clocks: Vec<Time>,
    pub(super) time: Time,
}

impl State {
    pub(super) fn start(discrete: Vec<i32>, clocks: usize) -> State {
        State { discrete, clocks: vec![Time::ZERO; clocks], time: Time::ZERO }
    }

    /// The time since the start of the run.
    pub fn time(&self) -> Time {
        self.time
    }

    /// The exact value of a clock or a stopwatch.
    pub fn clock(&self, clock: ClockId) -> Time {
        self.clocks[clock.index()]
    }

    pub(super) fn jump(&self, discrete: Vec<i32>, resets: &[Reset]) -> State {
        let mut clocks = self.clocks.clone();
        resets.iter().for_each(|it| clocks[it.clock.index()] = Time::integer(it.value.unsigned_abs().into()));
        State { discrete, clocks, time: self.time }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<State>() + size_of_val(self.discrete.as_slice()) + size_of_val(self.clocks.as_slice())
    }

    /// Whether every running clock has the fractional part of global time, as under integer resets.
    pub(super) fn has_one_fraction(&self, stopped: &BTreeSet<ClockId>) -> bool {
        let is_whole = |time: Time| time.parts().1 == 1;
        let mut running = (0..self.clocks.len()).map(ClockId::new).filter(|clock| !stopped.contains(clock));
        running.all(|clock| self.time.checked_sub(self.clock(clock)).is_some_and(is_whole))
    }

    pub(super) fn meets(&self, formula: &Formula) -> Answer<bool> {
        let (parts, decisive) = match formula {
            Formula::Constant(value) => return Ok(*value),
            Formula::Atom(atom) => return self.meets_atom(atom),
            Formula::All(parts) => (parts, false),
            Formula::Any(parts) => (parts, true),
        };
        for part in parts {
            if self.meets(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    fn meets_atom(&self, atom: &Atom) -> Answer<bool> {
        let left = self.clock(atom.clock);
        let right = atom.minus.map_or(Time::ZERO, |clock| self.clock(clock));
        // Times have no sign, so the bound goes to the side on which it is positive.
        let size = Time::integer(atom.bound.unsigned_abs().into());
        let (left, right) =
            if atom.bound < 0 { (add(left, size)?, right) } else { (left, add(right, size)?) };
        Ok(atom.comparison.holds(left, right))
    }
}

pub(super) fn add(first: Time, second: Time) -> Answer<Time> {
    first.checked_add(second).ok_or_else(too_precise)
}

/// `first` must not be less than `second`.
pub(super) fn subtract(first: Time, second: Time) -> Answer<Time> {
    first.checked_sub(second).ok_or_else(too_precise)
}

pub(super) fn too_precise() -> NoAnswer {
    NoAnswer::Unsupported("a time has more digits than fit in 128 bits".to_owned())
}

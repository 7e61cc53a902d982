//! Where a run is, and how its half steps relate to the times of a word.

use std::ops::Bound;

use crate::integer_reset::machine::{FOREVER, Half, State};
use crate::reading::{NEVER, unreadable_time};
use crate::{Answer, Time};

/// Far enough below the largest number that adding ticks cannot wrap.
pub(super) const LAST_HALF_STEP: u128 = u128::MAX / 4 * 3;

/// A state, and the time of its `n = 0` in half steps since the run's origin.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) state: State,
    pub(super) base: u128,
}

#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) position: Position,
    /// When it started. Its integer instants count from there.
    pub(super) origin: Time,
    /// The time of its last action.
    pub(super) now: Time,
}

impl Run {
    /// Any time of 38 digits fits.
    #[inline]
    pub(super) fn half_steps(&self, time: Time) -> Answer<u128> {
        let steps = time.since(self.origin).and_then(Time::half_steps);
        steps.filter(|&steps| steps < LAST_HALF_STEP).ok_or_else(unreadable_time)
    }

    /// The half step of a time that the run has not passed.
    #[inline]
    pub(super) fn instant(&self, time: Time) -> Answer<u128> {
        Some(self.half_steps(time)?)
            .filter(|&instant| instant >= self.position.base)
            .ok_or_else(unreadable_time)
    }

    /// An end that is a whole number of units since the origin, as a time. No log reaches one that does not fit.
    #[inline]
    pub(super) fn place(&self, end: Bound<Time>) -> Bound<Time> {
        let place = |units: Time| self.origin.later_by(units.unreduced().0);
        match end {
            Bound::Included(units) => place(units).map_or(Bound::Unbounded, Bound::Included),
            Bound::Excluded(units) => place(units).map_or(Bound::Unbounded, Bound::Excluded),
            Bound::Unbounded => Bound::Unbounded,
        }
    }
}

#[inline]
pub(super) fn absolute(position: Position, n: Half) -> u128 {
    if n == FOREVER { NEVER } else { position.base + u128::from(n) }
}

/// `n` at an absolute time. All values past the largest constant behave alike.
#[inline]
pub(super) fn elapsed(position: Position, time: u128) -> Half {
    Half::try_from(time - position.base).unwrap_or(FOREVER).min(FOREVER - 1)
}

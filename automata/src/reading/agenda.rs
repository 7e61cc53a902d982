//! Which runs' deadlines have passed, at a cost for each that does not depend on how many there are.
//!
//! Times are fractions with any denominators, so a monotone radix heap sorts *estimates* of them: the bits of
//! a float. Only a deadline that the present has all but reached is compared exactly. An entry stays where it
//! is when its deadline is put off, and moves on when its turn comes, so most actions touch no entry.

use std::collections::BTreeSet;
use std::ops::Bound;

use super::{Deadline, order};
use crate::Time;

/// Three roundings put each of two estimates off by at most three steps.
const ERROR: u64 = 8;

/// In place of an estimate: the run is in no bucket, or it is imminent.
const UNLISTED: u64 = u64::MAX;
const IMMINENT: u64 = 0;

/// A bucket that was emptied keeps no more room than this.
const KEPT_ROOM: usize = 1024;

pub(super) struct Agenda {
    /// By run.
    slots: Vec<Slot>,
    /// No deadline up to the present has a larger estimate.
    threshold: u64,
    /// Estimates and their runs, by the highest bit in which they differ from the threshold.
    buckets: [Vec<(u64, usize)>; u64::BITS as usize],
    occupied: u64,
    /// The entries that an earlier deadline has replaced, at most.
    stale: usize,
    imminent: BTreeSet<((bool, Time, bool), usize)>,
}

#[derive(Clone, Copy)]
struct Slot {
    deadline: Deadline,
    /// The estimate in its entry, which is no later than the deadline's.
    listed: u64,
}

impl Agenda {
    pub(super) fn new() -> Agenda {
        let (slots, imminent, buckets) = (Vec::new(), BTreeSet::new(), std::array::from_fn(|_| Vec::new()));
        Agenda { slots, threshold: 0, buckets, occupied: 0, stale: 0, imminent }
    }

    /// Adds a run without a deadline.
    pub(super) fn push(&mut self) {
        self.slots.push(Slot { deadline: Bound::Unbounded, listed: UNLISTED });
    }

    pub(super) fn has_deadline(&self, run: usize) -> bool {
        !matches!(self.slots[run].deadline, Bound::Unbounded)
    }

    #[inline]
    pub(super) fn set(&mut self, run: usize, deadline: Deadline) {
        let slot = &mut self.slots[run];
        if slot.listed == IMMINENT {
            self.imminent.remove(&(order(slot.deadline), run));
            slot.listed = UNLISTED;
        }
        slot.deadline = deadline;
        let estimate = estimate_of(deadline);
        if estimate < slot.listed {
            self.stale += usize::from(slot.listed != UNLISTED);
            self.list(estimate, run);
            if self.stale > self.slots.len() {
                self.drop_stale_entries();
            }
        }
    }

    fn list(&mut self, estimate: u64, run: usize) {
        let slot = &mut self.slots[run];
        slot.listed = estimate;
        if estimate <= self.threshold {
            slot.listed = IMMINENT;
            self.imminent.insert((order(slot.deadline), run));
        } else if estimate != UNLISTED {
            self.file((estimate, run));
        }
    }

    #[inline]
    fn file(&mut self, entry: (u64, usize)) {
        let bucket = (entry.0 ^ self.threshold).ilog2();
        self.buckets[bucket as usize].push(entry);
        self.occupied |= 1 << bucket;
    }

    #[cold]
    fn drop_stale_entries(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        (self.occupied, self.stale) = (0, 0);
        for run in 0..self.slots.len() {
            let listed = self.slots[run].listed;
            if listed != UNLISTED && listed != IMMINENT {
                self.file((listed, run));
            }
        }
    }

    /// Takes the earliest deadline that is before `now` off the agenda. The present never goes back.
    #[inline]
    pub(super) fn pop_passed(&mut self, now: Time) -> Option<usize> {
        let threshold = estimate(now) + ERROR;
        if threshold > self.threshold {
            let highest = (threshold ^ self.threshold).ilog2();
            self.threshold = threshold;
            let affected = self.occupied & (u64::MAX >> (63 - highest));
            if affected != 0 {
                self.refile(affected);
            }
        }
        let &(_, run) = self.imminent.first().filter(|first| first.0 < order(Bound::Included(now)))?;
        self.set(run, Bound::Unbounded);
        Some(run)
    }

    /// Each entry is due, or goes to a lower bucket. The lowest come first, so that none is moved twice.
    fn refile(&mut self, mut affected: u64) {
        while affected != 0 {
            let bucket = affected.trailing_zeros() as usize;
            affected &= affected - 1;
            self.occupied &= !(1 << bucket);
            let mut entries = std::mem::take(&mut self.buckets[bucket]);
            for (estimate, run) in entries.drain(..) {
                if estimate > self.threshold {
                    self.file((estimate, run));
                } else if self.slots[run].listed == estimate {
                    self.list(estimate_of(self.slots[run].deadline), run);
                }
            }
            if entries.capacity() <= KEPT_ROOM && self.buckets[bucket].is_empty() {
                self.buckets[bucket] = entries;
            }
        }
    }
}

#[inline]
fn estimate_of(deadline: Deadline) -> u64 {
    match deadline {
        Bound::Included(time) | Bound::Excluded(time) => estimate(time),
        Bound::Unbounded => UNLISTED,
    }
}

/// The bits of floats that are not negative sort as the numbers do.
#[inline]
fn estimate(time: Time) -> u64 {
    #[cold]
    #[inline(never)]
    fn wide(number: u128) -> f64 {
        number as f64
    }
    let float = |number: u128| i64::try_from(number).map_or_else(|_| wide(number), |narrow| narrow as f64);
    let (numerator, denominator) = time.unreduced();
    (float(numerator) / float(denominator)).to_bits()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Against a scan of all runs. Past 10^20, floats cannot tell the times apart.
    #[test]
    fn gives_the_passed_deadlines_in_order_and_keeps_few_entries() {
        const RUNS: usize = 40;
        for (seed, start) in (0..12).zip([0, 1 << 50, 10u128.pow(20)].into_iter().cycle()) {
            let (mut rng, mut agenda, mut now) = (fastrand::Rng::with_seed(seed), Agenda::new(), start);
            let mut deadlines = [Bound::Unbounded; RUNS];
            (0..RUNS).for_each(|_| agenda.push());
            for _ in 0..3000 {
                let (run, factor, reach) = (rng.usize(..RUNS), rng.u128(1..8), 1 << rng.u32(..30));
                let time = |sixths: u128| Time::fraction(sixths * factor, 6 * factor).unwrap();
                let end = time(now + rng.u128(..reach));
                deadlines[run] =
                    [Bound::Included(end), Bound::Excluded(end), Bound::Unbounded][rng.usize(..3)];
                agenda.set(run, deadlines[run]);
                now += rng.u128(..3);
                let mut passed = Vec::from_iter(0..RUNS);
                passed.retain(|&run| order(deadlines[run]) < order(Bound::Included(time(now))));
                passed.sort_by_key(|&run| order(deadlines[run]));
                assert_eq!(Vec::from_iter(std::iter::from_fn(|| agenda.pop_passed(time(now)))), passed);
                passed.iter().for_each(|&run| deadlines[run] = Bound::Unbounded);
                assert!(agenda.buckets.iter().map(Vec::len).sum::<usize>() <= 2 * RUNS);
            }
        }
    }
}

//! Waiting while silent steps go on.
//!
//! A silent loop gives one discrete state a new zone in every round, and each is compared with all
//! before it. So a wait goes in stages that are short enough for no state to become crowded, which
//! makes it linear. The sets between stages repeat in the end, and whole rounds are then skipped.
//! Stages of uneven length meet a set again after about the square root of the period.

use rustc_hash::FxHashMap;

use super::tracker::{Configurations, FEW_ZONES, Horizon, Ticks, Tracker};
use crate::Answer;
use crate::budget::Meter;
use crate::zones::bound::Bound;
use crate::zones::states::StateId;

/// How many stages keep the length that the loops suggest, which is often a whole number of rounds.
const EVEN_STAGES: u64 = 8;

/// The multiplier of Fibonacci hashing.
const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) struct Silence<'c> {
    origin: &'c Configurations,
    /// The configurations at the start of the next stage, once that is not the origin.
    reached: Option<Configurations>,
    /// The length to try for the next stage.
    stride: Ticks,
    /// False for a while after a stage was too long.
    may_lengthen: bool,
    stages: u64,
    /// The ticks that the stages so far have taken.
    passed: Ticks,
    /// When each set was last reached.
    visits: FxHashMap<Fingerprint, Ticks>,
}

type Fingerprint = Vec<(StateId, Vec<Ticks>)>;

/// Configurations that are closed under silent steps for `length` ticks.
pub(super) struct Stage {
    pub(super) set: Configurations,
    pub(super) length: Ticks,
}

pub(super) enum Progress {
    New,
    /// No run lasts to the end of the stage.
    Stuck,
    /// The configurations are those of so many ticks ago.
    Repeated(Ticks),
}

impl<'c> Silence<'c> {
    pub(super) fn new(origin: &'c Configurations, stride: Ticks) -> Self {
        let visits = FxHashMap::default();
        Silence { origin, reached: None, stride, may_lengthen: true, stages: 0, passed: 0, visits }
    }

    /// The stage in which a wait of `ticks` ends or gets stuck. Its length is the rest of the wait.
    pub(super) fn last_stage(
        tracker: &mut Tracker,
        origin: &'c Configurations,
        ticks: Ticks,
        meter: &Meter,
    ) -> Answer<Stage> {
        let (mut silence, mut left) = (Silence::new(origin, ticks), ticks);
        loop {
            let stage = silence.stage(tracker, left, meter)?;
            let progress =
                if stage.length == left { None } else { Some(silence.pass(tracker, &stage, meter)?) };
            left = match progress {
                Some(Progress::New) => left - stage.length,
                Some(Progress::Repeated(period)) => (left - stage.length) % period,
                Some(Progress::Stuck) | None => {
                    silence.end(tracker);
                    return Ok(Stage { length: left, ..stage });
                }
            };
            tracker.recycle(stage.set);
        }
    }

    /// The next stage, of at most `longest` ticks.
    pub(super) fn stage(&mut self, tracker: &mut Tracker, longest: Ticks, meter: &Meter) -> Answer<Stage> {
        let unit = tracker.parts;
        loop {
            let length = self.next_length(unit, longest);
            let mut set = tracker.copy(self.reached.as_ref().unwrap_or(self.origin), meter)?;
            let allowed = if length > unit { tracker.zones_per_state } else { usize::MAX };
            // Most stages are over before the counting starts.
            let (uncounted, mut zones, mut most) = (set.len() + FEW_ZONES, FxHashMap::default(), 0);
            let crowded = tracker.close(&mut set, Horizon::Until(length), meter, |node, state| {
                if node >= uncounted {
                    let count = zones.entry(state).or_insert(0);
                    *count += 1;
                    most = most.max(*count);
                }
                most > allowed
            })?;
            let Some((earliest, latest)) = crowded else {
                if length <= unit {
                    tracker.zones_per_state = tracker.zones_per_state.max(4 * most);
                }
                if self.may_lengthen {
                    self.stride = 2 * self.stride.min(longest);
                }
                return Ok(Stage { set, length });
            };
            // The crowding zone tells how far the loop got, by its end unless that is the stage's.
            let pace = if latest.constant() < length { latest.constant() } else { -earliest.constant() };
            self.stride = (pace.min(length / 2) / unit).max(1) * unit;
            self.may_lengthen = false;
            tracker.recycle(set);
        }
    }

    fn next_length(&self, unit: Ticks, longest: Ticks) -> Ticks {
        if self.stride >= longest || self.stages < EVEN_STAGES {
            return self.stride.min(longest);
        }
        let scatter = Ticks::from(self.stages.wrapping_mul(self.stages).wrapping_mul(SCATTER) >> 32);
        self.stride - scatter % (self.stride / unit / 2 + 1) * unit
    }

    /// Moves to the end of the stage.
    pub(super) fn pass(&mut self, tracker: &mut Tracker, stage: &Stage, meter: &Meter) -> Answer<Progress> {
        let next = tracker.cross(&stage.set, stage.length, None, meter)?;
        let mut seen: Vec<_> =
            tracker.signatures(&next).map(|(state, cells)| (state, cells.to_vec())).collect();
        seen.sort_unstable();
        if let Some(passed) = self.reached.replace(next) {
            tracker.recycle(passed);
        }
        self.stages += 1;
        self.passed += stage.length;
        self.may_lengthen |= self.stages.is_power_of_two();
        if seen.is_empty() {
            return Ok(Progress::Stuck);
        }
        meter.memory(seen.iter().map(|(_, cells)| 48 + size_of_val(&cells[..])).sum())?;
        let earlier = self.visits.insert(seen, self.passed);
        Ok(earlier.map_or(Progress::New, |earlier| Progress::Repeated(self.passed - earlier)))
    }

    pub(super) fn end(self, tracker: &mut Tracker) {
        if let Some(reached) = self.reached {
            tracker.recycle(reached);
        }
    }
}

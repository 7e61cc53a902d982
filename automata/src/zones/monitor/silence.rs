//! Waiting while silent steps go on.
//!
//! A silent loop gives one discrete state a new zone in every round, and each is compared with all
//! before it. So a wait goes in stages that are short enough for no state to become crowded, which
//! makes it linear. The sets between stages repeat in the end, and Brent's method finds the period.

use rustc_hash::FxHashMap;

use super::tracker::{Configurations, Horizon, Ticks, Tracker};
use crate::Answer;
use crate::budget::Meter;
use crate::zones::bound::Bound;
use crate::zones::states::StateId;

/// The zones that a stage may give one discrete state, unless a single time unit needs more.
pub(super) const FEW_ZONES: usize = 32;

pub(super) struct Silence<'c> {
    origin: &'c Configurations,
    /// The configurations at the start of the next stage, once that is not the origin.
    reached: Option<Configurations>,
    /// The length to try for the next stage.
    stride: Ticks,
    stages: u64,
    /// Brent's earlier set, and the ticks since then.
    landmark: Fingerprint,
    since_landmark: Ticks,
    /// A stage is often a whole number of rounds, which this shows without the wait for a landmark.
    previous: Fingerprint,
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
        let (landmark, previous) = (Vec::new(), Vec::new());
        Silence { origin, reached: None, stride, stages: 0, landmark, since_landmark: 0, previous }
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
            let length = self.stride.min(longest);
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
                self.stride = 2 * length;
                return Ok(Stage { set, length });
            };
            // The crowding zone tells how far the loop got, by its end unless that is the stage's.
            let pace = if latest.constant() < length { latest.constant() } else { -earliest.constant() };
            self.stride = (pace.min(length / 2) / unit).max(1) * unit;
            tracker.recycle(set);
        }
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
        self.since_landmark += stage.length;
        if seen.is_empty() {
            return Ok(Progress::Stuck);
        }
        let period = match &seen {
            seen if *seen == self.previous => Some(stage.length),
            seen => (*seen == self.landmark).then_some(self.since_landmark),
        };
        if period.is_some() || self.stages.is_power_of_two() {
            (self.landmark, self.since_landmark) = (seen.clone(), 0);
        }
        self.previous = seen;
        Ok(period.map_or(Progress::New, Progress::Repeated))
    }

    pub(super) fn end(self, tracker: &mut Tracker) {
        if let Some(reached) = self.reached {
            tracker.recycle(reached);
        }
    }
}

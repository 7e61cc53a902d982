//! The runs that a reader follows, each a point or a set of zones, and the ticks that all of them count in.

use num_integer::Integer;

use super::points::Points;
use super::tracker::{Configurations, Packed, Ticks, Tracker};
use crate::budget::Meter;
use crate::reading::unreadable_time;
use crate::zones::build::SystemGraph;
use crate::zones::signature::never_reached;
use crate::{Answer, Budget, NoAnswer, Time};

/// Times stay this far below the largest bound, which leaves room for sums of them.
const HEADROOM: usize = 2000;

/// Discrete states that may pile up before those that the runs have left behind are dropped.
const REMEMBERED_STATES: usize = 1 << 16;

/// A run in zones is tried as a point after every so many actions. Each change of form costs about a step.
const PATIENCE: u8 = 4;

pub(super) struct Runs<'a> {
    pub(super) tracker: Tracker<'a>,
    pub(super) points: Points<'a>,
    /// By run; `None` for a point, and for a run that has ended.
    spreads: Vec<Option<Box<Spread>>>,
    /// The zones of the run that was last worked on, so that one run alone is never unpacked.
    recent: Option<(usize, Configurations)>,
    only_start: Option<Vec<i32>>,
    starts: Packed,
    /// The states that the tracker kept when it last forgot the others.
    kept_states: usize,
    /// No time or constant counts this many ticks.
    pub(super) limit: Ticks,
    /// The denominator of the latest time, the ticks in one such part, and the most parts that fit.
    divisor: (u128, u128, u128),
}

#[derive(Clone, Default)]
struct Spread {
    set: Packed,
    actions: u8,
}

impl<'a> Runs<'a> {
    pub(super) fn new(subject: SystemGraph<'a>, budget: &Budget<'a>) -> Answer<Self> {
        let (meter, mut points) = (&Meter::new(budget), Points::new(&subject, budget));
        let limit = never_reached::<Ticks>() / (2 * (subject.extent.clocks + HEADROOM) as Ticks);
        let only_start = points.only_start(&subject, meter)?;
        let ((tracker, initial), mut starts) = (Tracker::new(subject, meter)?, Packed::default());
        tracker.pack(&initial, &mut starts);
        let (spreads, recent, kept_states, divisor) = Default::default();
        Ok(Runs { tracker, points, spreads, recent, only_start, starts, kept_states, limit, divisor })
    }

    pub(super) fn len(&self) -> usize {
        self.spreads.len()
    }

    pub(super) fn start(&mut self, present: Ticks) {
        self.points.push(self.only_start.as_deref(), present);
        let spread = || Box::new(Spread { set: self.starts.clone(), actions: 0 });
        self.spreads.push(self.only_start.is_none().then(spread));
    }

    pub(super) fn push_copy(&mut self, run: usize) {
        self.points.push_copy(run);
        self.spreads.push(self.spreads[run].clone());
    }

    pub(super) fn pop(&mut self) {
        self.end(self.len() - 1);
        self.points.pop();
        self.spreads.pop();
    }

    pub(super) fn end(&mut self, run: usize) {
        self.remember(None);
        self.points.leave(run, 0);
        self.spreads[run] = None;
    }

    fn remember(&mut self, recent: Option<(usize, Configurations)>) {
        if let Some((_, earlier)) = std::mem::replace(&mut self.recent, recent) {
            self.tracker.recycle(earlier);
        }
    }

    /// Shows the run as zones.
    pub(super) fn with_zones<T>(
        &mut self,
        run: usize,
        meter: &Meter,
        work: impl FnOnce(&mut Tracker<'a>, &Configurations) -> Answer<T>,
    ) -> Answer<T> {
        if self.points.has(run) {
            let (cells, values) = self.points.get(run);
            let set = self.tracker.around_point(&cells, &values, meter)?;
            let result = work(&mut self.tracker, &set);
            self.tracker.recycle(set);
            return result;
        }
        let set = match (self.recent.take_if(|recent| recent.0 == run), &self.spreads[run]) {
            (Some((_, set)), _) => set,
            (None, Some(spread)) => self.tracker.unpack(&spread.set, meter)?,
            (None, None) => Configurations::new(),
        };
        let result = work(&mut self.tracker, &set);
        self.remember(Some((run, set)));
        result
    }

    /// Moves the run to the zones that an action at `present` has led to.
    pub(super) fn replace(
        &mut self,
        run: usize,
        set: Configurations,
        present: Ticks,
        meter: &Meter,
    ) -> Answer<()> {
        self.points.leave(run, present);
        let spread = self.spreads[run].get_or_insert_default();
        self.tracker.pack(&set, &mut spread.set);
        spread.actions = (spread.actions + 1) % PATIENCE;
        let point = if spread.actions == 0 { self.tracker.as_point(&spread.set, meter) } else { Ok(None) };
        self.remember(Some((run, set)));
        if let Some((cells, values)) = point? {
            self.remember(None);
            self.points.set(run, &cells, &values);
            self.spreads[run] = None;
        }
        Ok(())
    }

    /// Forgets the states that no run is in, once they outnumber the rest so far that this costs little.
    #[inline]
    pub(super) fn tidy(&mut self, budget: &Budget) -> Answer<()> {
        if self.points.is_cluttered() {
            self.points.rescale(&self.tracker.subject, self.tracker.parts, 1, 1);
        }
        if self.tracker.known_states() > REMEMBERED_STATES + 4 * (self.kept_states + self.len()) {
            self.rescale_zones(1, 1, budget)?;
        }
        Ok(())
    }

    #[cold]
    fn rescale_zones(&mut self, slack: Ticks, factor: Ticks, budget: &Budget) -> Answer<()> {
        self.recent = None;
        let sets = self.spreads.iter_mut().flatten().map(|spread| &mut spread.set);
        self.tracker.rescale(sets.chain([&mut self.starts]).collect(), slack, factor, &Meter::new(budget))?;
        self.kept_states = self.tracker.known_states();
        Ok(())
    }

    /// The time in ticks, which must not be before the run's present.
    #[inline]
    pub(super) fn ticks_for(&mut self, run: usize, time: Time, budget: &Budget) -> Answer<Ticks> {
        let ticks = self.ticks(time, budget)?;
        if ticks < self.points.present(run) { Err(unreadable_time()) } else { Ok(ticks) }
    }

    /// The time in ticks, after making them fine enough for it.
    #[inline]
    pub(super) fn ticks(&mut self, time: Time, budget: &Budget) -> Answer<Ticks> {
        let ((numerator, denominator), (known, ticks, most)) = (time.unreduced(), self.divisor);
        if denominator == known && numerator <= most {
            return Ok((numerator * ticks).cast_signed());
        }
        self.ticks_of_another_fraction(time, budget)
    }

    #[inline(never)]
    fn ticks_of_another_fraction(&mut self, time: Time, budget: &Budget) -> Answer<Ticks> {
        // Decimals settle on one scale as they are written, which spares every later one its reduction.
        if let Some(ticks) = self.fit(time.unreduced(), 1, budget)? {
            return Ok(ticks);
        }
        if let Some(ticks) = self.fit(time.parts(), 1, budget)? {
            return Ok(ticks);
        }
        let slack = self.slack(budget)?;
        self.fit(time.parts(), slack, budget)?.ok_or_else(|| {
            NoAnswer::Unsupported(format!("the time {time} is too large or too fine to follow exactly"))
        })
    }

    /// Counts the fraction, in ticks that are made `slack` times coarser and then as fine as it needs.
    /// `None` if something would not fit then.
    fn fit(&mut self, fraction: (u128, u128), slack: Ticks, budget: &Budget) -> Answer<Option<Ticks>> {
        let (Ok(numerator), Ok(denominator)) = (Ticks::try_from(fraction.0), Ticks::try_from(fraction.1))
        else {
            return Ok(None);
        };
        let limit = self.limit;
        let times = |left: Ticks, right: Ticks| left.checked_mul(right).filter(|&product| product < limit);
        let coarse = self.tracker.parts / slack;
        let factor = if coarse % denominator == 0 { 1 } else { denominator / denominator.gcd(&coarse) };
        let Some(parts) = times(coarse, factor) else { return Ok(None) };
        let each = parts / denominator;
        let Some(ticks) = times(numerator, each) else { return Ok(None) };
        if (slack, factor) != (1, 1) {
            let largest = Ticks::from(self.tracker.subject.extent.largest) + 1;
            let latest = || (0..self.len()).map(|run| self.points.present(run)).max().unwrap_or(0);
            if times(parts, largest).is_none() || times(latest() / slack, factor).is_none() {
                return Ok(None);
            }
            self.rescale_zones(slack, factor, budget)?;
            self.points.rescale(&self.tracker.subject, parts, slack, factor);
        }
        self.divisor = (fraction.1, each.unsigned_abs(), ((limit - 1) / each).unsigned_abs());
        Ok(Some(ticks))
    }

    /// The most ticks that can be counted as one. Ever new denominators would outgrow any scale, so every run
    /// becomes zones, which forget the values that no longer matter.
    #[cold]
    fn slack(&mut self, budget: &Budget) -> Answer<Ticks> {
        let mut slack = self.tracker.parts;
        for run in 0..self.len() {
            let (meter, present, mut set) =
                (&Meter::new(budget), self.points.present(run), Packed::default());
            let own = self.with_zones(run, meter, |tracker, zones| {
                tracker.pack(zones, &mut set);
                tracker.slack(zones, meter)
            })?;
            slack = slack.gcd(&own).gcd(&present);
            self.points.leave(run, present);
            self.spreads[run] = Some(Box::new(Spread { set, actions: 0 }));
        }
        Ok(slack)
    }
}

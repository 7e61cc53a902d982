//! Reading a timed word action by action, with exact times and in bounded memory.

mod silence;
mod tracker;

use num_integer::Integer;
use silence::{Progress, Silence};
use tracker::{Configurations, Elapsed, Horizon, Ticks, Tracker};

use super::bound::Bound;
use super::build::SystemGraph;
use super::signature::never_reached;
use crate::budget::Meter;
use crate::reading::{Deadline, NEVER, Reader, Sequel, Timetable, Window, unreadable_time, upper_end};
use crate::{ActionId, Answer, Budget, Expectation, NoAnswer, System, Time};

/// How many nodes [`Reader::expected`] looks at past the time that it is asked about.
const EXPECTATION_NODES: usize = 4000;

/// Times stay this far below the largest bound, which leaves room for sums of them.
const HEADROOM: usize = 2000;

/// How many windows of one action it reports.
const WINDOWS_PER_ACTION: usize = 4;

/// Each call has the whole budget of states and memory, because nothing piles up between calls.
pub(crate) struct TimedReader<'a> {
    tracker: Tracker<'a>,
    budget: Budget<'a>,
    current: Configurations,
    /// The time of the last action.
    present: Ticks,
}

impl<'a> TimedReader<'a> {
    pub(crate) fn new(system: &'a System, budget: &Budget<'a>) -> Answer<Self> {
        let subject = SystemGraph::new(system, None, &[], budget)?;
        let (tracker, current) = Tracker::new(subject, &Meter::new(budget))?;
        Ok(TimedReader { tracker, budget: *budget, current, present: 0 })
    }
}

impl Reader for TimedReader<'_> {
    fn step(&mut self, action: usize, time: Time) -> Answer<bool> {
        let meter = &Meter::new(&self.budget);
        let wait = self.wait_until(time, meter)?;
        let (tracker, action) = (&mut self.tracker, Some(ActionId::new(action)));
        let mut next = if tracker.subject.has_silent_steps {
            let stage = Silence::last_stage(tracker, &self.current, wait, meter)?;
            let next = tracker.cross(&stage.set, stage.length, action, meter)?;
            tracker.recycle(stage.set);
            next
        } else {
            tracker.cross(&self.current, wait, action, meter)?
        };
        let possible = next.len() > 0;
        if possible {
            std::mem::swap(&mut self.current, &mut next);
            self.present += wait;
        }
        self.tracker.recycle(next);
        if self.tracker.is_cluttered(&self.current) {
            self.tracker.rescale(&mut self.current, 1, 1, meter)?;
        }
        Ok(possible)
    }

    fn looks_ahead(&self) -> bool {
        false
    }

    fn met_fault(&self) -> bool {
        self.tracker.subject.meter.met_fault.get()
    }

    fn is_accepting(&mut self) -> Answer<bool> {
        let meter = &Meter::new(&self.budget);
        let mut set = self.tracker.copy(&self.current, meter)?;
        // Looks now and then, so as not to explore all of a large silent part first.
        let (mut max_nodes, mut closed) = (set.len(), false);
        let accepting = loop {
            let accepting = self.tracker.any_accepts(&set);
            if accepting || closed {
                break accepting;
            }
            max_nodes *= 8;
            closed = self
                .tracker
                .close(&mut set, Horizon::Timeless, meter, |node, _| node >= max_nodes)?
                .is_none();
        };
        self.tracker.recycle(set);
        Ok(accepting)
    }

    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>> {
        let meter = &Meter::new(&self.budget);
        let around = around.map_or(Ok(0), |time| self.ticks(time, meter))?.max(self.present);
        let mut timetable = Timetable::new(self.tracker.subject.actions.len());
        let sequel = self.scan(around, &mut timetable, meter)?;
        let (around, parts) = (half_step(around), self.tracker.parts.unsigned_abs());
        let mut expectations = Vec::new();
        for (action, windows) in self.tracker.subject.actions.iter().zip(timetable.finish(sequel, around)?) {
            let begun = windows.partition_point(|window| window.0 <= around + 1);
            let first = begun
                .saturating_sub(WINDOWS_PER_ACTION / 2)
                .min(windows.len().saturating_sub(WINDOWS_PER_ACTION));
            let nearest = windows[first..].iter().take(WINDOWS_PER_ACTION);
            expectations.extend(nearest.map(|&window| Expectation::new(action, window, sequel, parts)));
        }
        Ok(expectations)
    }

    fn deadline_before(&mut self, time: Time) -> Answer<Option<Deadline>> {
        let meter = &Meter::new(&self.budget);
        let wait = self.wait_until(time, meter)?;
        let stage = Silence::last_stage(&mut self.tracker, &self.current, wait, meter)?;
        let reach = self.tracker.reach(&stage.set, meter)?.unwrap_or(Ticks::AT_MOST_ZERO);
        self.tracker.recycle(stage.set);
        let (_, last) = window(self.present + wait - stage.length, (Ticks::AT_MOST_ZERO, reach));
        Ok((last < half_step(self.present + wait))
            .then(|| upper_end(last, self.tracker.parts.unsigned_abs())))
    }
}

fn half_step(ticks: Ticks) -> u128 {
    2 * ticks.unsigned_abs()
}

/// The instants at which the time elapsed since `start` is within the bounds.
fn window(start: Ticks, (earliest, latest): Elapsed) -> Window {
    let first = half_step(start - earliest.constant()) + u128::from(earliest.is_strict());
    if latest == Ticks::INFINITE {
        return (first, NEVER);
    }
    (first, half_step(start + latest.constant()) - u128::from(latest.is_strict()))
}

impl TimedReader<'_> {
    /// Follows the silence from the present until it repeats or ends, or is well past `around`.
    fn scan(&mut self, around: Ticks, timetable: &mut Timetable, meter: &Meter) -> Answer<Sequel> {
        let limit = self.limit();
        let (tracker, mut start) = (&mut self.tracker, self.present);
        if !tracker.subject.has_silent_steps {
            let add = |action: ActionId, elapsed| timetable.add(action.index(), window(start, elapsed));
            return tracker.windows(&self.current, meter, add).map(|()| Sequel::Nothing);
        }
        let mut silence = Silence::new(&self.current, (around - start).max(tracker.parts));
        let mut nodes_past = 0;
        let sequel = loop {
            let stage = silence.stage(tracker, limit, meter)?;
            let end = half_step(start + stage.length);
            tracker.windows(&stage.set, meter, |action, elapsed| {
                let (first, last) = window(start, elapsed);
                if first <= end {
                    timetable.add(action.index(), (first, last.min(end)));
                }
            })?;
            let progress = silence.pass(tracker, &stage, meter)?;
            nodes_past += if start >= around { stage.set.len() } else { 0 };
            start += stage.length;
            tracker.recycle(stage.set);
            match progress {
                Progress::Stuck => break Sequel::Nothing,
                Progress::Repeated(period) => {
                    break Sequel::Rounds { from: half_step(start - period), period: half_step(period) };
                }
                Progress::New if nodes_past > EXPECTATION_NODES || start > 8 * limit => {
                    break Sequel::Unknown(end);
                }
                Progress::New => {}
            }
        };
        silence.end(tracker);
        Ok(sequel)
    }

    /// No time or constant counts this many ticks.
    fn limit(&self) -> Ticks {
        never_reached::<Ticks>() / (2 * (self.tracker.subject.extent.clocks + HEADROOM) as Ticks)
    }

    /// The ticks from the present to `time`.
    fn wait_until(&mut self, time: Time, meter: &Meter) -> Answer<Ticks> {
        let ticks = self.ticks(time, meter)?;
        if ticks < self.present { Err(unreadable_time()) } else { Ok(ticks - self.present) }
    }

    /// The time in ticks, after making them fine enough for it.
    fn ticks(&mut self, time: Time, meter: &Meter) -> Answer<Ticks> {
        let too_fine =
            || NoAnswer::Unsupported(format!("the time {time} is too large or too fine to follow exactly"));
        let (extent, limit) = (self.tracker.subject.extent, self.limit());
        let fitting = |value: Option<Ticks>| value.filter(|&value| value < limit).ok_or_else(too_fine);
        let (numerator, denominator) = time.parts();
        let (numerator, denominator) =
            (fitting(numerator.try_into().ok())?, fitting(denominator.try_into().ok())?);
        if self.tracker.parts % denominator != 0 {
            // Decimals settle on one scale, which is kept. Ever new denominators would outgrow it.
            let slack = match self.tracker.parts > 1 << 32 {
                true => self.tracker.slack(&self.current, meter)?.gcd(&self.present),
                false => 1,
            };
            let factor = denominator / denominator.gcd(&(self.tracker.parts / slack));
            let parts = fitting((self.tracker.parts / slack).checked_mul(factor))?;
            fitting(parts.checked_mul(Ticks::from(extent.largest) + 1))?;
            let present = fitting((self.present / slack).checked_mul(factor))?;
            self.tracker.rescale(&mut self.current, slack, factor, meter)?;
            self.present = present;
        }
        fitting(numerator.checked_mul(self.tracker.parts / denominator))
    }
}

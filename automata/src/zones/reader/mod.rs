//! Reading a timed word action by action, with exact times and in bounded memory.

mod points;
mod runs;
mod silence;
mod table;
mod tracker;

use points::Branches;
use runs::Runs;
use silence::{Progress, Silence};
use tracker::{Configurations, Elapsed, Horizon, Ticks, Tracker};

use super::bound::Bound;
use super::build::SystemGraph;
use crate::budget::Meter;
use crate::reading::{Deadline, NEVER, Reader, Sequel, Timetable, Window, upper_end};
use crate::{ActionId, Answer, Budget, Expectation, System, Time};

/// How many nodes [`Reader::expected`] looks at past the time that it is asked about.
const EXPECTATION_NODES: usize = 4000;

/// How many windows of one action it reports.
const WINDOWS_PER_ACTION: usize = 4;

/// Each call has the whole budget of states and memory, because nothing piles up between calls.
pub(crate) struct TimedReader<'a> {
    runs: Runs<'a>,
    selected: usize,
    budget: Budget<'a>,
    /// Some operand is an integer-reset machine, which meets each fault only once.
    has_machine: bool,
}

impl<'a> TimedReader<'a> {
    pub(crate) fn new(system: &'a System, budget: &Budget<'a>) -> Answer<Self> {
        let runs = Runs::new(SystemGraph::new(system, None, &[], budget)?, budget)?;
        Ok(TimedReader {
            runs,
            selected: 0,
            budget: *budget,
            has_machine: system.has_part(&System::is_integer_reset),
        })
    }

    /// The time of the last action.
    fn present(&self) -> Ticks {
        self.runs.points.present(self.selected)
    }

    #[inline]
    fn end_at(&self, last: u128) -> Deadline {
        upper_end(last, self.runs.tracker.parts.unsigned_abs())
    }

    #[inline(never)]
    fn step_in_zones(&mut self, action: usize, time: Ticks) -> Answer<bool> {
        let (meter, action, wait) =
            (&Meter::new(&self.budget), Some(ActionId::new(action)), time - self.present());
        let next = self.runs.with_zones(self.selected, meter, |tracker, current| {
            if !tracker.subject.has_silent_steps {
                return tracker.cross(current, wait, action, meter);
            }
            let stage = Silence::last_stage(tracker, current, wait, meter)?;
            let next = tracker.cross(&stage.set, stage.length, action, meter);
            tracker.recycle(stage.set);
            next
        })?;
        if next.len() == 0 {
            self.runs.tracker.recycle(next);
            return Ok(false);
        }
        self.runs.replace(self.selected, next, time, meter).map(|()| true)
    }

    #[inline(never)]
    fn assured_wait_in_zones(&mut self) -> Answer<Deadline> {
        let meter = &Meter::new(&self.budget);
        let reach = self.runs.with_zones(self.selected, meter, |tracker, set| tracker.reach(set, meter))?;
        Ok(self.end_at(last_instant(self.present(), reach)))
    }

    fn deadline_before_tick(&mut self, time: Ticks) -> Answer<Option<Deadline>> {
        self.runs.tidy(&self.budget)?;
        let Runs { points, tracker, .. } = &mut self.runs;
        if points.has(self.selected)
            && let Ok(last) = points.wait(&tracker.subject, self.selected, time, |_, _, _| Ok(()))?
        {
            return Ok(last.map(|last| self.end_at(last.unsigned_abs())));
        }
        let (meter, wait) = (&Meter::new(&self.budget), time - self.present());
        let last = self.runs.with_zones(self.selected, meter, |tracker, current| {
            let stage = Silence::last_stage(tracker, current, wait, meter)?;
            let reach = tracker.reach(&stage.set, meter)?;
            tracker.recycle(stage.set);
            Ok(last_instant(time - stage.length, reach))
        })?;
        Ok((last < half_step(time)).then(|| self.end_at(last)))
    }
}

impl Reader for TimedReader<'_> {
    fn start_run(&mut self, time: Time) -> Answer<()> {
        let present = self.runs.ticks(time, &self.budget)?;
        self.selected = self.runs.len();
        self.runs.start(present);
        Ok(())
    }

    fn copy_run(&mut self) {
        self.runs.push_copy(self.selected);
        self.selected = self.runs.len() - 1;
    }

    fn pop_run(&mut self) {
        self.runs.pop();
    }

    fn end_run(&mut self) {
        self.runs.end(self.selected);
    }

    fn selected(&mut self) -> &mut usize {
        &mut self.selected
    }

    fn latest(&self) -> Time {
        Time::fraction(self.present().unsigned_abs(), self.runs.tracker.parts.unsigned_abs())
            .unwrap_or_default()
    }

    #[inline]
    fn step(&mut self, action: usize, time: Time) -> Answer<bool> {
        self.runs.tidy(&self.budget)?;
        let time = self.runs.ticks_for(self.selected, time, &self.budget)?;
        let Runs { points, tracker, .. } = &mut self.runs;
        if !points.has(self.selected) {
            return self.step_in_zones(action, time);
        }
        match points.step(&tracker.subject, self.selected, action as u32, time)? {
            Ok(is_taken) => Ok(is_taken),
            Err(Branches) => self.step_in_zones(action, time),
        }
    }

    fn looks_ahead(&self) -> bool {
        false
    }

    fn met_fault(&self) -> bool {
        self.runs.tracker.subject.meter.met_fault.get()
    }

    fn take_back_fault(&mut self) -> bool {
        !self.has_machine && self.runs.tracker.subject.meter.met_fault.take()
    }

    fn is_accepting(&mut self) -> Answer<bool> {
        let Runs { points, tracker, .. } = &self.runs;
        if points.has(self.selected) {
            let accepts = tracker.subject.graph.is_accepting(&points.get(self.selected).0);
            if accepts || !tracker.subject.has_silent_steps {
                return Ok(accepts);
            }
        }
        let meter = &Meter::new(&self.budget);
        self.runs.with_zones(self.selected, meter, |tracker, current| {
            let mut set = tracker.copy(current, meter)?;
            // Looks now and then, so as not to explore all of a large silent part first.
            let (mut max_nodes, mut closed) = (set.len(), false);
            let accepting = loop {
                let accepting = tracker.any_accepts(&set);
                if accepting || closed {
                    break accepting;
                }
                max_nodes *= 8;
                closed =
                    tracker.close(&mut set, Horizon::Timeless, meter, |node, _| node >= max_nodes)?.is_none();
            };
            tracker.recycle(set);
            Ok(accepting)
        })
    }

    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>> {
        self.runs.tidy(&self.budget)?;
        let around = around.map_or(Ok(0), |time| self.runs.ticks(time, &self.budget))?;
        let (meter, present, limit) = (&Meter::new(&self.budget), self.present(), self.runs.limit);
        let (around, mut timetable) =
            (around.max(present), Timetable::new(self.runs.tracker.subject.actions.len()));
        let Runs { points, tracker, .. } = &mut self.runs;
        let is_listed = points.has(self.selected)
            && points.list_windows(&tracker.subject, self.selected, &mut timetable)?;
        let sequel = match is_listed {
            true => Sequel::Nothing,
            false => self.runs.with_zones(self.selected, meter, |tracker, current| {
                scan(tracker, current, [present, around, limit], &mut timetable, meter)
            })?,
        };
        let tracker = &self.runs.tracker;
        let (around, parts) = (half_step(around), tracker.parts.unsigned_abs());
        let mut expectations = Vec::new();
        for (action, windows) in tracker.subject.actions.iter().zip(timetable.finish(sequel, around)?) {
            let begun = windows.partition_point(|window| window.0 <= around + 1);
            let first = begun
                .saturating_sub(WINDOWS_PER_ACTION / 2)
                .min(windows.len().saturating_sub(WINDOWS_PER_ACTION));
            let nearest = windows[first..].iter().take(WINDOWS_PER_ACTION);
            expectations.extend(nearest.map(|&window| Expectation::new(action, window, sequel, parts)));
        }
        Ok(expectations)
    }

    #[inline]
    fn assured_wait(&mut self) -> Answer<Deadline> {
        let Runs { points, tracker, .. } = &mut self.runs;
        if !points.has(self.selected) {
            return self.assured_wait_in_zones();
        }
        let last = points.last_instant(&tracker.subject, self.selected)?;
        Ok(self.end_at(last))
    }

    fn deadline_before(&mut self, time: Time) -> Answer<Option<Deadline>> {
        let time = self.runs.ticks_for(self.selected, time, &self.budget)?;
        self.deadline_before_tick(time)
    }

    fn deadline(&mut self) -> Answer<Option<Deadline>> {
        self.deadline_before_tick(2 * self.runs.limit)
    }
}

/// The last half step of a wait from `start`, where `reach` bounds the time that elapses.
fn last_instant(start: Ticks, reach: Option<Ticks>) -> u128 {
    window(start, (Ticks::AT_MOST_ZERO, reach.unwrap_or(Ticks::AT_MOST_ZERO))).1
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

/// Follows the silence from the present until it repeats or ends, or is well past `around`.
fn scan(
    tracker: &mut Tracker,
    current: &Configurations,
    [mut start, around, limit]: [Ticks; 3],
    timetable: &mut Timetable,
    meter: &Meter,
) -> Answer<Sequel> {
    if !tracker.subject.has_silent_steps {
        let add = |action: ActionId, elapsed| timetable.add(action.index(), window(start, elapsed));
        return tracker.windows(current, meter, add).map(|()| Sequel::Nothing);
    }
    let mut silence = Silence::new(current, (around - start).max(tracker.parts));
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

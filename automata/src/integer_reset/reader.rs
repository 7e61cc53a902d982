//! Reading a word with the subset construction, built only as far as the word leads.

use std::ops::Bound;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::integer_reset::machine::{
    Action, Cached, FOREVER, Half, Machine, Move, Prospects, Purpose, State, Subsets, slot,
};
use crate::integer_reset::machines::Machines;
use crate::reading::{Deadline, Expectation, NEVER, Reader, Sequel, Timetable, unreadable_time, upper_end};
use crate::{Answer, Budget, NoAnswer, System, Time};

/// When this many sets are known they are forgotten, so that memory does not grow with the word.
const REMEMBERED_SETS: usize = 1 << 16;
/// Past this many states for one question, the reader stops asking whether acceptance is possible.
const LOOK_AHEAD_STATES: usize = 200_000;
/// How many ticks to look for expected actions, past the time that is asked about.
const EXPECTATION_TICKS: usize = 4096;

/// How many ticks are followed to learn how long a set can surely wait.
const ASSURED_TICKS: usize = 64;

/// Far enough below the largest number that adding ticks cannot wrap.
const LAST_HALF_STEP: u128 = u128::MAX / 4 * 3;

/// A state, and the time of its `n = 0` in half steps since the run's origin.
#[derive(Clone, Copy)]
struct Position {
    state: State,
    base: u128,
}

#[derive(Clone, Copy)]
struct Run {
    position: Position,
    /// When it started. Its integer instants count from there.
    origin: Time,
    /// The time of its last action.
    now: Time,
}

impl Run {
    /// Any time of 38 digits fits.
    #[inline]
    fn half_steps(&self, time: Time) -> Answer<u128> {
        let steps = time.since(self.origin).and_then(Time::half_steps);
        steps.filter(|&steps| steps < LAST_HALF_STEP).ok_or_else(unreadable_time)
    }

    /// The half step of a time that the run has not passed.
    #[inline]
    fn instant(&self, time: Time) -> Answer<u128> {
        Some(self.half_steps(time)?)
            .filter(|&instant| instant >= self.position.base)
            .ok_or_else(unreadable_time)
    }

    /// An end that is a whole number of units since the origin, as a time. No log reaches one that does not fit.
    #[inline]
    fn place(&self, end: Bound<Time>) -> Bound<Time> {
        let place = |units: Time| self.origin.later_by(units.unreduced().0);
        match end {
            Bound::Included(units) => place(units).map_or(Bound::Unbounded, Bound::Included),
            Bound::Excluded(units) => place(units).map_or(Bound::Unbounded, Bound::Excluded),
            Bound::Unbounded => Bound::Unbounded,
        }
    }
}

pub(crate) struct IntegerResetReader<'a> {
    sets: Cached<'a, Subsets<'a>>,
    /// The meter of the automata behind the sets, which outlives [`forget`](Self::forget).
    inner_meter: Rc<Meter<'a>>,
    budget: Budget<'a>,
    alphabet: Vec<String>,
    initial: State,
    runs: Vec<Run>,
    selected: usize,
    /// `None` if it does not look ahead.
    prospects: Option<Prospects>,
    /// For each set, an `n` up to which it is known to be hopeful.
    hopeful_until: Vec<Option<Half>>,
    /// For each set, an `n` up to which it is known to be able to wait, with ticks not setting `n` back.
    waits_until: Vec<Option<Half>>,
}

impl<'a> IntegerResetReader<'a> {
    pub(crate) fn new(system: &'a System, looks_ahead: bool, budget: &Budget<'a>) -> Answer<Self> {
        let mut machines = Machines::for_a_question_on(system, budget);
        let mut sets = machines.subsets(system, Purpose::Observe { alphabet: Vec::new(), negated: false })?;
        let initial = sets.initial()?[0];
        let mut reader = IntegerResetReader {
            sets: Cached::new(Box::new(sets), &machines.meter),
            inner_meter: machines.meter.clone(),
            budget: *budget,
            alphabet: system.alphabet(),
            initial,
            runs: Vec::new(),
            selected: 0,
            prospects: looks_ahead.then(|| Prospects::within(LOOK_AHEAD_STATES.min(budget.max_states / 16))),
            hopeful_until: Vec::new(),
            waits_until: Vec::new(),
        };
        reader.forget();
        Ok(reader)
    }

    /// Drops every set that no run is in, and with them what they cost.
    #[cold]
    fn forget(&mut self) {
        self.sets.meter = Rc::new(Meter::new(&self.budget));
        let kept = self.runs.iter_mut().map(|run| &mut run.position.state).chain([&mut self.initial]);
        self.sets.machine.forget_all_but(kept, &self.sets.meter);
        self.sets.clear();
        self.hopeful_until.clear();
        self.waits_until.clear();
    }

    #[inline]
    fn tidy(&mut self) {
        let remembered = REMEMBERED_SETS.min(self.budget.max_states / 4);
        if self.sets.machine.len() + 2 > remembered + 2 * self.runs.len() {
            self.forget();
        }
    }

    #[inline(always)]
    fn tick(&mut self, from: Position) -> Answer<Option<Position>> {
        let tick = self.sets.row(from.state)?.silent().first();
        Ok(tick.map(|tick| Position { state: tick.target, base: from.base + u128::from(tick.span.first) }))
    }

    /// Takes the ticks up to `time`. Whole rounds of a cycle are skipped, by Brent's method.
    fn wait(&mut self, mut position: Position, time: u128) -> Answer<Position> {
        let (mut mark, mut ticks) = (position, 0u64);
        while let Some(next) = self.tick(position)?.filter(|next| next.base <= time) {
            self.sets.meter.work(1)?;
            position = next;
            if position.state == mark.state {
                let period = position.base - mark.base;
                position.base += (time - position.base) / period * period;
            }
            ticks += 1;
            if ticks.is_power_of_two() || position.state == mark.state {
                mark = position;
            }
        }
        Ok(position)
    }

    /// If acceptance is possible from the set at `n = from`, an `n` up to which it stays so.
    #[inline]
    fn can_accept_until(&mut self, state: State, from: Half) -> Answer<Option<Half>> {
        match self.hopeful_until.get(state as usize) {
            Some(&known) if known >= Some(from) && self.prospects.is_some() => Ok(known),
            _ => self.look_for_hope(state, from),
        }
    }

    fn look_for_hope(&mut self, state: State, from: Half) -> Answer<Option<Half>> {
        let Some(prospects) = &mut self.prospects else { return Ok(Some(FOREVER)) };
        let known = slot(&mut self.hopeful_until, state, None);
        let sets = &mut *self.sets.machine;
        for index in 0..sets.members(state).len() {
            if *known >= Some(from) {
                break;
            }
            let member = sets.members(state)[index];
            let limit = sets.inner.row(member)?.limit;
            match prospects.can_accept_until(&mut sets.inner, member, from) {
                Ok(until) => *known = until.map(|until| until.min(limit)).max(*known),
                Err(NoAnswer::OutOfStates(_)) => {
                    self.prospects = None;
                    return Ok(Some(FOREVER));
                }
                Err(other) => return Err(other),
            }
        }
        Ok(known.filter(|&until| until >= from))
    }

    /// The last `n` from `first` on at which the move leaves acceptance possible.
    fn last_hopeful(&mut self, step: Move, first: Half) -> Answer<Option<Half>> {
        if step.resets {
            return Ok(self.can_accept_until(step.target, 0)?.map(|_| first));
        }
        let mut last = None;
        while last < Some(step.span.last) {
            let Some(until) = self.can_accept_until(step.target, last.map_or(first, |last| last + 1))? else {
                break;
            };
            last = Some(until.min(step.span.last));
        }
        Ok(last)
    }

    /// Follows the silence from `now` until it repeats or stops ticking, or is well past `around`.
    fn scan(&mut self, now: u128, around: u128, timetable: &mut Timetable) -> Answer<Sequel> {
        let (mut position, mut visits, mut ticks_past) =
            (self.runs[self.selected].position, FxHashMap::default(), 0);
        while ticks_past < EXPECTATION_TICKS {
            self.sets.meter.work(1)?;
            // A round that began before `now` is seen only in part.
            if position.base >= now
                && let Some(from) = visits.insert(position.state, position.base)
            {
                return Ok(Sequel::Rounds { from, period: position.base - from });
            }
            let moves = self.sets.row(position.state)?.visible().to_vec();
            let first = elapsed(position, now.max(position.base));
            for step in moves.iter().filter_map(|step| step.not_before(first)) {
                let Some(last) = self.last_hopeful(step, step.span.first)? else { continue };
                let window = (absolute(position, step.span.first).max(now), absolute(position, last));
                timetable.add(step.action as usize, window);
            }
            let Some(next) = self.tick(position)? else { return Ok(Sequel::Nothing) };
            position = next;
            ticks_past += usize::from(position.base > around);
        }
        Ok(Sequel::Unknown(position.base - 1))
    }

    /// The last `n` that some run lasts to, from a set that is entered at `entry` and never ticks.
    fn last_instant(&mut self, state: State, entry: Half) -> Answer<Half> {
        let sets = &mut *self.sets.machine;
        let mut pending: Vec<_> = sets.members(state).iter().map(|&member| (member, entry)).collect();
        let (mut entries, mut last) = (FxHashMap::default(), entry);
        while let Some((member, entry)) = pending.pop() {
            let earliest = entries.entry(member).or_insert(FOREVER);
            if entry < *earliest {
                *earliest = entry;
                self.sets.meter.work(1)?;
                let row = sets.inner.row(member)?;
                last = last.max(row.limit);
                let steps = row.silent().iter().filter_map(|step| step.not_before(entry));
                pending.extend(steps.map(|step| (step.target, step.entry())));
            }
        }
        Ok(last)
    }

    /// Follows a few ticks from the set. They may come round, or lead to a set whose members tell the rest.
    #[cold]
    fn look_for_wait(&mut self, state: State) -> Answer<Half> {
        let (mut position, mut visited) = (Position { state, base: 0 }, Vec::new());
        let last = loop {
            if visited.contains(&position.state) {
                break NEVER;
            } else if visited.len() == ASSURED_TICKS {
                break position.base;
            }
            visited.push(position.state);
            let Some(next) = self.tick(position)? else {
                let (sets, mut limit) = (&mut *self.sets.machine, 0);
                for index in 0..sets.members(position.state).len() {
                    limit = limit.max(sets.inner.row(sets.members(position.state)[index])?.limit);
                }
                break absolute(position, limit);
            };
            position = next;
        };
        Ok(*slot(&mut self.waits_until, state, None).insert(Half::try_from(last).unwrap_or(FOREVER)))
    }

    fn deadline_before_instant(&mut self, instant: u128) -> Answer<Option<Deadline>> {
        self.tidy();
        let run = self.runs[self.selected];
        let position = self.wait(run.position, instant)?;
        if self.tick(position)?.is_some() {
            return Ok(None);
        }
        let entry = elapsed(position, run.half_steps(run.now)?.max(position.base));
        let last = absolute(position, self.last_instant(position.state, entry)?);
        Ok((last < instant).then(|| run.place(upper_end(last, 1))))
    }
}

fn absolute(position: Position, n: Half) -> u128 {
    if n == FOREVER { NEVER } else { position.base + u128::from(n) }
}

/// `n` at an absolute time. All values past the largest constant behave alike.
fn elapsed(position: Position, time: u128) -> Half {
    Half::try_from(time - position.base).unwrap_or(FOREVER).min(FOREVER - 1)
}

impl Reader for IntegerResetReader<'_> {
    fn start_run(&mut self, time: Time) -> Answer<()> {
        self.selected = self.runs.len();
        self.runs.push(Run { position: Position { state: self.initial, base: 0 }, origin: time, now: time });
        Ok(())
    }

    fn copy_run(&mut self) {
        self.runs.push(self.runs[self.selected]);
        self.selected = self.runs.len() - 1;
    }

    fn pop_run(&mut self) {
        self.runs.pop();
    }

    fn end_run(&mut self) {
        self.runs[self.selected].position.state = self.initial;
    }

    fn selected(&mut self) -> &mut usize {
        &mut self.selected
    }

    fn latest(&self) -> Time {
        self.runs[self.selected].now
    }

    #[inline]
    fn step(&mut self, action: usize, time: Time) -> Answer<bool> {
        self.tidy();
        self.sets.meter.work(1)?;
        let run = &self.runs[self.selected];
        let instant = run.instant(time)?;
        let position = self.wait(run.position, instant)?;
        let n = elapsed(position, instant);
        let moves = self.sets.row(position.state)?.on(action as Action);
        let candidate = moves.get(moves.partition_point(|step| step.span.last < n));
        let Some(&step) = candidate.filter(|step| step.span.contains(n)) else { return Ok(false) };
        if self.can_accept_until(step.target, if step.resets { 0 } else { n })?.is_none() {
            return Ok(false);
        }
        let run = &mut self.runs[self.selected];
        run.position =
            Position { state: step.target, base: if step.resets { instant } else { position.base } };
        run.now = time;
        Ok(true)
    }

    fn is_accepting(&mut self) -> Answer<bool> {
        Ok(self.sets.machine.is_accepting(self.runs[self.selected].position.state))
    }

    fn looks_ahead(&self) -> bool {
        self.prospects.is_some()
    }

    fn met_fault(&self) -> bool {
        self.inner_meter.met_fault.get()
    }

    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>> {
        let run = self.runs[self.selected];
        let now = run.half_steps(run.now)?;
        let around = around.map_or(Ok(now), |time| run.half_steps(time))?.max(now);
        let mut timetable = Timetable::new(self.alphabet.len());
        let sequel = self.scan(now, around, &mut timetable)?;
        let mut expected = Vec::new();
        for (action, windows) in self.alphabet.iter().zip(timetable.finish(sequel, around)?) {
            let previous = windows.partition_point(|window| window.1 < around).saturating_sub(1);
            for &window in windows.iter().skip(previous).take(2) {
                let mut expectation = Expectation::new(action, window, sequel, 1);
                expectation.from =
                    if window.0 == now { Bound::Included(run.now) } else { run.place(expectation.from) };
                expectation.until = run.place(expectation.until);
                expected.push(expectation);
            }
        }
        Ok(expected)
    }

    #[inline]
    fn assured_wait(&mut self) -> Answer<Deadline> {
        let position = self.runs[self.selected].position;
        let last = match self.waits_until.get(position.state as usize) {
            Some(&Some(known)) => known,
            _ => self.look_for_wait(position.state)?,
        };
        Ok(self.runs[self.selected].place(upper_end(absolute(position, last), 1)))
    }

    fn deadline_before(&mut self, time: Time) -> Answer<Option<Deadline>> {
        self.deadline_before_instant(self.runs[self.selected].instant(time)?)
    }

    fn deadline(&mut self) -> Answer<Option<Deadline>> {
        self.deadline_before_instant(LAST_HALF_STEP)
    }
}

//! Looking ahead of a run: whether it can still accept, and which actions it allows when.

use std::ops::Bound;

use rustc_hash::FxHashMap;

use super::IntegerResetReader;
use super::run::{absolute, elapsed};
use crate::integer_reset::machine::{FOREVER, Half, Move, State, slot};
use crate::reading::{Expectation, Sequel, Timetable};
use crate::{Answer, NoAnswer, Time};

/// How many ticks to look for expected actions, past the time that is asked about.
const EXPECTATION_TICKS: usize = 4096;

impl IntegerResetReader<'_> {
    /// If acceptance is possible from the set at `n = from`, an `n` up to which it stays so.
    #[inline]
    pub(super) fn can_accept_until(&mut self, state: State, from: Half) -> Answer<Option<Half>> {
        match self.coreachable_until.get(state as usize) {
            Some(&known) if known >= Some(from) && self.prospects.is_some() => Ok(known),
            _ => self.search_for_acceptance(state, from),
        }
    }

    fn search_for_acceptance(&mut self, state: State, from: Half) -> Answer<Option<Half>> {
        let Some(prospects) = &mut self.prospects else { return Ok(Some(FOREVER)) };
        let known = slot(&mut self.coreachable_until, state, None);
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
    fn last_coreachable(&mut self, step: Move, first: Half) -> Answer<Option<Half>> {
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
                let Some(last) = self.last_coreachable(step, step.span.first)? else { continue };
                let window = (absolute(position, step.span.first).max(now), absolute(position, last));
                timetable.add(step.action as usize, window);
            }
            let Some(next) = self.tick(position)? else { return Ok(Sequel::Nothing) };
            position = next;
            ticks_past += usize::from(position.base > around);
        }
        Ok(Sequel::Unknown(position.base - 1))
    }

    pub(super) fn expectations(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>> {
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
}

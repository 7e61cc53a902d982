//! How long a run can wait without an action.

use rustc_hash::FxHashMap;

use super::IntegerResetReader;
use super::run::{Position, absolute, elapsed};
use crate::Answer;
use crate::integer_reset::machine::{FOREVER, Half, State, slot};
use crate::reading::{Deadline, NEVER, upper_end};

/// How many ticks are followed to learn how long a set can surely wait.
const ASSURED_TICKS: usize = 64;

impl IntegerResetReader<'_> {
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
    pub(super) fn look_for_wait(&mut self, state: State) -> Answer<Half> {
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

    pub(super) fn deadline_before_instant(&mut self, instant: u128) -> Answer<Option<Deadline>> {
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

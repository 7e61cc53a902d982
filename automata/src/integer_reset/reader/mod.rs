//! Reading a word with the subset construction, built only as far as the word leads.

mod deadlines;
mod expectations;
mod run;

use std::rc::Rc;

use run::{LAST_HALF_STEP, Position, Run, absolute, elapsed};

use crate::budget::Meter;
use crate::integer_reset::machine::{Action, Cached, Half, Machine, Prospects, Purpose, State, Subsets};
use crate::integer_reset::machines::Machines;
use crate::reading::{Deadline, Expectation, Reader, upper_end};
use crate::{Answer, Budget, System, Time};

/// When this many sets are known they are forgotten, so that memory does not grow with the word.
const REMEMBERED_SETS: usize = 1 << 16;
/// Past this many states for one question, the reader stops asking whether acceptance is possible.
const LOOK_AHEAD_STATES: usize = 200_000;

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
    /// For each set, an `n` up to which acceptance is known to be reachable.
    coreachable_until: Vec<Option<Half>>,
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
            coreachable_until: Vec::new(),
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
        self.coreachable_until.clear();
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

    /// A machine meets a fault only when it first builds the row.
    fn take_back_fault(&mut self) -> bool {
        false
    }

    fn expected(&mut self, around: Option<Time>) -> Answer<Vec<Expectation>> {
        self.expectations(around)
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

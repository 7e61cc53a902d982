//! Runs that are in one known configuration: a discrete state and exact clock values.
//!
//! A deterministic automaton never leaves this form, and a step costs a few comparisons. Nothing is proved
//! beforehand: wherever a run could go two ways, or take a silent step that is no forced tick, it is left as
//! it was for the zones to take over.

use super::table::{ENDLESS, Move, Row, Table};
use super::tracker::Ticks;
use crate::budget::Meter;
use crate::reading::{NEVER, Timetable};
use crate::zones::build::SystemGraph;
use crate::zones::states::StateId;
use crate::{Answer, Budget};

/// In place of the state of a run that is no point.
const ABSENT: StateId = StateId::MAX;

/// How large the table may grow before it is compiled anew, apart from what the runs need.
const REMEMBERED_STATES: usize = 1 << 16;

/// A wait with no more ticks is not worth a look at the clock.
const FREE_TICKS: u64 = 16;

pub(super) struct Points<'a> {
    table: Table,
    budget: Budget<'a>,
    /// By run.
    states: Vec<StateId>,
    /// A valuation for each run. One that is no point still has its present here.
    origins: Vec<Ticks>,
    width: usize,
    /// Valuations for a wait with ticks: the latest, an earlier one, and the one before the action.
    scratch: [Vec<Ticks>; 3],
}

/// The run has more than one future.
pub(super) struct Branches;

/// The last half step of a wait that ends early.
type Waited = Result<Option<Ticks>, Branches>;

impl<'a> Points<'a> {
    pub(super) fn new(subject: &SystemGraph, budget: &Budget<'a>) -> Self {
        let clocks = subject.extent.clocks;
        let (states, origins, scratch) = Default::default();
        let table = Table::new(&*subject.graph, clocks, 1);
        Points { table, budget: *budget, states, origins, width: clocks + 1, scratch }
    }

    /// The state in which every run starts, if there is just one.
    pub(super) fn only_start(&mut self, subject: &SystemGraph, meter: &Meter) -> Answer<Option<Vec<i32>>> {
        let mut starts = Vec::new();
        for cells in subject.graph.initial_states(meter)? {
            if self.table.admits(&*subject.graph, &cells, meter)? {
                starts.push(cells);
            }
        }
        Ok(starts.pop().filter(|_| starts.is_empty()))
    }

    /// Adds a run with every clock at 0. Without `cells` it is no point.
    pub(super) fn push(&mut self, cells: Option<&[i32]>, present: Ticks) {
        self.states.push(cells.map_or(ABSENT, |cells| self.table.states.intern(cells)));
        self.origins.resize(self.origins.len() + self.width, present);
    }

    pub(super) fn push_copy(&mut self, run: usize) {
        self.states.push(self.states[run]);
        self.origins.extend_from_within(run * self.width..(run + 1) * self.width);
    }

    pub(super) fn pop(&mut self) {
        self.states.pop();
        self.origins.truncate(self.states.len() * self.width);
    }

    #[inline]
    pub(super) fn has(&self, run: usize) -> bool {
        self.states[run] != ABSENT
    }

    #[inline]
    pub(super) fn present(&self, run: usize) -> Ticks {
        self.origins[run * self.width]
    }

    /// The run's discrete state, and each clock's value.
    pub(super) fn get(&self, run: usize) -> (Vec<i32>, Vec<Ticks>) {
        let (mut cells, origins) = (Vec::new(), &self.origins[run * self.width..][..self.width]);
        self.table.states.unpack(self.states[run], &mut cells);
        (cells, origins[1..].iter().map(|origin| origins[0] - origin).collect())
    }

    pub(super) fn set(&mut self, run: usize, cells: &[i32], values: &[Ticks]) {
        self.states[run] = self.table.states.intern(cells);
        let (present, origins) = (self.present(run), &mut self.origins[run * self.width + 1..]);
        origins.iter_mut().zip(values).for_each(|(origin, value)| *origin = present - value);
    }

    /// Keeps nothing of the run but a present.
    pub(super) fn leave(&mut self, run: usize, present: Ticks) {
        (self.states[run], self.origins[run * self.width]) = (ABSENT, present);
    }

    #[inline]
    pub(super) fn is_cluttered(&self) -> bool {
        self.table.size() > REMEMBERED_STATES + 8 * self.states.len()
    }

    /// Forgets every state that no run is in, and splits each `slack` ticks into `factor` new ones, of which
    /// `parts` make a time unit.
    #[cold]
    pub(super) fn rescale(&mut self, subject: &SystemGraph, parts: Ticks, slack: Ticks, factor: Ticks) {
        let old = std::mem::replace(&mut self.table, Table::new(&*subject.graph, self.width - 1, parts));
        let mut cells = Vec::new();
        for (state, origins) in self.states.iter_mut().zip(self.origins.chunks_mut(self.width)) {
            let used = if *state == ABSENT { 1 } else { self.width };
            origins[..used].iter_mut().for_each(|origin| *origin = *origin / slack * factor);
            if *state != ABSENT {
                old.states.unpack(*state, &mut cells);
                *state = self.table.states.intern(&cells);
            }
        }
    }

    #[inline]
    fn row(&mut self, subject: &SystemGraph, state: StateId) -> Answer<Row> {
        match self.table.known_row(state) {
            Some(row) => Ok(*row),
            None => self.table.compile(&*subject.graph, state, &Meter::new(&self.budget)),
        }
    }

    /// The last half step until which the run can wait without a silent step.
    #[inline]
    pub(super) fn last_instant(&mut self, subject: &SystemGraph, run: usize) -> Answer<u128> {
        let row = self.row(subject, self.states[run])?;
        Ok(as_instant(self.table.last_instant(&row, &self.origins[run * self.width..][..self.width])))
    }

    /// Enters when each action is possible, unless that takes zones.
    pub(super) fn list_windows(
        &mut self,
        subject: &SystemGraph,
        run: usize,
        timetable: &mut Timetable,
    ) -> Answer<bool> {
        let row = self.row(subject, self.states[run])?;
        let Some(moves) = self.table.plain_moves(&row) else { return Ok(false) };
        let origins = &self.origins[run * self.width..][..self.width];
        let limit = self.table.last_instant(&row, origins);
        for step in moves.iter().filter(|step| step.target.is_some()) {
            if let Some((first, last)) = self.table.window(step, origins, limit) {
                timetable.add(step.action as usize, (first.unsigned_abs(), as_instant(last)));
            }
        }
        Ok(true)
    }

    /// Whether the action is possible at `time`. If it is not, the run stays as it was.
    #[inline]
    pub(super) fn step(
        &mut self,
        subject: &SystemGraph,
        run: usize,
        action: u32,
        time: Ticks,
    ) -> Answer<Result<bool, Branches>> {
        let row = self.row(subject, self.states[run])?;
        if row.has_silent_moves() {
            return self.step_after_ticks(subject, run, action, time);
        }
        let (table, origins) = (&self.table, &mut self.origins[run * self.width..][..self.width]);
        if table.last_instant(&row, origins) < 2 * time {
            return Ok(Ok(false));
        }
        let present = std::mem::replace(&mut origins[0], time);
        let chosen = only_enabled(table, subject, table.moves_on(&row, action), origins);
        let Ok(Some((step, target))) = chosen else {
            origins[0] = present;
            return Ok(chosen.map(|_| false));
        };
        table.reset(step, origins);
        self.states[run] = target;
        Ok(Ok(true))
    }

    /// At the instant of a tick, the action may come before it or after it.
    #[inline(never)]
    fn step_after_ticks(
        &mut self,
        subject: &SystemGraph,
        run: usize,
        action: u32,
        time: Ticks,
    ) -> Answer<Result<bool, Branches>> {
        let (mut next, mut reached) = (std::mem::take(&mut self.scratch[2]), None);
        let waited = self.wait(subject, run, time, |table, row, origins| {
            if let Some((step, target)) = only_enabled(table, subject, table.moves_on(row, action), origins)?
            {
                if reached.replace(target).is_some() {
                    return Err(Branches);
                }
                origins.clone_into(&mut next);
                table.reset(step, &mut next);
            }
            Ok(())
        })?;
        if let (Ok(_), Some(target)) = (&waited, reached) {
            self.states[run] = target;
            self.origins[run * self.width..][..self.width].copy_from_slice(&next);
        }
        self.scratch[2] = next;
        Ok(waited.map(|_| reached.is_some()))
    }

    /// Takes the forced ticks up to `time`, and shows `visit` each configuration at that instant. The run
    /// stays as it was. Whole rounds of a cycle are skipped, by Brent's method.
    pub(super) fn wait(
        &mut self,
        subject: &SystemGraph,
        run: usize,
        time: Ticks,
        mut visit: impl FnMut(&Table, &Row, &[Ticks]) -> Result<(), Branches>,
    ) -> Answer<Waited> {
        let (meter, mut state, mut marked, mut ticks) =
            (Meter::new(&self.budget), self.states[run], ABSENT, 0);
        self.origins[run * self.width..][..self.width].clone_into(&mut self.scratch[0]);
        loop {
            let row = match self.table.known_row(state) {
                Some(row) => *row,
                None => self.table.compile(&*subject.graph, state, &meter)?,
            };
            let (table, [origins, mark, _]) = (&self.table, &mut self.scratch);
            if state == marked && table.look_alike(&row, origins, mark) {
                let period = origins[0] - mark[0];
                if period == 0 {
                    return Ok(Ok((origins[0] < time).then(|| 2 * origins[0])));
                }
                // Short of `time`, so that no configuration at that instant is passed over.
                let skipped = (time - origins[0] - 1).max(0) / period * period;
                origins.iter_mut().for_each(|origin| *origin += skipped);
                mark.clone_from(origins);
            } else if u64::is_power_of_two(ticks) {
                marked = state;
                mark.clone_from(origins);
            }
            let (entered, last) = (origins[0], table.last_instant(&row, origins));
            if last >= 2 * time {
                origins[0] = time;
                if let Err(branches) = visit(table, &row, origins) {
                    return Ok(Err(branches));
                }
                origins[0] = entered;
            }
            match forced_tick(table, subject, &row, origins, (last, time)) {
                Ok(Some(target)) => state = target,
                Ok(None) => return Ok(Ok((last < 2 * time).then_some(last))),
                Err(branches) => return Ok(Err(branches)),
            }
            ticks += 1;
            if ticks > FREE_TICKS {
                meter.state(0)?;
            }
        }
    }
}

fn as_instant(last: Ticks) -> u128 {
    if last == ENDLESS { NEVER } else { last.unsigned_abs() }
}

/// Takes the silent move that is possible by `time`, which must be at the `last` instant of the stay alone.
fn forced_tick(
    table: &Table,
    subject: &SystemGraph,
    row: &Row,
    origins: &mut [Ticks],
    (last, time): (Ticks, Ticks),
) -> Result<Option<StateId>, Branches> {
    let moves = table.silent_moves(row);
    match moves.iter().filter_map(|step| table.window(step, origins, last.min(2 * time))).min() {
        None => return Ok(None),
        Some((first, _)) if first == last && last % 2 == 0 => origins[0] = last / 2,
        Some(_) => return Err(Branches),
    }
    let tick = only_enabled(table, subject, moves.iter(), origins)?;
    Ok(tick.map(|(step, target)| {
        table.reset(step, origins);
        target
    }))
}

/// The move that can fire at the present, with its target. One that goes out of range is left out, and noted.
#[inline]
fn only_enabled<'t>(
    table: &Table,
    subject: &SystemGraph,
    moves: impl Iterator<Item = &'t Move>,
    origins: &[Ticks],
) -> Result<Option<(&'t Move, StateId)>, Branches> {
    let mut chosen = None;
    for step in moves.filter(|step| table.is_enabled(step, origins)) {
        match (step.target, chosen) {
            (None, _) => subject.meter.met_fault.set(true),
            (Some(target), None) => chosen = Some((step, target)),
            (Some(_), Some((other, _))) if table.have_one_effect(step, other) => {}
            (Some(_), Some(_)) => return Err(Branches),
        }
    }
    Ok(chosen)
}

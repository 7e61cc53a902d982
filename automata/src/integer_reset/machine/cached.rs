//! A machine whose rows are computed once.

use std::ops::Range;
use std::rc::Rc;

use super::{Action, Half, Machine, Move, State, TAU, slot};
use crate::Answer;
use crate::budget::Meter;

pub(crate) struct Cached<'a, M: ?Sized = dyn Machine + 'a> {
    pub(crate) machine: Box<M>,
    pub(crate) meter: Rc<Meter<'a>>,
    rows: Vec<Option<(Half, Range<usize>)>>,
    moves: Vec<Move>,
    accepting: Vec<Option<bool>>,
    /// With more moves than this, the rows are forgotten and computed again.
    pub(crate) max_moves: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'r> {
    /// The last `n` at which one can be in the state.
    pub(crate) limit: Half,
    /// Sorted by action, with the silent ones last, and then by start.
    pub(crate) moves: &'r [Move],
}

impl<'r> Row<'r> {
    pub(crate) fn on(self, action: Action) -> &'r [Move] {
        let moves = &self.moves[self.moves.partition_point(|step| step.action < action)..];
        &moves[..moves.partition_point(|step| step.action == action)]
    }

    pub(crate) fn visible(self) -> &'r [Move] {
        match self.moves.last() {
            Some(last) if last.action == TAU => {
                &self.moves[..self.moves.partition_point(|step| step.action != TAU)]
            }
            _ => self.moves,
        }
    }

    pub(crate) fn silent(self) -> &'r [Move] {
        &self.moves[self.visible().len()..]
    }
}

impl<'a, M: Machine + ?Sized> Cached<'a, M> {
    pub(crate) fn new(machine: Box<M>, meter: &Rc<Meter<'a>>) -> Self {
        let (rows, moves, accepting) = Default::default();
        Cached { machine, meter: meter.clone(), rows, moves, accepting, max_moves: usize::MAX }
    }

    #[inline]
    pub(crate) fn row(&mut self, state: State) -> Answer<Row<'_>> {
        let (limit, range) = match self.rows.get(state as usize) {
            Some(Some(known)) => known.clone(),
            _ => self.compute(state)?,
        };
        Ok(Row { limit, moves: &self.moves[range] })
    }

    #[inline]
    pub(crate) fn is_accepting(&mut self, state: State) -> bool {
        *slot(&mut self.accepting, state, None).get_or_insert_with(|| self.machine.is_accepting(state))
    }

    fn compute(&mut self, state: State) -> Answer<(Half, Range<usize>)> {
        // Clearing costs as much as there are states, so it waits for as many moves.
        if self.moves.len() > self.max_moves.max(self.rows.len()) {
            self.meter.release(size_of_val(&*self.moves));
            self.clear();
        }
        let start = self.moves.len();
        let limit = self.machine.row(state, &mut self.moves)?;
        self.moves[start..].sort_by_key(|step| (step.action, step.span.first));
        self.meter.memory(32 + size_of_val(&self.moves[start..]))?;
        let row = (limit, start..self.moves.len());
        *slot(&mut self.rows, state, None) = Some(row.clone());
        Ok(row)
    }

    /// Forgets every row, for a machine that has renumbered its states.
    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.moves.clear();
        self.accepting.clear();
    }
}

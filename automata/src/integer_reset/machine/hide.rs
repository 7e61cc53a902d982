//! A machine with some actions made silent.

use super::{Action, AnyMachine, Description, Half, Machine, Move, State, TAU};
use crate::Answer;

pub(crate) struct Hide<'a> {
    inner: AnyMachine<'a>,
    /// Sorted.
    hidden: Vec<Action>,
}

impl<'a> Hide<'a> {
    pub(crate) fn new(inner: AnyMachine<'a>, mut hidden: Vec<Action>) -> Self {
        hidden.sort_unstable();
        Hide { inner, hidden }
    }
}

impl Machine for Hide<'_> {
    fn initial(&mut self) -> Answer<Vec<State>> {
        self.inner.initial()
    }

    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half> {
        let start = moves.len();
        let limit = self.inner.row(state, moves)?;
        for step in &mut moves[start..] {
            if self.hidden.binary_search(&step.action).is_ok() {
                step.action = TAU;
            }
        }
        Ok(limit)
    }

    fn is_accepting(&self, state: State) -> bool {
        self.inner.is_accepting(state)
    }

    fn rebase(&mut self, state: State, at: Half) -> Answer<State> {
        self.inner.rebase(state, at)
    }

    fn has_tau(&self) -> bool {
        true
    }

    fn describe(&self, state: State, clock: &str) -> Description {
        self.inner.describe(state, clock)
    }
}

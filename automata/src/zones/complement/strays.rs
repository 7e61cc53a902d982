//! The words that have an action from outside an alphabet, as a graph.

use std::ops::RangeInclusive;

use super::{among, offer};
use crate::budget::Meter;
use crate::network::Formula;
use crate::zones::graph::{Entry, Graph, Setting, Visit};
use crate::{ActionId, Answer, Label};

/// Its one cell tells whether such an action has come.
pub(in crate::zones) struct Strays {
    actions: Vec<ActionId>,
    known: Vec<ActionId>,
}

impl Strays {
    pub(in crate::zones) fn new(mut actions: Vec<ActionId>, mut known: Vec<ActionId>) -> Strays {
        actions.sort_unstable();
        known.sort_unstable();
        Strays { actions, known }
    }
}

impl Graph for Strays {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        vec![0..=1]
    }

    fn initial_states(&self, _: &Meter) -> Answer<Vec<Vec<i32>>> {
        Ok(vec![vec![0]])
    }

    fn successors(&self, state: &[i32], only: Option<Label>, _: &Meter, visit: &mut Visit) -> Answer<()> {
        among(&self.actions, only).iter().try_for_each(|&action| {
            let has_strayed = state[0] | i32::from(self.known.binary_search(&action).is_err());
            offer(visit, Some(action), Formula::Constant(true), &[], &[has_strayed])
        })
    }

    fn describe(&self, _: &[i32], _: &mut Setting, _: &Meter) -> Answer<Entry> {
        Ok(Ok(true))
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        state[0] == 1
    }

    fn progress(&self, _: &[i32]) -> u64 {
        0
    }
}

//! What it takes to follow a requirement with a single state, as a monitor on a device does.

use crate::fault::WENT_WRONG;
use crate::integer_reset::rewrite;
use crate::{Answer, Automaton, Budget, Clash, NoAnswer, System};

#[doc(hidden)]
impl System {
    /// Like [`any_clash`](Self::any_clash), for whoever stops at the first step that goes out of range.
    pub fn clash_before_a_fault(&self, budget: &Budget) -> Answer<Option<Clash>> {
        match self.any_clash(budget) {
            Err(NoAnswer::Unsupported(reason)) if reason.starts_with(WENT_WRONG) => Ok(None),
            answer => answer,
        }
    }

    /// For an integer-reset [requirement](Self::as_requirement), a nameless deterministic automaton that reads
    /// the same words, and after each can wait exactly as long.
    pub fn follower(&self, budget: &Budget) -> Answer<Automaton> {
        rewrite::follower(self, budget)
    }
}

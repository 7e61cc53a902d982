//! What it takes to follow a requirement with a single state, as a monitor on a device does.

use crate::integer_reset::rewrite;
use crate::{Answer, Automaton, Budget, System};

#[doc(hidden)]
impl System {
    /// For an integer-reset [requirement](Self::as_requirement), a nameless deterministic automaton that reads
    /// the same words, and after each can wait exactly as long.
    pub fn follower(&self, budget: &Budget) -> Answer<Automaton> {
        rewrite::follower(self, budget)
    }
}

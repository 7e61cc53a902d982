//! The budget of one search: its part of the user's limits, and of the shared memory.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use irta_automata::{Budget, metered_bytes};

use crate::inputs::limits::Limits;
use crate::inputs::memory::{SharedMemory, Turn};

/// Searches recurse over expressions, up to the limit on nesting.
pub(super) const STACK_BYTES: usize = 64 << 20;

pub(super) const WAITING_FOR_MEMORY: &str = "Waiting for memory";

/// How much of the user's budget a question is worth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// It is asked on every keystroke.
    Keystroke,
    /// The answer is nice to have, and someone is waiting for it.
    Glance,
    /// Nobody has asked, and it is asked once all else is done.
    Aside,
    Full,
}

impl Effort {
    /// States and bytes.
    fn cap(self) -> (usize, usize) {
        match self {
            Effort::Keystroke => (2_000, 16 << 20),
            Effort::Glance => (20_000, 64 << 20),
            Effort::Aside => (100_000, 256 << 20),
            Effort::Full => (usize::MAX, usize::MAX),
        }
    }
}

impl SharedMemory {
    /// Runs a search that needs no file, and runs it again if it had to give way. `poll` may unwind to cancel.
    pub fn search<T>(&self, limits: Limits, poll: &(dyn Fn(usize) + Sync), run: impl Fn(&Budget) -> T) -> T {
        self.persevere(limits, Effort::Full, poll, &|| poll(0), run)
    }

    /// Calls `waits` for as long as the search has given way.
    pub(super) fn persevere<T>(
        &self,
        limits: Limits,
        effort: Effort,
        poll: &(dyn Fn(usize) + Sync),
        waits: &dyn Fn(),
        run: impl Fn(&Budget) -> T,
    ) -> T {
        let turn = self.turn();
        let goes_on = || {
            waits();
            true
        };
        loop {
            match catch_unwind(AssertUnwindSafe(|| with_share(limits, &turn, effort, poll, &run))) {
                Ok(result) => return result,
                Err(_) if turn.wait_for_room(goes_on) => {}
                Err(cause) => resume_unwind(cause),
            }
        }
    }
}

pub(super) fn with_share<T>(
    limits: Limits,
    turn: &Turn,
    effort: Effort,
    poll: &(dyn Fn(usize) + Sync),
    run: impl FnOnce(&Budget) -> T,
) -> T {
    let (share, before) = (turn.share(!matches!(effort, Effort::Keystroke)), metered_bytes());
    let poll = |states| {
        poll(states);
        share.update(metered_bytes().saturating_sub(before), limits.max_bytes);
    };
    let (states, bytes) = effort.cap();
    let timeout = limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    run(&Budget {
        max_states: limits.max_states.min(states),
        max_bytes: limits.max_bytes.min(bytes),
        deadline: timeout.into_iter().chain(limits.deadline).min(),
        poll: &poll,
    })
}

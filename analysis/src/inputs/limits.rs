//! What a search may cost.

use std::time::{Duration, Instant};

/// What searches may cost. One that needs more leaves its question undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// For each search.
    pub max_states: usize,
    /// For each search, and for all that run at a time: one that lacks memory only because of others waits.
    pub max_bytes: usize,
    /// For each search; an editor sets this.
    pub timeout: Option<Duration>,
    /// For all searches together; a command sets this.
    pub deadline: Option<Instant>,
    /// One search may answer several assertions. A command sets this; after an edit to one, all would search again.
    #[doc(hidden)]
    pub shares_searches: bool,
}

/// What suits an editor.
impl Default for Limits {
    fn default() -> Limits {
        let timeout = Some(Duration::from_secs(10));
        Limits { max_states: 2_000_000, max_bytes: 1 << 30, timeout, deadline: None, shares_searches: false }
    }
}

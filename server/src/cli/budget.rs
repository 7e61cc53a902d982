//! The flags that bound every search.

use std::time::{Duration, Instant};

use irta_analysis::Limits;
use irta_automata::Budget;

use super::progress;
use crate::memory;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
#[command(next_help_heading = "Budgets")]
pub(super) struct BudgetFlags {
    /// Give up after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up on a search that needs more states
    #[arg(long, value_name = "N", default_value_t = 10_000_000, value_parser = positive)]
    max_states: usize,
    /// Give up on a search whose tables need more memory
    #[arg(long, value_name = "MIB", default_value_t = memory::affordable(2 << 30) >> 20, value_parser = positive)]
    max_memory: usize,
    /// Let a large search use so many threads; the output is the same [default: one for each core]
    #[arg(long, value_name = "N", value_parser = positive)]
    threads: Option<usize>,
}

impl BudgetFlags {
    /// The time runs from this call.
    pub(super) fn start(&self) -> Budget<'static> {
        memory::use_threads(self.threads);
        Budget {
            max_states: self.max_states,
            max_bytes: self.max_memory.saturating_mul(1 << 20),
            deadline: Instant::now().checked_add(self.timeout.unwrap_or(DEFAULT_TIMEOUT)),
            poll: &|states| progress::show("Searching", states as u64, "states"),
        }
    }

    /// For work that is meant to go on for as long as its input does.
    pub(super) fn start_without_default_timeout(&self) -> Budget<'static> {
        let budget = self.start();
        Budget { deadline: self.timeout.and(budget.deadline), ..budget }
    }
}

/// The same bounds for the searches that the analysis starts.
pub(super) fn limits(budget: &Budget) -> Limits {
    let mut limits = Limits::default();
    limits.max_states = budget.max_states;
    limits.max_bytes = budget.max_bytes;
    limits.timeout = None;
    limits.deadline = budget.deadline;
    limits.shares_searches = true;
    limits
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0, such as 2.5")
}

fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a whole number above 0")
}

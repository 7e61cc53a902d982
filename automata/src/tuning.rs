//! Switches for the means that make a search cheaper. None of them changes a verdict.

/// Tests turn each one off, and compare the results.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// Inclusion with zones skips a set of specification states that contains one already seen.
    pub antichain: bool,
    /// From so many nodes on, a search with zones uses several threads.
    pub large_search: usize,
    /// How many, in place of the process's setting.
    pub threads: Option<usize>,
    /// So many zones may be expanded in vain before a search gives up on shortest runs.
    pub tolerated_waste: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Tuning { antichain: true, large_search: 8192, threads: None, tolerated_waste: 2000 }
    }
}

//! Switches for the means that make a search cheaper. None of them changes a verdict.

use crate::ProcessId;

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
    /// A search with zones keeps one state of each orbit of interchangeable processes.
    pub symmetry: bool,
    /// It gives independent processes times of their own.
    pub local_time: bool,
    /// A large survey with zones keeps the values of the integers in decision diagrams.
    pub diagrams: bool,
    /// Those three are used only where they seem to pay. Without trials they are used wherever they apply.
    pub trials: bool,
    /// A search for states is small up to so many. Walks, ranges and a change of engine come only after that.
    pub small_search: usize,
    /// Single runs are tried beside the search for a condition.
    pub walks: bool,
    /// A run of ticks is taken as a range of offsets.
    pub ranges: bool,
    /// An integer-reset automaton may be explored with zones.
    pub change_of_engine: bool,
    /// Determinism, and the regions of an automaton without clocks, take no search where they are evident.
    pub shortcuts: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Tuning {
            antichain: true,
            large_search: 4096,
            threads: None,
            tolerated_waste: 2000,
            symmetry: true,
            local_time: true,
            diagrams: true,
            trials: true,
            small_search: 20_000,
            walks: true,
            ranges: true,
            change_of_engine: true,
            shortcuts: true,
        }
    }
}

/// What a search makes use of.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reductions {
    /// Each class of interchangeable processes.
    pub interchangeable: Vec<Vec<ProcessId>>,
    pub local_time: bool,
}

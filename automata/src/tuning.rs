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

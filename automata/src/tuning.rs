//! Switches for the means that make a search cheaper. None of them changes a verdict.

/// Tests turn each one off, and compare the results.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// Inclusion with zones skips a set of specification states that contains one already seen.
    pub antichain: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Tuning { antichain: true }
    }
}

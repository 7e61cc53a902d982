//! What the simulator says that a witness shows.

use irta_automata::{CourseEnding, EdgeRef, LocationRef};

use crate::FileRange;

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub tone: Tone,
    /// Such as "Fails", "= 7" or "out-of-range".
    pub verdict: String,
    /// The text of the assertion, or of what a diagnostic points at.
    pub title: Option<String>,
    pub source: Option<FileRange>,
    /// A clause, with names between backticks.
    pub message: String,
    pub marks: Option<Marks>,
    pub specification: Option<Specification>,
    /// How the run goes on, if that is a part of what it shows.
    pub(super) ending: Option<CourseEnding>,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Failure,
    /// Of an assertion that holds.
    Witness,
    Measure,
    /// After an edit, the run is not known to show it.
    Outdated,
}

/// The moment that shows a finding, and the parts of the model that do. A position counts the moves before it.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub position: usize,
    /// What happens there, in a few words.
    pub remark: String,
    /// Where a wait starts, and a remark on that.
    pub trigger: Option<(usize, String)>,
    pub locations: Vec<LocationRef>,
    pub edges: Vec<EdgeRef>,
    /// Clocks and integers, as they are written.
    pub variables: Vec<String>,
}

/// The other side of a `refines`, `equals` or `satisfies`, as it follows the run.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Specification {
    pub title: String,
    /// The locations that it can be in, at each position at which it is asked. None are left once it has no run.
    pub locations: Vec<(usize, Vec<String>)>,
    /// False if it may be in further locations, or was not followed to the end.
    pub is_complete: bool,
}

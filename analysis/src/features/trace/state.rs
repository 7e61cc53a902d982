//! The parts of a state, as traces and the simulator show them.

use irta_automata::LocationRef;

/// The location that a process is in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// What to show for it.
    pub name: String,
    /// In [`View::Model`](crate::View::Model).
    pub location: LocationRef,
}

/// What a clock, a stopwatch or an integer holds at present.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    /// What to show for the variable.
    pub name: String,
    /// Exact, and ready to show.
    pub value: String,
    /// Whether it changes as time passes.
    pub kind: ValueKind,
}

/// What a [`Value`] belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// A clock, which always runs.
    Clock,
    /// A stopwatch that grows with time in this state.
    RunningStopwatch,
    /// A stopwatch that stands still in this state.
    StoppedStopwatch,
    /// A variable that only steps change.
    Integer,
}

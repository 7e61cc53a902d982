//! What a replay aims for, and what it finds.

use super::State;
use crate::{ClockId, EdgeRef, Expr, Fault, Label, NoAnswer};

/// Where a replay should end, once it has shown the run's steps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Goal<'e> {
    /// Anywhere, at the run's end.
    End,
    /// In an accepting state, after further silent steps if need be.
    Accepting,
    /// In a state that meets this condition, at the run's end.
    Meeting(&'e Expr),
}

/// A run of the automaton that shows as much of the given one as any was found to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replay {
    pub start: State,
    pub steps: Vec<ReplayStep>,
    /// The state after the last step, and after a final delay if there is one.
    pub end: State,
    pub stuck: Option<Stuck>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReplayStep {
    pub label: Label,
    pub edges: Vec<EdgeRef>,
    pub after: State,
    /// As in a [`Transition`](super::Transition).
    #[doc(hidden)]
    pub resets: Vec<ClockId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stuck {
    /// The index of the given step that was not taken, or their number if all were.
    pub step: usize,
    pub reason: StuckReason,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StuckReason {
    /// An invariant or urgency keeps time from reaching the step.
    CannotWait,
    /// Its time comes, but the step is not enabled then.
    NotEnabled,
    Fault(Fault),
    GoalMissed,
    /// The search gave up, so there may be a run that goes further.
    Undecided(NoAnswer),
}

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
    /// The initial state that it starts in.
    pub start: State,
    /// The steps that were taken, silent ones included.
    pub steps: Vec<ReplayStep>,
    /// The state after the last step, and after a final delay if there is one.
    pub end: State,
    /// Why it ends early or misses its goal; `None` if it does neither.
    pub stuck: Option<Stuck>,
}

/// A discrete step of a [`Replay`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReplayStep {
    /// What an observer sees.
    pub label: Label,
    /// The edges that fire together.
    pub edges: Vec<EdgeRef>,
    /// The state that it enters, which also has the step's time.
    pub after: State,
    /// As in a [`Transition`](super::Transition).
    #[doc(hidden)]
    pub resets: Vec<ClockId>,
}

/// Where a [`Replay`] parts from the run that it was given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stuck {
    /// The index of the given step that was not taken, or their number if all were.
    pub step: usize,
    /// What is in the way.
    pub reason: StuckReason,
}

/// Why a [`Replay`] goes no further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StuckReason {
    /// An invariant or urgency keeps time from reaching the step.
    CannotWait,
    /// Its time comes, but the step is not enabled then.
    NotEnabled,
    /// Taking the step goes wrong.
    Fault(Fault),
    /// Every step was taken, but the run does not end as its [`Goal`] asks.
    GoalMissed,
    /// The search gave up, so there may be a run that goes further.
    Undecided(NoAnswer),
}

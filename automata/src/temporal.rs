//! Questions about whole runs and about bounds, and their answers.

use crate::{ClockId, Expr, LocationRef, Run, Time};

/// `eventually goal`, or `after trigger eventually goal`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Eventually<'e> {
    /// `None` stands for the start of a run.
    pub trigger: Option<&'e Expr>,
    pub goal: &'e Expr,
    /// The goal must hold at some instant that is at most so long after the trigger.
    pub within: Option<i64>,
    pub runs: Runs,
}

/// Which runs count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Runs {
    /// Those with endlessly many steps, and those that end in endless waiting or in a deadlock.
    Maximal,
    /// Those in which time grows without bound.
    Divergent,
}

/// A run of one automaton with every step, and how it goes on.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Course {
    /// The initial location of each process.
    pub start: Vec<LocationRef>,
    pub run: Run,
    /// For a question with a trigger: how many steps lie before the state that meets it, and its time.
    pub trigger: Option<(usize, Time)>,
    pub ending: CourseEnding,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CourseEnding {
    /// The state at the run's end is what was looked for.
    State,
    /// No step is possible from the run's end on, and time can pass for ever.
    Deadlock,
    /// No step is possible from the run's end on, and time cannot pass for ever.
    Timelock,
    /// Time passes for ever without a step.
    Idle,
    /// The steps from this index on can be repeated for ever while time grows without bound. Their delays may
    /// have to change from round to round.
    Loop(usize),
    /// They can be repeated for ever in bounded time, and a short search found no run that diverges.
    Zeno(usize),
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Quantity<'e> {
    Clock(ClockId),
    /// An expression without clocks.
    Integer(&'e Expr),
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extremum {
    Min,
    Max,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Measured {
    /// No reachable state qualifies.
    NoState,
    Unbounded,
    /// The course ends at the limit or, if that is not reached, less than one unit from it.
    Bounded(Limit, Course),
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub value: i64,
    /// False where runs come as close as one likes, but none attains it.
    pub reached: bool,
}

/// The values that a clock has in some set of states. It need not have every one in between.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClockRange {
    pub least: Limit,
    /// `None` if it is unbounded.
    pub most: Option<Limit>,
}

/// When a location can be occupied.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LocationTiming {
    pub earliest: Limit,
    /// For each clock that was asked about, in that order.
    pub clocks: Vec<ClockRange>,
}

impl Limit {
    /// A key that is smaller for the more extreme limit.
    pub(crate) fn rank(self, extremum: Extremum) -> (i128, bool) {
        let value = i128::from(self.value);
        (if extremum == Extremum::Max { -value } else { value }, !self.reached)
    }
}

#[doc(hidden)]
impl Measured {
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Measured::NoState | Measured::Unbounded => None,
            Measured::Bounded(limit, _) => Some(*limit),
        }
    }
}

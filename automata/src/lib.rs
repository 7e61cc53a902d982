//! Timed automata: the model, regions, zones, constructions, decisions and witnesses.
//!
//! The crate knows no text positions and does no I/O. No search outlasts its [`Budget`], and one that is cut
//! off says so in its [`Answer`] instead of guessing. The engines trust a model to keep the invariants listed
//! on [`Automaton`].

#![warn(missing_docs)]

mod budget;
mod code;
mod fault;
mod goals;
mod integer_reset;
mod interner;
mod model;
mod names;
mod network;
mod notation;
mod outline;
mod partition;
mod pinning;
mod prefetch;
mod questions;
mod reading;
mod run;
mod safety;
mod simulation;
mod survey;
mod system;
mod temporal;
mod threads;
mod time;
mod timelock;
mod totals;
mod tuning;
mod walk;
mod write_out;
mod zones;

#[doc(hidden)]
pub use budget::metered_bytes;
pub use budget::{Answer, Budget, NoAnswer};
pub use fault::{Fault, FaultPlace};
#[doc(hidden)]
pub use goals::{Means, Meetings};
pub use integer_reset::determinism::Clash;
pub use integer_reset::promise::{Finding, Implicit, Promise, UnpinnedEdge, keeps_promise};
pub use integer_reset::regions::Regions;
pub use integer_reset::rewrite::{Counted, Fate, Form, RewriteOptions, Rewritten, Side, Size};
pub use model::*;
pub use names::UniqueNames;
pub use notation::{comment_lines, quote_name};
#[doc(hidden)]
pub use outline::Outline;
pub use pinning::{Duty, pin_candidates, unpinned_edges};
pub use questions::Monitor;
#[doc(hidden)]
pub use questions::{Argument, Inclusion, Unproven, Violation};
pub use reading::Expectation;
#[doc(hidden)]
pub use reading::{Alert, Breach, Due, Watch};
pub use run::{Run, RunStep};
pub use simulation::{
    Goal, Replay, ReplayStep, Simulator, State, Stuck, StuckReason, Transition, Upcoming, Window,
};
#[doc(hidden)]
pub use simulation::{Involved, RandomWalk, WordRuns};
pub use survey::Survey;
pub use system::System;
#[doc(hidden)]
pub use temporal::{
    ClockRange, Course, CourseEnding, Eventually, Extremum, Limit, LocationTiming, Measured, Quantity, Runs,
};
#[doc(hidden)]
pub use threads::set_threads;
pub use time::Time;
pub use totals::RegionTotals;
#[doc(hidden)]
pub use tuning::{Reductions, Tuning};

/// The flat model with functions, loops and records.
#[doc(hidden)]
pub mod routines {
    pub use crate::code::{constant_cells, constant_value};
    pub use crate::model::routines::*;
    pub use crate::questions::ConditionFault;
    pub use crate::write_out::{Obstacle, ObstaclePlace, write_out};
}

//! Deadlock, liveness, bounds and determinism: the questions that need more than reachability.
//!
//! They are asked of a [`subject`]: a network as it is, or an integer-reset one as its one-clock machine, which
//! makes them exact for stopwatches too. A [`watch`] follows the runs that avoid a goal. [`scan`] searches
//! with covering, and [`cycles`] without. `docs/questions.md` has the arguments.

mod accumulation;
mod convex;
mod cycles;
mod determinism;
mod digraph;
mod explorer;
mod lasso;
mod liveness;
mod locks;
mod measure;
mod offsets;
mod probe;
mod progress;
mod scan;
mod subject;
mod unbounded;
mod watch;

pub(crate) use accumulation::accumulated_bound;
pub(crate) use determinism::clash;
pub(crate) use liveness::{course_to, evasion};
pub(crate) use measure::{clock_bound, integer_bound, longest_delay};
pub(crate) use subject::{Clocks, Inquiry};
pub(crate) use watch::AtAFault;

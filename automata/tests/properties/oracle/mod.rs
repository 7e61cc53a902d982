//! A second, plain reading of the language, in which time passes in fixed ticks.
//!
//! Under integer resets, ticks of 1/2 decide everything (Lemma 2 of the paper), and clipping the
//! clocks above the largest constant leaves finitely many states. Any other automaton has at least
//! the runs that are found this way. Only the model's data types are shared with the engines.

mod graph;
mod language;
mod pairs;
mod regions;
mod replay;
mod runs;
mod semantics;

pub(crate) use graph::Graph;
pub(crate) use language::Language;
pub(crate) use pairs::{Meaning, allows, exceeds};
pub(crate) use regions::region_graph;
pub(crate) use replay::{replay, ticks};
pub(crate) use runs::{Link, Links, RegionRuns, is_deadlock, is_timelock};
pub(crate) use semantics::{Config, Machine, Move};

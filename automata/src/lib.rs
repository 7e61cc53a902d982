//! Timed automata: the model, regions, zones, constructions, decisions and witnesses.
//!
//! The crate knows no text positions and does no I/O. No search outlasts its [`Budget`], and one that is cut
//! off says so in its [`Answer`] instead of guessing. The engines trust a model to keep the invariants listed
//! on [`Automaton`].

mod budget;
mod decide;
mod fault;
mod interner;
mod machine;
mod model;
mod monitor;
mod names;
mod network;
mod notation;
mod partition;
mod pinning;
mod regions;
mod rewrite;
mod run;
mod simulation;
mod survey;
mod system;
mod time;
mod totals;
mod zones;

pub use budget::{Answer, Budget, NoAnswer};
pub use decide::{Clash, Finding, Implicit, Promise, UnpinnedEdge, keeps_promise};
pub use fault::{Fault, FaultPlace};
pub use model::*;
pub use monitor::{Expectation, Monitor};
pub use names::UniqueNames;
pub use notation::{comment_lines, quote_name};
pub use pinning::{Duty, pin_candidates, unpinned_edges};
pub use regions::Regions;
pub use rewrite::{Counted, Fate, Form, RewriteOptions, Rewritten, Side, Size};
pub use run::{Run, RunStep};
pub use simulation::{
    Goal, Replay, ReplayStep, Simulator, State, Stuck, StuckReason, Transition, Upcoming, Window,
};
pub use survey::Survey;
pub use system::System;
pub use time::Time;
pub use totals::RegionTotals;

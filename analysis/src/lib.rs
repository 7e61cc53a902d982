//! Incremental analysis of irta files: text to trees, trees to models, models to facts.
//!
//! A [`Host`] holds the files, and an [`Analysis`] is a snapshot of it that answers questions. The crate
//! knows no LSP types and no JSON, and does no I/O. Positions are byte offsets.
//!
//! Any text has an analysis, but an automaton with an error in its text gets no verdict. A change to the
//! host cancels the questions in progress, which then return [`Cancelled`].

// Salsa's macros expand to a `cfg` for an operating system that some compilers do not know.
#![allow(unexpected_cfgs)]

mod facts;
mod features;
#[cfg(test)]
mod fixture;
mod inputs;
mod lowering;
mod results;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use facts::Figure;
#[doc(hidden)]
pub use features::answers::{Answer, Blame, Outcome, UNREADABLE};
#[doc(hidden)]
pub use features::as_written::AsWritten;
pub use features::diagram::{Diagram, Mark, View};
#[doc(hidden)]
pub use features::followers::Follower;
pub use features::hover::Hover;
pub use features::ide::{
    Completion, FileRange, Fold, FoldKind, Highlight, OutlineItem, SemanticToken, SymbolKind, WorkspaceSymbol,
};
#[doc(hidden)]
pub use features::ide::{NameKind, Signature, Snippet};
pub use features::inlay_hints::InlayHint;
pub use features::lenses::{Lens, LensTarget};
#[doc(hidden)]
pub use features::measures::MeasureValue;
pub use features::models::{Model, ModelAssertion};
#[doc(hidden)]
pub use features::questions::{Question, Texts};
#[doc(hidden)]
pub use features::quick::UppaalQuery;
pub use features::rewrite::{Rewrite, RewriteKind, RewriteOffer, Rewritten};
pub use features::simulate::{Choice, ChoiceKind, Place, Played, Script, Simulation, Value, ValueKind};
#[doc(hidden)]
pub use features::simulate::{
    Finding, Lane, Marks, Playback, Proposal, Sequel, Specification, Tone, Wording, WrittenRun,
};
pub use features::stats::{LocationStats, Stats};
#[doc(hidden)]
pub use features::trace::{Ending, NoTrace, Trace, TraceMove, TraceState, TraceStep};
#[doc(hidden)]
pub use inputs::errands::Unfinished;
pub use inputs::host::{Analysis, Cancellable, Cancelled, Canceller, Host, Progress};
#[doc(hidden)]
pub use inputs::imports::written_imports;
#[doc(hidden)]
pub use inputs::library::{PATTERNS, PATTERNS_TEXT};
pub use inputs::limits::Limits;
#[doc(hidden)]
pub use inputs::memory::SharedMemory;
pub use irta_syntax::size_error;
pub use lowering::parse_word;
pub use results::diagnostic::{Code, Diagnostic, Fix, Related, Severity, Witness};
pub use results::edit::{FileEdit, TextEdit};
pub use results::failure::Failure;
pub use rowan::{TextRange, TextSize};

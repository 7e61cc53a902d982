//! Incremental analysis of irta files: text to trees, trees to models, models to facts.
//!
//! A [`Host`] holds the files, and an [`Analysis`] is a snapshot of it that answers questions. The crate
//! knows no LSP types and no JSON, and does no I/O. Positions are byte offsets.
//!
//! Any text has an analysis, but an automaton with an error in its text gets no verdict. A change to the
//! host cancels the questions in progress, which then return [`Cancelled`].

// Salsa's macros expand to a `cfg` for an operating system that some compilers do not know.
#![allow(unexpected_cfgs)]

mod answers;
mod checks;
mod constants;
mod db;
mod diagnostic;
mod diagram;
mod edit;
mod facts;
mod failure;
#[cfg(test)]
mod fixture;
mod host;
mod hover;
mod ide;
mod imports;
mod inlay_hints;
mod items;
mod layout;
mod lenses;
mod limits;
mod lower;
mod models;
mod operations;
mod prose;
mod quick;
mod rewrite;
mod search;
mod simulate;
mod stats;
mod symbol;
#[cfg(test)]
mod tests;
mod trace;
mod witness;

#[doc(hidden)]
pub use answers::{Answer, Blame, Outcome};
pub use diagnostic::{Code, Diagnostic, Fix, Related, Severity, Witness};
pub use diagram::{Diagram, Mark, View};
pub use edit::TextEdit;
pub use failure::Failure;
pub use host::{Analysis, Cancellable, Cancelled, Canceller, Host, Progress};
pub use hover::Hover;
pub use ide::{
    Completion, FileEdit, FileRange, Fold, FoldKind, Highlight, OutlineItem, SemanticToken, SymbolKind,
    WorkspaceSymbol,
};
#[doc(hidden)]
pub use imports::written_imports;
pub use inlay_hints::InlayHint;
pub use irta_syntax::size_error;
pub use lenses::{Lens, LensTarget};
pub use limits::Limits;
pub use lower::parse_word;
pub use models::{Model, ModelAssertion};
pub use rewrite::{Rewrite, RewriteKind, RewriteOffer, Rewritten};
pub use rowan::{TextRange, TextSize};
pub use simulate::{Choice, ChoiceKind, Place, Played, Script, Simulation, Value, ValueKind};
pub use stats::{LocationStats, Stats};
#[doc(hidden)]
pub use trace::{Ending, NoTrace, Trace, TraceMove, TraceState, TraceStep};

//! Incremental analysis of irta files: text to trees, trees to models, models to facts.
//!
//! A [`Host`] holds the files, and an [`Analysis`] is a snapshot of it that answers questions. The crate
//! knows no LSP types and no JSON, and does no I/O. Positions are byte offsets.
//!
//! Any text has an analysis, but an automaton with an error in its text gets no verdict. A change to the
//! host cancels the questions in progress, which then return [`Cancelled`].
//!
//! # From text to a verdict and a deterministic form
//!
//! ```
//! use std::path::Path;
//!
//! use irta_analysis::{Code, Host, Rewrite, RewriteKind};
//!
//! let mut text = String::from(
//!     "automaton A {
//!        clock x, y
//!        initial location S
//!        accepting location T
//!        S -> S on a when x <= 1
//!        S -> T on a when x == 1 reset y
//!        T -> S on b when y == 1 reset x
//!      }
//!      assert A accepts [a@0.5, a@1]
//!      assert A is deterministic",
//! );
//! let (mut host, path) = (Host::new(), Path::new("model.irta"));
//! host.set_file(path, &text);
//!
//! // An assertion that fails is a diagnostic. At time 1, `a` can take either edge.
//! let diagnostics = host.snapshot().diagnostics(path)?;
//! assert_eq!(diagnostics.len(), 1);
//! assert_eq!(diagnostics[0].code, Code::AssertionFailed);
//! assert!(text[diagnostics[0].range].ends_with("is deterministic"));
//!
//! // A rewrite comes as edits to the text. The outer error is a cancellation, and the inner one a failure.
//! let rewrite = Rewrite::new("A".into(), RewriteKind::Determinize);
//! let mut edits = host.snapshot().rewrite(path, &rewrite)??;
//! edits.sort_by_key(|edit| edit.range.start());
//! for edit in edits.iter().rev() {
//!     text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
//! }
//! host.set_file(path, &text);
//!
//! // Both assertions now hold.
//! let analysis = host.snapshot();
//! assert_eq!(analysis.diagnostics(path)?, []);
//! assert_eq!(analysis.stats(path, "A")??.deterministic, Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]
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
pub use features::simulate::{Choice, ChoiceKind, Played, Script, Simulation};
#[doc(hidden)]
pub use features::simulate::{
    Finding, Lane, Marks, Playback, Proposal, Sequel, Specification, Tone, Wording, WrittenRun,
};
pub use features::stats::{LocationStats, Stats};
#[doc(hidden)]
pub use features::trace::{Ending, NoTrace, Trace, TraceMove, TraceState, TraceStep};
pub use features::trace::{Place, Value, ValueKind};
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

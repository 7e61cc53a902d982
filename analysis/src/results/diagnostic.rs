//! What is wrong with a file, or worth knowing about it.

use std::path::PathBuf;

use crate::{FileEdit, TextEdit, TextRange};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Code,
    pub range: TextRange,
    /// Plain text, with names between backticks. It quotes the witness, if there is one.
    pub message: String,
    pub witness: Option<Witness>,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
    /// Of an `undecided`: an error in the model is the cause, so no budget would help.
    #[doc(hidden)]
    pub follows_from_an_error: bool,
    /// It holds for some instances of a template, and the text matters to the others.
    pub(crate) is_partial: bool,
}

/// Another place that helps to explain a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    /// `None` for the diagnostic's own file.
    pub path: Option<PathBuf>,
    pub range: TextRange,
    pub message: String,
}

/// A quick fix in the diagnostic's own file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edits: Vec<TextEdit>,
    /// For the assertions in other files that the edits affect.
    #[doc(hidden)]
    pub elsewhere: Vec<FileEdit>,
}

impl Fix {
    pub(crate) fn new(title: impl Into<String>, edits: Vec<TextEdit>) -> Fix {
        Fix { title: title.into(), edits, elsewhere: Vec::new() }
    }
}

/// A timed word that shows something, and what the simulator needs to replay it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// Such as `[a@0.5, tau@1]`.
    pub word: String,
    /// The `automaton` to give to [`Analysis::simulate`](crate::Analysis::simulate).
    pub automaton: String,
    /// Opaque text for [`Script::Witness`](crate::Script::Witness).
    pub replay: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)*
                }
            }

            /// The Markdown page that explains the code.
            pub fn page(self) -> &'static str {
                match self {
                    $(Code::$variant => include_str!(concat!("../../../docs/diagnostics/", $name, ".md")),)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    Import "import" Error,
    UnknownName "unknown-name" Error,
    DuplicateName "duplicate-name" Error,
    Type "type" Error,
    Limit "limit" Error,
    Unsupported "unsupported" Error,
    NoInitialLocation "no-initial-location" Error,
    NonIntegerReset "non-integer-reset" Error,
    NonIntegerRateChange "non-integer-rate-change" Error,
    NonIntegerConstant "non-integer-constant" Error,
    StopwatchDiagonal "stopwatch-diagonal" Error,
    OutOfRange "out-of-range" Error,
    AssertionFailed "assertion-failed" Error,
    UnreachableLocation "unreachable-location" Warning,
    DeadEdge "dead-edge" Warning,
    UnusedClock "unused-clock" Warning,
    EmptyLanguage "empty-language" Warning,
    VacuousRefinement "vacuous-refinement" Warning,
    Undecided "undecided" Warning,
    ImplicitIntegerReset "implicit-integer-reset" Hint,
    UncheckedQuery "unchecked-query" Warning,
    VacuousAssertion "vacuous-assertion" Warning,
    Timelock "timelock" Warning,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic {
            code,
            range,
            message,
            witness: None,
            related: Vec::new(),
            fixes: Vec::new(),
            follows_from_an_error: false,
            is_partial: false,
        }
    }

    pub(crate) fn with_fix(mut self, title: impl Into<String>, edits: Vec<TextEdit>) -> Diagnostic {
        self.fixes.push(Fix::new(title, edits));
        self
    }

    /// Points at another place in the same file.
    pub(crate) fn with_related(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { path: None, range, message: message.into() });
        self
    }

    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// Whether an editor should fade the range, because the text has no effect.
    pub fn is_faded(&self) -> bool {
        !self.is_partial
            && matches!(self.code, Code::UnreachableLocation | Code::DeadEdge | Code::UnusedClock)
    }
}

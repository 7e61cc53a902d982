//! What is wrong with a file, or worth knowing about it.

use std::path::PathBuf;

use crate::{FileEdit, TextEdit, TextRange};

/// A finding about a place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind, which also decides its severity.
    pub code: Code,
    /// The text to underline.
    pub range: TextRange,
    /// Plain text, with names between backticks. It quotes the witness, if there is one.
    pub message: String,
    /// A run that shows it.
    pub witness: Option<Witness>,
    /// Other places that help to explain it.
    pub related: Vec<Related>,
    /// Ways to mend it, of which the user picks one.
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
    /// Byte offsets in that file.
    pub range: TextRange,
    /// What the place has to do with it, as plain text.
    pub message: String,
}

/// A quick fix in the diagnostic's own file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What a menu shows.
    pub title: String,
    /// To be applied together.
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

/// How much a diagnostic matters. The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The text is wrong, or something that it claims is false.
    Error,
    /// Probably a mistake, or a question that was left undecided.
    Warning,
    /// Worth knowing, but nothing is wrong.
    Hint,
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(
                #[doc = concat!("`", $name, "`, of severity `", stringify!($severity), "`. [`Code::page`] explains it.")]
                $variant,
            )*
        }

        impl Code {
            /// Every code. Later releases may add more.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// As messages and JSON spell it, such as `unknown-name`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            /// The severity of every diagnostic with this code.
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

    /// That of its [`Code`].
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// Whether an editor should fade the range, because the text has no effect.
    pub fn is_faded(&self) -> bool {
        !self.is_partial
            && matches!(self.code, Code::UnreachableLocation | Code::DeadEdge | Code::UnusedClock)
    }
}

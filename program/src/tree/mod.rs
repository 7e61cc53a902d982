//! A model's text as plain data. Names are not resolved, and nothing is checked yet.

mod assertions;
mod declared;
mod expressions;
mod items;
mod mentions;
mod statements;

pub use assertions::*;
pub use declared::Declared;
pub use expressions::*;
pub use items::*;
pub use smol_str::SmolStr;
pub use statements::*;

/// Byte offsets into whatever text the tree was read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn cover(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// Each declaration's name needs a span of its own, since the span identifies it in every instance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name {
    /// Without backticks.
    pub text: SmolStr,
    pub span: Span,
}

/// An item, a statement or a field, with what surrounds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line<Kind> {
    pub kind: Kind,
    pub span: Span,
    pub comments: Option<Box<Comments>>,
    /// It has a syntax error, which is enough to say about it.
    pub broken: bool,
}

/// Plain text without comment markers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comments {
    pub starts_paragraph: bool,
    /// One for each line.
    pub above: Vec<String>,
    pub beside: Option<String>,
}

impl<Kind> Line<Kind> {
    pub fn new(kind: Kind, span: Span) -> Self {
        Line { kind, span, comments: None, broken: false }
    }
}

/// An automaton with all that it needs, as a whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// Constants, types and comments.
    pub globals: Vec<Item>,
    pub automaton: Line<Automaton>,
    pub assertions: Vec<Line<Assertion>>,
}

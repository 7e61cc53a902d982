//! Refusals and warnings. Places are byte offsets into the file until they are shown.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

/// Why a model cannot be imported. It prints as `line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportError {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    pub message: String,
}

impl fmt::Display for ImportError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for ImportError {}

#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) at: usize,
    pub(crate) message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

/// Returns a [`Refusal`] with a place and a formatted message.
macro_rules! refuse {
    ($at:expr, $($message:tt)+) => {
        return Err($crate::import::report::Refusal { at: $at, message: format!($($message)+) })
    };
}
pub(crate) use refuse;

impl Refusal {
    pub(crate) fn locate(self, text: &str) -> ImportError {
        let (line, column) = Cursor::new(text).advance(self.at);
        ImportError { line, column, message: self.message }
    }
}

/// At most one warning for each place, however often a template is instantiated.
#[derive(Default)]
pub(crate) struct Notes(RefCell<BTreeMap<usize, String>>);

impl Notes {
    pub(crate) fn add(&self, at: usize, message: impl Into<String>) {
        self.0.borrow_mut().entry(at).or_insert_with(|| message.into());
    }

    /// Takes over the warnings of `other`, and returns those so far.
    pub(crate) fn replace(&self, other: Notes) -> Notes {
        self.0.swap(&other.0);
        other
    }

    pub(crate) fn locate(&self, text: &str) -> Vec<String> {
        let mut cursor = Cursor::new(text);
        let located = |(&at, message): (&usize, &String)| {
            let (line, column) = cursor.advance(at);
            format!("{line}:{column}: {message}")
        };
        self.0.borrow().iter().map(located).collect()
    }
}

/// Turns rising offsets into lines and columns in one pass.
struct Cursor<'a> {
    rest: std::iter::Peekable<std::str::CharIndices<'a>>,
    place: (usize, usize),
}

impl<'a> Cursor<'a> {
    fn new(text: &'a str) -> Self {
        Cursor { rest: text.char_indices().peekable(), place: (1, 1) }
    }

    fn advance(&mut self, at: usize) -> (usize, usize) {
        while let Some((_, character)) = self.rest.next_if(|&(offset, _)| offset < at) {
            let (line, column) = self.place;
            self.place = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        self.place
    }
}

//! Refusals and warnings. Places are byte offsets into the file until they are shown.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use irta_program::tree::Span;

/// Why a model cannot be imported. It prints as `line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportError {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// What cannot be read or translated, without the place.
    pub message: String,
    /// The obstacles that were found later in the file.
    #[doc(hidden)]
    pub others: Vec<ImportError>,
}

impl fmt::Display for ImportError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for ImportError {}

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub(crate) at: usize,
    pub(crate) message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

/// The span of a node that starts at this place.
pub(crate) fn span(at: usize) -> Span {
    Span { start: at as u32, end: at as u32 + 1 }
}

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
        ImportError { line, column, message: self.message, others: Vec::new() }
    }
}

/// At most one warning and one obstacle for each place, however often a template is instantiated.
#[derive(Default)]
pub(crate) struct Notes {
    warnings: RefCell<BTreeMap<usize, String>>,
    /// Refusals after which reading went on, to find more of them.
    obstacles: RefCell<BTreeMap<usize, String>>,
}

impl Notes {
    pub(crate) fn add(&self, at: usize, message: impl Into<String>) {
        self.warnings.borrow_mut().entry(at).or_insert_with(|| message.into());
    }

    pub(crate) fn add_obstacle(&self, at: usize, message: impl Into<String>) {
        self.obstacles.borrow_mut().entry(at).or_insert_with(|| message.into());
    }

    /// Keeps a refusal for [`Notes::check_obstacles`].
    pub(crate) fn defer<T>(&self, result: Result<T>) -> Option<T> {
        result.map_err(|refusal| self.add_obstacle(refusal.at, refusal.message)).ok()
    }

    /// Must pass before anything relies on a part whose refusal was deferred.
    pub(crate) fn check_obstacles(&self) -> Result<()> {
        match self.obstacles.borrow().first_key_value() {
            Some((&at, message)) => refuse!(at, "{message}"),
            None => Ok(()),
        }
    }

    /// The refusal that ended the import, with the deferred ones, in the order of the file.
    pub(crate) fn error(&self, last: Refusal, text: &str) -> ImportError {
        self.add_obstacle(last.at, last.message);
        let mut cursor = Cursor::new(text);
        let mut errors = self.obstacles.take().into_iter().map(|(at, message)| {
            let (line, column) = cursor.advance(at);
            ImportError { line, column, message, others: Vec::new() }
        });
        let first = errors.next().expect("one was just added");
        ImportError { others: errors.collect(), ..first }
    }

    /// Moves everything from `other` here.
    pub(crate) fn absorb(&self, other: &Notes) {
        other.warnings.take().into_iter().for_each(|(at, message)| self.add(at, message));
        other.obstacles.take().into_iter().for_each(|(at, message)| self.add_obstacle(at, message));
    }

    /// Takes over the notes of `other`, and returns those so far.
    pub(crate) fn replace(&self, other: Notes) -> Notes {
        self.warnings.swap(&other.warnings);
        self.obstacles.swap(&other.obstacles);
        other
    }

    pub(crate) fn locate(&self, text: &str) -> Vec<String> {
        let mut cursor = Cursor::new(text);
        let located = |(&at, message): (&usize, &String)| {
            let (line, column) = cursor.advance(at);
            format!("{line}:{column}: {message}")
        };
        self.warnings.borrow().iter().map(located).collect()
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

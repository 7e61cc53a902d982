//! Tokens to a tree.
//!
//! Keywords are contextual and line breaks carry no meaning, so a half-typed item can swallow the
//! start of the next. A text is therefore read by the grammar alone first. Only if that fails is it
//! read again, with line breaks as hints at where items start.

mod actions;
mod c_declarations;
mod cursor;
mod declarations;
mod edges;
mod expressions;
mod file;
mod incremental;
mod members;
mod operands;
mod questions;
mod recovery;
mod repairs;
mod statements;
mod tree;
mod types;
mod uppaal_queries;

use rowan::{GreenNode, TextRange};

use crate::{SyntaxKind, SyntaxNode, ast, lexer};
use cursor::Parser;
pub use incremental::reparse;
use tree::Subtrees;

const MAX_FILE_BYTES: usize = 64 << 20;
/// The tree and the model take up to about 300 bytes for a token, so this is what bounds memory.
const MAX_TOKENS: usize = 10_000_000;

/// A tree and its errors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
}

/// An error that concerns an item lies within that item's range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The text to underline.
    pub range: TextRange,
    /// What is wrong, for a person to read.
    pub message: String,
    /// The text is well formed, but too large or too deeply nested.
    pub past_limit: bool,
    /// An edit that would mend it, where one is likely.
    pub repair: Option<Repair>,
}

/// A replacement that mends an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// What a menu shows.
    pub title: String,
    /// The text to replace; empty for an insertion.
    pub range: TextRange,
    /// What takes its place.
    pub replacement: String,
}

impl Parse {
    /// The root of the tree, which holds all of the text.
    pub fn tree(&self) -> ast::SourceFile {
        ast::SourceFile(SyntaxNode::new_root(self.green.clone()))
    }

    /// In the order of the text.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    #[doc(hidden)]
    pub fn has_error_in(&self, range: TextRange) -> bool {
        has_error_in(&self.errors, range)
    }
}

/// A text past the size limit gives an empty tree and one error.
pub fn parse(text: &str) -> Parse {
    parse_reusing(text, &Subtrees::default())
}

fn has_error_in(errors: &[SyntaxError], range: TextRange) -> bool {
    let first = errors.partition_point(|error| error.range.start() < range.start());
    errors.get(first).is_some_and(|error| error.range.start() < range.end())
}

fn parse_reusing(text: &str, subtrees: &Subtrees) -> Parse {
    if let Some(error) = size_error(text) {
        return Parse { green: GreenNode::new(SyntaxKind::SourceFile.into(), []), errors: vec![error] };
    }
    let mut parser = Parser::new(text);
    parser.source_file();
    if parser.has_errors() {
        parser.restart_with_hints();
        parser.source_file();
    }
    parser.finish(subtrees)
}

/// Reads a text that is one timed word, such as `[a@0.5, b@1]`, or gives its first error.
pub fn parse_word(text: &str) -> Result<ast::Word, SyntaxError> {
    if let Some(error) = size_error(text) {
        return Err(error);
    }
    let mut parser = Parser::new(text);
    parser.lone_word();
    let parse = parser.finish(&Subtrees::default());
    match (parse.errors.first(), parse.tree().0.first_child()) {
        (None, Some(word)) => Ok(ast::Word(word)),
        (error, _) => Err(error.expect("a text without a word has an error").clone()),
    }
}

/// The error of a text that is too large to be parsed.
pub fn size_error(text: &str) -> Option<SyntaxError> {
    let limit = if text.len() > MAX_FILE_BYTES {
        format!("{} MiB", MAX_FILE_BYTES >> 20)
    } else if text.len() > MAX_TOKENS && count_tokens(text) > MAX_TOKENS {
        format!("{} million names, numbers and symbols", MAX_TOKENS / 1_000_000)
    } else {
        return None;
    };
    let message = format!("the text is larger than the limit of {limit}");
    Some(SyntaxError { range: TextRange::default(), message, past_limit: true, repair: None })
}

/// Stops just past the limit.
fn count_tokens(mut text: &str) -> usize {
    let mut count = 0;
    while !text.is_empty() && count <= MAX_TOKENS {
        let (kind, length) = lexer::first_token(text);
        count += usize::from(!kind.is_trivia());
        text = &text[length..];
    }
    count
}

//! Lossless parser and formatter for the irta language.
//!
//! Parsing never fails: every text gives a tree that holds all of it, and a list of errors. The
//! depth of a tree is bounded, so it is safe to walk by recursion.

#![warn(missing_docs)]

pub mod ast;
mod formatter;
mod kind;
mod lexer;
mod lines;
mod parser;

pub use formatter::format;
pub use kind::{Irta, SyntaxKind, SyntaxNode, SyntaxToken};
#[doc(hidden)]
pub use lexer::assignment_operator;
pub use lines::{first_line_end, line_breaks};
pub use parser::{Parse, Repair, SyntaxError, parse, parse_word, reparse, size_error};

#[cfg(test)]
mod tests;

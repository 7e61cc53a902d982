//! Fitting new text into a file as its author would.

use irta_syntax::first_line_end;

use crate::{TextEdit, TextSize};

/// `new`, whose lines end in `\n`, with the line ends that `text` uses.
pub(crate) fn with_line_ends_of(text: &str, new: &str) -> String {
    new.replace('\n', first_line_end(text).unwrap_or("\n"))
}

/// Inserts `new` after the item that ends at `end`, and after any comment that trails it.
pub(crate) fn insert_after(text: &str, end: TextSize, new: &str) -> TextEdit {
    let rest = &text[end.into()..];
    let line = &rest[..rest.find(['\r', '\n']).unwrap_or(rest.len())];
    let trailing = line.trim_start_matches([' ', '\t', ';']);
    let at = if trailing.is_empty() || trailing.starts_with("//") { end + TextSize::of(line) } else { end };
    TextEdit::insert(at, with_line_ends_of(text, new))
}

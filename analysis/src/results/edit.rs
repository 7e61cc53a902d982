//! Changes to a text.

use std::path::PathBuf;

use crate::{TextRange, TextSize};

/// Edits that come together refer to the same text and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    /// The text to replace; empty for an insertion.
    pub range: TextRange,
    /// What takes its place; empty for a deletion.
    pub text: String,
}

/// The edits of one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileEdit {
    /// The file, as the [`Host`](crate::Host) knows it.
    pub path: PathBuf,
    /// To be applied together.
    pub edits: Vec<TextEdit>,
}

impl TextEdit {
    pub(crate) fn replace(range: TextRange, text: impl Into<String>) -> TextEdit {
        TextEdit { range, text: text.into() }
    }

    pub(crate) fn insert(at: TextSize, text: impl Into<String>) -> TextEdit {
        TextEdit::replace(TextRange::empty(at), text)
    }

    pub(crate) fn delete(range: TextRange) -> TextEdit {
        TextEdit::replace(range, "")
    }

    /// The text after all the edits.
    pub fn apply(edits: &[TextEdit], text: &str) -> String {
        let mut edits: Vec<&TextEdit> = edits.iter().collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let mut result = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in edits {
            result.push_str(&text[copied..edit.range.start().into()]);
            result.push_str(&edit.text);
            copied = edit.range.end().into();
        }
        result + &text[copied..]
    }
}

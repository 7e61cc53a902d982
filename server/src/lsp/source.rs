//! A file as the client knows it, and the conversion of the analysis's ranges and edits into its terms.

use std::path::PathBuf;

use irta_analysis::{TextEdit, TextRange, TextSize};
use tower_lsp::lsp_types::{self as lsp, Location, Position, Range, Url};

use super::text::Text;

#[derive(Clone)]
pub(super) struct Source {
    pub(super) uri: Url,
    /// What all routes to its file share.
    pub(super) file: PathBuf,
    /// Its key in the analysis: `file`, unless it [is apart](Source::is_apart).
    pub(super) path: PathBuf,
    /// `None` unless it is open.
    pub(super) version: Option<i32>,
    pub(super) text: Text,
}

impl Source {
    /// For messages.
    pub(super) fn name(&self) -> String {
        self.file.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// With the key that it needs while its file has this text. A key of its own keeps the folder, for imports.
    pub(super) fn placed_beside(self, text: &Text) -> Source {
        let path = match self.text.rope().is_instance(text.rope()) || self.text.rope() == text.rope() {
            true => self.file.clone(),
            false => self.file.with_file_name(name_for(&self.uri)),
        };
        Source { path, ..self }
    }

    /// Whether its file is also open under another path, and has the text of that document.
    pub(super) fn is_apart(&self) -> bool {
        self.path != self.file
    }

    pub(super) fn open_twice(&self) -> String {
        format!(
            "{} is open under another path, with a different text. Save or close it there first.",
            self.name()
        )
    }

    pub(super) fn offset(&self, position: Position) -> TextSize {
        text_size(self.text.offset(position))
    }

    pub(super) fn text_range(&self, range: Range) -> TextRange {
        let (from, to) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(from.min(to), from.max(to))
    }

    pub(super) fn position(&self, offset: TextSize) -> Position {
        self.text.position(offset.into())
    }

    pub(super) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub(super) fn location(&self, range: TextRange) -> Location {
        Location::new(self.uri.clone(), self.range(range))
    }

    /// New lines end as the document's first line does.
    pub(super) fn edits(&self, edits: Vec<TextEdit>) -> Vec<lsp::TextEdit> {
        let line_end = self.text.line_end();
        let convert = |edit: TextEdit| {
            let text = match line_end {
                "\n" => edit.text,
                _ => edit.text.replace("\r\n", "\n").replace('\n', line_end),
            };
            lsp::TextEdit::new(self.range(edit.range), text)
        };
        edits.into_iter().map(convert).collect()
    }
}

pub(super) fn text_size(offset: usize) -> TextSize {
    TextSize::new(offset.try_into().unwrap_or(u32::MAX))
}

/// A file name for a text that has none of its own.
pub(super) fn name_for(uri: &Url) -> String {
    uri.as_str().replace('/', "%2F")
}

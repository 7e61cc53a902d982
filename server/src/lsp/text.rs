//! A document's text, and the conversion between the client's positions and byte offsets.
//!
//! Every position is clamped: past the end of a line it is the end of that line, before its line
//! break; past the last line it is the end of the text; inside a character it is that character's start.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use ropey::{Rope, RopeSlice};
use tower_lsp::lsp_types::{Position, PositionEncodingKind, TextDocumentContentChangeEvent};

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's first choice that exists.
    pub(super) fn negotiate<'a>(mut offered: impl Iterator<Item = &'a str>) -> Encoding {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        offered.find_map(|name| all.into_iter().find(|it| it.kind().as_str() == name)).unwrap_or_default()
    }

    pub(super) fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }
}

/// Cheap to clone.
#[derive(Clone, Debug)]
pub(super) struct Text {
    rope: Rope,
    encoding: Encoding,
    lines: Arc<Lines>,
}

/// Semantic tokens and outlines convert offsets by the ten thousand, which the rope alone is too slow for.
/// The few diagnostics after an edit are not worth a table.
#[derive(Debug, Default)]
struct Lines {
    table: OnceLock<Vec<Line>>,
    conversions: AtomicUsize,
}

/// A table costs about as much as one conversion without it for this many lines.
const LINES_PER_CONVERSION: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Line {
    start: usize,
    is_ascii: bool,
}

impl Text {
    pub(super) fn new(text: &str, encoding: Encoding) -> Text {
        Text { rope: Rope::from_str(text), encoding, lines: Arc::default() }
    }

    pub(super) fn rope(&self) -> &Rope {
        &self.rope
    }

    pub(super) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        self.lines = Arc::default();
        let Some(range) = change.range else {
            self.rope = Rope::from_str(&change.text);
            return;
        };
        self.split_surrogate_pair(range.start);
        self.split_surrogate_pair(range.end);
        let (from, to) = (self.char_at(range.start), self.char_at(range.end));
        self.rope.remove(from.min(to)..from.max(to));
        self.rope.insert(from.min(to), &change.text);
    }

    pub(super) fn offset(&self, position: Position) -> usize {
        self.rope.char_to_byte(self.char_at(position))
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.rope.len_bytes());
        let (line, found) = self.line_at(offset);
        let units_before = |offset| self.units_before(self.rope.byte_to_char(offset));
        let character = match found {
            Line { start, is_ascii: true } => offset - start,
            Line { start, is_ascii: false } => units_before(offset) - units_before(start),
        };
        Position::new(line as u32, character as u32)
    }

    pub(super) fn end_of_line(&self, line: u32) -> Position {
        self.position(self.offset(Position::new(line, u32::MAX)))
    }

    /// The break that ends the first line, or `\n` if there is none.
    pub(super) fn line_end(&self) -> &'static str {
        let end = self.line_bounds(0).map_or(0, |(_, end)| end);
        match (self.rope.get_char(end), self.rope.get_char(end + 1)) {
            (Some('\r'), Some('\n')) => "\r\n",
            (Some('\r'), _) => "\r",
            _ => "\n",
        }
    }

    fn line_at(&self, offset: usize) -> (usize, Line) {
        let is_early = || {
            self.lines.conversions.fetch_add(1, Ordering::Relaxed)
                < self.rope.len_lines() / LINES_PER_CONVERSION
        };
        if self.lines.table.get().is_none() && is_early() {
            let index = self.rope.byte_to_line(offset);
            let content = self.rope.line(index);
            let is_ascii = content.len_bytes() == content.len_chars();
            return (index, Line { start: self.rope.line_to_byte(index), is_ascii });
        }
        let index = self.table().partition_point(|line| line.start <= offset) - 1;
        (index, self.table()[index])
    }

    fn table(&self) -> &[Line] {
        self.lines.table.get_or_init(|| {
            let mut end = 0;
            let line = |content: RopeSlice| {
                let start = end;
                end += content.len_bytes();
                Line { start, is_ascii: content.len_bytes() == content.len_chars() }
            };
            self.rope.lines().map(line).collect()
        })
    }

    fn char_at(&self, position: Position) -> usize {
        let Some((start, end)) = self.line_bounds(position.line) else {
            return self.rope.len_chars();
        };
        let units =
            self.units_before(start).saturating_add(position.character as usize).min(self.units_before(end));
        match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(units),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(units),
            Encoding::Utf32 => units,
        }
    }

    /// In characters, without the line break.
    fn line_bounds(&self, line: u32) -> Option<(usize, usize)> {
        let content = self.rope.get_line(line as usize)?;
        let line_break =
            content.chars_at(content.len_chars()).reversed().take_while(|c| matches!(c, '\r' | '\n'));
        let start = self.rope.line_to_char(line as usize);
        Some((start, start + content.len_chars() - line_break.count()))
    }

    fn units_before(&self, char_index: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(char_index),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(char_index),
            Encoding::Utf32 => char_index,
        }
    }

    /// A UTF-16 client can edit half of an emoji. Two stand-ins keep the rest of its line in place.
    fn split_surrogate_pair(&mut self, position: Position) {
        if self.encoding != Encoding::Utf16 {
            return;
        }
        let Some((start, end)) = self.line_bounds(position.line) else { return };
        let at = self.char_at(position);
        if at < end && self.units_before(at) - self.units_before(start) < position.character as usize {
            self.rope.remove(at..=at);
            self.rope.insert(at, "\u{fffd}\u{fffd}");
        }
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::lsp_types::Range;

    use super::*;

    const ENCODINGS: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    fn width(text: &str, encoding: Encoding) -> usize {
        match encoding {
            Encoding::Utf8 => text.len(),
            Encoding::Utf16 => text.encode_utf16().count(),
            Encoding::Utf32 => text.chars().count(),
        }
    }

    #[test]
    fn positions_agree_with_a_plain_walk_over_the_text() {
        let pieces = ["a", " ", "é", "≤", "😀", "\n", "\r\n", "\rx", "\u{2028}", "\u{85}", "\u{b}", "\u{c}"];
        let mut random = fastrand::Rng::with_seed(1);
        for encoding in ENCODINGS {
            let chosen: Vec<&str> = (0..2000).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let text = Text::new(&chosen.concat(), encoding);
            let (mut offset, mut position) = (0, Position::default());
            for piece in chosen {
                assert_eq!(text.position(offset), position);
                assert_eq!(Text { lines: Arc::default(), ..text.clone() }.position(offset), position);
                assert_eq!(text.offset(position), offset);
                position = match piece.strip_prefix(['\r', '\n']) {
                    Some(rest) => {
                        assert_eq!(text.offset(Position::new(position.line, u32::MAX)), offset);
                        Position::new(position.line + 1, u32::from(rest == "x"))
                    }
                    None => Position::new(position.line, position.character + width(piece, encoding) as u32),
                };
                offset += piece.len();
            }
            assert_eq!(text.offset(Position::new(u32::MAX, u32::MAX)), offset);
            assert_eq!(text.position(usize::MAX), position);
        }
    }

    #[test]
    fn deleting_half_of_an_emoji_keeps_the_rest_of_the_line_in_place() {
        let mut text = Text::new("a😀b", Encoding::Utf16);
        let range = Some(Range::new(Position::new(0, 2), Position::new(0, 3)));
        text.apply(&TextDocumentContentChangeEvent { range, range_length: None, text: String::new() });
        assert_eq!(text.rope, "a\u{fffd}b");
    }
}

//! Errors after which the parser is still sure of its way, and the edits that mend them.

use rowan::TextRange;

use super::Repair;
use super::cursor::Parser;
use crate::SyntaxKind as K;

impl<'a> Parser<'a> {
    /// Takes the next token as a `kind`, with an error unless it is written as `meant`.
    pub(super) fn take_in_place_of(&mut self, meant: &str, kind: K) {
        let (written, range) = (self.text(0), self.range());
        if written != meant {
            let title = format!("Replace `{written}` with `{meant}`");
            let repair = Repair { title, range, replacement: meant.to_owned() };
            self.mendable(range, format!("write `{meant}` in place of `{written}`"), repair);
        }
        self.take_as(kind);
    }

    /// Reports the tokens taken since `start`, which should be `replacement`.
    pub(super) fn mend_since(&mut self, start: usize, message: &str, replacement: String) {
        let range = self.range_since(start);
        let repair = Repair { title: format!("Write `{}`", replacement.trim_end()), range, replacement };
        self.mendable(range, message.to_owned(), repair);
    }

    /// One edit of a [`Self::mend_as_one`].
    pub(super) fn replace_since(&mut self, start: usize, replacement: String) {
        if start < self.position {
            self.mend_since(start, "", replacement);
        }
    }

    /// The text that `contents` reads.
    pub(super) fn written(&mut self, contents: impl FnOnce(&mut Self)) -> &'a str {
        let start = self.position;
        contents(self);
        if start < self.position { self.source(self.range_since(start)) } else { "" }
    }

    /// Reports one error at the next token for all that `contents` finds, with a repair if each part has one.
    pub(super) fn mend_as_one(&mut self, message: &str, title: &str, contents: impl FnOnce(&mut Self)) {
        let (first, known, had_failed) = (self.range(), self.errors.len(), self.failed);
        contents(self);
        if had_failed {
            return;
        }
        let repairs: Option<Vec<Repair>> = self.errors.drain(known..).map(|error| error.repair).collect();
        let failed = std::mem::take(&mut self.failed);
        match repairs.and_then(|repairs| self.merged(title, repairs)) {
            Some(repair) => self.mendable(first, message.to_owned(), repair),
            None => self.error(first, message),
        }
        self.failed |= failed;
    }

    /// A repair within another is left for later.
    fn merged(&self, title: &str, mut repairs: Vec<Repair>) -> Option<Repair> {
        repairs.sort_by_key(|repair| (repair.range.start(), std::cmp::Reverse(repair.range.end())));
        let mut range = TextRange::empty(repairs.first()?.range.start());
        let mut replacement = String::new();
        for repair in &repairs {
            if repair.range.start() >= range.end() {
                replacement += self.source(TextRange::new(range.end(), repair.range.start()));
                replacement += &repair.replacement;
                range = range.cover(repair.range);
            }
        }
        Some(Repair { title: title.to_owned(), range, replacement })
    }
}

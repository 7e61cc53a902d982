//! Formatting a file.

use std::path::Path;

use irta_syntax::line_breaks;
use rowan::TextRange;

use crate::inputs::db::parse;
use crate::{Analysis, Cancellable, Failure, TextEdit};

impl Analysis {
    /// The changes of whitespace that format the file. One with a syntax error is refused.
    pub fn format(&self, path: &Path) -> Cancellable<Result<Vec<TextEdit>, Failure>> {
        self.try_with_file(path, |db, file| {
            let edits = irta_syntax::format(parse(db, file)).map_err(|error| {
                let line = 1 + line_breaks(&file.text(db)[TextRange::up_to(error.range.start())]);
                Failure::Model(format!("cannot format with an error on line {line}: {}", error.message))
            })?;
            Ok(edits.into_iter().map(|(range, text)| TextEdit::replace(range, text)).collect())
        })
    }
}

//! Formatting a file.

use std::path::Path;

use irta_syntax::ast::AstNode;
use irta_syntax::{SyntaxKind as K, line_breaks};
use rowan::{TextRange, TextSize};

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

    /// After a `}` is typed at the start of a line, deletes the one below it that the editor wrote with the `{`.
    #[doc(hidden)]
    pub fn without_doubled_brace(&self, path: &Path, offset: TextSize) -> Cancellable<Option<TextEdit>> {
        self.with_file(path, |db, file| {
            let (before, after) = file.text(db).split_at_checked(offset.into())?;
            let line = before.rsplit(['\n', '\r']).next()?;
            let gap = &after[..after.len() - after.trim_start().len()];
            if line.trim_start() != "}" || line_breaks(gap) != 1 || !after[gap.len()..].starts_with('}') {
                return None;
            }
            // A text past the size limit has an empty tree.
            let root = Some(parse(db, file).tree().syntax().clone())
                .filter(|it| it.text_range().contains(offset))?;
            let count = |kind| root.descendants_with_tokens().filter(|it| it.kind() == kind).count();
            let is_code = root.token_at_offset(offset).left_biased()?.kind() == K::CloseBrace;
            let doubled = TextRange::at(offset, TextSize::of(gap) + TextSize::of('}'));
            (is_code && count(K::CloseBrace) == count(K::OpenBrace) + 1).then(|| TextEdit::delete(doubled))
        })
    }
}

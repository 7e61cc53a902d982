//! What an editor can fold.

use std::path::Path;

use irta_syntax::SyntaxKind;
use irta_syntax::ast::AstNode;
use irta_syntax::line_breaks;
use rowan::TextRange;

use crate::inputs::db::parse;
use crate::{Analysis, Cancellable};

/// Text that an editor can collapse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// All of that text.
    pub range: TextRange,
    /// What it holds.
    pub kind: FoldKind,
}

/// What a [`Fold`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    /// A body or a list, with its braces or brackets.
    Block,
    /// One comment, or several in a row.
    Comment,
    /// Several imports in a row.
    Imports,
}

impl Analysis {
    /// Each spans several lines. They come in the order in which they start.
    pub fn folds(&self, path: &Path) -> Cancellable<Vec<Fold>> {
        self.with_file(path, |db, file| {
            let text = file.text(db);
            let mut folds: Vec<Fold> = Vec::new();
            for part in parse(db, file).tree().syntax().descendants_with_tokens() {
                let range = part.text_range();
                let kind = match part.kind() {
                    SyntaxKind::Block | SyntaxKind::Word | SyntaxKind::Initializer => FoldKind::Block,
                    SyntaxKind::Body | SyntaxKind::RecordType | SyntaxKind::List | SyntaxKind::Parameters => {
                        FoldKind::Block
                    }
                    SyntaxKind::Import => FoldKind::Imports,
                    SyntaxKind::Comment if starts_line(&text[TextRange::up_to(range.start())]) => {
                        FoldKind::Comment
                    }
                    _ => continue,
                };
                match folds.last_mut() {
                    Some(last) if last.kind == kind && continues(text, last, range) => {
                        last.range = last.range.cover(range);
                    }
                    _ => folds.push(Fold { range, kind }),
                }
            }
            folds.retain(|fold| line_breaks(&text[fold.range]) > 0);
            folds
        })
    }
}

fn starts_line(before: &str) -> bool {
    let before = before.trim_end_matches([' ', '\t', '\u{feff}']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// Comments or imports on consecutive lines fold as one.
fn continues(text: &str, fold: &Fold, next: TextRange) -> bool {
    let between = text.get(fold.range.end().into()..next.start().into());
    fold.kind != FoldKind::Block
        && between.is_some_and(|it| it.trim_start().is_empty() && line_breaks(it) <= 1)
}

//! What each word is. A grammar of patterns cannot tell, because keywords are contextual.

use std::path::Path;

use irta_syntax::SyntaxKind;
use irta_syntax::ast::AstNode;
use rowan::TextRange;

use super::SymbolKind;
use crate::inputs::db::parse;
use crate::lowering::symbol::{Role, occurrences};
use crate::{Analysis, Cancellable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SemanticToken {
    pub range: TextRange,
    /// `None` for a keyword.
    pub kind: Option<SymbolKind>,
    pub declaration: bool,
}

impl Analysis {
    /// Keywords and resolved names, in the order of the text. None spans a line break.
    pub fn semantic_tokens(&self, path: &Path) -> Cancellable<Vec<SemanticToken>> {
        self.with_file(path, |db, file| {
            let keywords = parse(db, file)
                .tree()
                .syntax()
                .descendants_with_tokens()
                .filter(|part| matches!(part.kind(), SyntaxKind::Keyword | SyntaxKind::Tau))
                .map(|keyword| SemanticToken { range: keyword.text_range(), kind: None, declaration: false });
            let names = occurrences(db, file).map(|(range, symbol, role)| SemanticToken {
                range,
                kind: Some(SymbolKind::of(db, symbol)),
                declaration: role == Role::Declaration,
            });
            let mut tokens: Vec<SemanticToken> = keywords.chain(names).collect();
            tokens.sort_by_key(|token| token.range.start());
            tokens
        })
    }
}

//! What each word is. A grammar of patterns cannot tell, because keywords are contextual.

use std::path::Path;

use irta_syntax::ast::AstNode;
use irta_syntax::{SyntaxKind, SyntaxToken};
use rowan::TextRange;

use super::signature::BUILT_IN_FUNCTIONS;
use super::{NameKind, SymbolKind};
use crate::inputs::db::parse;
use crate::lowering::symbol::{Role, occurrences};
use crate::{Analysis, Cancellable};

/// A name or a keyword, for colouring by meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SemanticToken {
    /// Where it is written.
    pub range: TextRange,
    /// `None` for a keyword.
    pub kind: Option<SymbolKind>,
    #[doc(hidden)]
    pub name_kind: Option<NameKind>,
    /// Whether the name is declared here, and not only used.
    pub declaration: bool,
}

impl Analysis {
    /// Keywords and resolved names, in the order of the text. None spans a line break.
    pub fn semantic_tokens(&self, path: &Path) -> Cancellable<Vec<SemanticToken>> {
        self.with_file(path, |db, file| {
            let mut tokens: Vec<SemanticToken> = occurrences(db, file)
                .map(|(range, symbol, role)| SemanticToken {
                    declaration: role == Role::Declaration,
                    ..SemanticToken::new(range, Some(NameKind::of(db, symbol)))
                })
                .collect();
            let parts = parse(db, file).tree().syntax().descendants_with_tokens();
            tokens.extend(parts.filter_map(|part| predefined(&part.into_token()?)));
            // The sort is stable, so a declared name wins over the built-in one that it hides.
            tokens.sort_by_key(|token| token.range.start());
            tokens.dedup_by_key(|token| token.range.start());
            tokens
        })
    }
}

impl SemanticToken {
    fn new(range: TextRange, name_kind: Option<NameKind>) -> SemanticToken {
        SemanticToken { range, kind: name_kind.map(SymbolKind::from), name_kind, declaration: false }
    }
}

/// A keyword, or a built-in type or function.
fn predefined(token: &SyntaxToken) -> Option<SemanticToken> {
    let is_in = |kind| token.parent().is_some_and(|parent| parent.kind() == kind);
    let kind = match (token.kind(), token.text()) {
        (SyntaxKind::Keyword | SyntaxKind::Tau, _) => None,
        (SyntaxKind::Name, "int" | "bool" | "clock" | "channel" | "action")
            if is_in(SyntaxKind::NamedType) =>
        {
            Some(NameKind::Type)
        }
        (SyntaxKind::Name, name)
            if BUILT_IN_FUNCTIONS.iter().any(|it| it.0 == name) && is_in(SyntaxKind::Call) =>
        {
            Some(NameKind::Function)
        }
        _ => return None,
    };
    Some(SemanticToken::new(token.text_range(), kind))
}

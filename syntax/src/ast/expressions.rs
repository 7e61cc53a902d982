//! Expressions.

use super::{AstNode, Name, child, children, choice, names, nodes, token, tokens};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

nodes! {
    /// A number, `true` or `false`.
    Literal;
    /// `name`, `Process.name`, or either with an index.
    Reference;
    /// An expression in parentheses.
    Parenthesized;
    /// `-` or `!` and an operand.
    Unary;
    /// Two or more operands, joined by operators of one precedence.
    Chain;
}

choice! {
    /// An expression. Other kinds, such as calls and quantifiers, are only in the untyped tree.
    Expr: Literal, Reference, Parenthesized, Unary, Chain
}

impl Literal {
    /// The number or the keyword.
    pub fn token(&self) -> Option<SyntaxToken> {
        self.0.first_token()
    }
}

impl Reference {
    /// The process, if one is named, and the name itself.
    pub fn path(&self) -> (Option<Name>, Option<Name>) {
        let mut names = names(&self.0);
        match (names.next(), names.next()) {
            (first, None) if token(&self.0, SyntaxKind::Dot).is_none() => (None, first),
            both => both,
        }
    }

    /// The expression in brackets.
    pub fn index(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Parenthesized {
    /// What stands between the parentheses.
    pub fn inner(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Unary {
    /// True for `!`, and false for `-`.
    pub fn is_not(&self) -> bool {
        token(&self.0, SyntaxKind::Not).is_some()
    }

    /// What follows the operator.
    pub fn operand(&self) -> Option<Expr> {
        child(&self.0)
    }
}

impl Chain {
    /// From left to right.
    pub fn operands(&self) -> impl Iterator<Item = Expr> + use<> {
        children(&self.0)
    }

    /// Those between the operands, from left to right.
    pub fn operators(&self) -> impl Iterator<Item = SyntaxKind> + use<> {
        tokens(&self.0).map(|token| token.kind()).filter(|kind| !kind.is_trivia())
    }
}

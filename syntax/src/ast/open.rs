//! Views that take in the whole grammar, where the exhaustive [`Expr`](super::Expr) and
//! [`Name`](super::Name) show only a part of it.

use rowan::{NodeOrToken, TextRange};

use super::{Assertion, AstNode, Event, Operation, child};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

/// An expression of any kind.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnyExpr(SyntaxNode);

impl AstNode for AnyExpr {
    fn cast(node: SyntaxNode) -> Option<Self> {
        node.kind().is_expression().then_some(AnyExpr(node))
    }

    fn syntax(&self) -> &SyntaxNode {
        &self.0
    }
}

/// `tau`, or a name with any indices and direction.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action(NodeOrToken<SyntaxNode, SyntaxToken>);

impl Action {
    pub fn syntax(&self) -> &NodeOrToken<SyntaxNode, SyntaxToken> {
        &self.0
    }

    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }
}

fn actions(node: &SyntaxNode) -> impl Iterator<Item = Action> + use<> {
    let is_action = |kind| matches!(kind, SyntaxKind::Name | SyntaxKind::Tau | SyntaxKind::Action);
    node.children_with_tokens().filter(move |part| is_action(part.kind())).map(Action)
}

impl Assertion {
    #[doc(hidden)]
    pub fn any_condition(&self) -> Option<AnyExpr> {
        child(&self.0)
    }
}

impl Event {
    #[doc(hidden)]
    pub fn any_action(&self) -> Option<Action> {
        actions(&self.0).next()
    }
}

impl Operation {
    /// The actions of a `hide`.
    #[doc(hidden)]
    pub fn hidden(&self) -> impl Iterator<Item = Action> + use<> {
        self.operator().map(|_| actions(&self.0)).into_iter().flatten()
    }
}

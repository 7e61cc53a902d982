//! Views that take in the whole grammar, where the exhaustive [`Expr`](super::Expr) and
//! [`Name`](super::Name) show only a part of it.

use rowan::{NodeOrToken, TextRange};

use super::{Assertion, AstNode, Automaton, Event, Name, Operation, child, keyword, names};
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

/// A function, a process or an automaton, up to its braces.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heading(SyntaxNode);

impl AstNode for Heading {
    fn cast(node: SyntaxNode) -> Option<Self> {
        matches!(node.kind(), SyntaxKind::Function | SyntaxKind::Process | SyntaxKind::Automaton)
            .then_some(Heading(node))
    }

    fn syntax(&self) -> &SyntaxNode {
        &self.0
    }
}

impl Heading {
    /// The text of each, on [`one_line`].
    pub fn parameters(&self) -> impl Iterator<Item = String> + use<> {
        let list = self.0.children().find(|child| child.kind() == SyntaxKind::Parameters);
        let parameters = list.into_iter().flat_map(|list| list.children());
        parameters.filter(|it| it.kind() == SyntaxKind::Parameter).map(|parameter| one_line(&parameter))
    }

    pub fn result(&self) -> Option<String> {
        self.0.children().find(|child| child.kind().is_type()).map(|result| one_line(&result))
    }
}

/// The node's text, with one space for each run of whitespace and comments.
#[doc(hidden)]
pub fn one_line(node: &SyntaxNode) -> String {
    let (mut text, mut in_gap) = (String::new(), false);
    for token in node.descendants_with_tokens().filter_map(NodeOrToken::into_token) {
        let is_gap = token.kind().is_trivia();
        text += if !is_gap {
            token.text()
        } else if in_gap {
            ""
        } else {
            " "
        };
        in_gap = is_gap;
    }
    text
}

/// The names that an item, a field, a parameter or a binder declares.
#[doc(hidden)]
pub fn declared_names(node: &SyntaxNode) -> impl Iterator<Item = Name> + use<> {
    node.children_with_tokens().filter_map(|part| match part {
        NodeOrToken::Token(token) => Name::cast(token),
        NodeOrToken::Node(node) if matches!(node.kind(), SyntaxKind::Shaped | SyntaxKind::Action) => {
            names(&node).next()
        }
        NodeOrToken::Node(_) => None,
    })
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

    /// The expression after a keyword such as `within`.
    #[doc(hidden)]
    pub fn clause(&self, word: &str) -> Option<AnyExpr> {
        let mut after = keyword(&self.0, word)?.siblings_with_tokens(rowan::Direction::Next).skip(1);
        after.find(|part| !part.kind().is_trivia())?.into_node().and_then(AnyExpr::cast)
    }

    /// Whether it ends with `if time diverges`.
    #[doc(hidden)]
    pub fn assumes_divergence(&self) -> bool {
        keyword(&self.0, "diverges").is_some()
    }

    #[doc(hidden)]
    pub fn is_measure(&self) -> bool {
        keyword(&self.0, "measure").is_some()
    }
}

impl Event {
    #[doc(hidden)]
    pub fn any_action(&self) -> Option<Action> {
        actions(&self.0).next()
    }
}

impl Automaton {
    /// Whether it has a body, and parameters for that.
    #[doc(hidden)]
    pub fn has_parameters(&self) -> bool {
        Heading(self.0.clone()).parameters().next().is_some() && self.block().is_some()
    }
}

impl Operation {
    /// Whether it is the name of an automaton, and arguments for that.
    #[doc(hidden)]
    pub fn is_call(&self) -> bool {
        self.0.children().any(|child| child.kind() == SyntaxKind::Arguments)
    }

    /// The actions of a `hide`.
    #[doc(hidden)]
    pub fn hidden(&self) -> impl Iterator<Item = Action> + use<> {
        self.operator().map(|_| actions(&self.0)).into_iter().flatten()
    }
}

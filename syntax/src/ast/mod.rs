//! Typed views of the tree. Any part may be missing, because the text may be half typed.

mod expressions;
mod items;
mod members;
mod open;

use rowan::{NodeOrToken, TextRange};

use crate::lines::{LINE_BREAKS, line_breaks};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

pub use expressions::*;
pub use items::*;
pub use members::*;
#[doc(hidden)]
pub use open::*;

/// A typed view of a node.
pub trait AstNode: Sized {
    /// The view, if the node is of its kind.
    fn cast(node: SyntaxNode) -> Option<Self>;
    /// The node behind the view.
    fn syntax(&self) -> &SyntaxNode;

    /// From the node's first token to its last, without the whitespace and comments around it.
    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }
}

/// Declares a view for each kind of the same name.
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name(pub(crate) SyntaxNode);

        impl AstNode for $name {
            fn cast(node: SyntaxNode) -> Option<Self> {
                (node.kind() == SyntaxKind::$name).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
}

/// Declares a choice among views.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident: $($variant:ident),*) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $name {
            $(
                #[doc = concat!("See [`", stringify!($variant), "`].")]
                $variant($variant),
            )*
        }

        impl AstNode for $name {
            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$variant => Some(Self::$variant($variant(node))),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$variant(node) => &node.0,)*
                }
            }
        }
    };
}

use {choice, nodes};

/// A name as written, or `tau` where an action may be silent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(SyntaxToken);

impl Name {
    /// The view, if the token is a name or `tau`.
    pub fn cast(token: SyntaxToken) -> Option<Name> {
        matches!(token.kind(), SyntaxKind::Name | SyntaxKind::Tau).then_some(Name(token))
    }

    /// The name without backticks.
    pub fn text(&self) -> &str {
        self.0.text().trim_matches('`')
    }

    /// Whether it is the keyword `tau`, as opposed to a name between backticks that is spelled so.
    pub fn is_tau(&self) -> bool {
        self.0.kind() == SyntaxKind::Tau
    }

    /// Where it is written, with its backticks.
    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }
}

/// The comments on the lines just above `node`, without their markers.
pub fn documentation(node: &SyntaxNode) -> Option<String> {
    let mut comments = Vec::new();
    let mut before = std::iter::successors(node.prev_sibling_or_token(), |at| at.prev_sibling_or_token());
    let mut candidate = None;
    loop {
        let element = before.next();
        match element.as_ref().and_then(NodeOrToken::as_token) {
            Some(token) if token.kind() == SyntaxKind::Comment => {
                comments.extend(candidate.replace(token.clone()));
            }
            Some(token) if token.kind() == SyntaxKind::Whitespace => {
                let breaks = line_breaks(token.text());
                if breaks > 0 {
                    comments.extend(candidate.take());
                }
                if breaks > 1 {
                    break;
                }
            }
            // A comment that follows code on its line belongs to that code.
            _ => {
                comments.extend(candidate.filter(|_| element.is_none()));
                break;
            }
        }
    }
    let lines: Vec<&str> = comments.iter().rev().flat_map(|comment| comment_lines(comment.text())).collect();
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}

/// The lines of a comment, without its markers.
#[doc(hidden)]
pub fn comment_lines(comment: &str) -> impl Iterator<Item = &str> {
    let (marker, inner) = match comment.strip_prefix("/*") {
        Some(inner) => ('*', inner.trim_end_matches("*/")),
        None => ('/', comment),
    };
    let lines = inner.split("\r\n").flat_map(|part| part.split(LINE_BREAKS));
    lines.map(move |line| line.trim_start().trim_start_matches(marker).trim())
}

fn children<N: AstNode>(node: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    node.children().filter_map(N::cast)
}

fn child<N: AstNode>(node: &SyntaxNode) -> Option<N> {
    children(node).next()
}

fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(NodeOrToken::into_token)
}

fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    tokens(node).find(|token| token.kind() == kind)
}

fn names(node: &SyntaxNode) -> impl Iterator<Item = Name> + use<> {
    tokens(node).filter_map(Name::cast)
}

fn keyword(node: &SyntaxNode, word: &str) -> Option<SyntaxToken> {
    tokens(node).find(|token| token.kind() == SyntaxKind::Keyword && token.text() == word)
}

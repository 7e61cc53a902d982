//! A place in the green tree. Unlike a syntax node, it costs no allocation.

use irta_program::tree::{Name, Span};
use irta_syntax::{Irta, SyntaxKind};
use rowan::{GreenNodeData, GreenTokenData, Language, NodeOrToken, TextRange, TextSize};

type Green<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    green: Green<'a>,
    pub(super) kind: SyntaxKind,
    pub(super) span: Span,
}

impl<'a> Part<'a> {
    pub(super) fn new(green: Green<'a>, start: TextSize) -> Self {
        let span = super::span(TextRange::at(start, green.text_len()));
        Part { green, kind: Irta::kind_from_raw(green.kind()), span }
    }

    pub(super) fn of(node: &'a GreenNodeData, start: TextSize) -> Self {
        Part::new(NodeOrToken::Node(node), start)
    }

    pub(super) fn is_node(self) -> bool {
        self.green.as_node().is_some()
    }

    /// Empty for a node.
    pub(super) fn text(self) -> &'a str {
        self.green.into_token().map_or("", GreenTokenData::text)
    }

    pub(super) fn name(self) -> Name {
        Name { text: self.text().trim_matches('`').into(), span: self.span }
    }

    /// Where something is missing after it.
    pub(super) fn end(self) -> Span {
        Span { start: self.span.end, end: self.span.end }
    }

    /// A token is its own only child, since a name with nothing after it gets no node.
    pub(super) fn children_with_trivia(self) -> impl Iterator<Item = Part<'a>> {
        let mut children = self.green.into_node().map(GreenNodeData::children);
        let (mut token, mut start) = (Some(self), self.span.start);
        std::iter::from_fn(move || {
            let Some(children) = &mut children else { return token.take() };
            let child = Part::new(children.next()?, start.into());
            start = child.span.end;
            Some(child)
        })
    }

    pub(super) fn children(self) -> impl Iterator<Item = Part<'a>> {
        self.children_with_trivia().filter(|child| !child.kind.is_trivia())
    }
}

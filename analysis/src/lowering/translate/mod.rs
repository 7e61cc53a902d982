//! The syntax tree to the model as written. Nothing is resolved or checked here, apart from numbers.
//!
//! This runs on every keystroke, so it reads the green tree, and each node's children once.

mod declarations;
mod expressions;
mod items;
mod lines;
mod part;
mod questions;
mod statements;

use irta_program::tree::{self, Line, Span};
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{Parse, SyntaxKind as K};
use rowan::{NodeOrToken, TextRange};

use crate::Diagnostic;
use crate::inputs::items::Fragment;
use part::Part;
pub(crate) use questions::assertion;

struct Translator<'a> {
    has_error_in: &'a dyn Fn(TextRange) -> bool,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The present line has a syntax error, which is enough to say about it.
    muted: bool,
    keeps_comments: bool,
}

impl<'a> Translator<'a> {
    fn new(diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Translator { has_error_in: &|_| false, diagnostics, muted: false, keeps_comments: false }
    }

    fn globals(&mut self, parse: &Parse) -> Vec<tree::Item> {
        let is_global = |kind| matches!(kind, K::Constant | K::TypeAlias);
        self.some_lines(Part::of(&parse.tree().syntax().green(), 0.into()), is_global, Self::item)
    }

    fn automaton_node(&mut self, automaton: &ast::Automaton) -> Option<tree::Automaton> {
        self.automaton(Part::of(&automaton.syntax().green(), automaton.range().start()))
    }
}

pub(crate) fn span(range: TextRange) -> Span {
    Span { start: range.start().into(), end: range.end().into() }
}

pub(crate) fn range(span: Span) -> TextRange {
    TextRange::new(span.start.into(), span.end.into())
}

/// `None` without a name or a body. It is `broken` if it has a syntax error anywhere, or was cut short.
pub(crate) fn automaton(
    automaton: &ast::Automaton,
    fragment: &Fragment,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Line<tree::Automaton>> {
    let has_error_in = &|range| fragment.has_error_in(range - automaton.range().start());
    let kind = Translator { has_error_in, ..Translator::new(diagnostics) }.automaton_node(automaton)?;
    Some(Line { broken: fragment.has_errors(), ..Line::new(kind, span(automaton.range())) })
}

/// `None` if they have a syntax error.
pub(crate) fn parameters(automaton: &ast::Automaton, fragment: &Fragment) -> Option<Vec<tree::Parameter>> {
    let list = automaton.syntax().children().find(|it| it.kind() == K::Parameters);
    let is_broken = list.is_some_and(|it| {
        fragment.has_error_in(it.text_range()) || !automaton.has_parameters() && fragment.has_errors()
    });
    (!is_broken)
        .then(|| Translator::new(&mut Vec::new()).heading(Part::of(&automaton.syntax().green(), 0.into())))
}

/// The name of an automaton, and the arguments after it.
pub(crate) fn call(
    operation: &ast::Operation,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(tree::Name, Vec<tree::Expr>)> {
    let green = operation.syntax().green();
    let mut parts = Part::of(&green, operation.range().start()).children();
    let (name, arguments) = (parts.next()?.name(), parts.find(|part| part.kind == K::Arguments));
    Some((name, arguments.map(|it| Translator::new(diagnostics).exprs(it)).unwrap_or_default()))
}

/// The file's constants and types.
pub(crate) fn globals(parse: &Parse, diagnostics: &mut Vec<Diagnostic>) -> Vec<tree::Item> {
    Translator { has_error_in: &|range| parse.has_error_in(range), ..Translator::new(diagnostics) }
        .globals(parse)
}

/// Takes an [`ast::AnyExpr`] or an [`ast::Expr`].
pub(crate) fn expr(expr: &impl AstNode, diagnostics: &mut Vec<Diagnostic>) -> tree::Expr {
    Translator::new(diagnostics).expr(Part::of(&expr.syntax().green(), expr.range().start()))
}

pub(crate) fn action(action: &ast::Action, diagnostics: &mut Vec<Diagnostic>) -> tree::Action {
    let (mut translator, start) = (Translator::new(diagnostics), action.range().start());
    match action.syntax() {
        NodeOrToken::Node(node) => translator.action(Part::of(&node.green(), start)),
        NodeOrToken::Token(token) => translator.action(Part::new(NodeOrToken::Token(token.green()), start)),
    }
}

/// With its comments, for a text without errors. Those above it are found only in its file's own tree.
pub(crate) fn commented_automaton(automaton: &ast::Automaton) -> Option<Line<tree::Automaton>> {
    let kind =
        Translator { keeps_comments: true, ..Translator::new(&mut Vec::new()) }.automaton_node(automaton)?;
    Some(Line { comments: comments_above(automaton.syntax()), ..Line::new(kind, span(automaton.range())) })
}

pub(crate) fn comments_above(item: &irta_syntax::SyntaxNode) -> Option<Box<tree::Comments>> {
    let above = ast::documentation(item)?.lines().map(str::to_owned).collect();
    Some(Box::new(tree::Comments { above, ..Default::default() }))
}

/// With their comments, for a text without errors.
pub(crate) fn commented_globals(parse: &Parse) -> Vec<tree::Item> {
    Translator { keeps_comments: true, ..Translator::new(&mut Vec::new()) }.globals(parse)
}

#[cfg(test)]
mod tests;

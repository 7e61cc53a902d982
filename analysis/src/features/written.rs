//! An automaton as its author wrote it: the names and the text to quote, and edits to its lists.

use irta_automata::EdgeRef;
use irta_program::tree::Span;
use irta_program::{Argument, Declaration, DeclarationKind, EdgeOrigin, Origins, Titled};
use irta_syntax::{SyntaxKind, SyntaxNode};
use rowan::{Direction, TextRange};
use rustc_hash::FxHashMap;

use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::symbol::{Role, Symbol};
use crate::lowering::{lowered, translate};

/// That of an operation is empty.
#[salsa::tracked(no_eq)]
pub(super) fn titled<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Titled {
    lowered(db, definition).as_ref().map(|it| Titled::new(&it.model, &it.origins)).unwrap_or_default()
}

pub(super) fn edge_origin(origins: &Origins, at: EdgeRef) -> &EdgeOrigin {
    &origins.processes[at.process.index()].edges[at.index as usize]
}

pub(super) fn is_within(inner: Span, outer: Span) -> bool {
    outer.cover(inner) == outer
}

/// A part of the definition, as [`one_line`] gives it.
pub(super) fn quoted(db: &Db, definition: Definition<'_>, span: Span) -> String {
    one_line(&definition.fragment(db).root(), translate::range(span))
}

/// The parameters of an instance, each with its argument.
pub(super) fn arguments<'db>(
    db: &'db Db,
    instance: Definition<'db>,
) -> impl Iterator<Item = (&'db Declaration, &'db Argument)> {
    let declarations = lowered(db, instance).iter().flat_map(|it| &it.origins.declarations);
    declarations.filter(|it| it.kind == DeclarationKind::Parameter).zip(instance.arguments(db))
}

/// The text of a definition, in which an instance has its arguments in the places of its parameters.
pub(super) struct Text {
    pub(super) root: SyntaxNode,
    arguments: FxHashMap<TextRange, String>,
}

impl Text {
    pub(super) fn of<'db>(db: &'db Db, definition: Definition<'db>) -> Text {
        let given: Vec<_> =
            arguments(db, definition).filter(|it| !matches!(it.1, Argument::Table(..))).collect();
        let occurrences = lowered(db, definition).iter().flat_map(|it| &it.findings.occurrences);
        let uses = occurrences.filter(|it| !given.is_empty() && it.role != Role::Declaration);
        let argument = |symbol: &Symbol<'db>| {
            let (_, declared) = symbol.details(db)?;
            Some(given.iter().find(|it| it.0.name_span == declared.name_span)?.1.to_string())
        };
        let arguments = uses.filter_map(|it| Some((it.range, argument(&it.symbol)?))).collect();
        Text { root: definition.fragment(db).root(), arguments }
    }

    pub(super) fn one_line(&self, range: TextRange) -> String {
        one_line_with(&self.root, range, &self.arguments)
    }
}

/// The text with one space for each stretch of whitespace and comments.
pub(super) fn one_line(root: &SyntaxNode, range: TextRange) -> String {
    one_line_with(root, range, &FxHashMap::default())
}

fn one_line_with(root: &SyntaxNode, range: TextRange, replaced: &FxHashMap<TextRange, String>) -> String {
    let tokens = node_at(root, range).descendants_with_tokens().filter_map(|part| part.into_token());
    let tokens = tokens.skip_while(|token| token.text_range().start() < range.start());
    let mut line = String::new();
    for token in tokens.take_while(|token| token.text_range().end() <= range.end()) {
        if !token.kind().is_trivia() {
            line += replaced.get(&token.text_range()).map_or(token.text(), String::as_str);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line.trim().to_owned()
}

/// The innermost node that covers the range.
pub(super) fn node_at(root: &SyntaxNode, range: TextRange) -> SyntaxNode {
    let covering = root.text_range().intersect(range).map(|range| root.covering_element(range));
    covering.and_then(|it| it.ancestors().next()).unwrap_or_else(|| root.clone())
}

/// The part of an item or a statement before its block, or all of it.
pub(super) fn before_block(root: &SyntaxNode, span: Span) -> TextRange {
    let whole = translate::range(span);
    let is_block = |it: &SyntaxNode| matches!(it.kind(), SyntaxKind::Block | SyntaxKind::Body);
    let block =
        node_at(root, whole).children().find(is_block).filter(|it| whole.contains_range(it.text_range()));
    let before = block.into_iter().flat_map(|block| block.siblings_with_tokens(Direction::Prev).skip(1));
    let last = before.into_iter().find(|part| !part.kind().is_trivia());
    last.map_or(whole, |last| TextRange::new(whole.start(), last.text_range().end()))
}

/// One of the things that `clock`, `channel`, `reset` or `stop` lists, with its indices, value or condition.
pub(super) struct Entry {
    pub(super) list: SyntaxNode,
    pub(super) range: TextRange,
    previous: Option<TextRange>,
    next: Option<TextRange>,
}

impl Entry {
    /// The entry that starts with the name.
    pub(super) fn at(root: &SyntaxNode, name: TextRange) -> Option<Entry> {
        use SyntaxKind::*;
        let list = node_at(root, name)
            .ancestors()
            .find(|it| matches!(it.kind(), Clocks | Channels | Resets | Stops))?;
        let entries =
            list.children_with_tokens().filter(|it| matches!(it.kind(), Name | Shaped | Reset | Stop));
        let entries: Vec<TextRange> = entries.map(|it| it.text_range()).collect();
        let index = entries.iter().position(|entry| entry.start() == name.start())?;
        let (previous, next) = (index.checked_sub(1).map(|it| entries[it]), entries.get(index + 1).copied());
        Some(Entry { list, range: entries[index], previous, next })
    }

    pub(super) fn is_alone(&self) -> bool {
        self.previous.or(self.next).is_none()
    }

    /// What to delete so that the list lacks it. A list that would be empty goes too.
    pub(super) fn removal(&self) -> TextRange {
        match (self.previous, self.next) {
            (_, Some(next)) => TextRange::new(self.range.start(), next.start()),
            (Some(previous), None) => TextRange::new(previous.end(), self.range.end()),
            (None, None) => {
                let ending =
                    self.list.next_sibling_or_token().filter(|it| it.kind() == SyntaxKind::Semicolon);
                let list = with_whitespace(&self.list);
                ending.map_or(list, |semicolon| list.cover(semicolon.text_range()))
            }
        }
    }
}

/// The node and the whitespace before it, unless that ends a comment: then the whitespace after it.
fn with_whitespace(node: &SyntaxNode) -> TextRange {
    let before = node.prev_sibling_or_token();
    let after_comment = before
        .as_ref()
        .and_then(|it| it.prev_sibling_or_token())
        .is_some_and(|it| it.kind() == SyntaxKind::Comment);
    let space = if after_comment { node.next_sibling_or_token() } else { before };
    let space = space.filter(|space| space.kind() == SyntaxKind::Whitespace);
    space.map_or(node.text_range(), |space| space.text_range().cover(node.text_range()))
}

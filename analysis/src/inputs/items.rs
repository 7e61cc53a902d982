//! The automata and assertions of a file, each with an identity that outlives edits.
//!
//! Each holds its own subtree, with ranges that count from its own start. So an edit elsewhere in the
//! file changes only its offset, and nothing that reads the subtree runs again.

use irta_program::Argument;
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{Parse, SyntaxKind, SyntaxNode};
use rowan::{GreenNode, GreenNodeData, NodeOrToken, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::visible_files;

/// An item's subtree and syntax errors.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Fragment {
    green: GreenNode,
    errors: Vec<TextSize>,
    /// Edges or a brace follow it, so a stray `}` may have cut it short.
    cut_short: bool,
}

/// An unchanged item keeps its subtree, which then need not be walked.
impl PartialEq for Fragment {
    fn eq(&self, other: &Fragment) -> bool {
        (std::ptr::eq(&*self.green, &*other.green) || self.green == other.green)
            && (&self.errors, self.cut_short) == (&other.errors, other.cut_short)
    }
}

impl Fragment {
    pub(crate) fn new(parse: &Parse, node: &SyntaxNode) -> Fragment {
        let range = node.text_range();
        let errors = parse.errors();
        let first = errors.partition_point(|error| error.range.start() < range.start());
        let starts = errors[first..].iter().map(|error| error.range.start());
        let errors = starts.take_while(|&at| at < range.end()).map(|at| at - range.start()).collect();
        let cut_short = node.kind() == SyntaxKind::Automaton && is_cut_short(node);
        Fragment { green: node.green().into_owned(), errors, cut_short }
    }

    pub(crate) fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.cut_short || !self.errors.is_empty()
    }

    pub(crate) fn has_error_in(&self, range: TextRange) -> bool {
        let first = self.errors.partition_point(|&at| at < range.start());
        self.errors.get(first).is_some_and(|&at| at < range.end())
    }
}

fn is_cut_short(automaton: &SyntaxNode) -> bool {
    automaton.next_sibling().filter(|next| next.kind() == SyntaxKind::Error).is_some_and(|stray| {
        stray
            .children_with_tokens()
            .any(|part| matches!(part.kind(), SyntaxKind::Arrow | SyntaxKind::CloseBrace))
    })
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub(crate) enum Kind<'db> {
    Plain,
    /// It has parameters, so it has a text but no behaviour.
    Template,
    /// It shares the file, the text and the range of its template, and is named as its call is written.
    Instance(Definition<'db>, Vec<Argument>),
}

/// An `automaton` item, with a body or an operation; or an instance of one.
#[salsa::tracked(debug)]
pub(crate) struct Definition<'db> {
    #[returns(copy)]
    pub(crate) file: File,
    pub(crate) name: String,
    pub(crate) kind: Kind<'db>,
    #[tracked]
    pub(crate) fragment: Fragment,
    #[tracked]
    #[returns(copy)]
    pub(crate) range: TextRange,
}

#[salsa::tracked(debug)]
pub(crate) struct Assertion<'db> {
    #[returns(copy)]
    pub(crate) file: File,
    /// Its tokens, without whitespace and comments.
    tokens: String,
    #[tracked]
    pub(crate) fragment: Fragment,
    #[tracked]
    #[returns(copy)]
    pub(crate) range: TextRange,
}

impl<'db> Definition<'db> {
    pub(crate) fn is_template(self, db: &'db Db) -> bool {
        *self.kind(db) == Kind::Template
    }

    /// Of an instance.
    pub(crate) fn template(self, db: &'db Db) -> Option<Definition<'db>> {
        if let Kind::Instance(template, _) = self.kind(db) { Some(*template) } else { None }
    }

    /// Only an instance has any.
    pub(crate) fn arguments(self, db: &'db Db) -> &'db [Argument] {
        if let Kind::Instance(_, arguments) = self.kind(db) { arguments } else { &[] }
    }

    /// Its ranges count from the start of the definition.
    pub(crate) fn syntax(self, db: &Db) -> ast::Automaton {
        ast::Automaton::cast(self.fragment(db).root()).expect("a definition holds an automaton")
    }

    pub(crate) fn name_range(self, db: &Db) -> TextRange {
        self.syntax(db).name().map(|name| name.range()).unwrap_or_default() + self.range(db).start()
    }
}

impl Assertion<'_> {
    /// Its ranges count from the start of the assertion.
    pub(crate) fn syntax(self, db: &Db) -> ast::Assertion {
        ast::Assertion::cast(self.fragment(db).root()).expect("an assertion holds an assertion")
    }
}

/// In the order of the text. An automaton that has no name yet is left out.
#[salsa::tracked(returns(deref))]
pub(crate) fn definitions<'db>(db: &'db dyn salsa::Database, file: File) -> Vec<Definition<'db>> {
    let parse = parse(db, file);
    let define = |item| {
        let ast::Item::Automaton(automaton) = item else { return None };
        let name = automaton.name()?.text().to_owned();
        let kind = if automaton.has_parameters() { Kind::Template } else { Kind::Plain };
        Some(Definition::new(
            db,
            file,
            name,
            kind,
            Fragment::new(parse, automaton.syntax()),
            automaton.range(),
        ))
    };
    parse.tree().items().filter_map(define).collect()
}

/// In the order of the text.
#[salsa::tracked(returns(deref))]
pub(crate) fn assertions<'db>(db: &'db dyn salsa::Database, file: File) -> Vec<Assertion<'db>> {
    let parse = parse(db, file);
    let assert = |item| {
        let ast::Item::Assertion(assertion) = item else { return None };
        let mut tokens = String::new();
        push_tokens(&assertion.syntax().green(), &mut tokens);
        Some(Assertion::new(db, file, tokens, Fragment::new(parse, assertion.syntax()), assertion.range()))
    };
    parse.tree().items().filter_map(assert).collect()
}

/// Walks the green tree, which is cheaper than the syntax tree: this runs for every assertion on every edit.
fn push_tokens(node: &GreenNodeData, tokens: &mut String) {
    let is_trivia = |kind| [SyntaxKind::Whitespace, SyntaxKind::Comment].map(Into::into).contains(&kind);
    let mut stack = vec![node.children()];
    while let Some(children) = stack.last_mut() {
        match children.next() {
            Some(NodeOrToken::Node(child)) => stack.push(child.children()),
            Some(NodeOrToken::Token(token)) if !is_trivia(token.kind()) => tokens.extend([token.text(), " "]),
            Some(NodeOrToken::Token(_)) => {}
            None => _ = stack.pop(),
        }
    }
}

/// The automata that a file can name: its own, and those it imports. The first of a name wins,
/// and the built-in ones come last.
#[salsa::tracked]
pub(crate) fn automata<'db>(db: &'db dyn salsa::Database, file: File) -> FxHashMap<String, Definition<'db>> {
    let mut automata = FxHashMap::default();
    let mut sources = [&[file], visible_files(db, file)].concat();
    sources.sort_by_key(|source| source.is_built_in(db));
    for source in sources {
        for &definition in definitions(db, source) {
            automata.entry(definition.name(db).clone()).or_insert(definition);
        }
    }
    automata
}

/// The definition that the offset is in, or at an end of.
pub(crate) fn definition_at(db: &Db, file: File, offset: TextSize) -> Option<Definition<'_>> {
    touching(definitions(db, file), offset, |definition| definition.range(db))
}

pub(crate) fn assertion_at(db: &Db, file: File, offset: TextSize) -> Option<Assertion<'_>> {
    touching(assertions(db, file), offset, |assertion| assertion.range(db))
}

fn touching<T: Copy>(sorted: &[T], offset: TextSize, range: impl Fn(T) -> TextRange) -> Option<T> {
    let after = sorted.partition_point(|&item| range(item).start() <= offset);
    sorted[..after].last().copied().filter(|&item| offset <= range(item).end())
}

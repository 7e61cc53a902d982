//! The automata and assertions of a file, each with an identity that outlives edits.
//!
//! Each holds its own subtree, with ranges that count from its own start. So an edit elsewhere in the
//! file changes only its offset, and nothing that reads the subtree runs again.

use std::hash::{Hash, Hasher};

use irta_program::Argument;
use irta_syntax::ast::{self, AstNode};
use irta_syntax::{Irta, Parse, SyntaxKind, SyntaxNode};
use rowan::{GreenNode, GreenNodeData, Language, NodeOrToken, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHasher};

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
        if errors.is_empty() {
            return Fragment { green: node.green().into_owned(), errors: Vec::new(), cut_short: false };
        }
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
    /// A hash of its tokens, without whitespace and comments. It only finds the assertion again after an edit.
    tokens: u64,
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
    /// The same for the same tokens, in every database.
    pub(crate) fn identity(self, db: &Db) -> u64 {
        *self.tokens(db)
    }

    /// Its ranges count from the start of the assertion.
    pub(crate) fn syntax(self, db: &Db) -> ast::Assertion {
        ast::Assertion::cast(self.fragment(db).root()).expect("an assertion holds an assertion")
    }
}

/// The items of a file that are of these kinds.
pub(crate) fn of_kinds(
    parse: &Parse,
    kinds: &'static [SyntaxKind],
) -> impl Iterator<Item = SyntaxNode> + use<> {
    let fits = |kind| kinds.contains(&kind);
    let first = parse.tree().syntax().first_child_by_kind(&fits);
    std::iter::successors(first, move |item| item.next_sibling_by_kind(&fits))
}

/// In the order of the text. An automaton that has no name yet is left out.
///
/// This and [`assertions`] see every item on every edit, so they read the green tree, which allocates nothing.
#[salsa::tracked(returns(deref))]
pub(crate) fn definitions<'db>(db: &'db dyn salsa::Database, file: File) -> Vec<Definition<'db>> {
    let parse = parse(db, file);
    let define = |item: SyntaxNode| {
        let green = item.green();
        let mut parts = green.children().skip_while(|part| part.kind() != SyntaxKind::Name.into());
        let name = parts.next()?.into_token()?.text().trim_matches('`').to_owned();
        let is_template = parts.any(|part| part.kind() == SyntaxKind::Parameters.into())
            && ast::Automaton::cast(item.clone())?.has_parameters();
        let kind = if is_template { Kind::Template } else { Kind::Plain };
        Some(Definition::new(db, file, name, kind, Fragment::new(parse, &item), item.text_range()))
    };
    of_kinds(parse, &[SyntaxKind::Automaton]).filter_map(define).collect()
}

/// In the order of the text.
#[salsa::tracked(returns(deref))]
pub(crate) fn assertions<'db>(db: &'db dyn salsa::Database, file: File) -> Vec<Assertion<'db>> {
    let parse = parse(db, file);
    let assert = |item: SyntaxNode| {
        let mut tokens = FxHasher::default();
        hash_tokens(&item.green(), &mut tokens);
        Assertion::new(db, file, tokens.finish(), Fragment::new(parse, &item), item.text_range())
    };
    of_kinds(parse, &[SyntaxKind::Assertion]).map(assert).collect()
}

/// The parser's limits bound the depth.
fn hash_tokens(node: &GreenNodeData, hasher: &mut FxHasher) {
    let is_trivia = |kind| Irta::kind_from_raw(kind).is_trivia();
    for child in node.children() {
        match child {
            NodeOrToken::Node(child) => hash_tokens(child, hasher),
            NodeOrToken::Token(token) if !is_trivia(token.kind()) => token.text().hash(hasher),
            NodeOrToken::Token(_) => {}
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

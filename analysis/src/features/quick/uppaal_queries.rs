//! UPPAAL's queries in a file, and the automata that each may be about. The importer translates them.

use std::cmp::Reverse;
use std::path::Path;

use irta_automata::Automaton;
use irta_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken};
use rowan::TextRange;
use rustc_hash::FxHashSet;

use crate::inputs::db::{Db, File, parse};
use crate::inputs::items::{Definition, automata, of_kinds};
use crate::lowering::{Operation, lowered};
use crate::{Analysis, Cancellable};

/// Each becomes a line of a menu.
const MAX_SUBJECTS: usize = 5;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct UppaalQuery {
    /// With any `assert` and automaton before it. Its `syntax` error has the same range.
    pub range: TextRange,
    /// On one line, without comments.
    pub formula: String,
    pub comments: Vec<String>,
    /// The automaton that it names, or else those that declare most of its names, the nearest above it first.
    pub subjects: Vec<String>,
}

impl Analysis {
    /// The queries that touch the range, in the order of the text.
    #[doc(hidden)]
    pub fn uppaal_queries(&self, path: &Path, within: TextRange) -> Cancellable<Vec<UppaalQuery>> {
        self.with_file(path, |db, file| {
            let queries = items(db, file).filter(|it| it.text_range().intersect(within).is_some());
            let tokens = queries.map(|item| {
                (item.text_range(), item.descendants_with_tokens().filter_map(|it| it.into_token()).collect())
            });
            tokens.map(|(range, tokens)| query(db, file, range, tokens)).collect()
        })
    }

    /// The names that a query about the automaton can use. Unlike a verdict, it needs no faultless model.
    #[doc(hidden)]
    pub fn queried_model(&self, path: &Path, automaton: &str) -> Cancellable<Option<Automaton>> {
        self.with_file(path, |db, file| {
            let owner = owner(db, *automata(db, file).get(automaton)?)?;
            let model: &Automaton = &lowered(db, owner).as_ref()?.model;
            Some(Automaton { name: automaton.to_owned(), ..model.clone() })
        })
    }
}

/// The assertions that are written as queries.
pub(super) fn items(db: &Db, file: File) -> impl Iterator<Item = SyntaxNode> {
    let parse = parse(db, file);
    let assertions = (!parse.errors().is_empty()).then(|| of_kinds(parse, &[K::Assertion]));
    assertions.into_iter().flatten().filter(|item| item.children().any(|it| it.kind() == K::UppaalQuery))
}

fn query(db: &Db, file: File, range: TextRange, tokens: Vec<SyntaxToken>) -> UppaalQuery {
    let comments =
        tokens.iter().filter(|it| it.kind() == K::Comment).map(|it| it.text().to_owned()).collect();
    let words: Vec<&SyntaxToken> = tokens
        .iter()
        .filter(|it| !it.kind().is_trivia() && it.kind() != K::Keyword && it.text() != "\\")
        .collect();
    let named =
        words.first().map(|it| it.text().trim_matches('`')).filter(|it| automata(db, file).contains_key(*it));
    let (subjects, skipped) = match (named, words.as_slice()) {
        (Some(name), [_, colon, ..]) if colon.kind() == K::Colon && !matches!(name, "sup" | "inf") => {
            (vec![name.to_owned()], 2)
        }
        (Some(name), [_, rest @ ..]) if starts_formula(rest) => (vec![name.to_owned()], 1),
        _ => (likely_subjects(db, file, range, without_quantifier(&words)), 0),
    };
    let mut formula = String::new();
    for (index, word) in words.iter().enumerate().skip(skipped) {
        if index > skipped && words[index - 1].text_range().end() < word.text_range().start() {
            formula.push(' ');
        }
        formula += word.text();
    }
    UppaalQuery { range, formula, comments, subjects }
}

/// Whether these words stand apart from the name before them, unlike those of `A[] p`, `P.idle` and `P(1).idle`.
fn starts_formula(words: &[&SyntaxToken]) -> bool {
    let Some(first) = words.first() else { return false };
    match first.kind() {
        K::Name => !matches!(first.text(), "and" | "or" | "imply" | "xor"),
        K::Number | K::True | K::False | K::Not => true,
        K::OpenParen => first.prev_token().is_some_and(|it| it.kind().is_trivia()),
        _ => false,
    }
}

/// The `A` of `A[] p` is no name, though an automaton or a location may be called so.
fn without_quantifier<'w, 't>(words: &'w [&'t SyntaxToken]) -> &'w [&'t SyntaxToken] {
    match [0, 1, 2].map(|index| words.get(index).map_or("", |it| it.text())) {
        ["A" | "E", "[", "]"]
        | ["A" | "E", "<>", _]
        | ["A" | "E", "<", ">"]
        | ["sup" | "inf", ":" | "{", _] => &words[1..],
        _ => words,
    }
}

/// The automaton whose locations and variables a condition on this one names.
fn owner<'db>(db: &'db Db, definition: Definition<'db>) -> Option<Definition<'db>> {
    Operation::Named(definition).automaton(db).filter(|_| !definition.is_template(db))
}

fn likely_subjects(db: &Db, file: File, query: TextRange, words: &[&SyntaxToken]) -> Vec<String> {
    let words: FxHashSet<&str> = words.iter().map(|it| it.text()).collect();
    let rank = |(name, &definition): (&String, &Definition)| {
        let declarations = &lowered(db, owner(db, definition)?).as_ref()?.origins.declarations;
        let names = declarations.iter().map(|it| it.name.as_str()).chain([name.as_str()]);
        let known = names.filter(|it| words.contains(it)).collect::<FxHashSet<_>>().len();
        let is_above = definition.file(db) == file && definition.range(db).start() < query.start();
        Some((known, is_above.then(|| definition.range(db).start()), Reverse(name.clone())))
    };
    let mut ranked: Vec<_> = automata(db, file).iter().filter_map(rank).collect();
    ranked.sort_unstable_by(|left, right| right.cmp(left));
    let most = ranked.first().map(|it| it.0);
    ranked.into_iter().take_while(|it| Some(it.0) == most).take(MAX_SUBJECTS).map(|it| it.2.0).collect()
}

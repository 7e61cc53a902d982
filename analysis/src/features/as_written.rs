//! An automaton as it is written, with all that it needs from the files around it.

use std::path::Path;

use irta_automata::routines::FlatModel;
use irta_program::tree::{Item, ItemKind, Line, Program, SmolStr};
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::models::{claims_on, readable};
use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::visible_files;
use crate::lowering::constants::constants;
use crate::lowering::operations::automaton_named;
use crate::lowering::{Operation, translate};
use crate::{Analysis, Cancellable, Failure, facts};

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct AsWritten {
    pub model: FlatModel,
    pub program: Program,
    /// The file's assertions on it that a program cannot hold, as they are written.
    pub other_assertions: Vec<String>,
}

impl Analysis {
    /// `None` for an operation, and where two constants or types that it needs share a name.
    #[doc(hidden)]
    pub fn as_written(
        &self,
        path: &Path,
        automaton: &str,
    ) -> Cancellable<Result<Option<AsWritten>, Failure>> {
        self.try_with_file(path, |db, file| {
            let definition = readable(db, automaton_named(db, file, automaton)?)?;
            let Some(model) = facts::model(db, definition) else { return Ok(None) };
            let (mut assertions, mut other_assertions, mut texts) = (Vec::new(), Vec::new(), Vec::new());
            for (assertion, _) in claims_on(db, file, &Operation::Named(definition)) {
                let (range, syntax) =
                    (assertion.range(db), in_file::<ast::Assertion>(db, file, assertion.range(db)));
                let written = syntax.as_ref().and_then(|it| translate::assertion(it, &mut Vec::new()));
                let Some(kind) = written else {
                    other_assertions.push(file.text(db)[range].to_owned());
                    continue;
                };
                let comments = syntax.and_then(|it| translate::comments_above(it.syntax()));
                assertions.push(Line { comments, ..Line::new(kind, translate::span(range)) });
                texts.push((file, range));
            }
            let program = || {
                let (home, range) = (definition.file(db), definition.range(db));
                let automaton = translate::commented_automaton(&in_file(db, home, range)?)?;
                texts.push((home, range));
                Some(Program { globals: globals(db, file, texts)?, automaton, assertions })
            };
            Ok(program().map(|program| AsWritten { model: model.clone(), program, other_assertions }))
        })
    }
}

/// The item in its file's own tree, where the comments above it are.
fn in_file<Node: AstNode>(db: &Db, file: File, range: TextRange) -> Option<Node> {
    parse(db, file).tree().syntax().child_or_token_at_range(range)?.into_node().and_then(Node::cast)
}

fn declared_name(item: &Item) -> Option<&SmolStr> {
    match &item.kind {
        ItemKind::Constant(constant) => Some(&constant.shaped.name.text),
        ItemKind::Type(declarator) => Some(&declarator.shaped.name.text),
        _ => None,
    }
}

/// The constants and types whose names occur in the texts, or in the declaration of another of them.
fn globals(db: &Db, file: File, mut texts: Vec<(File, TextRange)>) -> Option<Vec<Item>> {
    let files = visible_files(db, file).iter().copied().chain([file]);
    let of_file =
        |home| translate::commented_globals(parse(db, home)).into_iter().map(move |item| (home, item));
    let all = Vec::from_iter(files.flat_map(of_file));
    let declared = all
        .iter()
        .enumerate()
        .filter_map(|(index, (home, it))| Some(((*home, declared_name(it)?.as_str()), index)));
    let (declared, mut used) = (FxHashMap::from_iter(declared), FxHashMap::default());
    while let Some((user, range)) = texts.pop() {
        let item = parse(db, user).tree().syntax().child_or_token_at_range(range)?.into_node()?;
        for name in item.descendants_with_tokens().filter_map(|it| ast::Name::cast(it.into_token()?)) {
            let Some(home) = constants(db, user).source(name.text()) else { continue };
            let index = *declared.get(&(home, name.text()))?;
            match used.insert(name.text().to_owned(), index) {
                None => texts.push((home, translate::range(all[index].1.span))),
                Some(other) if other != index => return None,
                Some(_) => {}
            }
        }
    }
    let mut indices = Vec::from_iter(used.into_values());
    indices.sort_unstable();
    Some(indices.into_iter().map(|index| all[index].1.clone()).collect())
}

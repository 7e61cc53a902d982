//! Renaming, across files.
//!
//! A clash is found by trying: the edited files are analysed apart, and each name in them must still
//! stand for what it stood for, with no new error. That covers duplicates, merged actions and captures alike.

use std::path::Path;

use irta_automata::quote_name;
use irta_syntax::ast::AstNode;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::aliases::Aliases;
use crate::features::quick::quick_diagnostics;
use crate::inputs::db::{Content, Database, Db, File, parse};
use crate::inputs::imports::linked_files;
use crate::lowering::symbol::{Symbol, occurrences, symbol_at};
use crate::{Analysis, Cancellable, Code, Failure, FileEdit, Severity, TextEdit};

impl Analysis {
    /// The name at the offset, if it can be renamed: its range, and its text without backticks.
    /// For `Worker_1` or `ask_1`, that text is `Worker` or `ask`.
    pub fn prepare_rename(&self, path: &Path, offset: TextSize) -> Cancellable<Option<(TextRange, String)>> {
        self.with_file(path, |db, file| {
            let (range, symbol) = symbol_at(db, file, offset).filter(|it| !is_built_in(db, &it.1))?;
            Some((range, name_of(db, &Aliases::of(db, &linked_files(db, file)).resolve(&symbol))))
        })
    }

    /// The new name gets backticks if it needs them. An action is renamed in every linked automaton.
    pub fn rename(
        &self,
        path: &Path,
        offset: TextSize,
        new_name: &str,
    ) -> Cancellable<Result<Vec<FileEdit>, Failure>> {
        self.try_with_file(path, |db, file| rename(db, file, offset, new_name).map_err(Failure::Unsupported))
    }
}

fn rename(db: &Db, file: File, offset: TextSize, new_name: &str) -> Result<Vec<FileEdit>, String> {
    let (_, symbol) = symbol_at(db, file, offset).ok_or("there is no name here to rename")?;
    if is_built_in(db, &symbol) {
        return Err(format!("`{}` is built into irta, and cannot be renamed", name_of(db, &symbol)));
    }
    let new_name = new_name.trim();
    let name = new_name.strip_prefix('`').and_then(|inner| inner.strip_suffix('`')).unwrap_or(new_name);
    if name.is_empty() || name.contains(['`', '\n', '\r']) {
        return Err("a name cannot be empty, or hold a backtick or a line break".to_owned());
    }
    let files = linked_files(db, file);
    let aliases = Aliases::of(db, &files);
    let old = name_of(db, &aliases.resolve(&symbol));
    let attempt = |spell: fn(&str) -> String| {
        let edits = |&file: &File| {
            let root = parse(db, file).tree();
            let replace = |(range, _)| {
                let written = root.syntax().covering_element(range).text_range();
                // The `_1` of `Worker_1` stays.
                let suffix = file.text(db)[written].trim_matches('`').strip_prefix(&old).unwrap_or_default();
                TextEdit::replace(written, spell(&format!("{name}{suffix}")))
            };
            let edits = aliases.mentions(file, &symbol).into_iter().map(replace).collect();
            FileEdit { path: file.path(db).clone(), edits }
        };
        let changes: Vec<FileEdit> = files.iter().map(edits).collect();
        (Bindings::after(db, &files, &changes), changes)
    };
    let before = Bindings::of(db, &files);
    let (mut after, mut changes) = attempt(|name| quote_name(name).into_owned());
    // A word such as `while` is a keyword only in some places.
    if after.new_error(&before).is_some_and(|(code, _)| *code == Code::Syntax) {
        (after, changes) = attempt(|name| format!("`{name}`"));
    }
    match after.new_error(&before) {
        Some((code, message)) if *code == Code::Type && after.symbols == before.symbols => {
            Err(format!("this rename would cause an error: {message}"))
        }
        None if after.symbols == before.symbols => {
            changes.retain(|change| !change.edits.is_empty());
            Ok(changes)
        }
        _ => Err(format!("`{name}` is already in use here")),
    }
}

fn is_built_in(db: &Db, symbol: &Symbol<'_>) -> bool {
    symbol.declaration(db).is_some_and(|(file, _)| file.is_built_in(db))
}

fn name_of(db: &Db, symbol: &Symbol<'_>) -> String {
    match (symbol, symbol.declaration(db)) {
        (Symbol::Action(name), _) => name.clone(),
        (_, declared) => {
            declared.map_or("", |(file, it)| &file.text(db)[it.name]).trim_matches('`').to_owned()
        }
    }
}

/// What a rename must keep.
struct Bindings {
    /// For each name in turn, the number of its symbol in order of first appearance.
    symbols: Vec<usize>,
    errors: Vec<(Code, String)>,
}

impl Bindings {
    fn of(db: &Db, files: &[File]) -> Bindings {
        let (aliases, mut numbers) = (Aliases::of(db, files), FxHashMap::default());
        let number = |(_, symbol, _)| {
            let next = numbers.len();
            *numbers.entry(aliases.resolve(symbol)).or_insert(next)
        };
        let diagnostics = files.iter().flat_map(|&file| quick_diagnostics(db, file));
        let errors = diagnostics.filter(|diagnostic| diagnostic.severity() == Severity::Error);
        Bindings {
            symbols: files.iter().flat_map(|&file| occurrences(db, file)).map(number).collect(),
            errors: errors.map(|error| (error.code, error.message.clone())).collect(),
        }
    }

    /// There is one change for each file.
    fn after(db: &Db, files: &[File], changes: &[FileEdit]) -> Bindings {
        let mut trial = Database::default();
        let edited = files.iter().zip(changes).map(|(file, change)| {
            let content = match file.content(db) {
                Content::Text(text) => Content::Text(TextEdit::apply(&change.edits, text).into()),
                other => other.clone(),
            };
            trial.set_file(file.path(db), content)
        });
        let edited: Vec<File> = edited.collect();
        Bindings::of(&trial, &edited)
    }

    /// Messages quote names, so only the codes are compared.
    fn new_error(&self, before: &Bindings) -> Option<&(Code, String)> {
        let mut known = before.errors.iter().map(|(code, _)| code).peekable();
        self.errors.iter().find(|(code, _)| known.next_if_eq(&code).is_none())
    }
}

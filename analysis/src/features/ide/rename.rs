//! Renaming, across files.
//!
//! A clash is found by trying: the edited files are analysed apart, and each name in them must still
//! stand for what it stood for. That covers duplicates, merged actions and captures alike.

use std::path::Path;

use irta_automata::quote_name;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::navigation::mentions;
use crate::features::quick::quick_diagnostics;
use crate::inputs::db::{Content, Database, Db, File};
use crate::inputs::imports::linked_files;
use crate::lowering::symbol::{occurrences, symbol_at};
use crate::{Analysis, Cancellable, Code, Failure, FileEdit, TextEdit};

impl Analysis {
    /// The name at the offset, if it can be renamed: its range, and its text without backticks.
    pub fn prepare_rename(&self, path: &Path, offset: TextSize) -> Cancellable<Option<(TextRange, String)>> {
        self.with_file(path, |db, file| {
            let (range, _) = symbol_at(db, file, offset)?;
            Some((range, file.text(db)[range].trim_matches('`').to_owned()))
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
    let new_name = new_name.trim();
    let name = new_name.strip_prefix('`').and_then(|inner| inner.strip_suffix('`')).unwrap_or(new_name);
    if name.is_empty() || name.contains(['`', '\n', '\r']) {
        return Err("a name cannot be empty, or hold a backtick or a line break".to_owned());
    }
    let files = linked_files(db, file);
    let mut trial = Database::default();
    let mut trial_files = Vec::new();
    let mut changes = Vec::new();
    for &file in &files {
        let replace = |(range, _)| TextEdit::replace(range, quote_name(name));
        let edits: Vec<TextEdit> = mentions(db, file, &symbol).into_iter().map(replace).collect();
        let content = match file.content(db) {
            Content::Text(text) => Content::Text(TextEdit::apply(&edits, text).into()),
            other => other.clone(),
        };
        trial_files.push(trial.set_file(file.path(db), content));
        if !edits.is_empty() {
            changes.push(FileEdit { path: file.path(db).clone(), edits });
        }
    }
    let (before, after) = (Bindings::of(db, &files), Bindings::of(&trial, &trial_files));
    if before == after { Ok(changes) } else { Err(format!("`{name}` is already in use here")) }
}

/// What a rename must keep, in a form that holds no names.
#[derive(PartialEq)]
struct Bindings {
    /// For each name in turn, the number of its symbol in order of first appearance.
    symbols: Vec<usize>,
    duplicates: usize,
}

impl Bindings {
    fn of(db: &Db, files: &[File]) -> Bindings {
        let mut numbers = FxHashMap::default();
        let number = |(_, symbol, _)| {
            let next = numbers.len();
            *numbers.entry(symbol).or_insert(next)
        };
        let diagnostics = files.iter().flat_map(|&file| quick_diagnostics(db, file));
        Bindings {
            symbols: files.iter().flat_map(|&file| occurrences(db, file)).map(number).collect(),
            duplicates: diagnostics.filter(|diagnostic| diagnostic.code == Code::DuplicateName).count(),
        }
    }
}

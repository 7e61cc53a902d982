//! Tests of all that needs no state space: lowering, quick diagnostics and the editor features.

mod diagnostics;
mod editor;
mod editor_programs;
mod imports;
mod incremental;
mod lowering;

use std::path::Path;

use crate::features::quick::quick_diagnostics;
use crate::inputs::db::{Content, Database, File};
use crate::{Diagnostic, TextEdit};

const MAIN: &str = "main.irta";

fn set(db: &mut Database, path: &str, text: &str) -> File {
    db.set_file(Path::new(path), Content::Text(text.into()))
}

fn load(text: &str) -> (Database, File) {
    let mut db = Database::default();
    let file = set(&mut db, MAIN, text);
    (db, file)
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    let (db, file) = load(text);
    quick_diagnostics(&db, file).clone()
}

/// Each diagnostic as its code and the text that it points at.
fn found(db: &Database, file: File) -> Vec<String> {
    let show = |it: &Diagnostic| format!("{}: {}", it.code.name(), &file.text(db)[it.range]);
    quick_diagnostics(db, file).iter().map(show).collect()
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let (db, file) = load(text);
    assert_eq!(found(&db, file), expected, "{text}\n{:#?}", quick_diagnostics(&db, file));
}

/// Applies the first fix of the first diagnostic, which must leave none.
#[track_caller]
fn check_fix(before: &str, after: &str) {
    assert_eq!(TextEdit::apply(&diagnostics(before)[0].fixes[0].edits, before), after);
    check(after, &[]);
}

/// An automaton with two clocks, a stopwatch, a scalar and an array, and these further items.
fn within(items: &str) -> String {
    format!(
        "const N = 3\nautomaton A {{\n  clock x, y stopwatch w int i in 0..N int v[2] in -1..1\n  \
         initial location S invariant x - y <= 9 && w <= 9\n  {items}\n}}"
    )
}

fn examples() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "irta"));
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

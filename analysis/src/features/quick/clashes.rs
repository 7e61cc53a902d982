//! Automata, constants or types that share a name, in one file or through imports.

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::{imports, resolve, visible_files};
use crate::inputs::items::{automata, definitions};
use crate::lowering::constants::declared_globals;
use crate::{Code, Diagnostic, Related};

struct Item {
    kind: &'static str,
    name: String,
    range: TextRange,
}

pub(super) fn diagnostics(db: &Db, file: File) -> Vec<Diagnostic> {
    let mut first_of_name: FxHashMap<(bool, String), (File, TextRange, Option<TextRange>)> =
        FxHashMap::default();
    let (mut diagnostics, with_automata) = (Vec::new(), automata_share_a_name(db, file));
    for (source, import) in sources(db, file) {
        for Item { kind, name, range } in items(db, source, with_automata) {
            // Constants and types share their names.
            let key = (kind == "automaton", name);
            let Some(&(first_file, first_range, first_import)) = first_of_name.get(&key) else {
                first_of_name.insert(key, (source, range, import));
                continue;
            };
            let (name, place) = (key.1, first_file.path(db).file_name().unwrap_or_default().display());
            let message = match import {
                // The imported file reports its own clashes.
                Some(_) if import == first_import => continue,
                Some(_) => format!("this brings in the {kind} `{name}`, which `{place}` declares too"),
                None if first_file == file => format!("the {kind} `{name}` is already declared"),
                None => format!("the {kind} `{name}` is already declared in `{place}`"),
            };
            let mut diagnostic = Diagnostic::new(Code::DuplicateName, import.unwrap_or(range), message);
            let path = (first_file != file).then(|| first_file.path(db).clone());
            diagnostic.related.push(Related {
                path,
                range: first_range,
                message: "first declared here".to_owned(),
            });
            diagnostics.push(diagnostic);
        }
    }
    diagnostics
}

/// Each visible file once, with the import that first brings it in; last the file itself.
/// The built-in names yield to any other.
fn sources(db: &Db, file: File) -> Vec<(File, Option<TextRange>)> {
    let mut seen = FxHashSet::default();
    let mut sources = Vec::new();
    for import in imports(db, file) {
        let Ok(imported) = resolve(db, file, &import.path) else { continue };
        let brought =
            visible_files(db, imported).iter().copied().chain([imported]).filter(|it| !it.is_built_in(db));
        sources
            .extend(brought.filter(|&source| seen.insert(source)).map(|source| (source, Some(import.range))));
    }
    sources.push((file, None));
    sources
}

/// It reads no position, so most edits leave it as it is.
#[salsa::tracked(returns(copy))]
fn automata_share_a_name(db: &dyn salsa::Database, file: File) -> bool {
    let sources = visible_files(db, file).iter().chain([&file]);
    automata(db, file).len() < sources.map(|&source| definitions(db, source).len()).sum()
}

fn items(db: &Db, file: File, with_automata: bool) -> Vec<Item> {
    let automata = if with_automata { definitions(db, file) } else { &[] }.iter().map(|it| Item {
        kind: "automaton",
        name: it.name(db).clone(),
        range: it.name_range(db),
    });
    let constants = declared_globals(parse(db, file)).map(|(name, kind, _)| Item {
        kind,
        name: name.text().to_owned(),
        range: name.range(),
    });
    automata.chain(constants).collect()
}

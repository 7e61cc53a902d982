//! No circle of imports crosses a folder, at any depth, and none runs through the files at the top of a crate.
//!
//! Files side by side in a folder may need each other, as the parts of a recursive descent do.

mod rust;
mod typescript;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::support::repository;

/// Texts by their paths in a folder.
type Sources = BTreeMap<String, String>;
/// A file or a folder, without an extension. A `mod.rs` is its folder.
type Place = Vec<String>;
/// Who imports from where.
type Imports = BTreeSet<(Place, Place)>;

fn sources(folder: &str) -> Sources {
    let folder = repository(folder);
    let paths = walkdir::WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path());
    let code = paths.filter(|path| path.extension().is_some_and(|it| it == "rs" || it == "ts"));
    code.map(|path| {
        let name = path.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
        (name, fs::read_to_string(&path).unwrap())
    })
    .collect()
}

/// The two entries of one folder that an import leads from and to. There are none between a folder's `mod.rs` and
/// what is in that folder.
fn siblings((from, to): &(Place, Place)) -> Option<(String, String)> {
    let depth = from.iter().zip(to).position(|(one, other)| one != other)?;
    Some((from[..=depth].join("/"), to[..=depth].join("/")))
}

/// The imports that are part of a forbidden circle among siblings.
fn circles(imports: &Imports) -> Vec<String> {
    let mut graph: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (from, to) in imports.iter().filter_map(siblings) {
        graph.entry(from).or_default().insert(to);
    }
    let reached_from = |start: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(next) = pending.pop() {
            pending.extend(graph.get(next).into_iter().flatten().filter(|&it| seen.insert(it)));
        }
        BTreeSet::from_iter(seen.into_iter().cloned())
    };
    let places = imports.iter().flat_map(|(from, to)| [from, to]);
    let folders = BTreeSet::from_iter(places.flat_map(|it| (1..it.len()).map(|depth| it[..depth].join("/"))));
    let is_forbidden = |(from, to): (String, String)| {
        let is_layer = |entry: &&String| folders.contains(*entry) || !entry.contains('/');
        reached_from(&to).iter().filter(is_layer).any(|layer| reached_from(layer).contains(&from))
    };
    let circular = imports.iter().filter(|import| siblings(import).is_some_and(is_forbidden));
    circular.map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/"))).collect()
}

fn layering_faults(folder: &str, imports: fn(&Sources) -> Imports) -> Vec<String> {
    let imports = imports(&sources(folder));
    assert!(imports.iter().any(|import| siblings(import).is_some()), "no imports were found in {folder}");
    circles(&imports).iter().map(|import| format!("{folder}: {import}")).collect()
}

#[test]
fn the_crates_and_the_extension_are_layered() {
    let crates = ["syntax/src", "automata/src", "program/src", "analysis/src", "formats/src", "server/src"];
    let mut faults = Vec::from_iter(crates.iter().flat_map(|folder| layering_faults(folder, rust::imports)));
    faults.extend(layering_faults("vscode-extension/src", typescript::imports));
    assert!(faults.is_empty(), "these imports form circles:\n{}", faults.join("\n"));
}

#[test]
fn the_engines_stand_under_the_questions() {
    let imports = Vec::from_iter(rust::imports(&sources("automata/src")).iter().filter_map(siblings));
    let uses = |from: &str, to: &str| imports.contains(&(from.into(), to.into()));
    assert!(uses("questions", "integer_reset") && uses("questions", "zones"));
    assert!(!uses("integer_reset", "zones") && !uses("simulation", "zones"));
    // The other is the root's module of exports.
    assert!(imports.iter().all(|(from, to)| to != "questions" || from == "routines"));
}

fn planted(files: &[(&str, &str)]) -> Sources {
    files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect()
}

#[test]
fn a_circle_in_rust_is_found_however_it_is_written() {
    let circles_with = |low: &str| {
        circles(&rust::imports(&planted(&[
            ("lib.rs", "mod engine; pub use engine::*;"),
            ("engine/mod.rs", "mod high; mod low; pub use high::{High as Top, run}; struct Shared;"),
            ("engine/high/mod.rs", "mod run; pub use run::{High, run};"),
            ("engine/high/run.rs", "use crate::engine::low::Low; pub struct High(Low); pub fn run() {}"),
            ("engine/low.rs", &format!("pub struct Low; {low}")),
        ])))
    };
    for upwards in [
        "use super::high::High;",
        "use super::{Shared, high::{self, High}};",
        "use super::Top;",
        "use crate::Top;",
        "fn f() { crate::engine::run() }",
        "use crate::engine as parent; fn f() { assert!(parent::Top::is_fine()) }",
        "#[cfg(test)] mod tests; impl super::Top {}",
    ] {
        let circles = circles_with(upwards);
        assert!(circles.contains(&"engine/low -> engine/high/run".to_owned()), "{upwards}: {circles:?}");
        assert!(circles.contains(&"engine/high/run -> engine/low".to_owned()), "{upwards}: {circles:?}");
    }
    for harmless in [
        "use super::Shared;",
        "/// See [`super::Top`].\nconst TEXT: &str = \"crate::Top\";",
        "#[cfg(test)] mod tests { use crate::Top; }",
    ] {
        assert_eq!(circles_with(harmless), [""; 0], "{harmless}");
    }
}

#[test]
fn files_may_need_each_other_in_a_folder_but_not_at_the_top() {
    let (one, other) = ("pub struct One(super::other::Other);", "pub struct Other(Box<super::one::One>);");
    let both = "mod one; mod other;";
    let top = planted(&[("lib.rs", both), ("one.rs", one), ("other.rs", other)]);
    assert_eq!(circles(&rust::imports(&top)), ["one -> other", "other -> one"]);
    let inner =
        planted(&[("lib.rs", "mod f;"), ("f/mod.rs", both), ("f/one.rs", one), ("f/other.rs", other)]);
    assert_eq!(circles(&rust::imports(&inner)), [""; 0]);
}

#[test]
fn a_circle_in_typescript_is_found_however_it_is_written() {
    let circles_with = |low: &str| {
        circles(&typescript::imports(&planted(&[
            ("view/high/draw.ts", "import { size } from \"../low/size\";"),
            ("view/low/size.ts", ""),
            ("view/low/other.ts", low),
        ])))
    };
    for upwards in [
        "import type {\n  Drawing,\n} from \"../high/draw\";",
        "export * from '../../view/high/draw.js';",
        "import \"../high/draw\";",
        "const drawing = await import(\"../high/draw\");",
    ] {
        let expected = ["view/high/draw -> view/low/size", "view/low/other -> view/high/draw"];
        assert_eq!(circles_with(upwards), expected, "{upwards}");
    }
    assert_eq!(circles_with("import { size } from \"./size\";\nconst path = \"../high/draw\";"), [""; 0]);
}

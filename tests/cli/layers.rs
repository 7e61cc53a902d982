//! No circle of imports runs through the files and folders at the top of a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::support::repository;

type Imports = BTreeMap<String, BTreeSet<String>>;

fn is_in_a_name(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

/// The first name of each path in `a::b` or `{a::b, c::{d, e}}`, at the start of the text.
fn first_names(text: &str) -> Vec<&str> {
    let name = |text: &'_ str| text.find(|it| !is_in_a_name(it)).unwrap_or(text.len());
    let (mut names, mut depth) = (vec![&text[..name(text)]], 0);
    for (at, character) in text.char_indices().take_while(|_| text.starts_with('{')) {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0 {
            break;
        } else if depth == 1 && "{,".contains(character) {
            let rest = text[at + 1..].trim_start();
            names.push(&rest[..name(rest)]);
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// For each module at the top of the crate, the others that it names, also through the root's exports.
fn imports(folder: &str) -> Imports {
    let folder = repository(folder);
    let root = fs::read_to_string(folder.join("lib.rs")).unwrap_or_default();
    let mut homes = BTreeMap::new();
    for export in root.split("pub use ").skip(1).map(|rest| rest.split(';').next().unwrap()) {
        let mut names = export.split(|it| !is_in_a_name(it) && it != '*').filter(|name| !name.is_empty());
        let module = names.next().unwrap();
        homes.extend(
            names
                .filter(|name| name.starts_with(|it: char| !it.is_lowercase()) || export.contains('{'))
                .map(|name| (name, module)),
        );
    }
    let mut imports = Imports::new();
    for path in walkdir::WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path()) {
        let parts: Vec<&str> = path
            .strip_prefix(&folder)
            .unwrap()
            .iter()
            .map(|it| it.to_str().unwrap().trim_end_matches(".rs"))
            .collect();
        if !path.is_file() || parts.iter().any(|part| ["tests", "fixture", "lib", "main"].contains(part)) {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code: String = code.filter(|line| !line.trim_start().starts_with("//")).collect();
        for name in code.split("crate::").skip(1).flat_map(first_names) {
            let is_module = folder.join(name).is_dir() || folder.join(format!("{name}.rs")).is_file();
            let home = if is_module { Some(&name) } else { homes.get(name).or(homes.get("*")) };
            imports
                .entry(parts[0].to_owned())
                .or_default()
                .extend(home.filter(|&&home| home != parts[0]).map(|home| home.to_string()));
        }
    }
    imports
}

/// What is left after taking away, again and again, the modules that import none of the rest.
fn tangle(mut imports: Imports) -> Imports {
    while let Some(bottom) = imports.iter().find(|(_, used)| !used.iter().any(|it| imports.contains_key(it)))
    {
        imports.remove(&bottom.0.clone());
    }
    imports
}

#[test]
fn these_crates_are_layered() {
    for folder in ["syntax/src", "automata/src", "program/src", "analysis/src", "formats/src", "server/src"] {
        let imports = imports(folder);
        assert!(imports.values().any(|used| !used.is_empty()), "{folder}");
        assert_eq!(tangle(imports), Imports::new(), "{folder}");
    }
}

#[test]
fn the_engines_stand_under_the_questions() {
    let imports = imports("automata/src");
    assert!(["integer_reset", "zones"].iter().all(|engine| imports["questions"].contains(*engine)));
    assert!(!imports["integer_reset"].contains("zones") && !imports["simulation"].contains("zones"));
    assert!(imports.values().all(|used| !used.contains("questions")));
}

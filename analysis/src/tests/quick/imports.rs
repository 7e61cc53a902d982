use std::path::{Path, PathBuf};

use super::{MAIN, found, load, set};
use crate::inputs::db::{Content, files};
use crate::inputs::imports::unloaded;
use crate::inputs::items::definitions;
use crate::lowering::constants::constants;
use crate::lowering::has_errors;

const NONE: [&str; 0] = [];
const USER: &str = "automaton A { int i in 0..N initial location S } assert A refines Spec";
const SPEC: &str = "const N = 2 automaton Spec { initial location S }";

#[test]
fn imports_are_loaded_step_by_step_and_a_diamond_is_no_clash() {
    let (mut db, main) = load(&format!("import \"lib/left.irta\" import \"./right.irta\" {USER}"));
    assert_eq!(unloaded(&db, &files(&db)), ["lib/left.irta", "right.irta"].map(PathBuf::from));
    set(&mut db, "lib/left.irta", "import \"../spec.irta\"");
    set(&mut db, "right.irta", "import \"spec.irta\"");
    assert_eq!(unloaded(&db, &files(&db)), [PathBuf::from("spec.irta")]);
    set(&mut db, "spec.irta", SPEC);
    assert_eq!((unloaded(&db, &files(&db)), found(&db, main)), (vec![], vec![]));

    set(&mut db, "spec.irta", &SPEC.replace('2', "-1"));
    assert_eq!(found(&db, main), ["out-of-range: 0..N"]);
    db.set_file(Path::new("spec.irta"), Content::Absent);
    assert_eq!(unloaded(&db, &files(&db)), [PathBuf::from("spec.irta")]);
}

#[test]
fn a_missing_file_is_one_error_and_takes_away_verdicts() {
    let (mut db, main) = load(&format!("import \"spec.irta\" {USER}"));
    db.set_file(Path::new("spec.irta"), Content::Unreadable("no such file".to_owned()));
    assert_eq!(found(&db, main), ["import: import \"spec.irta\""]);
    assert!(has_errors(&db, definitions(&db, main)[0]));
    set(&mut db, "spec.irta", SPEC);
    assert_eq!(found(&db, main), NONE);
    set(&mut db, "spec.irta", &format!("{SPEC} const"));
    assert_eq!(found(&db, main), ["import: import \"spec.irta\""]);
}

#[test]
fn a_cycle_is_an_error_in_each_of_its_files() {
    let (mut db, main) = load("import \"other.irta\" const A = B");
    let other = set(&mut db, "other.irta", "import \"main.irta\" const B = A");
    assert_eq!(found(&db, main), ["import: import \"other.irta\""]);
    assert_eq!(found(&db, other), ["import: import \"main.irta\""]);
    set(&mut db, MAIN, "import \"main.irta\"");
    assert_eq!(found(&db, main), ["import: import \"main.irta\""]);
}

#[test]
fn names_clash_across_files() {
    let (mut db, main) = load("import \"a.irta\" import \"b.irta\" const N = 1");
    set(&mut db, "a.irta", SPEC);
    set(&mut db, "b.irta", "automaton Spec { initial location T }");
    assert_eq!(found(&db, main), ["duplicate-name: import \"b.irta\"", "duplicate-name: N"]);
}

#[test]
fn a_long_chain_of_imports_fits_on_the_stack() {
    let (mut db, main) = load("import \"300\"");
    for index in 1..=300 {
        set(&mut db, &index.to_string(), &format!("import \"{0}\" const C{index} = C{0} + 1", index - 1));
    }
    for start in [0, 7] {
        set(&mut db, "0", &format!("const C0 = {start}"));
        assert_eq!(found(&db, main), NONE);
        assert_eq!(constants(&db, main).value("C300"), Some(start + 300));
    }
}

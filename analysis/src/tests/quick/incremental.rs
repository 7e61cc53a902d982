use std::sync::{Arc, Mutex};

use fastrand::Rng;
use salsa::Database as _;

use super::lowering::NETWORK;
use super::{MAIN, examples, load, set, within};
use crate::features::quick::quick_diagnostics;
use crate::inputs::db::{Database, File};
use crate::inputs::items::{Assertion, Definition, assertions, definitions};
use crate::lowering::{Body, body, claim, has_errors, source_map};
use crate::{Severity, TextEdit};

/// All that lowering says about a file, in a form that compares across databases.
fn everything(db: &Database, file: File) -> impl PartialEq + std::fmt::Debug + use<> {
    let describe = |&definition: &Definition| {
        let model = if let Body::Model(model) = body(db, definition) { Some(model.clone()) } else { None };
        let edges =
            model.iter().flat_map(|model| model.edges()).map(|(at, _)| source_map(db, definition).edge(at));
        (edges.collect::<Vec<_>>(), model.clone(), has_errors(db, definition))
    };
    let claims: Vec<bool> = assertions(db, file).iter().map(|&it| claim(db, it).is_some()).collect();
    let automata: Vec<_> = definitions(db, file).iter().map(describe).collect();
    let diagnostics = quick_diagnostics(db, file).clone();
    let reported = diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error);
    let flawed = claims.contains(&false) || automata.iter().any(|automaton| automaton.2);
    assert!(reported || !flawed, "an error passes in silence:\n{}", file.text(db));
    (diagnostics, automata, claims)
}

fn compare_with_fresh(db: &mut Database, text: &str) {
    let file = set(db, MAIN, text);
    let (fresh, fresh_file) = load(text);
    assert_eq!(everything(db, file), everything(&fresh, fresh_file), "{text}");
}

#[test]
fn typing_every_example_gives_what_a_fresh_analysis_does() {
    let mut db = Database::default();
    for text in examples() {
        text.char_indices().for_each(|(end, _)| compare_with_fresh(&mut db, &text[..end]));
    }
}

#[test]
fn so_do_random_edits_whose_fixes_all_apply() {
    let original =
        format!("{NETWORK}{}\nautomaton U = union(A, hide(Net, go))", within("S -> S on a when x < N"));
    let mut pieces: Vec<&str> = original.split_whitespace().collect();
    let words = pieces.clone();
    pieces.extend(["0.5", ":=", "not", "-", "*", "(", ")", "||", "timed", "U", "tau", "9223372036854775807"]);
    let (mut db, mut applied) = (Database::default(), 0);
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let mut mutant: Vec<&str> =
            words.iter().copied().filter(|word| !["//", "Its", "own."].contains(word)).collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..mutant.len());
            mutant.splice(at..at + random.usize(..2), random.choice(pieces.iter().copied()));
        }
        let text = mutant.join(if seed % 2 == 0 { " " } else { "\n" });
        compare_with_fresh(&mut db, &text);
        let file = set(&mut db, MAIN, &text);
        for fix in quick_diagnostics(&db, file).iter().flat_map(|diagnostic| &diagnostic.fixes) {
            assert_ne!(TextEdit::apply(&fix.edits, &text), text);
            applied += 1;
        }
    }
    assert!(applied > 50, "only {applied} fixes were offered");
}

#[salsa::tracked]
fn on_model<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> bool {
    *body(db, definition) != Body::Broken && !has_errors(db, definition)
}

#[salsa::tracked]
fn on_claim<'db>(db: &'db dyn salsa::Database, assertion: Assertion<'db>) -> bool {
    claim(db, assertion).is_some()
}

#[test]
fn an_edit_runs_again_only_what_it_concerns() {
    let log = Arc::new(Mutex::new(Vec::new()));
    let sink = log.clone();
    let mut db = Database::with_events(Box::new(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            sink.lock().unwrap().push(database_key.ingredient_index());
        }
    }));
    let mut runs = |text: &str| {
        let file = set(&mut db, MAIN, text);
        quick_diagnostics(&db, file);
        assert!(definitions(&db, file).iter().all(|&definition| *on_model(&db, definition)));
        assert!(assertions(&db, file).iter().all(|&assertion| *on_claim(&db, assertion)));
        let ran = std::mem::take(&mut *log.lock().unwrap());
        let count = |query| ran.iter().filter(|&&index| db.ingredient_debug_name(index) == query).count();
        ["lowered", "on_model", "on_claim"].map(count)
    };
    let mut text = format!("{NETWORK}{}", within("S -> S on a when x < N"));
    assert_eq!(runs(&text), [2, 2, 2]);
    for (old, new, expected) in [
        ("automaton Net", "// A comment.\nautomaton Net", [0, 0, 0]),
        ("Its own.", "Its very own.", [1, 0, 0]),
        ("P.cs && ", "P.cs /* both */\n && ", [0, 0, 0]),
        ("x < N", "x <= N", [1, 1, 0]),
        ("N = 3", "N = 4", [1, 1, 0]),
        ("// A comment.", "automaton B { initial location S } assert B is empty", [1, 1, 1]),
    ] {
        text = text.replace(old, new);
        assert_eq!(runs(&text), expected, "{new}");
    }
}

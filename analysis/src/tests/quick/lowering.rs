use std::sync::Arc;

use irta_automata::{Automaton, EdgeRef, Expr, LocationRef};
use rowan::TextSize;

use super::{check, examples, load, within};
use crate::inputs::items::{assertions, definitions};
use crate::lowering::constants::constants;
use crate::lowering::symbol::symbol_at;
use crate::lowering::{Body, Property, body, claim, has_errors, source_map};
use crate::parse_word;

pub(super) const NETWORK: &str = "automaton Net {
  alphabet go, solo
  int turn in -1..2 = 0
  int seen[2] in 0..1 = [0, 1]
  clock x

  process P {
    // Its own.
    clock x
    initial accepting location Idle invariant x <= 2
    committed location cs
    Idle -> cs on ask, solo when x == 2 reset x do turn = 1, seen[turn] = 1
  }
  process Q {
    stopwatch w
    initial urgent location Idle stop w
    Idle -> Idle on hear when x < 1 && w < 1 && P.x > 0
  }
  sync go: P.ask, Q.hear?
}
assert hide(Net, go) avoids P.cs && P.x > 1 && x < turn
assert Net accepts [go@2, tau@5/2]
";

/// The first automaton, and whether it has errors.
fn model(text: &str) -> (Arc<Automaton>, bool) {
    let (db, file) = load(text);
    let definition = definitions(&db, file)[0];
    let Body::Model(model) = body(&db, definition) else { panic!("no model in {text}") };
    (model.automaton.clone(), has_errors(&db, definition))
}

#[test]
fn guards_are_folded_and_put_in_normal_form() {
    for (written, lowered) in [
        ("1 < x && N >= y", "x > 1 && y <= N"),
        ("1 < x <= N", "1 < x <= N"),
        ("2 * N - 1 > (x - y)", "x - y < 5"),
        ("x + 1 <= y - 2", "x - y <= -3"),
        ("x < y", "x - y < 0"),
        ("-x < -i", "x > --i"),
        ("5 - x >= 2", "x <= 3"),
        ("x == 2.0", "x == 2"),
        ("N > 2 && (false || i)", "i != 0"),
        ("!N || -7 / 2 == -3", "true"),
        ("v[N - 2] == (i < 2) * 3", "v[1] == (i < 2) * 3"),
        ("i < 1 / 0", "i < 1 / 0"),
    ] {
        let (model, has_errors) = model(&within(&format!("S -> S on a when {written}")));
        assert!(!has_errors, "{written}");
        let printed = model.edge(EdgeRef::new(0, 0)).guard.display(&model).to_string();
        assert_eq!(printed.replace("-(-i)", "--i"), lowered);
    }
}

#[test]
fn an_invariant_keeps_no_negation_above_a_clock() {
    let (model, _) = model(&within("location T invariant !(i == 1 && (x > 3 || y >= 1))"));
    let invariant = &model.location(LocationRef::new(0, 1)).invariant;
    assert_eq!(invariant.display(&model).to_string(), "!(i == 1) || x <= 3 && y < 1");
}

#[test]
fn a_printed_model_lowers_to_one_that_prints_the_same_and_is_formatted() {
    // The flat model's printer has no types or functions.
    let is_plain = |text: &String| !text.contains("import ") && !text.contains("\ntype ");
    for text in examples().into_iter().chain([NETWORK.to_owned()]).filter(is_plain) {
        let (db, file) = load(&text);
        let known = constants(&db, file);
        let declare = |name| format!("const {name} = {}\n", known.value(name).unwrap());
        let printed = model(&text).0.to_string();
        let again = format!("{}{printed}\n", known.names().map(declare).collect::<String>());
        assert_eq!((model(&again).0.to_string(), model(&again).1), (printed, false));
        assert_eq!(irta_syntax::format(&irta_syntax::parse(&again)), Ok(Vec::new()), "{again}");
    }
}

#[test]
fn the_examples_are_formatted() {
    for text in examples() {
        assert_eq!(irta_syntax::format(&irta_syntax::parse(&text)), Ok(Vec::new()), "{text}");
    }
}

#[test]
fn a_network_is_lowered_with_its_scopes() {
    check(NETWORK, &[]);
    let (model, _) = model(NETWORK);
    let names: Vec<&str> = model.alphabet().iter().map(|action| &*model.actions[action.index()]).collect();
    assert_eq!(names, ["go", "solo"]);
    assert_eq!(
        (model.ints[0].min, &model.ints[0].initial, &model.ints[1].initial),
        (-1, &vec![0], &vec![0, 1])
    );
    let guard = |process| model.edge(EdgeRef::new(process, 0)).guard.display(&model).to_string();
    assert_eq!([guard(0), guard(1)], ["P.x == 2", "x < 1 && Q.w < 1 && P.x > 0"]);

    let (db, file) = load(NETWORK);
    let property = |index: usize| claim(&db, assertions(&db, file)[index]).clone().unwrap().property;
    let Property::Avoids(condition) = property(0) else { panic!("not `avoids`") };
    assert_eq!(condition.expr.display(&model).to_string(), "P.cs && P.x > 1 && x < turn");
    assert_eq!(property(1), Property::Accepts(parse_word("[go@2, tau@2.5]").unwrap()));
}

#[test]
fn the_source_map_gives_ranges_in_the_file() {
    let text = format!("// Before.\n{NETWORK}");
    let (db, file) = load(&text);
    let map = source_map(&db, definitions(&db, file)[0]);
    let edge = map.edge(EdgeRef::new(0, 1));
    let parts = [edge.head, edge.action, edge.guard.unwrap(), edge.resets[0], edge.updates[1]];
    let expected = ["Idle -> cs", "solo", "x == 2", "x", "seen[turn] = 1"];
    assert_eq!(parts.map(|range| &text[range]), expected);
    assert_eq!(map.edges_at(edge.action.start()), [EdgeRef::new(0, 0), EdgeRef::new(0, 1)]);
    assert_eq!(map.edges_at(TextSize::new(0)), []);
    let (_, clock) = symbol_at(&db, file, edge.resets[0].end()).unwrap();
    assert_eq!(clock.documentation(&db).as_deref(), Some("Its own."));
}

#[test]
fn a_location_wins_over_a_variable_only_as_a_truth_value() {
    let (db, file) = load("automaton A { int S in 0..1 initial location S } assert A reaches S && S == 1");
    let Property::Reaches(crate::lowering::Condition { expr: Expr::And(parts), .. }) =
        &claim(&db, assertions(&db, file)[0]).as_ref().unwrap().property
    else {
        panic!("not a conjunction")
    };
    assert!(
        matches!(&parts[..], [Expr::At(_), Expr::Compare(_, left, _)] if matches!(**left, Expr::Variable(_)))
    );
}

#[test]
fn a_broken_edge_is_left_out_and_the_automaton_marked() {
    for broken in
        ["S -> S on b when x <", "S -> T on b", "S -> S on b when x = 1", "S -> S on b reset z", "S"]
    {
        let (model, has_errors) = model(&within(&format!("{broken}\nS -> S on a")));
        assert_eq!((model.edges().count(), has_errors), (1, true), "{broken}");
    }
    assert!(model(&within("}\nS -> S on a")).1, "a stray brace cuts it short");
    assert!(model("const B = 1 / 0 automaton A { initial location S invariant B }").1);
    assert!(!model(&format!("{}\nautom", within(""))).1);
}

#[test]
fn long_and_deep_texts_fit_on_the_stack() {
    let chain: String =
        (1..5000).rev().map(|index| format!("const C{index} = C{} + 1\n", index - 1)).collect();
    let (db, file) = load(&format!("{chain}const C0 = 0"));
    assert_eq!(constants(&db, file).value("C4999"), Some(4999));

    let flat = ["i"; 100_000].join("||");
    let deep = format!("{}i{}", "v[".repeat(100), "]".repeat(100));
    let sum = ["i"; 250].join(" + ");
    let (model, has_errors) = model(&within(&format!("S -> S on a when {flat} do i = {deep}, i = {sum}")));
    assert!(!has_errors);
    assert!(model.to_string().contains(&deep));
}

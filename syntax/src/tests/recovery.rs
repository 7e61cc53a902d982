use super::{messages, parse_losslessly, replaced};
use crate::SyntaxKind;
use crate::ast::AstNode;

fn intact_items(text: &str) -> Vec<String> {
    let parse = parse_losslessly(text);
    let items = parse.tree().syntax().descendants().filter(|node| {
        node.parent()
            .is_some_and(|parent| matches!(parent.kind(), SyntaxKind::Block | SyntaxKind::SourceFile))
            && !parse.errors().iter().any(|error| node.text_range().contains_range(error.range))
    });
    items.map(|item| item.to_string()).collect()
}

/// Types `item` before each of `followers`, which must never notice.
fn check_prefixes(item: &str, followers: &[&str], surround: impl Fn(&str) -> String) {
    for (end, _) in item.char_indices() {
        for follower in followers {
            let text = surround(&format!("{}\n{follower}", &item[..end]));
            let errors = messages(&text);
            assert!(errors.len() <= 1, "{text}\n{errors:?}");
            // Without an error, the text just means something else: `on accepting location L` is valid.
            assert!(
                errors.is_empty() || intact_items(&text).iter().any(|it| it == follower),
                "{text}\n{errors:?}"
            );
        }
    }
}

#[test]
fn a_half_typed_member_costs_one_error() {
    let followers =
        ["T -> S on b", "clock z", "accepting location L", "int i in 0..1", "sync s: P.a", "process Q {}"];
    for item in [
        "S -> T on a, `b c` when (x < 1 || v[0] == 2) && !b reset x, y do v[1] = 2, b = 1",
        "initial urgent location A, B invariant x <= 2 stop w",
        "int v[2] in -1..N = [0, 1]",
        "urgent sync go: P.a, Q.b?",
        "stopwatch w, u",
    ] {
        check_prefixes(item, &followers, |items| format!("automaton A {{\n{items}\n}}\nautomaton B {{}}"));
    }
}

#[test]
fn a_half_typed_file_item_costs_one_error() {
    for item in [
        "timed automaton A { }",
        "automaton U = union(A, hide(B, a))",
        "assert A accepts [a@0.5, b@2/3]",
        "assert A reaches P.cs && x < 1",
        "const N = 1 + 2",
        "import \"a.irta\"",
    ] {
        check_prefixes(item, &["automaton B { clock y }", "assert B is empty", "const M = 1"], str::to_owned);
    }
}

#[test]
fn errors_name_the_cause() {
    for (member, message) in [
        ("S ->", "expected the target location after `->`"),
        ("S -> on a", "expected the target location, found `on`"),
        ("S -> T when x < 1", "expected `on` and an action, found `when`"),
        ("S -> T on a when x < reset x", "expected a value, found `reset`"),
        ("S -> T on a reset x when x < 1", "`when` must come before `reset`"),
        ("S -> T on a when x < 1 # no", "expected the end of this item, found the character `#`"),
        ("location tau", "expected a name, found the reserved word `tau`"),
        ("location `A", "this name has no closing backtick"),
        ("initial A", "expected `location`, found `A`"),
        ("assert A is empty", "`assert` belongs outside the automaton"),
        ("process P { process Q { clock x } }", "this belongs beside the processes, not inside one"),
        ("process P {\n clock x", "this `{` is never closed"),
    ] {
        assert_eq!(messages(&format!("automaton A {{\n{member}\n}}")), [message]);
    }
    assert_eq!(messages("automaton A {}\n/* rest"), ["this comment is never closed: `*/` is missing"]);
    assert_eq!(messages("clock x\nlocation S"), ["this belongs inside an automaton"]);
}

#[test]
fn other_notations_get_one_error_with_a_repair() {
    for (written, meant) in [
        ("when x = 1", "when x == 1"),
        ("when a and b", "when a && b"),
        ("when a or b", "when a || b"),
        ("when not a && b", "when !a && b"),
        ("when not (a || b)", "when !(a || b)"),
        ("when not x < 1 && b", "when !(x < 1) && b"),
        ("when x ≤ 1", "when x <= 1"),
        ("when x ≥ 1", "when x >= 1"),
        ("when x ≠ 1", "when x != 1"),
        ("reset x := 0, y", "reset x, y"),
        ("do v := 1", "do v = 1"),
        ("when b v := 1", "when b do v = 1"),
    ] {
        let edge = |clauses| format!("automaton A {{ S -> T on a {clauses} }}");
        let parse = parse_losslessly(&edge(written));
        let [error] = parse.errors() else { panic!("{written}: {:?}", parse.errors()) };
        let repair = error.repair.iter().map(|repair| (repair.range, repair.replacement.clone()));
        assert_eq!(replaced(&edge(written), repair), edge(meant));
    }
}

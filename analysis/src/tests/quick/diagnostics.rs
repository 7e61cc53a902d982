use super::{check, check_fix, diagnostics, within};

#[test]
fn errors_point_at_their_cause() {
    for (items, expected) in [
        ("S -> T on a", "unknown-name: T"),
        ("S -> S on a when z < 1", "unknown-name: z"),
        ("alphabet a S -> S on a, b, tau", "unknown-name: b"),
        ("sync s: P.a", "unknown-name: P"),
        ("S -> Nowhere on a when", "syntax: when"),
        ("location S", "duplicate-name: S"),
        ("int x in 0..1", "duplicate-name: x"),
        ("S -> S on a when x == 1.5", "non-integer-constant: 1.5"),
        ("S -> S on a when x - w < 1", "stopwatch-diagonal: x - w < 1"),
        ("S -> S on a when w < x", "stopwatch-diagonal: w < x"),
        ("S -> S on a when x + y < 1", "type: x + y"),
        ("S -> S on a when x < x", "type: x < x"),
        ("S -> S on a when 2 * x < 1", "type: x"),
        ("S -> S on a when x", "type: x"),
        ("S -> S on a when S", "type: S"),
        ("S -> S on a when (x < 1) == 1", "type: (x < 1)"),
        ("S -> S on a when v == 1", "type: v"),
        ("S -> S on a when i[0] == 1", "type: i[0]"),
        ("S -> S on a reset i", "type: i"),
        ("S -> S on a do i = x < 1", "type: x < 1"),
        ("S -> S on a do N = 1", "type: N"),
        ("S -> S on a do x = 1", "type: x = 1"),
        ("location T stop x", "type: x"),
        ("location T invariant x < 1 || y < 1", "type: x < 1 || y < 1"),
        ("location T invariant !(x == 1)", "type: !(x == 1)"),
        ("int j in 0..i", "type: i"),
        ("int j[2] in 0..1 = [1]", "type: = [1]"),
        ("int j in 0..1 = 2", "out-of-range: 2"),
        ("int j in 1..0", "out-of-range: 1..0"),
        ("int j[0] in 0..1", "out-of-range: 0"),
        ("int j in 0..N / 0", "out-of-range: N / 0"),
        ("int j in 0..2147483648", "limit: 0..2147483648"),
        ("int j[100000] in 0..1", "limit: 100000"),
        ("S -> S on a when x < 1000000000001", "limit: x < 1000000000001"),
        ("S -> S on a when x < i * 1000000000000", "limit: x < i * 1000000000000"),
        ("S -> S on a when i < 9223372036854775808", "limit: 9223372036854775808"),
        ("S -> S on a when 0 < (0 < i < 2) < 2", "limit: (0 < i < 2)"),
    ] {
        check(&within(items), &[expected]);
    }
}

#[test]
fn errors_in_networks() {
    let network = |items| {
        format!("automaton A {{ clock x process P {{ initial location S S -> S on a when x < 1 }} {items} }}")
    };
    check(&network("process Q { location S }"), &["no-initial-location: Q"]);
    check(&network("process P {}"), &["duplicate-name: P"]);
    check(&network("location S"), &["type: location S"]);
    check(&network("sync s: P.a, P.a"), &["duplicate-name: P.a"]);
    check(&network("urgent sync s: P.a"), &["type: P.a"]);
    check(&network("sync s: P.b"), &["dead-edge: b"]);
    check(&network("alphabet s sync s: P.a"), &[]);
    check(&network("alphabet a sync s: P.a"), &["unknown-name: s"]);
}

#[test]
fn errors_outside_automata() {
    for (items, expected) in [
        ("const N = 1", "duplicate-name: N"),
        ("automaton A = A", "duplicate-name: A"),
        ("const B = C const C = B + 1", "type: C"),
        ("const B = 9223372036854775807 + 1", "out-of-range: 9223372036854775807 + 1"),
        ("automaton B = union(A, B) automaton C = B assert C reaches S", "type: union(A, B)"),
        ("automaton B = hide(A, b)", "unknown-name: b"),
        ("timed automaton B = A", "unsupported: timed"),
        ("timed automaton B { stopwatch w initial location S stop w }", "unsupported: stopwatch w"),
        ("automaton B {}", "no-initial-location: B"),
        ("assert B is empty", "unknown-name: B"),
        ("assert A rejects [b@1]", "unknown-name: b"),
        ("assert A accepts [a@2, a@1]", "syntax: 1"),
        ("assert A accepts [a@1/0]", "syntax: 1/0"),
        ("assert A avoids T", "unknown-name: T"),
        ("assert complement(A) avoids S", "unsupported: S"),
    ] {
        check(&format!("{}\n{items}", within("S -> S on a")), &[expected]);
    }
}

#[test]
fn operations_and_declarations_are_limited() {
    let tower = |operation: &str, height: usize| {
        let level = |index: usize| {
            format!("automaton A{} = {}\n", index + 1, operation.replace('#', &format!("A{index}")))
        };
        format!("automaton A0 {{ initial location S }}\n{}", (0..height).map(level).collect::<String>())
    };
    check(&tower("#", 66), &["limit: A65"]);
    check(&tower("union(#, #)", 13), &["limit: union(A12, A12)"]);
    let clocks: String = (0..2000).map(|index| format!("clock c{index} ")).collect();
    check(&format!("automaton A {{ {clocks} initial location S invariant c1999 < 1 }}"), &["limit: c1000"]);
}

#[test]
fn a_misspelled_name_gets_a_suggestion() {
    let text = |location, action| {
        format!("automaton A {{ alphabet `go on` initial location Idle Idle -> {location} on {action} }}")
    };
    assert_eq!(diagnostics(&text("idel", "tau"))[0].message, "unknown location `idel`; did you mean `Idle`?");
    assert_eq!(diagnostics(&text("Busy", "tau"))[0].fixes, []);
    check_fix(&text("idel", "tau"), &text("Idle", "tau"));
    check_fix(&text("Idle", "go_on"), &text("Idle", "`go on`"));
    let network = "automaton A { process P { initial location cs } } assert A reaches";
    check_fix(&format!("{network} cs"), &format!("{network} P.cs"));
}

#[test]
fn a_location_can_be_made_initial() {
    check_fix("automaton A { accepting location S }", "automaton A { initial accepting location S }");
}

#[test]
fn an_assigned_clock_becomes_a_reset() {
    for (before, after) in [
        ("do x := 0", "reset x"),
        ("do x = 0", "reset x"),
        ("when x == 1 x := 0, y := 0", "when x == 1 reset x, y"),
        ("reset y do i := 1, x = 0", "reset y do i = 1, x = 0"),
        ("reset y do x := 0, i := 1", "reset y, x do i = 1"),
    ] {
        let edge = |clauses| within(&format!("S -> S on a {clauses}"));
        let fix = &diagnostics(&edge(before))[0].fixes[0];
        assert_eq!(crate::TextEdit::apply(&fix.edits, &edge(before)), edge(after));
    }
    check(&within("S -> S on a do x := 0"), &["syntax: :="]);
}

#[test]
fn a_clock_that_nothing_tests_can_be_removed() {
    let before = "automaton A {\n  clock x, y\n  initial location S\n  S -> S on a when y == 1 reset y, x\n  S -> S on b reset x\n}";
    let after =
        "automaton A {\n  clock y\n  initial location S\n  S -> S on a when y == 1 reset y\n  S -> S on b\n}";
    check(before, &["unused-clock: x"]);
    check_fix(before, after);
    check(&format!("{before} assert A reaches x > 1"), &[]);
    check_fix(
        "automaton A { initial location S // c\n clock x }",
        "automaton A { initial location S // c\n }",
    );
}

#[test]
fn fractions_are_mended_by_rescaling_the_file() {
    let file = |[half, third, guard, invariant, word, condition]: [&str; 6]| {
        format!(
            "const N = 4 const H = {half} const T = {third}
             automaton A {{ clock x, y int i in 0..N initial location S S -> S on a when {guard} }}
             automaton B {{ clock x initial location S invariant {invariant} }}
             assert A accepts {word} assert A reaches {condition}"
        )
    };
    check_fix(
        &file([
            "0.5",
            "3 * H + 1",
            "0.25 < x + 1 < N && i < 2 && x - y < T",
            "x <= N / 3 - -H",
            "[a@1/8, a@1]",
            "x > i * 2",
        ]),
        &file([
            "2",
            "3 * H + 4",
            "1 < x + 4 < 4 * N && i < 2 && x - y < T",
            "x <= 4 * (N / 3) - -H",
            "[a@0.5, a@4]",
            "x > i * 8",
        ]),
    );
    for not_a_time in ["i < 1.5", "x < 0.5 * 0.5", "x < 1.5 / 2"] {
        assert_eq!(
            diagnostics(&within(&format!("S -> S on a when {not_a_time}")))[0].fixes,
            [],
            "{not_a_time}"
        );
    }
}

#[test]
fn the_examples_in_the_language_reference_are_right() {
    let pages = [
        include_str!("../../../../docs/language.md"),
        include_str!("../../../../docs/data.md"),
        include_str!("../../../../docs/templates.md"),
    ];
    let blocks: Vec<&str> = pages.iter().flat_map(|page| page.split("```irta\n").skip(1)).collect();
    assert_eq!(blocks.len(), 4);
    let (mut host, path) = (crate::Host::new(), std::path::Path::new(super::MAIN));
    for block in blocks {
        host.set_file(path, block.split("```").next().unwrap());
        assert_eq!(host.snapshot().diagnostics(path), Ok(Vec::new()));
    }
}

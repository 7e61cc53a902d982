//! What is wrong with a call, an instance or a template, and where that shows.

use expect_test::{Expect, expect};

use super::{IMPORT, WINDOW};
use crate::fixture::{Fixture, main_path};
use crate::{Code, Failure, Script};

/// The diagnostics of each text in turn.
fn check(prefix: &str, texts: &[&str], expected: Expect) {
    let mut shown = String::new();
    for text in texts.iter().map(|text| format!("{prefix}{text}")) {
        for found in Fixture::new(&text).diagnostics().iter().filter(|it| !it.follows_from_an_error) {
            shown += &format!("{} «{}» {}\n", found.code.name(), &text[found.range], found.message);
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_wrong_call_is_refused_by_name() {
    let calls = [
        "automaton A = Response",
        "automaton A = Response(a, 5)",
        "automaton A = Response(a, 5, b)",
        "automaton A = Response(a, tau, 5)",
        "automaton A = Response(a, b, -1)",
        "automaton A = Response(a, b, 0.5)",
        "automaton A = Rate(a, 0, 5)",
        "automaton A = Periodic(a, 5, 2 + 3)",
        "automaton A = Periodic(a, 0, 0)",
        "automaton A = Heartbeat(a[n], 1 / 0)",
        "automaton A = Respones(a, b, 5)",
        "automaton A = Heartbeat(a, 1) automaton B = A(1)",
        "automaton A = Heartbeat(a, 1) automaton B = unoin(A, A)",
        "accepting automaton A { initial location S S -> S on ask[1] } automaton B = Heartbeat(ask, 1)",
    ];
    check(
        IMPORT,
        &calls,
        expect![[r#"
        type «Response» `Response` takes 3 arguments, not 0: `Response(a, b, N)`
        type «Response» `Response` takes 3 arguments, not 2: `Response(a, b, N)`
        type «5» `b` takes the name of an action, not `5`
        unknown-name «b» unknown name `b`: `N` takes a constant
        syntax «tau» expected a value, found the reserved word `tau`
        out-of-range «-1» `N` cannot be -1: it must lie in 0..1000000000000
        non-integer-constant «0.5» `0.5` is not an integer, and a model's constants must be
        out-of-range «0» `K` cannot be 0: it must lie in 1..1000
        out-of-range «2 + 3» `J` cannot be 5: it must lie in `0..P - 1`, which is 0..4 here
        out-of-range «0» `P` cannot be 0: it must lie in 1..1000000000000
        unknown-name «n» unknown name `n`
        out-of-range «1 / 0» this divides by zero
        unknown-name «Respones» unknown automaton or operation `Respones`; did you mean `Response`?
        type «A» `A` takes 0 arguments, not 1
        unknown-name «unoin» unknown automaton or operation `unoin`; did you mean `union`?
        type «ask» `ask` is an array: name one action, as in `ask[1]`
    "#]],
    );
    check(
        "",
        &["automaton A = Rate(a, 1, 1)", "import \"std:pattern\""],
        expect![[r#"
        unknown-name «Rate» unknown automaton `Rate`; it needs `import "std:patterns"`
        import «import "std:pattern"» cannot import `std:pattern`: the only library that is built in is `std:patterns`
    "#]],
    );
}

#[test]
fn a_template_without_a_call_has_its_names_checked() {
    let templates = [
        "automaton T(a: action, N: int) { clock x[N] initial location S S -> Lost on a when x[N - 1] < M }",
        "automaton T(a: action, a: int, N: int) { const N = 1 initial location S }",
        "automaton T(a: action, N: int) { initial location S S -> S on N S -> S on a! S -> S on a when a > 0 }",
        "automaton T(a: action) { alphabet a initial location S S -> S on b }",
        "automaton T(x: clock, ref n: int, a[2]: action, c: action) { channel c initial location S }",
        "automaton T(N: int) = T(N)",
        "automaton T(a: action, N: 1..9) {
           alphabet a[0], go
           process P(i: 0..N - 1) { initial location S S -> S on inner S -> S on a[0] }
           sync go: P(0).inner
         }",
    ];
    check(
        "",
        &templates,
        expect![[r#"
        unknown-name «Lost» unknown location `Lost`
        unknown-name «M» unknown name `M`; did you mean `N`?
        duplicate-name «a» `a` is already declared
        duplicate-name «N» `N` is already declared
        type «N» `N` is a constant: an action is declared as `N: action`
        type «a» `a` is an action, not a channel
        type «a» `a` is an action, not a value: it can only be compared with another such parameter
        unknown-name «b» the action `b` is not in the alphabet; did you mean `a`?
        type «x: clock» a parameter of an automaton is a constant or an `action`
        type «n: int» a parameter of an automaton is a constant or an `action`
        type «a[2]: action» there are no arrays of actions: index the parameter, as in `a[0]`
        duplicate-name «c» `c` is already declared, as a parameter
        syntax «(» parameters need a body: an operation cannot have any
    "#]],
    );
}

#[test]
fn what_only_some_arguments_break_shows_at_their_call() {
    let template = "accepting automaton T(N: int, LOW: int) {
          clock x var n: 0..2 var v[N]: bool
          initial location S location U
          S -> U on a when LOW <= x <= 2 reset x do n = N
        }\n";
    let calls = [
        "automaton A = T(1, 2)",
        "automaton A = T(0, 2)",
        "assert union(T(1, 2), T(1, 1)) accepts []",
        "assert T(3, 2) reaches U",
    ];
    check(
        template,
        &calls,
        expect![[r#"
        out-of-range «T(0, 2)» in `T(0, 2)`, an array needs at least one cell, not 0
        non-integer-reset «T(1, 1)» in `T(1, 1)`, `x` can be reset at time 1.5: [a@1.5]
        out-of-range «T(3, 2)» in `T(3, 2)`, `n` becomes 3, outside 0..2: [a@2]
    "#]],
    );

    let mut fixture = Fixture::new("import \"lib.irta\" automaton A = T(1, 1)");
    fixture.set("lib.irta", template);
    let [broken] = &fixture.diagnostics()[..] else { panic!("{:?}", fixture.diagnostics()) };
    assert_eq!(fixture.quick(), std::slice::from_ref(broken));
    assert_eq!(broken.related[0].path.as_deref(), Some("lib.irta".as_ref()));
    assert_eq!(&template[broken.related[0].range], "reset x");
    let witness = broken.witness.as_ref().unwrap();
    assert_eq!(witness.automaton, "T(1, 1)");
    assert!(
        fixture
            .analysis()
            .simulate(main_path(), &witness.automaton, &Script::Witness(witness.replay.clone()))
            .unwrap()
            .is_ok()
    );
}

#[test]
fn an_instance_stands_wherever_an_operation_does() {
    let fixture = Fixture::new(&format!(
        "{IMPORT}{WINDOW}const N = 2
         automaton Early = Window(ask[N - 1], 0, N)
         assert Early accepts [ask[1]@2]
         assert Early reaches After && x == TO
         assert Window(ask_1, 1, 2) refines Early
         assert Early refines Window(ask[1], 1, 2)
         assert union(Window(a, 0, 1), Window(a, 1, 2)) equals Window(a, 0, 2)
         assert hide(Response(a, b, N), b) avoids Waiting && x > 2
         assert complement(Periodic(a, 3, 1)) accepts [a@0, a@2]
         assert Response(a, b, 3) after Waiting eventually Idle within 3 if time diverges"
    ));
    assert_eq!(fixture.verdicts(), "✓✓✓✗✓✓✓✓");
    assert_eq!(fixture.errors(), [Code::AssertionFailed]);
}

#[test]
fn a_name_of_the_user_hides_a_pattern() {
    let own = "accepting automaton Response { initial location S S -> S on a } type action = 0..1\n";
    let claims = "assert Response accepts [a@9] assert Heartbeat(a, 1) rejects [a@9]";
    assert_eq!(Fixture::new(&format!("{IMPORT}{own}{claims}")).codes(), []);
    for imports in [format!("{IMPORT}import \"lib.irta\""), format!("import \"lib.irta\" {IMPORT}")] {
        let mut fixture = Fixture::new(&format!("{imports}{claims}"));
        fixture.set("lib.irta", own);
        assert_eq!((fixture.codes(), fixture.verdicts()), (vec![], "✓✓".to_owned()));
    }
}

#[test]
fn a_template_itself_gets_no_verdict() {
    let analysis = Fixture::new(&format!("{WINDOW}automaton A = Window(a, 1, 2)")).analysis();
    assert_eq!(analysis.automaton_names(main_path()).unwrap(), ["A"]);
    let refusal = analysis.system(main_path(), "Window").unwrap().err();
    assert!(matches!(refusal, Some(Failure::Unsupported(why)) if why.contains("has parameters")));
    assert_eq!(analysis.stats(main_path(), "A").unwrap().unwrap().locations.len(), 2);
}

#[test]
fn an_edit_of_the_template_or_of_a_constant_reaches_the_instance() {
    let text = format!("{WINDOW}const N = 2 assert Window(a, 1, N) accepts [a@2]");
    let mut fixture = Fixture::new(&text);
    for (old, new, verdict) in
        [("", "", "✓"), ("x <= TO", "x < TO", "✗"), ("", "\n", "✓"), ("N = 2", "N = 1", "✗")]
    {
        fixture.set("main.irta", &text.replacen(old, new, 1));
        assert_eq!(fixture.verdicts(), verdict, "{new}");
    }
}

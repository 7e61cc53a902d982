//! A short text that stands for too much is refused, without a hang or an overflowing stack.

use irta_analysis::{Code, Failure, Outcome};

use crate::{all_hold, analysed, errors, outcomes};

#[track_caller]
fn is_refused(body: &str, reason: &str) {
    let found = errors(&analysed(&format!("type Wide = 0..1000000 automaton A {{ {body} }}")));
    assert!(
        matches!(&found[..], [only] if only.code == Code::Limit && only.message.contains(reason)),
        "{found:#?}"
    );
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn unrolling_has_a_limit() {
    is_refused("process P(i: Wide, j: Wide) { initial location S }", "1000 processes");
    is_refused("initial location S S -> S for i: 0..2000000000 on a", "million parts");
    is_refused("initial location S S -> S on a when forall (i: Wide, j: Wide) i != j", "million parts");
    is_refused("process P(i: 0..999) { channel c[90000] initial location S }", "million parts");
    is_refused("channel c process P(i: 0..999) { initial location S S -> S on c!, c? }", "million parts");
    is_refused("clock x[40][40] initial location S", "1000 clocks");
    is_refused("var v[Wide][Wide][Wide][Wide]: bool initial location S", "100000 integers");
    is_refused("process P(i: 0..99) { function f() { var v[90000]: int } initial location S }", "cells in");
}

#[test]
fn long_names_and_large_records_count_each_time() {
    let long = "n".repeat(100_000);
    let doubled = repeated(15, |n| format!("type T{} = record {{ a: T{n}, b: T{n} }}", n + 1));
    for body in [
        format!("var v[99000]: record {{ {long}: bool }}"),
        format!("const V[99000]: record {{ {long}: bool }} = 1"),
        format!("channel {long}[99000]"),
        format!("S -> S for i: 0..300000 on {long}[0]"),
        format!("var {long}[1..2]: bool var n: int S -> S on a when forall (i: 0..300000) {long}[n]"),
        format!(
            "type T0 = bool {doubled} var p: T15 var b: bool S -> S on a when forall (i: Wide) p == (b ? p : p)"
        ),
    ] {
        is_refused(&format!("initial location S {body}"), "million parts");
    }
}

#[test]
fn the_work_for_constants_has_a_limit() {
    let clearing = "function f(): int { for i in 1..1500 { var v[50000]: int } return 0 }";
    is_refused(
        &format!("{clearing} initial location S S -> S for i: 0..1000 on a[f()]"),
        "too many operations",
    );
}

#[test]
fn nesting_has_a_limit() {
    let doubled = repeated(60, |n| format!("type T{} = record {{ a: T{n}, b: T{n} }}", n + 1));
    is_refused(&format!("type T0 = bool {doubled} initial location S"), "100000 integers");
    let wrapped = repeated(40, |n| format!("type T{}[1] = T{n}", n + 1));
    is_refused(&format!("type T0 = bool {wrapped} initial location S"), "32 deep");
    let waiting = repeated(5000, |n| format!("const K{n} = K{} + 1", n + 1));
    is_refused(&format!("{waiting} const K5000 = 0 initial location S"), "nested too deeply");
    let calling = repeated(5000, |n| format!("function f{n}() {{ if true {{ f{}() }} }}", n + 1));
    is_refused(&format!("{calling} function f5000() {{}} initial location S"), "nested too deeply");
    let branches = repeated(5000, |_| "if false {} else".to_owned());
    is_refused(&format!("function f() {{ {branches} {{}} }} initial location S"), "nested too deeply");
}

#[test]
fn long_chains_and_wide_quantifiers_fit_on_the_stack() {
    let calls = repeated(3000, |n| format!("function f{}(): int {{ return f{n}() + 1 }}", n + 1));
    all_hold(&format!(
        "automaton A {{ var n: int function f0(): int {{ return n }} {calls} initial location S }}
         assert A reaches f3000() == 3000
         assert A reaches (sum (i: 1..20000) f0() + 1) == 20000 && forall (i: 1..20000) f0() < i"
    ));
}

#[test]
fn evaluation_that_does_not_end_is_a_fault() {
    let doubling = repeated(50, |n| format!("function f{}() {{ f{n}(); f{n}() }}", n + 1));
    for functions in
        ["function f50() { while n == 0 {} }".to_owned(), format!("function f0() {{ n = 0 }} {doubling}")]
    {
        let text = format!(
            "automaton A {{ var n: int {functions} initial location S S -> S on a do f50() }} assert A avoids n == 1"
        );
        assert!(matches!(outcomes(&text)[..], [Outcome::Undecided(Failure::Model(_), Some(_))]));
    }
}

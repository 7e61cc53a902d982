//! One mistake gives one error, which points at it and says what is wrong.

use expect_test::expect;

use crate::{analysed, errors};

const CASES: &[&str] = &[
    "var r: Pair var v[2]: int S -> S on a do r = v",
    "var r: Pair S -> S on a when r.c > 0",
    "var r: Pair S -> S on a when r",
    "var r: Pair var s: Pair S -> S on a when r < s",
    "var v[2]: int var w[3]: int S -> S on a when v == w",
    "var r: Pair = [1]",
    "var n: int S -> S on a when n.a",
    "var n: Pear",
    "var n: N",
    "var c: clock",
    "var v[int]: bool",
    "var n: int var v[n]: bool",
    "const K: 0..3 = 4",
    "type T = record { a: T }",
    "type T = record { a: int, a: bool }",
    "function f(n: int) {} S -> S on a do f()",
    "function f(p: Pair) {} S -> S on a do f(1)",
    "function f() {} S -> S on a when f()",
    "function f(): int { return }",
    "function f() { return 1 }",
    "function f() { g() } function g() { f() }",
    "function f() { for i in 0..3 { i = 1 } }",
    "function f(n: int) { var n: int }",
    "function f() { if true { var n: int } n = 1 }",
    "clock x function f(): bool { return x > 1 }",
    "clock x function f() { x = 0 }",
    "clock x S -> S on a do x = 3",
    "clock x S -> S on a reset x = -1",
    "var n: int function f(): bool { n = 1; return true } S -> S on a when f()",
    "var n: int function f(ref m: int): int { m = 1; return 1 } location T invariant f(n) > 0",
    "function f(ref m: int) { m = 1 } S -> S on a do f(N)",
    "var n: int function f(ref m: 0..1) { m = 1 } S -> S on a do f(n)",
    "var n: int function f(): int { return n } const K = f()",
    "function f(): int { while true {} return 1 } const K = f()",
    "channel c S -> S on c",
    "channel c[2] S -> S on c_1",
    "channel c[2] S -> S on c!",
    "channel call S -> S on cal!",
    "var n: int S -> S on n?",
    "clock x urgent channel c S -> S on c! when x > 1",
    "clock x, y S -> S on a when x < 1 & y < 1",
    "clock x var n: int location T stop x when n > 0",
    "S -> S for i: int on a",
];

const NETWORKS: &[&str] = &[
    "process P(i: 0..3) { int n in 0..1 = i initial location S }",
    "process P(i: 0..3) { var v[i]: bool initial location S }",
    "process P(i: 0..3) { initial location S S -> T on a }",
    "process P(i: 0..3) { location S }",
    "process P(i: int) { initial location S }",
    "process P(i: 0..1) { initial location S } process Q = P(2)",
    "process P(i: 0..1) { initial location S } process Q = P()",
    "process P(i: 0..1) { initial location S } process P_1 { initial location S }",
    "process P = Q() process Q = P()",
    "clock x process P(c: channel) { initial location S } process Q = P(x)",
    "process P(i: 0..1) { initial location S } } assert A reaches P(2).S automaton B { initial location S",
    "process P(i: 0..1) { initial location S } } assert A reaches P.S automaton B { initial location S",
    "process P(i: 0..1) { initial location S } } assert A reaches S automaton B { initial location S",
    "process P { initial location S } process Q = P() } assert A reaches P.S automaton B { initial location S",
];

#[test]
fn each_mistake_is_named() {
    let bodies = CASES.iter().map(|case| format!("initial location S {case}"));
    let mut report = String::new();
    for body in bodies.chain(NETWORKS.iter().map(ToString::to_string)) {
        let text = format!("const N = 3 type Pair = record {{ a: int, b: bool }} automaton A {{ {body} }}");
        let found = errors(&analysed(&text));
        assert_eq!(found.len(), 1, "{body}\n{found:#?}");
        report += &format!("{} at `{}`: {}\n", found[0].code.name(), &text[found[0].range], found[0].message);
    }
    expect![[""]].assert_eq(&report);
}

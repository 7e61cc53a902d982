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
    "function f() { while true { break } }",
    "stopwatch w location T invariant w' == 0",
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
    "process P(i: 0..1) { initial location S } } assert A reaches P[1].S automaton B { initial location S",
    "process P { initial location S } system P;",
    "open channel c_1, c[2] process P { initial location S S -> S on c_1! } } assert A accepts [c[1]@0] automaton B { initial location S",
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
    expect![[r#"
        type at `v`: expected `Pair`, found an array of type `[2] of int`
        unknown-name at `c`: `Pair` has no field `c`; did you mean `a`?
        type at `r`: expected an integer, found a record of type `Pair`
        type at `r < s`: `Pair` can only be compared with `==` and `!=`
        type at `v == w`: cannot compare an array of type `[2] of int` with an array of type `[3] of int`
        type at `[1]`: `Pair` has 2 fields, but this list has 1
        type at `n`: `n` is an integer, not a record or a process
        unknown-name at `Pear`: unknown type `Pear`
        type at `N`: `N` is a constant, not a type
        type at `clock`: only a parameter can have this type: write `clock name` instead
        type at `int`: expected a range such as `0..3`, found `int`
        type at `n`: this must be a constant, not a variable
        out-of-range at `4`: the value 4 is outside the range 0..3
        type at `T`: `T` is defined in terms of itself
        duplicate-name at `a`: `a` is already declared
        type at `f()`: `f` takes 1 argument, not 0
        type at `1`: expected `Pair`, found an integer
        type at `f()`: expected an integer, found the call of a function without a result
        type at `return`: this must return a value of type `int`
        type at `1`: this function has no result: declare one, as in `function f(): int`
        type at `f`: this leads back to `f`, and a function cannot call itself
        type at `i`: the variable of a `for` cannot be assigned
        duplicate-name at `n`: `n` is already declared
        unknown-name at `n`: unknown name `n`; did you mean `N`?
        type at `x`: a function cannot read a clock: only guards, invariants and assertions can
        type at `x = 0`: a clock is not assigned: write `reset x = 0`
        type at `x = 3`: a clock is not assigned: write `reset x = 3`
        out-of-range at `-1`: a clock cannot be set to -1, outside 0..1000000000000
        type at `f()`: `f` changes a variable or a clock, so only `do` and functions can call it
        type at `f(n)`: `f` changes a variable or a clock, so only `do` and functions can call it
        type at `N`: the function writes this argument, so it must be a variable
        type at `n`: `int` does not lie within `0..1`, so it cannot be passed by `ref`
        type at `f()`: this must be a constant, not a variable
        out-of-range at `f()`: this has no value: a loop does not end within 1000000 rounds, in `f`
        type at `c`: `c` is a channel: an edge sends on it with `!`, or receives with `?`
        type at `c_1`: `c_1` is a channel: an edge sends on it with `!`, or receives with `?`
        type at `c!`: `c` is an array: name a channel, as in `c[0]`
        unknown-name at `cal`: unknown channel `cal`; did you mean `call`?
        type at `n`: `n` is an integer, not a channel
        type at `c!`: an edge on an `urgent channel` cannot test clocks
        type at ` & `: `&` works on bits: write `&&` to join tests of clocks
        type at `x`: `x` is a clock: only a `stopwatch` can be stopped
        type at `int`: expected a range such as `0..3`, found `int`
        syntax at `break`: there is no `break`: use `if`, the loop's condition or `return`
        syntax at `'`: a rate is not an invariant: declare a `stopwatch x`, and write `stop x` on the location
        out-of-range at `i`: the initial value 2 is outside the range 0..1 (in `P(2)`, and likewise in `P(3)`)
        out-of-range at `i`: an array needs at least one cell, not 0 (in `P(0)`)
        unknown-name at `T`: unknown location `T`; did you mean `S`?
        no-initial-location at `P`: `P` has no initial location
        type at `i`: `i` needs an argument: give it a range, or declare an instance with `process ... = P(...)`
        out-of-range at `2`: the value 2 is outside the range 0..1
        type at `P`: `P` takes 1 argument, not 0
        duplicate-name at `P`: `P_1` is already declared
        type at `P`: `P` is defined in terms of itself
        type at `x`: expected `channel`, found a clock
        out-of-range at `P(2)`: there is no process `P(2)`
        type at `P`: `P` takes 1 argument, not 0
        unknown-name at `S`: unknown name `S`; did you mean `P(0).S`?
        type at `P`: `P` is a template: name one of its instances
        unknown-name at `P`: `P` is several processes: name one as `P(0)`, before a `.`
        syntax at `system`: there is no `system` line: every process that is declared runs
        duplicate-name at `c[1]`: two channels have the flat name `c_1`: rename one of them
    "#]].assert_eq(&report);
}

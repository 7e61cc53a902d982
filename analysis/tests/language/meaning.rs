//! What each construct means, on small cases.

use crate::all_hold;

/// In both engines.
#[track_caller]
fn holds(body: &str, assertions: &str) {
    for kind in ["automaton", "timed automaton"] {
        all_hold(&format!("accepting {kind} A {{ {body} }} {assertions}"));
    }
}

#[test]
fn a_variable_starts_at_zero_if_it_can_and_an_int_at_its_lowest() {
    holds(
        "var a: -2..2 var b: 3..5 int c in -2..2 var d[2][2]: int = 7 var e: bool = 9 initial location S",
        "assert A reaches a == 0 && b == 3 && c == -2 && d[1][1] == 7 && e == 1",
    );
}

#[test]
fn declarations_come_in_any_order_and_a_constant_may_call() {
    holds(
        "var v[SIZE]: Cell = SQUARES
         const SQUARES[SIZE] = squares()
         function squares(): Row { var row: Row; for i in 0..SIZE - 1 { row[i] = i ** 2 } return row }
         type Row[SIZE] = Cell  type Cell = 0..(SIZE - 1) ** 2  const SIZE = twice(2)
         function twice(n: int): int { return 2 * n }
         initial location S",
        "assert A reaches v[3] == 9 && v == SQUARES",
    );
}

#[test]
fn instances_take_constants_variables_clocks_and_channels() {
    holds(
        "clock t[1..2] channel go[2] var count[2]: 0..9
         const STEPS[2][2] = [[1, 2], [3, 4]]
         process Counter(ref n: int, steps[1..2]: int, x: clock, start: channel) {
           initial location Idle location Done
           Idle -> Done on start? when x == steps[1] reset x do n += steps[2]
         }
         process Each(i: 0..1) = Counter(count[i], STEPS[i], t[i + 1], go[i])
         process Starter { initial location S S -> S for i: 0..1 on go[i]! }",
        "assert A reaches Each(0).Done && Each_1.Done && count[0] == 2 && count[1] == 4 && t[1] - t[2] == 2
         assert A accepts [go[0]@1, go_1@3]
         assert A rejects [go[1]@1]
         assert hide(A, go) accepts []",
    );
}

#[test]
fn a_sender_acts_before_its_receivers_and_indices_before_both() {
    holds(
        "broadcast channel c[2] var i: 0..1 var log: int
         process First { initial location S, T S -> T on c[i]? do log = 10 * log + 2 }
         process Sender { initial location S location T S -> T on c[i]! do log = 1, i = 1 }
         process Last { initial location S location T S -> T on c[0]? do log = 10 * log + 3 }",
        "assert A reaches log == 123 assert A avoids Sender.T && !Last.T",
    );
}

#[test]
fn only_an_open_channel_fires_alone() {
    holds(
        "channel shut open channel free initial location S location T, U S -> T on shut! S -> U on free?",
        "assert A avoids T assert A accepts [free@1]",
    );
}

#[test]
fn a_clock_takes_the_last_value_that_the_edge_gives_it() {
    holds(
        "clock x, y[2], t var i: 0..1 = 1
         function restart(c: clock, value: 0..9) { reset c = value }
         initial location S location T invariant t <= 1
         S -> T on a when t == 1 reset x = 3, y[i] = 5, y[1] do i = 0, restart(y[i], 7)",
        "assert A reaches T && x == 3 && y[0] == 7 && y[1] == 0 assert A avoids T && y[i] != 7",
    );
}

#[test]
fn a_bound_from_a_function_counts_in_full() {
    holds(
        "clock x, y var n: 0..3
         function limit(): int { if n == 3 { return 40 } return 1 }
         initial location S location Early, Late
         S -> S on a when y == 10 && n < 3 reset y do n += 1
         S -> Early on b when n == 3 && y == 9 && x > limit()
         S -> Late on b when n == 3 && y == 11 && x > limit()",
        "assert A avoids Early assert A reaches Late",
    );
}

#[test]
fn what_a_constant_rules_out_may_name_a_process_that_is_not_there() {
    holds(
        "process P(i: 0..2) { initial location S }",
        "assert A reaches forall (i: 0..2) i == 0 || P(i - 1).S",
    );
}

#[test]
fn a_location_is_no_constant_argument() {
    holds(
        "function twice(n: int): int { return 2 * n } initial location S location T S -> T on a",
        "assert A reaches twice(S) == 2 assert A reaches twice(T) == 2",
    );
}

#[test]
fn a_function_of_a_process_can_be_called_from_outside() {
    holds(
        "process P(i: 1..2) { var n: int = 10 * i function plus(k: int): int { return n + k } initial location S }
         process Q { var v[2]: int = [7, 8] type Two[2] = int function all(): Two { return v } initial location S }",
        "assert A reaches forall (i: 1..2) P(i).plus(i) == 11 * i assert A reaches P_2.plus(Q.all()[1]) == 28",
    );
}

#[test]
fn new_words_stay_names() {
    all_hold(
        "const type = 1 const sum = 2
         automaton var { int function in 0..2 = sum int min in 0..1 initial location for, channel
           for -> channel on open, broadcast when function == sum do min = type }
         assert var reaches channel && min == 1",
    );
}

#[test]
fn the_examples_hold() {
    all_hold(include_str!("../../../examples/single-track.irta"));
    all_hold(include_str!("../../../examples/scheduler.irta"));
}

#[test]
fn a_choice_of_arrays_holds_the_values_of_both() {
    holds(
        "var low[2]: 0..1 var high[2]: 3..5 = 5 var copy[2]: 0..5 var p: bool
         const SMALL[2] = [1, 2] const LARGE[2] = [100000, 7]
         function copied(): Row { return copy } type Row[2] = 0..5
         initial location S location T
         S -> T on a do copy = p ? low : high",
        "assert A reaches T && copy == high && (p ? low : high) == copied()
         assert A reaches (p ? SMALL : LARGE) == LARGE && (p ? SMALL : LARGE) != copied()
         assert A reaches (p ? SMALL : LARGE)[0] == 100000 && (p ? low : high)[1] == 5",
    );
}

#[test]
fn a_reference_is_indexed_as_its_parameter_says() {
    holds(
        "type FromOne = record { v[1..2]: 0..9 }
         var r: record { v[2]: 0..9 } = [[3, 4]]
         function first(ref q: FromOne): int { return q.v[1] }
         process T(ref q: FromOne) { initial location S S -> S on a when q.v[1] == 3 && first(q) == 3 }
         process P = T(r)",
        "assert A accepts [a@0]",
    );
}

#[test]
fn calls_that_have_no_value_leave_the_constants_theirs() {
    holds(
        "function same(i: 0..3): int { return i }
         initial location S
         S -> S for i: 0..200 on a when i < 4 && same(i) > 0
         S -> S on b[same(2)]",
        "assert A accepts [a@0, b[2]@0]",
    );
}

#[test]
fn a_function_fills_a_large_table_in_one_run() {
    holds(
        "type Row[20000] = 0..6
         function rests(): Row { var row: Row; for i in 0..19999 { row[i] = i % 7 } return row }
         const RESTS: Row = rests()
         initial location S",
        "assert A reaches RESTS[19999] == 0 && RESTS[13] == 6",
    );
}

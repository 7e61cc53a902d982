use expect_test::{Expect, expect};

use super::*;
use crate::fixture::{FIGURE, Fixture, main_path};

/// The trace of the text's first assertion.
fn traced(text: &str, max_steps: usize) -> Result<Trace, NoTrace> {
    let analysis = Fixture::new(text).analysis();
    let witness = analysis.answer(main_path(), 0).unwrap().unwrap().witness.unwrap();
    analysis.trace(main_path(), &witness, max_steps).unwrap()
}

#[track_caller]
fn check(text: &str, expected: Expect) {
    expected.assert_eq(&(traced(text, 1000).unwrap().lines(6).join("\n") + "\n"));
}

const COUNTER: &str =
    "automaton A { int n in 0..50 initial accepting location S S -> S on tau do n = n + 1 }";

#[test]
fn a_step_shows_every_process_that_moves_and_what_changes() {
    check(
        "automaton A {
           int cells[3] in 0..9
           process P { stopwatch work  int n in 0..9
             initial location Busy  accepting location Done stop work
             Busy -> Done on give when work == 2 do n = 4, cells[1] = 7, cells[2] = 0 }
           process Q { clock y initial location Idle accepting location Got Idle -> Got on take reset y }
           sync pass: P.give, Q.take }
         assert A avoids Q.Got && Q.y > 1",
        expect![[r#"
            step  time  action  moves            changes
               1  2     pass    P: Busy -> Done  cells[1] = 7, P.n = 4, reset Q.y
                                Q: Idle -> Got
            at time 4: P.Done, Q.Got
              integers: cells = [0, 7, 0], P.n = 4
              clocks: P.work = 2 (stopped), Q.y = 2
        "#]],
    );
}

#[test]
fn a_hidden_action_is_silent() {
    check(
        &format!("{FIGURE}assert hide(A, a) reaches S && y == 1 && x == 0"),
        expect![[r#"
        step  time  action  moves   changes
           1  1     tau     S -> T  reset y
           2  2     b       T -> S  reset x
        at time 2: S
          clocks: x = 0, y = 1
    "#]],
    );
}

#[test]
fn a_word_gets_the_silent_steps_that_accept_it() {
    check(
        "automaton A { clock x initial location S location T, U accepting location V
           S -> T on tau when x == 1 reset x  T -> U on a  U -> V on tau when x >= 3 }
         assert A accepts [a@1.5]",
        expect![[r#"
            step  time  action  moves   changes
               1  1     tau     S -> T  reset x
               2  1.5   a       T -> U
               3  4     tau     U -> V
            at time 4: V
              clocks: x = 3
        "#]],
    );
}

#[test]
fn a_rejected_word_is_followed_as_far_as_it_goes() {
    check(
        &format!("{FIGURE}assert A accepts [a@1, b@3]"),
        expect![[r#"
        step  time  action  moves
           1  1     a       S -> S
        at time 3: S
          clocks: x = 3, y = 3
        then `b` is not possible at time 3
    "#]],
    );
}

#[test]
fn a_run_that_goes_out_of_range_ends_before_that_step() {
    check(
        &format!("{} assert A avoids n < 0", COUNTER.replace("50", "1")),
        expect![[r#"
        step  time  action  moves   changes
           1  0     tau     S -> S  n = 1
        at time 0: S
          integers: n = 1
        then `tau` goes wrong: `n` becomes 2, outside 0..1
    "#]],
    );
}

#[test]
fn an_operation_has_only_a_word() {
    check(
        &format!("{FIGURE}assert intersect(A, A) is empty"),
        expect![[r#"
        step  time  action
           1  1     a
        an operation has no locations, so this is only its word
    "#]],
    );
}

#[test]
fn a_shortened_trace_says_so() {
    let text = format!("{COUNTER} assert A reaches n == 40");
    check(
        &text,
        expect![[r#"
        step  time  action  moves   changes
           1  0     tau     S -> S  n = 1
           2  0     tau     S -> S  n = 2
           3  0     tau     S -> S  n = 3
           … 34 steps left out …
          38  0     tau     S -> S  n = 38
          39  0     tau     S -> S  n = 39
          40  0     tau     S -> S  n = 40
        at time 0: S
          integers: n = 40
    "#]],
    );
    assert_eq!(traced(&text, 40).unwrap().steps.len(), 40);
    assert_eq!(traced(&text, 39), Err(NoTrace::TooLong(40)));
}

#[test]
fn a_loop_says_where_it_starts() {
    let trace = Trace {
        ending: Ending::Zeno(1),
        ..traced(&format!("{COUNTER} assert A reaches n == 2"), 9).unwrap()
    };
    assert_eq!((trace.ending.name(), trace.ending.loop_from()), ("zeno", Some(1)));
    assert_eq!(trace.lines(9).last().unwrap(), "then step 2 repeats for ever, in bounded time");
}

#[test]
fn two_syncs_on_the_same_edges_are_told_apart() {
    let model = "automaton A { int n in 0..2
        process P { initial location S accepting location T  S -> T on p do n = 1 }
        process Q { initial accepting location S  S -> S on q do n = 2 }
        sync a: P.p, Q.q  sync b: P.p, Q.q  sync b: Q.q, P.p }
        automaton Quiet { alphabet a initial location S accepting location T S -> T on a }";
    let step = |assertion: &str| {
        let [step] = traced(&format!("{model} assert {assertion}"), 9).unwrap().steps.try_into().unwrap();
        (step.action, step.changes[0].1)
    };
    assert_eq!(step("hide(A, b) refines Quiet").0, "tau");
    assert_eq!(step("A reaches n == 1"), ("b".to_owned(), 1));
    assert_eq!(step("hide(A, a, b) reaches n == 1"), ("tau".to_owned(), 1));
}

//! The `timelock` warning.

use expect_test::expect;

use super::shown;
use crate::fixture::{Fixture, main_path};
use crate::{Code, Limits, TextRange};

#[test]
fn the_warning_points_at_what_stops_time() {
    let text = "accepting timed automaton A {
          process Slow { clock y initial location S invariant y <= 9 S -> S on tick when y == 9 reset y }
          process Pump(i: 1..3) {
            clock x
            initial location Off
            location Priming invariant x < 3
            committed location Jammed
            Off -> Priming on start reset x
            Priming -> Off on halt when x <= 2
            Off -> Jammed on jam when x >= 1
          }
        }
        accepting automaton B { int n in 0..1 initial urgent location U U -> U on a when n == 0 do n = 1 }
        accepting timed automaton C {
          clock x
          urgent channel go
          process P { initial location S location T invariant x <= 1 S -> T on go! T -> T on a reset x }
          process Q { initial location S, W location T W -> S on b S -> T on go? }
        }";
    expect![[r#"
        timelock «x < 3» time can stop in `Pump(1).Priming`: at time 2.5, after [start@0, start@0, start@0], no step is possible any more, and its invariant runs out 0.5 later
        timelock «Jammed» time can stop in `Pump(1).Jammed`: at time 1, after [jam@1], no step is possible any more, and it is committed
        timelock «U» time can stop in `U`: at time 0, after [a@0], no step is possible any more, and it is urgent
        implicit-integer-reset «U -> U on a when n == 0 do n = 1» the guard does not show it, but an urgent state is never entered between two integer instants here: its source is entered at an integer instant, and no time passes there
        timelock «C» time can stop in `C`: at time 2, after [b@2], no step is possible any more, and an urgent sync or channel forbids waiting
    "#]].assert_eq(&shown(text));
}

#[test]
fn a_deadlock_in_which_time_passes_is_none() {
    let text = "accepting timed automaton A {
        clock x, y initial location S invariant x <= 2 location T S -> T on a when y == 2 }";
    assert_eq!(shown(text), "");
}

/// Time stops once `n` has counted to the end.
fn deep(end: usize) -> Fixture {
    Fixture::new(&format!(
        "accepting timed automaton A {{ clock x int n in 0..{end}
         initial location S invariant $0x <= 1 S -> S on a when n < {end} reset x do n = (n + 1) % {} }}",
        end + 1
    ))
}

#[test]
fn one_that_takes_a_larger_search_comes_late() {
    let fixture = deep(5000);
    let analysis = fixture.analysis();
    assert_eq!(fixture.codes(), []);
    let late = analysis.late_diagnostics(main_path()).unwrap();
    assert_eq!(Vec::from_iter(late.iter().map(|it| it.code)), [Code::Timelock]);
    assert_eq!(analysis.quick_fixes(main_path(), TextRange::empty(fixture.cursor)).unwrap(), late);

    let fixture = deep(5);
    assert_eq!(fixture.codes(), [Code::Timelock]);
    assert!(!fixture.analysis().may_have_late_diagnostics(main_path()).unwrap());
}

#[test]
fn a_search_that_runs_out_says_nothing() {
    let mut fixture = deep(5000);
    fixture.host.set_limits(Limits { max_states: 3000, ..Limits::default() });
    assert!(fixture.analysis().may_have_late_diagnostics(main_path()).unwrap());
    assert_eq!(
        (fixture.codes(), fixture.analysis().late_diagnostics(main_path()).unwrap()),
        (vec![], vec![])
    );
}

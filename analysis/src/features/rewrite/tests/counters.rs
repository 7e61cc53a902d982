//! Counters and approximations.

use super::*;

#[test]
fn counters_change_only_what_they_must() {
    let fixture = Fixture::new(
        "const GAP = 2
automaton A { // two timers
  int seen in 0..1
  process P {
    // since the last beat
    clock t /* and */, unused
    stopwatch busy
    initial accepting location Run invariant !(t > 2 * GAP) // at most
    accepting location Rest stop busy
    Run -> Rest on beat, nap when t >= 2 * GAP reset t, unused do seen = 1
    Rest -> Run on beat when t == GAP
  }
  process Q { clock u initial accepting location S
    S -> S on hear when seen == 1 || P.busy < 3 && u - P.t > 1 reset u }
  sync beat: P.beat, Q.hear
}
assert A reaches P.busy > 3 && !(Q.u < GAP)\n",
    );
    let text = rewritten(&fixture, &request(RewriteKind::Counters)).unwrap();
    expect![[r#"
        const GAP = 2
        automaton A { // two timers
          // `P.t + n` is the clock `P.t`, and likewise for the others.
          // A counter stops once it is past its largest bound.
          clock n
          int u_minus_t in -4..6 = 0
          int seen in 0..1
          process P {
            int busy_stopped in 0..1
            // since the last beat
            int t in 0..2 * GAP
            int busy in 0..3 + 2 * GAP
            initial accepting location Run invariant !(t + n > 2 * GAP) // at most
            accepting location Rest
            Run -> Rest on beat, nap when t + n >= 2 * GAP reset n
              do busy = busy + (busy <= 3) * (2 * GAP - t), Q.u = Q.u + (Q.u <= GAP) * (2 * GAP - t), t = 0,
              u_minus_t = Q.u, busy_stopped = 1, seen = 1
            Rest -> Run on beat when t + n == GAP reset n
              do Q.u = Q.u + (Q.u <= GAP) * (GAP - t), t = GAP, busy_stopped = 0
          }
          process Q { int u in 0..GAP + 2 * GAP initial accepting location S
            S -> S on hear when seen == 1 || (P.busy_stopped != 1 && P.busy + n < 3 ||
              P.busy_stopped == 1 && P.busy < 3) && u_minus_t > 1 do u = 0, u_minus_t = -P.t }
          sync beat: P.beat, Q.hear
        }
        assert A reaches (!P.Rest && P.busy + n > 3 || P.Rest && P.busy > 3) && !(Q.u + n < GAP)
    "#]]
    .assert_eq(&text);
    assert_eq!(Fixture::new(&text).verdicts(), fixture.verdicts());
}

#[test]
fn counters_tick_where_the_text_does_not_say_when_a_reset_happens() {
    let fixture = Fixture::new(
        "automaton A {
  clock x, y
  initial accepting location S

  S -> S on a when x == 2000 || y == 3000 reset x
}\n",
    );
    expect![[r#"
        automaton A {
          // `1000 * x + n` is the clock `x`, and likewise for the others.
          // A counter stops once it is past its largest bound.
          clock n
          int x in 0..3
          int y in 0..4
          initial accepting location S invariant n <= 1000

          S -> S on a when (1000 * x + n == 2000 || 1000 * y + n == 3000) && n == 0 do x = 0

          S -> S on tau when n == 1000 reset n do x = x + (1000 * x <= 2000), y = y + (1000 * y <= 3000)
        }
    "#]]
    .assert_eq(&rewritten(&fixture, &request(RewriteKind::Counters)).unwrap());
}

#[test]
fn ticks_do_not_unblock_a_reset_that_an_invariant_refuses() {
    let fixture = Fixture::new(
        "automaton A { clock x, y initial location S accepting location T invariant y > 0 && x < 9 S -> T on a reset y }",
    );
    let text = rewritten(&fixture, &request(RewriteKind::Counters)).unwrap();
    assert_eq!(Fixture::new(&format!("{text} assert A is empty")).verdicts(), "✓", "{text}");
}

#[test]
fn counters_stay_right_when_a_constant_changes() {
    let source = "const DEBUG = 0 const LIMIT = 2
automaton A { clock t, x, y initial accepting location S invariant t <= 1
  S -> S on tau when t == 1 reset t
  S -> S on a when y < LIMIT
  S -> S on b when DEBUG == 0 || x > 4 }
assert A reaches y > LIMIT + 7
assert A reaches x > 9000000000\n";
    let request = Rewrite { verify: false, ..request(RewriteKind::Counters) };
    let text = rewritten(&Fixture::new(source), &request).unwrap();
    assert!(
        text.contains("int y in 0..LIMIT + 8") && text.ends_with("A_original reaches x > 9000000000\n"),
        "{text}"
    );
    let changed = text.replace("DEBUG = 0", "DEBUG = 1").replace("LIMIT = 2", "LIMIT = 20");
    let changed = changed.replace("reaches x > 9000000000", "equals A");
    assert_eq!(Fixture::new(&changed).verdicts(), "✓✓", "{changed}");
}

#[test]
fn an_under_approximation_keeps_a_timer_that_starts_on_a_tick() {
    let fixture = Fixture::new(
        "automaton A {
  clock x
  initial location S
  location W invariant x <= 5
  accepting location T

  S -> W on req $0reset x
  W -> T on timeout when x == 5
}
assert A accepts [req@2, timeout@7]
assert A rejects [req@2.5, timeout@7]\n",
    );
    let text = fixture.fixed("fewer words (exact times only after a reset on a tick)");
    expect![[r#"
        automaton A {
          // An approximation: it may accept fewer words, since each bound on `x` is stricter by at most 1;
          // a window shorter than a tick is met only after a reset on a tick.
          // `x_ticks + tick` is `x`, counted from the last tick before its reset.
          // `x_late` is 0 after a reset on a tick, when the count is exact.
          // A counter stops once it is past its largest bound.
          clock tick
          int x_late in 0..1
          int x_ticks in 0..6
          initial location S invariant tick <= 1
          location W invariant x_ticks + tick <= 5 && tick <= 1
          accepting location T invariant tick <= 1

          S -> W on req do x_ticks = 0, x_late = 1
          W -> T on timeout when x_late == 0 && x_ticks + tick == 5

          S -> S on tau when tick == 1 reset tick
          W -> W on tau when tick == 1 reset tick do x_ticks = x_ticks + (x_ticks <= 5)
          T -> T on tau when tick == 1 reset tick
          S -> W on req when tick == 0 do x_ticks = 0, x_late = 0
        }
        assert A accepts [req@2, timeout@7]
        assert A rejects [req@2.5, timeout@7]
    "#]]
    .assert_eq(&text);
    assert_eq!(Fixture::new(&text).verdicts(), "✓✓");
}

#[test]
fn an_over_approximation_lets_no_committed_location_hold_back_a_released_one() {
    let fixture = Fixture::new(
        "timed automaton A { int done in 0..1 clock x
           process P { initial location S committed location C accepting location T
             S -> C on early S -> C on go when x == 1 C -> T on first do done = 1 }
           process Q { initial accepting location S committed location C accepting location T
             S -> C on go C -> T on second when done == 1 }
           sync go: P.go, Q.go }
         assert A accepts [go@1, first@1, second@1]",
    );
    let text = rewritten(&fixture, &request(RewriteKind::OverApproximate)).unwrap();
    assert_eq!(Fixture::new(&text).verdicts(), "✓", "{text}");
}

#[test]
fn an_approximation_touches_only_the_offending_clocks() {
    let fixture = Fixture::new(
        "automaton A {
  clock x, y, z
  initial accepting location S
  urgent location U, V
  S -> S on a when z == 9 reset z
  S -> U on b when !(2 < x <= 8) reset x
  U -> S on c when x == 4 reset y
  S -> V on d when z == 3 && y != 1
}
assert A avoids U && x > 0
assert A reaches S && z > 9\n",
    );
    let approximation = |kind| rewritten(&fixture, &Rewrite { tick: 2, ..request(kind) }).unwrap();
    expect![[r#"
        automaton A {
          // An approximation: it may accept fewer words, since each bound on `x` is stricter by at most 2;
          // a window shorter than a tick is met only after a reset on a tick; time stands still on a tick
          // only.
          // `2 * x_ticks + tick` is `x`, counted from the last tick before its reset.
          // `x_late` is 0 after a reset on a tick, when the count is exact.
          // A counter stops once it is past its largest bound.
          clock tick
          int x_late in 0..1
          clock y, z
          int x_ticks in 0..6
          initial accepting location S invariant tick <= 2
          urgent location U, V
          S -> S on a when z == 9 reset z
          S -> U on b when !(2 < 2 * x_ticks + tick <= 8 + 2 * x_late) && tick == 0
            do x_ticks = 0, x_late = 0
          U -> S on c when x_late == 0 && 2 * x_ticks + tick == 4 reset y
          S -> V on d when z == 3 && y != 1

          S -> S on tau when tick == 2 reset tick do x_ticks = x_ticks + (2 * x_ticks <= 10)
        }

        // Kept for the assertions that name its locations or variables.
        timed automaton A_original {
          clock x, y, z
          initial accepting location S
          urgent location U, V
          S -> S on a when z == 9 reset z
          S -> U on b when !(2 < x <= 8) reset x
          U -> S on c when x == 4 reset y
          S -> V on d when z == 3 && y != 1
        }
        assert A_original avoids U && x > 0
        assert A_original reaches S && z > 9
    "#]]
    .assert_eq(&approximation(RewriteKind::UnderApproximate));
    expect![[r#"
        automaton A {
          // An approximation: it may accept more words, since each bound on `x` is looser by at most 2; an
          // urgent location may last until the next tick.
          // `2 * x_ticks + tick` is `x`, counted from the last tick before its reset.
          // A counter stops once it is past its largest bound.
          clock tick
          clock y, z
          int x_ticks in 0..5
          initial accepting location S invariant tick <= 2
          location U invariant tick <= 2
          urgent location V
          S -> S on a when z == 9 reset z
          S -> U on b when !(4 <= 2 * x_ticks + tick <= 8) do x_ticks = 0
          U -> S on c when 4 <= 2 * x_ticks + tick < 6 reset y
          S -> V on d when z == 3 && y != 1

          S -> S on tau when tick == 2 reset tick do x_ticks = x_ticks + (2 * x_ticks <= 8)
        }

        // Kept for the assertions that name its locations or variables.
        timed automaton A_original {
          clock x, y, z
          initial accepting location S
          urgent location U, V
          S -> S on a when z == 9 reset z
          S -> U on b when !(2 < x <= 8) reset x
          U -> S on c when x == 4 reset y
          S -> V on d when z == 3 && y != 1
        }
        assert A_original avoids U && x > 0
        assert A_original reaches S && z > 9
    "#]]
    .assert_eq(&approximation(RewriteKind::OverApproximate));
}

#[test]
fn a_stopwatch_that_changes_between_ticks_is_refused_by_name() {
    let fixture = Fixture::new(
        "automaton A { stopwatch w initial location S accepting location T stop w S -> T on a T -> T on b when w < 1 }",
    );
    let reason = rewritten(&fixture, &request(RewriteKind::OverApproximate)).unwrap_err().to_string();
    assert!(
        reason.starts_with("the stopwatch `w` can change between two ticks on `S -> T on a`"),
        "{reason}"
    );
}

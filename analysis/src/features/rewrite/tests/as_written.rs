//! Templates, channels, functions, records, set clocks and conditional stops.

use expect_test::expect;

use super::*;
use crate::{ModelAssertion, Severity};

const POOL: &str = "\
const N = 2
const WORK[N] = [2, 3]
const REST = 1
type Id = 0..N - 1

accepting automaton A {
  clock since
  channel ask[Id], done[Id]
  var desk: record { busy: bool, served[Id]: 0..1 }

  function serve(id: Id) { desk.served[id] = 1; desk.busy = false }
  function served(): 0..N { return sum (i: Id) desk.served[i] }

  process Worker(id: Id) {
    clock x
    initial location Away
    location Working invariant x <= WORK[id]
    Away -> Working on ask[id]! when x == REST + id reset x
    Working -> Away on done[id]! when x == WORK[id] reset x, since
  }

  process Desk {
    initial location Open
    Open -> Open for w: Id on ask[w]? when !desk.busy do desk.busy = true
    Open -> Open for w: Id on done[w]? do serve(w)
  }
}
automaton H = hide(A, ask[0])

assert A avoids forall (i: Id) Worker(i).Working
assert A reaches served() == 1 && since > 2
assert A reaches Worker(1).Working && Worker(1).x > WORK[served() % N]
assert H reaches desk.served[1] << 1 == 2
assert A accepts [ask[0]@1, done[0]@3]
";

const PAUSED: &str = "\
automaton A {
  clock x, y
  stopwatch w
  var paused: bool
  initial accepting location S invariant x <= 2 stop w when paused
  accepting location T
  S -> S on pause when x == 2 reset x = 1 do paused = !paused
  S -> T on end when x == 2 && w >= 3 && y - x > 1
}
assert A reaches T && paused
";

const ARRAYS: &str = "\
timed automaton A {
  clock c[2]
  var n: 0..1
  var m[2][1..2]: 0..2
  process T(ref outer: 0..1) {
    var n: 0..2 = 2
    initial accepting location S invariant c[outer] <= 3
    S -> S on a when c[outer] >= m[outer][1] + n reset c[outer] do m[outer][1] = 1, outer = 1 - outer
  }
  process P = T(n)
}
assert A reaches m[1][1] == 1
";

const LOOPING: &str = "\
automaton A {
  clock x, y
  var n: 0..9999 = 6
  function reduce() { while n > 3 { n -= 3 } }
  initial accepting location S
  S -> S on a when x == 1 && y < 3 reset x do reduce()
}
";

const TYPED: &str = "\
type Level = 0..3
const TOP[2] = [2, 4]
accepting automaton A {
  clock x, y // both
  var n: Level
  var on_: bool
  initial location S
  S -> S on a when x == 1 && y < TOP[1] && n < 3 reset x do n += 1, on_ = n
}
assert A reaches exists (i: Level) n == i && y > i + 1
assert A reaches (n & 1) == 1 && y > 2
assert A reaches y > 2
";

/// The result, which was verified, has no error and keeps every verdict.
fn faithful(source: &str, request: &Rewrite) -> String {
    let fixture = Fixture::new(source);
    assert!(!fixture.verdicts().contains('?'), "{source}");
    let text =
        rewritten(&fixture, request).unwrap_or_else(|failure| panic!("{request:?}: {failure}\n{source}"));
    assert_eq!(Fixture::new(&text).verdicts(), fixture.verdicts(), "{text}");
    assert!(!text.lines().any(|line| line.contains('`') && !line.contains("//")), "{text}");
    text
}

#[test]
fn the_rewrites_that_list_states_take_every_construct() {
    use RewriteKind::*;
    for source in [POOL, PAUSED, LOOPING, TYPED] {
        for kind in [OneClock, Determinize, Minimize, RemoveStopwatches] {
            for paper in [false, true] {
                faithful(source, &Rewrite { paper, ..request(kind) });
            }
        }
    }
}

#[test]
fn each_condition_brings_its_own_functions_and_tables() {
    let text = faithful(POOL, &request(RewriteKind::OneClock));
    assert_eq!(Fixture::new(POOL).verdicts(), "✓✓✓✓✓");
    assert!(
        text.contains("assert H reaches") && !text.contains("assert A_original reaches Worker"),
        "{text}"
    );
}

#[test]
fn counters_write_templates_out() {
    expect![[r#"
        const N = 2
        // WORK is built into A.
        const REST = 1
        type Id = 0..N - 1

        automaton A {
          // `since + n` is the clock `since`, and likewise for the others.
          // A counter stops once it is past its largest bound.
          clock n
          int desk_busy in 0..1
          int desk_served[2] in 0..1
          int WORK_2[2] in 2..3 = [2, 3]
          int since in 0..4

          process Worker_0 {
            int x in 0..5
            initial accepting location Away
            accepting location Working invariant x + n <= 2

            Away -> Working on ask_0 when x + n == REST + 0 reset n
              do since = since + (since <= 2) * (REST + 0 - x),
              Worker_1.x = Worker_1.x + (Worker_1.x <= 3) * (REST + 0 - x), x = 0
            Working -> Away on done_0 when x + n == 2 reset n
              do Worker_1.x = Worker_1.x + (Worker_1.x <= 3) * (2 - x), x = 0, since = 0
          }

          process Worker_1 {
            int x in 0..5
            initial accepting location Away
            accepting location Working invariant x + n <= 3

            Away -> Working on ask_1 when x + n == REST + 1 reset n
              do since = since + (since <= 2) * (REST + 1 - x),
              Worker_0.x = Worker_0.x + (Worker_0.x <= 2) * (REST + 1 - x), x = 0
            Working -> Away on done_1 when x + n == 3 reset n
              do Worker_0.x = Worker_0.x + (Worker_0.x <= 2) * (3 - x), x = 0, since = 0
          }

          process Desk {
            initial accepting location Open

            Open -> Open on ask_0, ask_1 when !desk_busy do desk_busy = true
            Open -> Open on done_0 do desk_served[0] = 1, desk_busy = 0
            Open -> Open on done_1 do desk_served[1] = 1, desk_busy = 0
          }

          sync ask_0: Worker_0.ask_0, Desk.ask_0
          sync ask_1: Worker_1.ask_1, Desk.ask_1
          sync done_0: Worker_0.done_0, Desk.done_0
          sync done_1: Worker_1.done_1, Desk.done_1
        }
        automaton H = hide(A, ask[0])

        assert A avoids Worker_0.Working && Worker_1.Working
        assert A reaches desk_served[0] + desk_served[1] == 1 && since + n > 2
        assert A reaches Worker_1.Working && Worker_1.x + n > WORK_2[(desk_served[0] + desk_served[1]) % N]
        assert H reaches desk_served[1] * 2 == 2
        assert A accepts [ask[0]@1, done[0]@3]
    "#]]
    .assert_eq(&faithful(POOL, &request(RewriteKind::Counters)));
}

#[test]
fn counters_patch_a_text_with_one_item_for_each_part() {
    expect![[r#"
        type Level = 0..3
        const TOP[2] = [2, 4]
        accepting automaton A {
          // `y + x` is the clock `y`.
          // A counter stops once it is past its largest bound.
          clock x
          int y in 0..5 // both
          var n: Level
          var on_: bool
          initial location S
          S -> S on a when x == 1 && y + x < 4 && n < 3 reset x do y = y + (y <= 4), n += 1, on_ = n
        }

        // Kept for the assertions that name its locations or variables.
        accepting automaton A_original {
          clock x, y // both
          var n: Level
          var on_: bool
          initial location S
          S -> S on a when x == 1 && y < TOP[1] && n < 3 reset x do n += 1, on_ = n
        }
        assert A reaches n == 0 && y + x > 1 || n == 1 && y + x > 2 || n == 2 && y + x > 3 ||
          n == 3 && y + x > 4
        assert A_original reaches (n & 1) == 1 && y > 2
        assert A reaches y + x > 2
    "#]]
    .assert_eq(&faithful(TYPED, &request(RewriteKind::Counters)));
}

#[test]
fn a_hidden_variable_keeps_its_meaning_in_an_approximation() {
    expect![[r#"
        automaton A {
          // An approximation: it may accept more words, since each bound on `c_0`, `c_1` is looser by at
          // most 1.
          // `c_0_ticks + tick` is `c_0`, counted from the last tick before its reset, and likewise for the
          // others.
          // A counter stops once it is past its largest bound.
          clock tick
          int n in 0..1
          int m[4] in 0..2
          int c_0_ticks in 0..4
          int c_1_ticks in 0..4

          process P {
            int n_2 in 0..2 = 2
            initial accepting location S
              invariant (!(n == 0) || c_0_ticks + tick < 4) && (!(n == 1) || c_1_ticks + tick < 4)

            S -> S on a when (!(n == 0) || c_0_ticks + tick >= m[n * 2] + n_2) && (!(n == 1) ||
              c_1_ticks + tick >= m[n * 2] + n_2) && n == 0 do c_0_ticks = 0, m[n * 2] = 1, n = 1 - n
            S -> S on a when (!(n == 0) || c_0_ticks + tick >= m[n * 2] + n_2) && (!(n == 1) ||
              c_1_ticks + tick >= m[n * 2] + n_2) && n == 1 do c_1_ticks = 0, m[n * 2] = 1, n = 1 - n
          }

          process Ticker {
            initial accepting location Ticking invariant tick <= 1

            Ticking -> Ticking on tau when tick == 1 reset tick
              do c_0_ticks = c_0_ticks + (c_0_ticks <= 3), c_1_ticks = c_1_ticks + (c_1_ticks <= 3)
          }
        }

        // Kept for the assertions that name its locations or variables.
        timed automaton A_original {
          clock c[2]
          var n: 0..1
          var m[2][1..2]: 0..2
          process T(ref outer: 0..1) {
            var n: 0..2 = 2
            initial accepting location S invariant c[outer] <= 3
            S -> S on a when c[outer] >= m[outer][1] + n reset c[outer] do m[outer][1] = 1, outer = 1 - outer
          }
          process P = T(n)
        }
        assert A_original reaches m[1][1] == 1
    "#]]
    .assert_eq(&faithful(ARRAYS, &request(RewriteKind::OverApproximate)));
    faithful(ARRAYS, &request(RewriteKind::UnderApproximate));
}

#[test]
fn the_original_is_kept_with_its_keywords_in_order() {
    let source = "accepting automaton A { clock x initial location S S -> S on a when x > 1 reset x }
        assert A reaches x > 2";
    let text = rewritten(&Fixture::new(source), &request(RewriteKind::UnderApproximate)).unwrap();
    assert!(text.contains("accepting timed automaton A_original {"), "{text}");
    let diagnostics = Fixture::new(&text).codes();
    assert!(diagnostics.iter().all(|code| code.severity() != Severity::Error), "{text}");
}

#[test]
fn counters_name_what_plain_expressions_cannot_say() {
    let set = PAUSED.replace(" stop w when paused", "");
    let refusals = [PAUSED, &set, LOOPING].map(|source| {
        let refusal =
            rewritten(&Fixture::new(source), &request(RewriteKind::Counters)).unwrap_err().to_string();
        assert!(
            offers(&format!("$0{source}")).iter().any(|(_, disabled)| disabled.as_ref() == Some(&refusal))
        );
        assert!(Fixture::new(source).analysis().model(main_path(), "A").unwrap().is_err());
        refusal + "\n"
    });
    expect![[r#"
        the clocks of `A` cannot become counters, because of `stop w when ...`
        the clocks of `A` cannot become counters, because of setting `x` to a value
        the clocks of `A` cannot become counters, because of the loop in `reduce`, which is not seen to end within 256 rounds
    "#]].assert_eq(&refusals.concat());
}

#[test]
fn a_released_caller_gets_a_model_without_routines() {
    let model = Fixture::new(POOL).analysis().model(main_path(), "A").unwrap().unwrap();
    assert!(model.automaton.ints.iter().all(|variable| !variable.is_computed()));
    let system = System::timed(model.automaton.clone());
    let reached = model.assertions.iter().filter_map(|assertion| match assertion {
        ModelAssertion::Reaches(it) | ModelAssertion::Avoids(it) => {
            Some(system.run_to(it, &Budget::default()).unwrap().is_some())
        }
        ModelAssertion::Other(_) => None,
    });
    assert_eq!(Vec::from_iter(reached), [false, true, true]);
}

use expect_test::expect;

use super::{findings, move_to};
use crate::Code;
use crate::fixture::Fixture;

fn at(text: &str, cursor: &str) -> Fixture {
    let mut fixture = Fixture::new(text);
    move_to(&mut fixture, cursor);
    fixture
}

/// The titles of the pins and of dropping the reset. Each of them must mend the model.
fn mending(text: &str, cursor: &str) -> String {
    let fixture = at(text, cursor);
    let titles =
        fixture.fix_titles().into_iter().filter(|it| it.starts_with("Pin") || it.starts_with("Drop"));
    let checked = |title: String| {
        assert_eq!(Fixture::new(&fixture.fixed(&title)).errors(), [], "{title}");
        title + "\n"
    };
    titles.map(checked).collect()
}

#[test]
fn a_pin_suits_every_instance() {
    let text = "const DUE[2] = [2, 5] accepting automaton A { clock x[2]
        process P(id: 0..1) { initial location S location T
          S -> T on a[id] when DUE[id] - 1 <= x[id] && x[id] <= DUE[id] reset x[id] } }";
    expect![[r#"
        Drop the reset of `x[id]` (may change the language)
        Pin the guard to `x[id] == DUE[id] - 1` (changes the language)
        Pin the guard to `x[id] == DUE[id]` (changes the language)
    "#]]
    .assert_eq(&mending(text, "reset"));
    let text = "accepting automaton A { clock x, y
        process T(c: clock) { initial location S location U S -> U on a when 1 <= c <= 2 reset c }
        process P = T(x) process Q = T(y) }";
    expect![[r#"
        Drop the reset of `c` (may change the language)
        Pin the guard to `c == 1` (changes the language)
        Pin the guard to `c == 2` (changes the language)
    "#]]
    .assert_eq(&mending(text, "reset"));
}

#[test]
fn a_pin_stays_outside_a_quantifier() {
    let text = "accepting automaton A { clock x var v[2]: bool initial location S location T
        S -> T on a when x < 1 && exists (i: 0..1) !v[i] reset x }";
    assert!(
        at(text, "reset").fixed("Pin").contains("when (x < 1 && exists (i: 0..1) !v[i]) && x == 0 reset")
    );
    assert!(at(text, "reset").fixed("timed").starts_with("accepting timed automaton A"));
}

#[test]
fn a_reset_is_dropped_only_where_that_helps() {
    let text = "accepting automaton A { clock x, y function f() { reset y } initial location S location T
        S -> T on a when x < 1 && y < 1 reset x = 2 }";
    expect![[r#"
        Drop the reset of `x` (may change the language)
        Pin the guard to `x == 0` (changes the language)
        Pin the guard to `y == 0` (changes the language)
    "#]]
    .assert_eq(&mending(text, "reset x"));
    expect![[r#"
        Pin the guard to `x == 0` (changes the language)
        Pin the guard to `y == 0` (changes the language)
    "#]]
    .assert_eq(&mending(&text.replace("x = 2", "x = 2 do f()"), "reset x"));
}

#[test]
fn an_unanswered_channel_can_be_opened() {
    let text = "accepting automaton A {\n  urgent channel a[2], b // why\n  initial location S\n  S -> S on a[0]!\n}";
    let fixed = at(text, "S -> S").fixed("open");
    assert!(fixed.contains("  urgent channel b // why\n  open urgent channel a[2]\n"), "{fixed}");
    assert_eq!(findings(&fixed), "");
    let fixed = at(&text.replace(", b", ""), "S -> S").fixed("open");
    assert!(fixed.contains("  open urgent channel a[2] // why\n"), "{fixed}");
}

#[test]
fn acceptance_is_given_once_for_a_template() {
    let text = "automaton A { process P(id: 0..2) { initial location S location T S -> T on a }
                              process Q { initial accepting location S } }";
    let fixture = at(text, "A {");
    expect![[r#"
        Make `P.S` and `P.T` accepting (a run may end anywhere)
        Make `P.S` accepting (a run must end where it starts)"#]]
    .assert_eq(&fixture.fix_titles().join("\n"));
    assert_eq!(fixture.fixed("anywhere"), text.replace("process P", "accepting process P"));
    assert_eq!(fixture.fixed("starts"), text.replace("initial location", "initial accepting location"));
    let fixed = at("timed automaton A { process P(id: 0..2) { initial location S } }", "A {").fixed("every");
    assert!(fixed.starts_with("accepting timed automaton A") && findings(&fixed).is_empty(), "{fixed}");
}

#[test]
fn an_unused_clock_goes_with_its_indices_values_and_conditions() {
    let text = "accepting automaton A { clock x, y[2] stopwatch w[2] var i: 0..1
        function f() { reset y[i]; i = 0 }
        initial location S stop w[j] for j: 0..1 when j == i
        S -> S on a when x == 1 reset y[0] = 2, x, w[i] do f() }";
    let without_y = at(text, "y[2]").fixed("Remove");
    expect![[r#"
        accepting automaton A { clock x var i: 0..1
                function f() { i = 0 }
                initial location S
                S -> S on a when x == 1 reset x do f() }"#]]
    .assert_eq(&at(&without_y, "w[2]").fixed("Remove"));
    assert_eq!(Fixture::new(&without_y).codes(), [Code::UnusedClock]);
}

#[test]
fn a_clock_is_used_through_a_parameter() {
    let text = "accepting timed automaton A { clock x, y, z, watched
        function restart(c: clock) { reset c }
        process Tests(c: clock) { initial location S S -> S on a when c < 1 do restart(z) }
        process Resets(c: clock) { initial location S S -> S on b reset c }
        process P = Tests(x) process Q = Resets(y)
        process Other(c: clock) { initial location S } process R = Other(watched) }
        assert A reaches R.c > 1";
    expect![[r#"
        unused-clock~ «y» no guard or invariant tests `y`
        unused-clock~ «z» no guard or invariant tests `z`
    "#]]
    .assert_eq(&findings(text));
    assert_eq!(at(text, "y, z").fix_titles(), [""; 0]);
}

#[test]
fn rescaling_takes_in_the_new_constructs() {
    let text = "type Id = 0..1
const DUE[Id] = [1.5, 2]
const WHOLE[Id] = [1, 2]
const LATER = DUE[0] + 1
accepting timed automaton A {
  clock x[Id]
  var n: 0..3
  const GAP = 0.5
  function limit(): int { return n + 1 }
  function restart() { reset x[0] = GAP }
  process T(id: Id, wait: int) {
    initial location S invariant x[id] <= DUE[id] + LATER + limit()
    S -> S on a when x[id] >= (n > 1 ? wait : min(GAP, WHOLE[id])) reset x[id] = n do restart()
    S -> S on b when forall (i: Id) x[i] > n << 1 && x[i] < sum (j: Id) WHOLE[j]
  }
  process P = T(0, 2.5)
  process Q = T(1, 3)
}
assert A reaches x[1] > 1";
    let fixed = at(text, "1.5").fixed("Rescale");
    expect![[r#"
        type Id = 0..1
        const DUE[Id] = [3, 4]
        const WHOLE[Id] = [1, 2]
        const LATER = DUE[0] + 2
        accepting timed automaton A {
          clock x[Id]
          var n: 0..3
          const GAP = 1
          function limit(): int { return n + 1 }
          function restart() { reset x[0] = GAP }
          process T(id: Id, wait: int) {
            initial location S invariant x[id] <= DUE[id] + LATER + 2 * limit()
            S -> S on a when x[id] >= (n > 1 ? wait : min(GAP, 2 * WHOLE[id])) reset x[id] = 2 * n do restart()
            S -> S on b when forall (i: Id) x[i] > 2 * (n << 1) && x[i] < 2 * (sum (j: Id) WHOLE[j])
          }
          process P = T(0, 5)
          process Q = T(1, 6)
        }
        assert A reaches x[1] > 2"#]].assert_eq(&fixed);
    assert_eq!(Fixture::new(&fixed).errors(), []);
    for (time, other) in [("wait: int", "wait: 0..3"), ("n + 1", "GAP"), ("x[1] > 1", "DUE[1] > 1")] {
        assert_eq!(at(&text.replace(time, other), "1.5").fix_titles(), [""; 0], "{other}");
    }
}

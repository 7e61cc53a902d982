use expect_test::expect;

use super::*;
use crate::fixture::{FIGURE, Fixture, main_path};
use crate::inputs::db::file_at;
use crate::{Code, Limits, TextRange, TextSize};

fn request(kind: RewriteKind) -> Rewrite {
    Rewrite::new("A".to_owned(), kind)
}

fn rewritten(fixture: &Fixture, request: &Rewrite) -> Result<String, Failure> {
    let edits = fixture.analysis().rewrite(main_path(), request).unwrap()?;
    Ok(TextEdit::apply(&edits, &fixture.text))
}

/// The title of each offer, and why it is disabled.
fn offers(text: &str) -> Vec<(String, Option<String>)> {
    let fixture = Fixture::new(text);
    let offers = fixture.analysis().rewrite_offers(main_path(), TextRange::empty(fixture.cursor)).unwrap();
    offers.into_iter().map(|offer| (offer.title, offer.disabled)).collect()
}

#[test]
fn the_rest_of_the_file_and_its_line_ends_stay() {
    let (before, after) = ("const n = 1 // taken\r\n/* A */ ", " // end\r\nassert  A accepts [a@1]\r\n");
    let fixture = Fixture::new(&format!("{before}{}{after}", FIGURE.trim_end().replace('\n', "\r\n")));
    for kind in [RewriteKind::OneClock, RewriteKind::Determinize, RewriteKind::Minimize] {
        let text = rewritten(&fixture, &request(kind)).unwrap();
        assert!(
            text.starts_with(&format!("{before}automaton A {{")) && text.ends_with(&format!("}}{after}")),
            "{text}"
        );
        assert!(!text.replace("\r\n", "").contains('\n') && !text.contains("clock x, y"), "{text}");
        assert_eq!(Fixture::new(&text).codes(), [], "{text}");
    }
}

#[test]
fn an_addition_gets_a_fresh_name() {
    let fixture = Fixture::new(&format!("{FIGURE}automaton A_deterministic = A\n"));
    let text =
        rewritten(&fixture, &Rewrite { add_below: true, ..request(RewriteKind::Determinize) }).unwrap();
    assert!(text.starts_with(&format!("{FIGURE}\nautomaton A_deterministic2 {{")), "{text}");
    let checked = format!("{text}assert A equals A_deterministic2 assert A_deterministic2 is deterministic");
    assert_eq!(Fixture::new(&checked).codes(), []);
}

#[test]
fn assertions_keep_their_verdicts() {
    let assertions = "automaton H = hide(A, b)
        assert A reaches T
        assert A avoids T && x < 1
        assert A avoids S && y > 1
        assert H reaches S && x == 0 && y == 1
        assert A reaches T && x > 7 && y < 3
        assert A avoids T && x - y == 1\n";
    let fixture = Fixture::new(&format!("{FIGURE}{assertions}"));
    assert_eq!(fixture.verdicts(), "✓✓✗✓✗✗");
    for kind in [RewriteKind::OneClock, RewriteKind::Determinize, RewriteKind::Minimize] {
        let text = rewritten(&fixture, &request(kind)).unwrap();
        assert_eq!(Fixture::new(&text).verdicts(), "✓✓✗✓✗✗", "{text}");
    }
}

#[test]
fn an_assertion_without_a_translation_keeps_the_original() {
    // No accepted word passes through `Trap`, so the minimal form has nothing that stands for it.
    let original = "automaton A { initial accepting location S location Trap S -> S on a S -> Trap on b }";
    let fixture = Fixture::new(&format!("{original} // end\nassert A reaches Trap && !S\n"));
    let text = rewritten(&fixture, &request(RewriteKind::Minimize)).unwrap();
    let copy = original.replace("automaton A", "automaton A_original");
    assert!(text.ends_with(&format!("{copy}\nassert A_original reaches Trap && !S\n")), "{text}");
    assert!(text.contains("} // end\n\n// Kept for"), "{text}");
    assert_eq!(Fixture::new(&text).codes(), []);
}

const SENDER: &str = "automaton A {
  clock x, y
  initial accepting location Idle
  location Waiting invariant x <= 1
  Idle -> Waiting on send when y == 3 reset x, y
  Waiting -> Idle on ack when x > 0
}
";

#[test]
fn a_condition_is_translated_only_where_it_keeps_its_meaning() {
    let claims = "assert A reaches Waiting && x > 0\nassert A avoids Waiting && x > 1\nassert A avoids x > 9 && y < 1\n";
    let fixture = Fixture::new(&format!("{SENDER}{claims}"));
    let assertions = |kind| {
        let text = rewritten(&fixture, &request(kind)).unwrap();
        assert_eq!(Fixture::new(&text).verdicts(), "✓✓✓", "{text}");
        text[text.find("assert A").unwrap()..].to_owned()
    };
    expect![[r#"
        assert A reaches Waiting && n > 0
        assert A avoids Waiting && n > 1
        assert A_original avoids x > 9 && y < 1
    "#]]
    .assert_eq(&assertions(RewriteKind::OneClock));
    expect![[r#"
        assert A reaches Waiting && n > 0
        assert A_original avoids Waiting && x > 1
        assert A_original avoids x > 9 && y < 1
    "#]]
    .assert_eq(&assertions(RewriteKind::Determinize));
    expect![[r#"
        assert A reaches Waiting && x > 0
        assert A avoids Waiting && x > 1
        assert A avoids x > 9 && y + x < 1
    "#]]
    .assert_eq(&assertions(RewriteKind::Counters));
}

#[test]
fn assertions_in_other_files_follow() {
    let mut fixture = Fixture::new(SENDER);
    let user = "import \"main.irta\"\nconst n = 1\nautomaton A_original = A\n\
                assert A reaches Waiting && x == n\nassert hide(A, ack) avoids Waiting && x > n\n";
    fixture.set("user.irta", user);
    let done = fixture.analysis().rewrite_everywhere(main_path(), &request(RewriteKind::Determinize));
    let Rewritten { edits, elsewhere, .. } = done.unwrap().unwrap();
    assert!(TextEdit::apply(&edits, SENDER).contains("automaton A_original2 {"));
    assert_eq!(elsewhere.len(), 1);
    let claims = "assert A reaches Waiting && t == 1\nassert A_original2 avoids Waiting && x > n\n";
    assert!(TextEdit::apply(&elsewhere[0].edits, user).ends_with(claims), "{elsewhere:?}");
}

#[test]
fn a_constant_goes_only_if_nothing_uses_it_any_more() {
    let mut fixture = Fixture::new(
        "const IDLE = 7\nconst BASE = 2 // two\nconst CAP = BASE + 1\nconst SHARED = 2 const ALONE = 1 const WAIT = 4
automaton A {
  clock x
  int n in 0..CAP + SHARED + ALONE
  initial accepting location S
  S -> S on a when x < WAIT + 1 && n == 0 do n = 1
}\n",
    );
    fixture.set("user.irta", "import \"main.irta\" const MORE = SHARED + 1");
    expect![[r#"
        const IDLE = 7
        // BASE = 2 is built into A. // two
        // CAP = 3 is built into A.
        const SHARED = 2  const WAIT = 4
        automaton A {
          clock t
          // like S (n = 0, x = t)
          initial accepting location S_n0
          // like S (n = 1, x = t)
          accepting location S_n1

          S_n0 -> S_n1 on a when t < WAIT + 1
        }
    "#]]
    .assert_eq(&rewritten(&fixture, &request(RewriteKind::Determinize)).unwrap());
}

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

#[test]
fn an_operation_expands() {
    let fixture = Fixture::new(&format!("{}automaton A = complement(B)\n", FIGURE.replace("A {", "B {")));
    let text = rewritten(&fixture, &request(RewriteKind::Expand)).unwrap();
    assert!(text.contains("automaton A {"), "{text}");
    assert_eq!(Fixture::new(&format!("{text}assert A equals complement(B)")).errors(), []);
}

#[test]
fn what_cannot_apply_is_disabled_with_the_reason() {
    let plain = offers(FIGURE);
    assert_eq!(plain.len(), 10);
    assert_eq!(plain[0], ("Determinize `A` (2 locations)".to_owned(), None));
    assert_eq!(plain[3].1.as_deref(), Some("`A` declares no stopwatch"));
    for (text, reason) in [
        (format!("timed {FIGURE}"), "`A` is declared `timed`"),
        (FIGURE.replace("x == 1", "x < 1"), "`A` breaks the integer-reset promise"),
        (FIGURE.replace("x == 1", "x =="), "`A` has an error"),
        (format!("{FIGURE}$0{FIGURE}"), "`A` has an error"),
    ] {
        let offers = offers(&text);
        assert!(offers.iter().all(|(title, disabled)| disabled.is_some() || title.contains("integer-reset")));
        let given = offers[0].1.as_ref().unwrap();
        assert!(given.starts_with(reason), "{offers:?}");
        assert_eq!(given.contains("`irta approximate`"), !reason.ends_with("error"), "{given}");
    }
}

#[test]
fn each_refusal_has_its_own_kind() {
    let determinize = request(RewriteKind::Determinize);
    let mut fixture = Fixture::new(FIGURE);
    let too_large =
        rewritten(&fixture, &Rewrite { max_locations: Some(1), ..determinize.clone() }).unwrap_err();
    assert!(
        too_large.to_string().ends_with("run `irta determinize main.irta --automaton A` instead"),
        "{too_large}"
    );
    fixture.host.set_limits(Limits { max_states: 2, ..Limits::default() });
    assert!(matches!(rewritten(&fixture, &determinize), Err(Failure::OutOfBudget(_))));

    let faulty =
        Fixture::new("automaton A { int n in 0..1 initial accepting location S S -> S on a do n = n + 1 }");
    assert_eq!(faulty.codes(), [Code::OutOfRange]);
    assert!(matches!(rewritten(&faulty, &determinize), Err(Failure::Model(_))));
    assert!(matches!(
        rewritten(&Fixture::new(&format!("timed {FIGURE}")), &determinize),
        Err(Failure::Unsupported(_))
    ));
}

#[test]
fn the_check_refuses_a_text_that_differs() {
    let verify = |text: String| {
        let analysis = Fixture::new(FIGURE).analysis();
        let request = request(RewriteKind::OneClock);
        let outcome = analysis.with_db(|db| {
            let (file, mut changes) = (file_at(db, main_path()).unwrap(), Changes::default());
            changes.edit(file, TextEdit::replace(TextRange::up_to(TextSize::of(FIGURE)), &text));
            Rewriter::new(db, file, &request)?.verify(&changes, "A")
        });
        outcome.unwrap().map_err(|failure| failure.to_string())
    };
    assert_eq!(verify(FIGURE.replace('T', "U")), Ok(()));
    for (old, new, reason) in [
        ("x <= 1", "x < 1", "rejects [a@1, a@1], unlike the original"),
        ("initial", "initial accepting", "accepts [], unlike the original"),
        ("clock", "alphabet a, b, c clock", "has another alphabet"),
        ("reset y", "reset z", "does not read back"),
    ] {
        let message = verify(FIGURE.replace(old, new)).unwrap_err();
        assert!(message.contains(reason), "{message}");
    }
}

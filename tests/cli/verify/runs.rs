//! Deadlock, liveness and measures.

use expect_test::expect;
use serde_json::json;

use super::{cases, results, shows};
use crate::support::Folder;

/// Each way out of `Idle` ends in another way.
const ENDINGS: &str = "accepting timed automaton M {
  clock x
  initial location Idle invariant x <= 1
  location Dead, Wait
  location Trap, Tick, Spin invariant x <= 3
  Idle -> Dead on die
  Idle -> Trap on trap
  Idle -> Wait on rest
  Wait -> Idle on wake reset x
  Idle -> Tick on start
  Tick -> Tick on tick when x == 3 reset x
  Idle -> Spin on hurry
  Spin -> Spin on spin
  Spin -> Wait on calm
}
";

#[test]
fn a_counterexample_says_how_it_ends() {
    let asked =
        ["Dead", "Trap", "Wait", "Tick", "Spin"].map(|at| format!("assert M after {at} eventually !{at}\n"));
    let folder = Folder::with_model(format!(
        "{ENDINGS}{}assert M after Spin eventually Wait if time diverges
assert M after Spin eventually Wait within 2 if time diverges
assert M eventually !Idle within 1
assert M eventually x > 1 || !Idle within 0
assert M sustains Idle || Tick if time diverges
assert M sustains Idle
assert M avoids timelock
assert M avoids deadlock && Tick",
        asked.concat()
    ));
    shows(
        folder.irta("verify m.irta").exits(1),
        expect![[r#"
        m.irta:16: fails: assert M after Dead eventually !Dead — a run of `M` meets `Dead` at time 0, and then never meets `!Dead`: it deadlocks at time 0, after [die@0]
            step  time  action  moves
               1  0     die     Idle -> Dead
            the wait starts at time 0, after step 1
            at time 0: Dead
              clocks: x = 0
            then no step is ever possible
        m.irta:17: fails: assert M after Trap eventually !Trap — a run of `M` meets `Trap` at time 0, and then never meets `!Trap`: it deadlocks at time 0, after [trap@0], and time stops
            step  time  action  moves
               1  0     trap    Idle -> Trap
            the wait starts at time 0, after step 1
            at time 0: Trap
              clocks: x = 0
            then no step is ever possible, and time stops
        m.irta:18: fails: assert M after Wait eventually !Wait — a run of `M` meets `Wait` at time 0, and then never meets `!Wait`: it waits for ever after [rest@0]
            step  time  action  moves
               1  0     rest    Idle -> Wait
            the wait starts at time 0, after step 1
            at time 0: Wait
              clocks: x = 0
            then time passes for ever without a step
        m.irta:19: fails: assert M after Tick eventually !Tick — a run of `M` meets `Tick` at time 0, and then never meets `!Tick`: it loops after [start@0], repeating [tick@3] for ever
            step  time  action  moves         changes
               1  0     start   Idle -> Tick
               2  3     tick    Tick -> Tick  reset x
            the wait starts at time 0, after step 1
            at time 3: Tick
              clocks: x = 0
            then step 2 repeats for ever
        m.irta:20: fails: assert M after Spin eventually !Spin — a run of `M` meets `Spin` at time 0, and then never meets `!Spin`: it loops in bounded time after [hurry@0], repeating [spin@0] for ever; add `if time diverges` to leave out such runs
            step  time  action  moves
               1  0     hurry   Idle -> Spin
               2  0     spin    Spin -> Spin
            the wait starts at time 0, after step 1
            at time 0: Spin
              clocks: x = 0
            then step 2 repeats for ever, in bounded time
        m.irta:21: holds: assert M after Spin eventually Wait if time diverges
        m.irta:22: fails: assert M after Spin eventually Wait within 2 if time diverges — a run of `M` meets `Spin` at time 0, and then does not meet `Wait` within 2; in the end it waits for ever after [hurry@0, calm@3]
            step  time  action  moves
               1  0     hurry   Idle -> Spin
               2  3     calm    Spin -> Wait
            the wait starts at time 0, after step 1
            at time 3: Wait
              clocks: x = 3
            then time passes for ever without a step
        m.irta:23: holds: assert M eventually !Idle within 1
        m.irta:24: fails: assert M eventually x > 1 || !Idle within 0 — a run of `M` does not meet `x > 1 || !Idle` within 0: it is still waiting at time 1, before any step
            at time 1: Idle
              clocks: x = 1
        m.irta:25: holds: assert M sustains Idle || Tick if time diverges — by a run that loops after [start@0], repeating [tick@3] for ever
        m.irta:26: fails: assert M sustains Idle — no run of `M` keeps `Idle` throughout
        m.irta:27: fails: assert M avoids timelock — by a run that deadlocks at time 0, after [trap@0], and time stops
            step  time  action  moves
               1  0     trap    Idle -> Trap
            at time 0: Trap
              clocks: x = 0
            then no step is ever possible, and time stops
        m.irta:28: holds: assert M avoids deadlock && Tick
        13 questions: 4 held, 9 failed
    "#]],
    );
    let report = folder.irta("verify m.irta --json --trace").exits(1).json();
    let endings = report["results"].as_array().unwrap().iter().take(5);
    let endings = endings.map(|it| json!([it["trace"]["ending"], it["trace"]["loop_from"].is_number()]));
    assert_eq!(
        endings.collect::<serde_json::Value>(),
        json!([["deadlock", false], ["timelock", false], ["idle", false], ["loop", true], ["zeno", true]])
    );
}

#[test]
fn a_measure_gives_its_bound_and_whether_that_is_reached() {
    let folder = cases();
    let measures = "measure Line max total when Done
measure Line min time when Done
measure Line max x when Cut && x < 2
measure Line min x when Cut && x > 2
measure Line max Cut + 2 * Sand
measure Line delay from Sand to Done
measure Line max x when Cut && Done
timed automaton Free { clock x initial accepting location S }
measure Free max x";
    folder.write("m.irta", folder.text("clock-values.irta") + measures);
    shows(
        folder.irta("verify m.irta --junit m.xml").exits(0),
        expect![[r#"
        m.irta:10: holds: assert Line avoids Done && total > 7
        m.irta:11: measured: measure Line max total when Done — 7, reached at time 7, after [next@3, next@7]
        m.irta:12: measured: measure Line min time when Done — 3, reached at time 3, after [next@1, next@3]
        m.irta:13: measured: measure Line max x when Cut && x < 2 — < 2, approached as closely as one likes, but never reached
        m.irta:14: measured: measure Line min x when Cut && x > 2 — > 2, approached as closely as one likes, but never reached
        m.irta:15: measured: measure Line max Cut + 2 * Sand — 2, reached at time 1, after [next@1]
        m.irta:16: measured: measure Line delay from Sand to Done — 4, from time 1 to time 5 of the run [next@1]
        m.irta:17: measured: measure Line max x when Cut && Done — no value, since no run of `Line` meets `Cut && Done`
        m.irta:19: measured: measure Free max x — unbounded, since `x` can exceed any bound
        9 questions: 1 held, 8 measured
        warning: m.irta:10: this may hold only because time can stop in `Done`: at time 3, after [next@1, next@3], no step is possible any more, and its invariant has run out
        warning: m.irta:17: this has no value, because no run of `Line` meets `Cut && Done`
    "#]],
    );
    assert_eq!(
        results(&folder.irta("verify m.irta --json"), &["verdict", "value", "strict"]),
        json!([
            ["holds", null, null],
            ["measured", "7", false],
            ["measured", "3", false],
            ["measured", "2", true],
            ["measured", "2", true],
            ["measured", "2", false],
            ["measured", "4", false],
            ["measured", null, null],
            ["measured", "unbounded", null],
        ])
    );
    let report = folder.text("m.xml");
    assert!(report.contains(r#"tests="9" failures="0" errors="0" skipped="0""#), "{report}");
    assert!(report.contains("<system-out>&lt; 2, approached"), "{report}");
}

#[test]
fn time_is_a_clock_that_nothing_resets() {
    let folder = cases();
    folder.irta("verify global-time.irta").exits(0);
    folder.write("m.irta", folder.text("global-time.irta").replace("< 5", "<= 5"));
    folder.irta("verify m.irta").exits(1).prints("by a run of 2 steps, at time 5");
}

#[test]
fn a_pass_that_checks_nothing_is_a_warning() {
    let folder = Folder::with_model(
        "timed automaton Stops { clock x initial accepting location S invariant x <= 1 }
timed automaton Never { clock x initial accepting location S invariant x < 0 }
assert Stops after x > 1 eventually false
assert Stops eventually false if time diverges
assert Stops after S eventually false if time diverges
assert Never eventually false
measure Never max x
measure Stops delay from S to x > 1",
    );
    shows(
        folder.irta("verify m.irta").exits(0),
        expect![[r#"
        m.irta:3: holds: assert Stops after x > 1 eventually false
        m.irta:4: holds: assert Stops eventually false if time diverges
        m.irta:5: holds: assert Stops after S eventually false if time diverges
        m.irta:6: holds: assert Never eventually false
        m.irta:7: measured: measure Never max x — no value, since `Never` has no run: no initial location meets its invariant
        m.irta:8: measured: measure Stops delay from S to x > 1 — 1, from time 0 to time 1 of the run []
        6 questions: 4 held, 2 measured
        warning: m.irta:3: this holds only because no run of `Stops` meets `x > 1`
        warning: m.irta:4: this holds only because `Stops` has no run in which time diverges
        warning: m.irta:5: this holds only because `Stops` has no run in which time diverges after `S`
        warning: m.irta:6: this holds only because `Never` has no run: no initial location meets its invariant
        warning: m.irta:7: this has no value, because `Never` has no run: no initial location meets its invariant
        warning: m.irta:8: this is no deadline, because a run meets `S` and then never `x > 1`: it deadlocks at the start, and time stops
    "#]],
    );
    assert_eq!(folder.irta("check m.irta").stdout.matches("warning[vacuous-assertion]").count(), 6);
}

#[test]
fn a_step_out_of_range_leaves_no_verdict() {
    let folder = Folder::with_model(
        "automaton A { int n in 0..1 = 0 initial accepting urgent location S S -> S on a do n = n + 1 }
assert A eventually n > 1
assert A sustains true
assert A avoids deadlock
measure A max n",
    );
    let output = folder.irta("verify m.irta --json").exits(3);
    for row in results(&output, &["verdict", "reason"]).as_array().unwrap() {
        assert_eq!(row[0], "undecided");
        assert!(row[1].as_str().unwrap().ends_with("(m.irta:1)"), "{row}");
    }
}

#[test]
fn determinism_is_decided_for_a_timed_automaton() {
    let model = |second: &str| {
        Folder::with_model(format!(
            "timed automaton A {{ clock x initial accepting location S
             S -> S on a when x < 1 reset x S -> S on a when {second} }} assert A is deterministic"
        ))
    };
    model("x >= 1").irta("verify m.irta").exits(0);
    model("x > 0").irta("verify m.irta").exits(1).prints("`a` can lead to two different states");
}

#[test]
fn check_warns_of_a_timelock_and_lists_the_measures() {
    let folder = cases();
    folder.write("m.irta", folder.text("timelock.irta") + "measure Pump max x\n  when Priming\n");
    shows(
        folder.irta("check m.irta").exits(0),
        expect![[r#"
        warning[timelock]: time can stop in `Priming`: at time 3, after [start@0], no step is possible any more, and its invariant has run out
         --> m.irta:4:40
          |
        4 |   accepting location Priming invariant x <= 3
          |                                        ^^^^^^
          |
          = note: the run of `Pump`:
                  step  time  action  moves           changes
                     1  0     start   Off -> Priming  reset x
                  at time 3: Priming
                    clocks: x = 3
                  then no step is ever possible, and time stops

        m.irta:10: measured: measure Pump max x when Priming — 3
        checked 1 file: 0 errors, 1 warning
    "#]],
    );
    assert_eq!(
        folder.irta("check m.irta --json").json()["measures"],
        json!([{ "file": "m.irta", "line": 10, "text": "measure Pump max x when Priming", "value": "3", "strict": false }])
    );
}

#[test]
fn check_looks_for_deep_timelocks_last_and_keeps_its_status() {
    let folder = cases();
    folder.write(
        "deep.irta",
        "accepting timed automaton A { clock x int n in 0..5000
         initial location S invariant x <= 1 S -> S on a when n < 5000 reset x do n = (n + 1) % 5001 }",
    );
    let files = |flags: &str| {
        let report = folder.irta(&format!("check deep.irta timelock.irta --json {flags}")).exits(0).json();
        report["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["file"].clone())
            .collect::<serde_json::Value>()
    };
    assert_eq!(files(""), json!(["timelock.irta", "deep.irta"]));
    assert_eq!(files("--max-states 3000"), json!(["timelock.irta"]));
    folder.irta("check deep.irta").exits(0).prints("checked 1 file: 0 errors, 1 warning");
}

#[test]
fn a_delay_has_no_warning_only_if_it_is_known_to_be_a_deadline() {
    let folder = Folder::with_model(
        "accepting timed automaton A {
  clock x, y
  initial location Idle invariant x <= 1
  location Busy invariant x <= 1
  location Done
  Idle -> Idle on tick when x == 1 reset x
  Idle -> Busy on start reset x
  Busy -> Done on end when y <= 500
}
measure A delay from Busy to Done",
    );
    folder.irta("verify m.irta").exits(0).complains("this is no deadline");
    folder
        .irta("verify m.irta --max-states 100")
        .exits(0)
        .complains("whether this is a deadline is undecided, because the search needs more than 100 states");
}

#[test]
fn a_step_out_of_range_leaves_determinism_undecided_in_both_engines() {
    for keyword in ["automaton", "timed automaton"] {
        let folder = Folder::with_model(format!(
            "{keyword} A {{ int n in 0..1 = 0 initial accepting location S S -> S on a do n = n + 1 }}
assert A is deterministic"
        ));
        assert_eq!(
            results(&folder.irta("verify m.irta --json").exits(3), &["verdict", "reason"]),
            json!([["undecided", "`A` has a run in which `n` becomes 2, outside 0..1 (m.irta:1)"]])
        );
    }
}

#[test]
fn a_safety_assertion_that_holds_beside_a_timelock_has_a_warning() {
    let warned = |last: u32| {
        let folder = Folder::with_model(format!(
            "accepting timed automaton Pump {{
  clock x
  initial location Off
  location Priming invariant x <= 3
  Off -> Priming on start reset x
  Priming -> Off on stop when x <= {last}
}}
accepting automaton Any {{ initial location S S -> S on start, stop }}
assert Pump avoids Priming && x > 3
assert Pump refines Any
assert Pump reaches Priming
assert Pump avoids Off && deadlock"
        ));
        let rows = results(&folder.irta("verify m.irta --json").exits(0), &["warning"]);
        let is_warned = |row: &serde_json::Value| {
            row[0]
                .as_str()
                .is_some_and(|it| it.starts_with("this may hold only because time can stop in `Priming`"))
        };
        Vec::from_iter(rows.as_array().unwrap().iter().map(is_warned))
    };
    assert_eq!(warned(2), [true, true, false, false]);
    assert_eq!(warned(3), [false; 4]);
}

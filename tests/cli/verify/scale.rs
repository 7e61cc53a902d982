//! Models that a search of all states cannot finish. A budget of states shows that none was needed.

use serde_json::json;

use super::results;
use crate::models;
use crate::support::Folder;

/// Process `k` may take a step every `k` time units, and is out once it misses one.
fn runners(keyword: &str, count: usize, extra: &str) -> String {
    let runner = |k| {
        let laps = "A -> B on tau when x == K reset x  B -> C on step when x == K reset x  C -> A on tau when x == K reset x";
        format!(
            "process P{k} {{ clock x  initial accepting location A  location B, C  {} }}\n",
            laps.replace('K', &format!("{k}"))
        )
    };
    let goal = Vec::from_iter((1..=count).map(|k| format!("P{k}.C"))).join(" && ");
    format!(
        "{keyword} Race {{ {} {extra} }}\nassert Race avoids {goal}\n",
        String::from_iter((1..=count).map(runner))
    )
}

#[test]
fn a_walk_finds_a_goal_among_many_interleavings() {
    // Only a search shows that the last edge keeps the promise.
    let unpinned =
        "process U { clock y  initial urgent location S  accepting location T  S -> T on tau reset y }";
    for (keyword, extra, steps) in
        [("automaton", "", 28), ("timed automaton", "", 28), ("automaton", unpinned, 29)]
    {
        let folder = Folder::with_model(runners(keyword, 14, extra));
        let output = folder.irta("verify m.irta --json --max-states 30000").exits(1);
        let trace = &results(&output, &["trace"])[0][0];
        let found = (trace["steps"].as_array().unwrap().len(), &trace["end_time"], &trace["obstacle"]);
        assert_eq!(found, (steps, &json!("28"), &json!(null)), "{keyword} {extra}");
    }
}

#[test]
fn a_walk_goes_on_while_it_is_on_course() {
    let periods = [2, 3, 5, 7, 11, 13];
    let clocks = periods.map(|k| format!("clock x{k}  S -> S on tau when x{k} == {k} reset x{k}\n")).concat();
    let all = periods.map(|k| format!("x{k} == 0")).join(" && ");
    let folder = Folder::with_model(format!(
        "automaton A {{ initial accepting location S  {clocks} }} assert A reaches {all} && time > 0"
    ));
    folder
        .irta("verify m.irta --max-states 50000")
        .exits(0)
        .prints("by a run of 40361 steps, at time 30030\n");
}

#[test]
fn a_run_of_ticks_is_counted_and_not_written_out() {
    let text = models::watchdog(1_000_000_000)
        + "assert Watchdog avoids Down\nassert Watchdog avoids Up && idle > 1000000001";
    let folder = Folder::with_model(text);
    let output = folder.irta("verify m.irta --json --max-states 30000").exits(1);
    assert_eq!(
        results(&output, &["verdict", "trace_steps"]),
        json!([["fails", 1_000_000_000], ["holds", null]])
    );

    let report = folder.irta("check m.irta --json --max-states 30000").exits(1).json();
    let [failure] = &report["diagnostics"].as_array().unwrap()[..] else { panic!("{report}") };
    let message = "`Watchdog` meets this condition at time 1000000000, after [bite@1000000000] (999999999 silent steps left out)";
    assert_eq!((&failure["message"], &failure["witness"]), (&json!(message), &json!("[bite@1000000000]")));
}

#[test]
fn visible_ticks_are_shown_at_both_ends_and_a_fault_behind_them_is_found() {
    let folder = Folder::with_model(
        "automaton A { clock t  int n in 0..5000000  initial accepting location S invariant t <= 3
           S -> S on a when t == 3 reset t do n = n + 1 }
         assert A avoids n < 0",
    );
    let output = folder.irta("check m.irta --max-states 30000").exits(1).prints("out-of-range");
    output.prints("a@30, … 4999981 more …, a@14999976, ").prints("a@15000003]");
    let output = folder.irta("verify m.irta --json --trace --max-states 30000").exits(3);
    assert_eq!(results(&output, &["verdict", "trace_steps"]), json!([["undecided", 5_000_001]]));
}

#[test]
fn the_counters_of_an_approximation_are_taken_as_ranges() {
    for flags in ["--over", "--under", "--over --tick 7"] {
        let folder = Folder::with_model(models::relay(1_000_000));
        let text = folder.irta(&format!("approximate m.irta {flags}")).exits(0).stdout;
        folder.write("m.irta", text + "assert Relay reaches Slow\nassert Relay avoids Late\n");
        let output = folder.irta("check m.irta --max-states 30000").exits(0);
        output.prints("no run reaches `Late`").prints("0 errors, 2 warnings\n");
    }
}

#[test]
fn a_later_question_does_not_cost_an_earlier_one_its_ranges() {
    let folder = Folder::with_model(
        "automaton A {
  clock t
  int c in 0..40000000
  initial accepting location Up invariant t <= 1
  accepting location Down
  Up -> Up on tau when t == 1 && c < 40000000 reset t do c = c + 1
  Up -> Down on go when c == 30000000
}
assert A reaches Down
assert A reaches c % 2 == 1",
    );
    folder.irta("verify m.irta --max-states 50000").exits(0).prints("2 held");
}

#[test]
fn a_witness_in_json_is_a_timed_word_or_null() {
    let folder = Folder::with_model(
        "automaton A {
  clock t, x
  initial accepting location Up invariant t <= 1
  accepting location Down
  Up -> Up on tick when t == 1 reset t
  Up -> Down on go when x == 15000000
}
assert A avoids Down",
    );
    let report = folder.irta("check m.irta --json --max-states 30000").exits(1).json();
    let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let failure = diagnostics.find(|it| it["code"] == "assertion-failed").unwrap();
    assert!(
        failure["witness"].is_null() && failure["message"].as_str().unwrap().contains("more …"),
        "{failure}"
    );
}

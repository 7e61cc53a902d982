//! Measures, liveness and timelocks in an editor.

use serde_json::json;

use crate::fixtures::*;
use crate::lsp::range;

const JOB: &str = "accepting timed automaton Job {
  clock x
  initial location Busy invariant x <= 3
  location Done
  Busy -> Busy on spin
  Busy -> Done on finish when x > 1
}
measure Job max x when Busy // worst
measure Job min time when Done
assert Job eventually Done
";

#[test]
fn a_measure_has_its_value_at_its_end_as_the_model_changes() {
    let mut client = client();
    let uri = client.open("a.irta", JOB);
    let params = with(document(&uri), "range", range(0, 0, 99, 0));
    let hints = client.request("textDocument/inlayHint", params.clone());
    assert_eq!(fields(list(&hints), "label"), ["⇒ 3", "⇒ > 1"]);
    assert_eq!(hints[0]["position"], find(JOB, "when Busy")["end"]);
    client.edit(&uri, find(JOB, "<= 3"), "<= 8");
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "inlayHints": { "regionCounts": false } } }),
    );
    assert_eq!(fields(list(&client.request("textDocument/inlayHint", params)), "label"), ["⇒ 8", "⇒ > 1"]);
}

#[test]
fn a_loop_in_bounded_time_opens_in_the_simulator_and_has_a_fix() {
    let mut client = client();
    let uri = client.open("a.irta", JOB);
    assert_eq!(client.codes(&uri), ["assertion-failed"]);
    let actions = client.actions(&uri, find(JOB, "eventually"), &["quickfix"]);
    let open = actions.iter().find(|it| it["command"]["command"] == "irta.simulate").unwrap();
    let replayed = client.request("irta/simulate", open["command"]["arguments"][0].clone());
    assert!(string(&replayed["reason"]).ends_with("[spin@0], for ever, in bounded time."), "{replayed}");
    let fix = actions.iter().find(|it| it["title"] == "Add `if time diverges`").unwrap();
    client.edit(&uri, serde_json::Value::Null, &apply(JOB, edits_to(&uri, &fix["edit"])));
    assert_eq!(client.codes(&uri), [""; 0]);
}

#[test]
fn a_deep_timelock_is_published_after_the_rest() {
    let text = "accepting timed automaton A {
  clock x, unused
  int n in 0..5000
  initial location S invariant x <= 1
  S -> S on a when n < 5000 reset x do n = (n + 1) % 5001
}
assert A rejects []";
    let mut client = client();
    let uri = client.open("a.irta", text);
    let first = client.published(&uri, has_code("assertion-failed"));
    assert_eq!(fields(&first, "code"), ["unused-clock", "assertion-failed"]);
    let all = client.published(&uri, has_code("timelock"));
    assert_eq!(fields(&all, "code"), ["unused-clock", "timelock", "assertion-failed"]);
    assert_eq!(covered(text, &all[1]["range"]), "x <= 1");
}

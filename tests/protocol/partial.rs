//! Results beside a search that never ends.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, capable, range};

fn beside_endless() -> String {
    format!("{ENDLESS}{CLEAN}assert Door accepts [push@2]\nmeasure Door min x when Open\n")
}

/// Asks, as an editor does whenever it is told to, until the answer is the expected one.
fn await_texts(client: &mut Client, method: &str, params: Value, text: &str, expected: &[&str]) {
    loop {
        let answer = client.request(&format!("textDocument/{method}"), params.clone());
        let texts: Vec<&str> = list(&answer).iter().map(|it| string(it.pointer(text).unwrap())).collect();
        if texts.len() == expected.len()
            && texts.iter().zip(expected).all(|(it, start)| it.starts_with(start))
        {
            return;
        }
        client.wait_for(|message| message["method"] == format!("workspace/{method}/refresh"));
    }
}

fn await_lenses(client: &mut Client, uri: &str, expected: &[&str]) {
    await_texts(client, "codeLens", document(uri), "/command/title", expected);
}

#[test]
fn a_small_automaton_gets_its_results_and_follows_edits() {
    let (mut client, text) = (unlimited(), beside_endless());
    let uri = client.open("a.irta", &text);
    await_lenses(&mut client, &uri, &["checking…", "checking…", "integer-reset", "✓ holds", "= 1"]);

    client.edit(&uri, find(&text, "x >= 1"), "x >= 3");
    let found = client.published(&uri, has_code("assertion-failed"));
    assert_eq!(found[0]["severity"], 1);
    await_lenses(&mut client, &uri, &["checking…", "checking…", "integer-reset", "✗ fails", "= 3"]);
    let last = text.lines().count() as u32 - 1;
    let hints = json!({ "textDocument": { "uri": uri }, "range": range(last, 0, last + 1, 0) });
    await_texts(&mut client, "inlayHint", hints, "/label", &["⇒ 3"]);
}

#[test]
fn an_earlier_verdict_is_not_shown_as_the_present_one() {
    let mut client = unlimited();
    let small = ENDLESS.replace("999999", "3").replace("1000000", "4");
    let uri = client.open("a.irta", &small);
    assert_eq!(client.codes(&uri), ["assertion-failed"]);

    client.edit(&uri, Value::Null, ENDLESS);
    let [earlier] = &client.published(&uri, |_| true)[..] else { panic!("one diagnostic") };
    assert!(string(&earlier["message"]).starts_with("checking again; before the change: `Count` meets"));
    assert_eq!(earlier["severity"], 3);
    await_lenses(&mut client, &uri, &["checking…", "checking…"]);

    client.edit(&uri, Value::Null, &small);
    assert_eq!(client.diagnostics(&uri)[0]["severity"], 1);
}

#[test]
fn a_search_runs_to_its_limit_through_ceaseless_typing() {
    let analysis = json!({ "maxStates": 4e9, "timeoutSeconds": 0.4 });
    let mut client = Client::start(capable(), json!({ "analysis": analysis }));
    let uri = client.open("a.irta", ENDLESS);
    // Each answer comes well within the timeout, and the next edit follows it at once.
    while client.request("textDocument/codeLens", document(&uri))[1]["command"]["title"] != "? undecided" {
        client.edit(&uri, range(0, 0, 0, 0), "\n");
    }
}

#[test]
fn the_client_is_told_when_a_lens_has_its_verdict() {
    let analysis = json!({ "maxStates": 4e9, "timeoutSeconds": 0.4 });
    let mut client = Client::start(capable(), json!({ "analysis": analysis }));
    let uri = client.open("a.irta", ENDLESS);
    await_lenses(&mut client, &uri, &["integer-reset · too large to explore", "? undecided"]);
}

#[test]
fn a_cancelled_check_keeps_the_results_that_it_has() {
    let mut client = unlimited();
    let uri = client.open("a.irta", &beside_endless().replace("push@2", "push@0"));
    client.published(&uri, has_code("assertion-failed"));
    let begin = client.progress("begin");
    client.notify("window/workDoneProgress/cancel", json!({ "token": begin["token"] }));
    assert_eq!(
        fields(&client.published(&uri, has_code("undecided")), "code"),
        ["assertion-failed", "undecided"]
    );
}

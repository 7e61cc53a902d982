//! Quick fixes and rewrites.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, capable, range};

/// The model after the action, which must check without any diagnostic.
fn outcome(client: &mut Client, uri: &str, text: &str, action: &Value) -> String {
    let result = apply(text, edits_to(uri, &action["edit"]));
    assert_ne!(result, text);
    let copy = client.open("outcome.irta", &result);
    assert_eq!(client.diagnostics(&copy), [Value::Null; 0], "{result}");
    result
}

#[test]
fn a_quick_fix_pins_the_guard_and_names_its_version() {
    let mut client = client();
    let uri = client.open("a.irta", "");
    client.edit(&uri, Value::Null, OFFENDING);
    let diagnostic = client.diagnostics(&uri).remove(0);
    let fixes = client.actions(&uri, diagnostic["range"].clone(), &["quickfix"]);
    assert!(fixes.iter().all(|fix| fix["kind"] == "quickfix" && fix["diagnostics"] == json!([diagnostic])));
    assert_eq!(fixes[0]["edit"]["documentChanges"][0]["textDocument"], json!({ "uri": uri, "version": 2 }));
    let titles = fields(&fixes, "title");
    assert!(titles[0].starts_with("Declare") && titles[1].contains("from the last tick"), "{titles:?}");
    let pin = fixes.iter().find(|fix| string(&fix["title"]).starts_with("Pin")).unwrap();
    assert!(outcome(&mut client, &uri, OFFENDING, pin).contains("x == 1"));
}

#[test]
fn every_rewrite_is_resolved_lazily_and_keeps_the_assertions_true() {
    let stopwatch = CLEAN
        .replace("clock x", "clock x\n  stopwatch w")
        .replace("x >= 1", "w >= 1")
        .replace("location Open", "location Open stop w");
    let cases = [
        ("oneClock", stopwatch.replace("stopwatch", "clock").replace(" stop w", ""), "Shut ->"),
        ("counters", stopwatch.replace("w >= 1", "w == 1"), "Shut ->"),
        ("approximate.over", format!("timed {CLEAN}"), "Shut ->"),
        ("determinize", CLEAN.to_owned(), "Shut ->"),
        ("minimize", CLEAN.to_owned(), "Shut ->"),
        ("removeStopwatches", stopwatch.replace("w >= 1", "w == 1"), "Shut ->"),
        ("expand", format!("{CLEAN}automaton Both = union(Door, Door)\n"), "Both"),
    ];
    for (kind, model, cursor) in cases {
        let mut client = client();
        let kind = format!("refactor.rewrite.{kind}");
        assert!(
            list(&client.initialized["capabilities"]["codeActionProvider"]["codeActionKinds"])
                .contains(&json!(kind))
        );
        let text = format!("{model}assert Door accepts [push@1]\nassert Door rejects [push@0.5]\n");
        let uri = client.open("a.irta", &text);
        let actions = client.actions(&uri, find(&text, cursor), &[&kind]);
        assert!(!actions.is_empty(), "{kind}");
        for action in actions {
            assert_eq!(
                (&action["kind"], action.get("edit"), action.get("disabled")),
                (&json!(kind), None, None)
            );
            let resolved = client.request("codeAction/resolve", action);
            outcome(&mut client, &uri, &text, &resolved);
        }
    }
}

#[test]
fn a_rewrite_updates_the_assertions_of_a_file_that_is_not_open() {
    let mut client = client();
    let claim = "import \"door.irta\"\nassert Door avoids Open && x < 0\n";
    let user = client.write("user.irta", claim);
    client.write("door.irta", CLEAN);
    let door = client.open("door.irta", CLEAN);
    let action = client.determinize(&door);
    assert!(string(&action["title"]).ends_with(" locations)"), "{action}");
    let edit = &client.request("codeAction/resolve", action)["edit"];
    assert_eq!(apply(claim, edits_to(&user, edit)), claim.replace("Door", "Door_original"));
    assert!(apply(CLEAN, edits_to(&door, edit)).contains("automaton Door_original {"));
}

#[test]
fn a_plain_client_gets_the_edit_at_once() {
    let mut client = plain_client();
    let text = format!("{CLEAN}assert Door is deterministic\n");
    let uri = client.open("a.irta", &text);
    let action = client.determinize(&uri);
    assert_eq!((action.get("data"), action["edit"].get("documentChanges")), (None, None));
    outcome(&mut client, &uri, &text, &action);
    assert_eq!(client.request("codeAction/resolve", action.clone()), action);
}

#[test]
fn only_selects_whole_parts_of_a_kind() {
    let mut client = client();
    let uri = client.open("a.irta", OFFENDING);
    let mut count = |only: &[&str]| client.actions(&uri, find(OFFENDING, "reset y"), only).len();
    let (fixes, rewrites) = (count(&["quickfix"]), count(&["refactor"]));
    assert!(fixes > 0 && rewrites > 0);
    assert_eq!([count(&[]), count(&["quickfix", "refactor.rewrite"]), count(&[""])], [fixes + rewrites; 3]);
    assert_eq!([count(&["refactor.re"]), count(&["source"])], [0, 0]);
}

#[test]
fn a_rewrite_that_cannot_apply_is_disabled_or_left_out() {
    let timed = format!("timed {OFFENDING}");
    let mut client = client();
    let uri = client.open("a.irta", &timed);
    assert!(string(&client.determinize(&uri)["disabled"]["reason"]).contains("timed"));

    let mut client = plain_client();
    let uri = client.open("a.irta", &timed);
    assert_eq!(client.actions(&uri, range(1, 2, 1, 2), &[DETERMINIZE]), [Value::Null; 0]);
    assert!(string(&client.message("window/showMessage")["message"]).contains("timed"));
}

#[test]
fn a_result_that_is_too_large_names_the_command_line() {
    let mut client = Client::start(capable(), json!({ "rewrite": { "maxLocations": 20 } }));
    let uri = client.open("a.irta", &LOOKBACK.replace("40", "8"));
    let action = client.determinize(&uri);
    let refused = client.request("codeAction/resolve", action);
    assert_eq!(refused.get("edit"), None);
    assert!(string(&refused["disabled"]["reason"]).contains("irta determinize"), "{refused}");
    assert!(string(&client.message("window/showMessage")["message"]).contains("irta determinize"));
}

#[test]
fn a_stale_action_is_never_applied() {
    let mut client = client();
    let uri = client.open("a.irta", CLEAN);
    let action = client.determinize(&uri);
    client.edit(&uri, range(0, 0, 0, 0), "// new\n");
    assert_eq!(client.error("codeAction/resolve", action.clone())["code"], CONTENT_MODIFIED);
    assert!(string(&client.message("window/showMessage")["message"]).contains("not applied"));

    // The same version number, but another text.
    client.notify("textDocument/didClose", document(&uri));
    client.open("a.irta", &format!("\n{CLEAN}"));
    assert_eq!(client.error("codeAction/resolve", action)["code"], CONTENT_MODIFIED);
}

#[test]
fn the_menu_opens_during_an_endless_check() {
    let mut client = unlimited();
    let text = format!("{ENDLESS}assert Cuont is empty\n");
    let uri = client.open("a.irta", &text);
    let params =
        with(with(document(&uri), "range", range(0, 12, 10, 9)), "context", json!({ "diagnostics": [] }));
    let actions = client.request("textDocument/codeAction", params);
    let kinds = fields(list(&actions), "kind");
    assert!(kinds.contains(&"quickfix") && kinds.contains(&DETERMINIZE), "{kinds:?}");
}

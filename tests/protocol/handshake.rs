//! What a client declares at the start, and what follows from it.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, range};

#[test]
fn values_from_a_later_protocol_are_ignored_and_the_rest_counts() {
    let mut client = Client::spawn();
    let formats = json!(["hologram", "markdown"]);
    let capabilities = json!({
        "general": { "positionEncodings": [7, "utf-8"] },
        "workspace": { "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "shrug" } },
        "textDocument": {
            "hover": { "contentFormat": formats },
            "completion": { "completionItem": { "documentationFormat": formats } },
            "foldingRange": { "foldingRangeKind": { "valueSet": ["chapter"] } },
            "publishDiagnostics": [],
        },
    });
    let params = json!({ "capabilities": capabilities, "trace": "compact", "processId": -1 });
    assert_eq!(client.request("initialize", params)["capabilities"]["positionEncoding"], "utf-8");
    client.notify("$/setTrace", json!({ "value": "compact" }));
    let uri = client.open("a.irta", CLEAN);
    assert_eq!(client.request("textDocument/hover", at(&uri, CLEAN, "Door"))["contents"]["kind"], "markdown");
}

#[test]
fn options_are_offered_only_to_a_client_that_knows_them() {
    let offered = |client: Client| client.initialized["capabilities"].clone();
    let (few, all) = (offered(Client::start(json!({}), Value::Null)), offered(client()));
    assert_eq!((&few["renameProvider"], &few["codeActionProvider"]), (&json!(true), &json!(true)));
    assert_eq!(all["renameProvider"]["prepareProvider"], true);
    assert!(list(&all["codeActionProvider"]["codeActionKinds"]).contains(&json!(DETERMINIZE)));
    assert_eq!(all.get("executeCommandProvider"), None);
}

#[test]
fn a_client_without_action_literals_gets_commands_that_apply_the_edit() {
    let mut client = Client::start(json!({ "workspace": { "applyEdit": true } }), patient());
    let offered = client.initialized["capabilities"]["executeCommandProvider"]["commands"].clone();
    for (text, place, kind, assertion) in [
        (OFFENDING, "reset y", "quickfix", ""),
        (CLEAN, "clock", DETERMINIZE, "assert Door is deterministic"),
    ] {
        let text = format!("{text}{assertion}");
        let uri = client.open("a.irta", &text);
        let command = client.actions(&uri, find(&text, place), &[kind]).remove(0);
        assert!(list(&offered).contains(&command["command"]) && command.get("edit").is_none(), "{command}");
        client.request("workspace/executeCommand", command.clone());
        let edit = client.message("workspace/applyEdit")["edit"].take();
        client.edit(&uri, Value::Null, &apply(&text, edits_to(&uri, &edit)));
        assert!(client.diagnostics(&uri).iter().all(|diagnostic| diagnostic["severity"] != 1));

        client.error("workspace/executeCommand", command);
        assert!(!client.inbox.iter().any(|message| message["method"] == "workspace/applyEdit"));
    }
    assert_eq!(client.error("workspace/executeCommand", json!({ "command": "other" }))["code"], -32602);
}

#[test]
fn a_client_that_can_take_no_edit_is_offered_only_its_own_commands() {
    let mut client = Client::start(json!({ "experimental": { "commands": ["irta.simulate"] } }), patient());
    let uri = client.open("a.irta", OFFENDING);
    assert_eq!(fields(&client.actions(&uri, range(0, 0, 8, 0), &[]), "command"), ["irta.simulate"]);
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_process_that_it_is_told_of() {
    use std::process::{Command, Stdio};

    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::spawn_with(&[&format!("--clientProcessId={}", editor.id())]);
    client.request("initialize", json!({ "capabilities": {} }));
    client.assert_alive();
    editor.kill().unwrap();
    editor.wait().unwrap();
    while client.receive().is_some() {}
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_process_that_cannot_be_seen_is_not_taken_for_dead() {
    let mut client = Client::spawn_with(&["--clientProcessId", "2000000000"]);
    client.request("initialize", json!({ "capabilities": {} }));
    client.assert_alive();
}

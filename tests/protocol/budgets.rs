//! Long work: budgets, settings, progress and its cancel button.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, capable, range};

fn is_undecided_because(cause: &str) -> impl Fn(&[Value]) -> bool {
    move |found| found.iter().any(|one| one["code"] == "undecided" && string(&one["message"]).contains(cause))
}

#[test]
fn a_state_explosion_is_undecided_under_each_budget_and_the_server_lives_on() {
    let budgets = [
        (json!({ "maxStates": 5000, "timeoutSeconds": 1e6 }), "5000 states"),
        (json!({ "maxStates": 4e9, "timeoutSeconds": 1e6, "maxMemoryMiB": 2 }), "2 MiB"),
        (json!({ "maxStates": 4e9, "timeoutSeconds": 0.05 }), "time"),
    ];
    for (budget, cause) in budgets {
        let mut client = Client::start(capable(), json!({ "analysis": budget }));
        let uri = client.open("a.irta", ENDLESS);
        let found = client.diagnostics(&uri);
        assert!(is_undecided_because(cause)(&found), "{found:?}");
        assert!(fields(&found, "code").iter().all(|&code| code == "undecided"), "{found:?}");
        client.edit(&uri, Value::Null, OFFENDING);
        assert_eq!(client.codes(&uri), ["non-integer-reset"]);
    }
}

#[test]
fn sent_settings_apply_to_a_running_check() {
    let mut client = unlimited();
    let uri = client.open("a.irta", ENDLESS);
    client.progress("begin");
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "irta": { "analysis": { "maxStates": 777 } } } }),
    );
    client.published(&uri, is_undecided_because("777 states"));
}

#[test]
fn settings_are_asked_for_when_none_are_sent() {
    let mut client = Client::start(capable(), json!({ "analysis.maxStates": 50 }));
    let uri = client.open("a.irta", &ENDLESS.replace("999999", "19").replace("1000000", "20"));
    client.published(&uri, is_undecided_because("50 states"));
    client.configuration = json!({ "analysis": { "maxStates": 100_000 } });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.published(&uri, has_code("assertion-failed"));
    for refresh in ["workspace/codeLens/refresh", "workspace/inlayHint/refresh"] {
        assert_eq!(client.wait_for(|message| message["method"] == refresh).get("params"), None);
    }
}

#[test]
fn a_wrong_setting_is_named_and_ignored() {
    let mut client =
        Client::start(json!({}), json!({ "analysis": { "maxStates": "many", "timeoutSeconds": 1e300 } }));
    assert!(string(&client.message("window/showMessage")["message"]).contains("irta.analysis.maxStates"));
    let uri = client.open("a.irta", OFFENDING);
    assert_eq!(client.codes(&uri), ["non-integer-reset"]);
}

#[test]
fn a_cancelled_check_says_so_and_starts_again_on_save() {
    let mut client = unlimited();
    let uri = client.open("a.irta", ENDLESS);
    let begin = client.progress("begin");
    assert_eq!(
        (&begin["value"]["title"], &begin["value"]["cancellable"]),
        (&json!("Checking a.irta"), &json!(true))
    );
    client.wait_for(|report| {
        report["params"]["value"]["message"].as_str().is_some_and(|text| text.contains("Count"))
    });
    client.notify("window/workDoneProgress/cancel", json!({ "token": begin["token"] }));
    assert_eq!(client.progress("end")["token"], begin["token"]);
    assert!(is_undecided_because("cancelled")(&client.diagnostics(&uri)));
    assert_eq!(client.request("textDocument/codeLens", document(&uri)), json!([]));

    client.notify("textDocument/didSave", document(&uri));
    assert_ne!(client.progress("begin")["token"], begin["token"]);
}

#[test]
fn the_progress_button_cancels_a_rewrite() {
    let mut client = unlimited();
    let uri = client.open("a.irta", LOOKBACK);
    let action = client.determinize(&uri);
    let id = client.ask("codeAction/resolve", action.clone());
    let bar = client.wait_for(|message| message["params"]["value"]["title"] == action["title"]);
    client.notify("window/workDoneProgress/cancel", json!({ "token": bar["params"]["token"] }));
    assert_eq!(client.response(id)["error"]["code"], CANCELLED);
}

#[test]
fn a_request_survives_edits_to_another_document() {
    let mut client = client();
    let (uri, other) =
        (client.open("a.irta", &LOOKBACK.replace("40", "6")), client.open("other.irta", CLEAN));
    let action = client.determinize(&uri);
    let id = client.ask("codeAction/resolve", action);
    for _ in 0..10 {
        client.edit(&other, range(0, 0, 0, 0), "\n");
        client.diagnostics(&other);
    }
    assert!(client.response(id)["result"]["edit"].is_object());
}

#[test]
fn editing_goes_on_during_an_endless_check() {
    let mut client = unlimited();
    let uri = client.open("a.irta", ENDLESS);
    client.progress("begin");
    let end_of_check = client
        .ask("textDocument/inlayHint", json!({ "textDocument": { "uri": uri }, "range": range(0, 0, 0, 0) }));
    assert_eq!(
        client.request("textDocument/definition", at(&uri, ENDLESS, "T on c"))[0]["range"],
        range(4, 21, 4, 22)
    );
    assert!(!list(&client.request("textDocument/completion", at(&uri, ENDLESS, "T on c"))).is_empty());
    client.edit(&uri, Value::Null, CLEAN);
    assert_eq!(client.response(end_of_check)["error"]["code"], CONTENT_MODIFIED);
    assert_eq!(client.codes(&uri), [""; 0]);
    client.progress("end");
}

#[test]
#[cfg(target_os = "linux")]
fn a_large_search_has_the_threads_that_are_set_and_an_edit_ends_them() {
    let analysis = json!({ "maxStates": 4e9, "timeoutSeconds": 1e6, "threads": 4 });
    let mut client = Client::start(capable(), json!({ "analysis": analysis }));
    let tasks = format!("/proc/{}/task", client.server.id());
    let await_helpers = |count: usize| {
        let name = |task: std::fs::DirEntry| std::fs::read_to_string(task.path().join("comm")).ok();
        let names = || std::fs::read_dir(&tasks).unwrap().flatten().filter_map(name);
        let has_them = |_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            names().filter(|name| name == "Search\n").count() == count
        };
        assert!((0..6000).any(has_them), "never {count} threads");
    };
    let uri = client.open("a.irta", &format!("timed {ENDLESS}"));
    await_helpers(3);
    client.edit(&uri, Value::Null, CLEAN);
    assert_eq!(client.codes(&uri), [""; 0]);
    await_helpers(0);
}

#[test]
fn a_plain_client_is_asked_nothing() {
    let mut client =
        Client::start(json!({}), json!({ "analysis": { "maxStates": 4e9, "timeoutSeconds": 0.6 } }));
    let uri = client.open("a.irta", ENDLESS);
    client.diagnostics(&uri);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "analysis": { "maxStates": 99 } } }),
    );
    client.wait_for(|message| message.to_string().contains("99 states"));
    assert!(
        client.inbox.iter().all(|message| message["method"] == "textDocument/publishDiagnostics"),
        "{:?}",
        client.inbox
    );
}

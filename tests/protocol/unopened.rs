//! Requests about files that the client has not opened.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::range;

#[test]
fn a_file_on_disk_gets_the_answers_of_an_open_one() {
    let mut client = client();
    let text = CLEAN.replace("  clock", "clock") + "assert Door is empty\n";
    let uri = client.write("a.irta", &text);
    assert_eq!(client.request("irta/simulate", document(&uri))["automaton"], "Door");
    let mut params = with(at(&uri, &text, "Shut"), "range", range(0, 0, 20, 0));
    params["context"] = json!({ "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 });
    params["options"] = json!({ "tabSize": 2, "insertSpaces": true });
    let methods = [
        "hover",
        "definition",
        "references",
        "documentHighlight",
        "prepareRename",
        "codeLens",
        "inlayHint",
        "documentSymbol",
        "foldingRange",
        "formatting",
        "semanticTokens/full",
    ]
    .map(|method| format!("textDocument/{method}"));
    let closed = methods.clone().map(|method| client.request(&method, params.clone()));
    assert!(string(&client.request("irta/diagram", document(&uri))["dot"]).contains("Shut"));
    assert!(!client.inbox.iter().any(|message| message["method"] == "textDocument/publishDiagnostics"));

    client.open("a.irta", &text);
    for (method, closed) in methods.iter().zip(closed) {
        assert!(closed != Value::Null && closed != json!([]), "{method}");
        assert_eq!(closed, client.request(method, params.clone()), "{method}");
    }
}

#[test]
fn the_file_is_read_as_it_is_now_and_an_older_action_is_not_applied() {
    let mut client = client();
    let uri = client.write("a.irta", CLEAN);
    let context = json!({ "diagnostics": [], "only": [DETERMINIZE] });
    let params = with(with(document(&uri), "range", range(1, 2, 1, 2)), "context", context);
    let action = client.request("textDocument/codeAction", params)[0].take();
    let edit = client.request("codeAction/resolve", action.clone())["edit"].take();
    assert_eq!(edit["documentChanges"][0]["textDocument"], json!({ "uri": uri, "version": null }));
    assert_ne!(apply(CLEAN, edits_to(&uri, &edit)), CLEAN);

    client.write("a.irta", CLEAN.replace("Door", "Trapdoor"));
    assert_eq!(client.request("textDocument/documentSymbol", document(&uri))[0]["name"], "Trapdoor");
    assert_eq!(client.error("codeAction/resolve", action)["code"], CONTENT_MODIFIED);
}

#[test]
fn a_file_that_cannot_be_read_is_an_error_that_says_why() {
    let mut client = client();
    let uri = client.write("a.irta", b"\xEF\xBB\xBFconst A = 1\n\xFF");
    let error = client.error("textDocument/documentSymbol", document(&uri));
    assert!(
        string(&error["message"]).ends_with("a.irta: it is marked as UTF-8, but line 2 is not."),
        "{error}"
    );
}

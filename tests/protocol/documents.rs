//! Keeping the text in step with the client's: edits, encodings and line ends.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, range};

#[test]
fn a_burst_of_edits_applies_in_order() {
    let mut client = client();
    let uri = client.open("a.irta", "");
    let mut hovers = Vec::new();
    for (line, content) in OFFENDING.split_inclusive('\n').enumerate() {
        for (column, character) in content.chars().enumerate() {
            let cursor = range(line as u32, column as u32, line as u32, column as u32);
            client.edit(&uri, cursor.clone(), &character.to_string());
            hovers.push(
                client.ask("textDocument/hover", with(document(&uri), "position", cursor["start"].clone())),
            );
        }
    }
    let typed = client.diagnostics(&uri);
    let versions: Vec<i64> =
        client.inbox.iter().filter_map(|message| message["params"]["version"].as_i64()).collect();
    assert!(!versions.is_empty() && versions.is_sorted(), "{versions:?}");
    assert!(
        client.response(hovers.pop().unwrap()).get("result").is_some(),
        "no edit overtook the last hover"
    );
    for id in hovers {
        let response = client.response(id);
        assert!(
            response.get("result").is_some() || response["error"]["code"] == CONTENT_MODIFIED,
            "{response}"
        );
    }

    let mut fresh = self::client();
    let uri = fresh.open("a.irta", OFFENDING);
    let fresh = fresh.diagnostics(&uri);
    assert_eq!(fields(&typed, "message"), fields(&fresh, "message"));
    assert_eq!(typed[0]["range"], fresh[0]["range"]);
}

#[test]
fn the_changes_of_one_notification_build_on_each_other() {
    let mut client = client();
    let uri = client.open("a.irta", "gone");
    let changes = json!([
        { "text": "assert is empty" },
        { "range": range(0, 0, 0, 0), "text": "\n" },
        { "range": range(1, 7, 1, 7), "text": "Nowhere " },
    ]);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": uri, "version": 9 }, "contentChanges": changes }),
    );
    let published = client.wait_for(|message| message["params"]["version"] == 9);
    assert_eq!(published["params"]["diagnostics"][0]["range"], range(1, 7, 1, 14));
}

#[test]
fn positions_count_the_negotiated_units() {
    let offers = [
        (json!(null), "utf-16", 17),
        (json!(["utf-7"]), "utf-16", 17),
        (json!(["utf-8", "utf-16"]), "utf-8", 20),
        (json!(["utf-32", "utf-8"]), "utf-32", 16),
    ];
    for (offered, chosen, column) in offers {
        let mut client = Client::start(json!({ "general": { "positionEncodings": offered } }), Value::Null);
        assert_eq!(client.initialized["capabilities"]["positionEncoding"], chosen);
        let uri = client.open("a.irta", &format!("/* 😀é */ assert Dor accepts [push@1]\n{CLEAN}"));
        assert_eq!(client.diagnostics(&uri)[0]["range"], range(0, column, 0, column + 3), "{chosen}");
        client.edit(&uri, range(0, column + 1, 0, column + 1), "o");
        assert_eq!(client.codes(&uri), [""; 0], "{chosen}");
    }
}

#[test]
fn only_cr_and_lf_end_a_line() {
    let mut client = client();
    let uri = client.open(
        "a.irta",
        "/* \u{2028}\u{2029}\u{85}\u{b}\u{c} */\r\n\r\nconst A = 1\rassert Nowhere is empty\n",
    );
    assert_eq!(client.diagnostics(&uri)[0]["range"], range(3, 7, 3, 14));
}

#[test]
fn a_crlf_document_stays_one_after_a_rewrite() {
    let mut client = client();
    let text = format!("// 😀\n{CLEAN}// the end\n").replace('\n', "\r\n");
    let uri = client.open("a.irta", &text);
    let action = client.determinize(&uri);
    let rewritten = apply(&text, edits_to(&uri, &client.request("codeAction/resolve", action)["edit"]));
    assert_ne!(rewritten, text);
    assert!(
        rewritten.starts_with("// 😀\r\n") && rewritten.ends_with("}\r\n// the end\r\n"),
        "{rewritten:?}"
    );
    assert!(!rewritten.replace("\r\n", "").contains(['\r', '\n']), "{rewritten:?}");
}

#[test]
fn edits_past_the_end_are_clamped() {
    let mut client = client();
    let uri = client.open("a.irta", "assert\r\nis");
    client.edit(&uri, range(0, 500, 0, 900), " Nowhere");
    client.edit(&uri, range(u32::MAX, u32::MAX, 70, 0), " empty");
    let diagnostics = client.diagnostics(&uri);
    assert_eq!(fields(&diagnostics, "code"), ["unknown-name"]);
    assert_eq!(diagnostics[0]["range"], range(0, 7, 0, 14));
}

const REQUESTS: [&str; 17] = [
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareRename",
    "textDocument/codeAction",
    "textDocument/codeLens",
    "textDocument/inlayHint",
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/formatting",
    "textDocument/semanticTokens/full",
    "textDocument/semanticTokens/range",
    "irta/diagram",
    "irta/simulate",
];

#[test]
fn every_request_takes_any_position_in_any_document() {
    for mut client in [client(), plain_client()] {
        let odd = format!("// 😀😀\n{CLEAN}automaton `😀").replace('\n', "\r\n");
        for uri in [
            client.open("odd.irta", &odd),
            client.open("empty.irta", ""),
            client.write("closed.irta", &odd),
            client.uri("absent.irta"),
        ] {
            for range in [
                range(0, 4, 0, 6),
                range(2, 900, 1, 0),
                range(9, 12, 9, 13),
                range(900, 0, u32::MAX, u32::MAX),
            ] {
                let params = json!({
                    "textDocument": { "uri": uri },
                    "position": range["start"],
                    "range": range,
                    "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false },
                    "options": { "tabSize": 2, "insertSpaces": true },
                });
                for method in REQUESTS {
                    let id = client.ask(method, params.clone());
                    let response = client.response(id);
                    let is_refusal = response["error"]["code"] == -32803;
                    assert!(response.get("result").is_some() || is_refusal, "{method} {params}: {response}");
                }
            }
        }
    }
}

#[test]
fn an_untitled_document_has_everything_and_imports_from_the_workspace() {
    let mut client = client();
    client.write("spec.irta", OFFENDING.replace("0 < x < 2", "x == 1"));
    let text = format!("{CLEAN}import \"spec.irta\"\nassert A is empty\n");
    let uri = client.open("untitled:Untitled-1", &text);
    assert_eq!(client.codes(&uri), ["assertion-failed"]);
    assert_eq!(client.request("textDocument/definition", at(&uri, &text, "Open on"))[0]["uri"], uri);
    let action = client.determinize(&uri);
    assert_eq!(
        client.request("codeAction/resolve", action)["edit"]["documentChanges"][0]["textDocument"]["uri"],
        uri
    );
}

#[test]
fn closing_clears_the_diagnostics() {
    let mut client = client();
    let uri = client.open("a.irta", OFFENDING);
    assert_eq!(client.codes(&uri), ["non-integer-reset"]);
    client.inbox.clear();
    client.notify("textDocument/didClose", document(&uri));
    assert_eq!(client.message("textDocument/publishDiagnostics"), json!({ "uri": uri, "diagnostics": [] }));
    assert_eq!(client.request("textDocument/hover", at(&uri, OFFENDING, "A")), Value::Null);
}

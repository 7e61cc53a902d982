//! The language features within one file.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::range;

#[test]
fn hover_describes_a_location_in_the_clients_format() {
    for (mut client, kind) in [(client(), "markdown"), (plain_client(), "plaintext")] {
        let uri = client.open("a.irta", CLEAN);
        let hover = client.request("textDocument/hover", at(&uri, CLEAN, "Open"));
        assert_eq!((&hover["contents"]["kind"], &hover["range"]), (&json!(kind), &find(CLEAN, "Open")));
        let text = string(&hover["contents"]["value"]);
        assert!(text.contains("[push@1]") && text.contains("2 reachable"), "{text}");
        assert!(kind == "markdown" || !(text.contains("**") || text.contains("```")), "{text}");
    }
}

#[test]
fn hover_survives_a_half_typed_edge() {
    let mut client = client();
    let text = CLEAN.replace("}", "  Open -> \n}");
    let uri = client.open("a.irta", &text);
    assert_eq!(client.codes(&uri), ["syntax"]);
    assert!(client.hover(&uri, &text, "Shut").contains("Shut"));
}

#[test]
fn completion_knows_its_context_and_replaces_the_typed_prefix() {
    let mut client = plain_client();
    let cases = [
        ("Open -> S", "Shut", "x"),
        ("Open -> Shut on p", "push", "Shut"),
        ("Open -> Shut on push reset ", "x", "push"),
    ];
    for (typed, offered, absent) in cases {
        let text = CLEAN.replace("}", &format!("  {typed}\n}}"));
        let uri = client.open("a.irta", &text);
        let items = client.request("textDocument/completion", at(&uri, &text, "\n}"));
        assert!(!fields(list(&items), "label").contains(&absent), "{items}");
        let item = list(&items).iter().find(|item| item["label"] == offered).unwrap();
        let (before, _) = typed.rsplit_once(' ').unwrap();
        assert_eq!(
            apply(&text, &json!([item["textEdit"]])),
            text.replace(typed, &format!("{before} {offered}"))
        );
    }
}

const QUEUE: &str = "type Queue = record { size: 0..3 }
automaton A {
  var queue: Queue
  // Grows it.
  function `😀`(ref into: Queue, by: int) { into.size += by }
  initial location S
  S -> S on a when queue.size < 3 do `😀`(queue, 1)
}
";

#[test]
fn signature_help_gives_offsets_only_to_a_client_that_takes_them() {
    for (mut client, label) in [(client(), json!([20, 27])), (plain_client(), json!("by: int"))] {
        let triggers = &client.initialized["capabilities"]["signatureHelpProvider"]["triggerCharacters"];
        assert_eq!(triggers, &json!(["(", ","]));
        let uri = client.open("a.irta", QUEUE);
        let help = client.request("textDocument/signatureHelp", at(&uri, QUEUE, "1)"));
        let signature = &help["signatures"][0];
        assert_eq!(
            [&signature["label"], &signature["documentation"]],
            ["😀(ref into: Queue, by: int)", "Grows it."]
        );
        assert_eq!((&help["activeParameter"], &signature["parameters"][1]["label"]), (&json!(1), &label));
        assert_eq!(client.request("textDocument/signatureHelp", at(&uri, QUEUE, "when")), Value::Null);
    }
}

#[test]
fn a_field_is_completed_renamed_and_outlined() {
    let mut client = client();
    let uri = client.open("a.irta", QUEUE);
    let cursor = at(&uri, QUEUE, "size < 3");
    let items = client.request("textDocument/completion", cursor.clone());
    assert_eq!((fields(list(&items), "label"), &items[0]["detail"]), (vec!["size"], &json!("0..3")));
    let edit = client.request("textDocument/rename", with(cursor, "newName", "length"));
    assert_eq!(apply(QUEUE, edits_to(&uri, &edit)), QUEUE.replace("size", "length"));
    let symbols = client.request("textDocument/documentSymbol", document(&uri));
    let kinds = [&symbols[0], &symbols[0]["children"][0], &symbols[1]["children"][1]].map(|it| &it["kind"]);
    // Struct, property and method.
    assert_eq!(kinds, [23, 7, 6]);
    let legend = &client.initialized["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let released = ["keyword", "class", "namespace", "enumMember", "variable", "property", "function"];
    assert_eq!(list(legend), [&released[..], &["type", "method", "parameter"]].concat());
}

#[test]
fn definition_references_and_highlights_agree() {
    let mut client = client();
    let uri = client.open("a.irta", CLEAN);
    let cursor = at(&uri, CLEAN, "x >= 1");
    let declaration = json!({ "uri": uri, "range": range(1, 8, 1, 9) });
    assert_eq!(client.request("textDocument/definition", cursor.clone()), json!([declaration]));
    for (with_declaration, count) in [(true, 4), (false, 3)] {
        let params = with(cursor.clone(), "context", json!({ "includeDeclaration": with_declaration }));
        let found = client.request("textDocument/references", params);
        assert_eq!((list(&found).len(), list(&found).contains(&declaration)), (count, with_declaration));
    }
    let highlights = client.request("textDocument/documentHighlight", cursor);
    assert_eq!(
        list(&highlights).iter().map(|one| covered(CLEAN, &one["range"])).collect::<Vec<_>>(),
        ["x"; 4]
    );
    let reset =
        list(&highlights).iter().find(|one| one["range"]["end"] == find(CLEAN, "reset x")["end"]).unwrap();
    assert_eq!(reset["kind"], 3);
}

#[test]
fn rename_changes_every_use_and_refuses_a_clash() {
    let mut client = plain_client();
    let uri = client.open("a.irta", CLEAN);
    let cursor = at(&uri, CLEAN, "Shut");
    assert_eq!(client.request("textDocument/prepareRename", cursor.clone())["range"], find(CLEAN, "Shut"));
    let edit = client.request("textDocument/rename", with(cursor.clone(), "newName", "Closed"));
    assert_eq!(apply(CLEAN, edits_to(&uri, &edit)), CLEAN.replace("Shut", "Closed"));
    let refusal = client.error("textDocument/rename", with(cursor, "newName", "Open"));
    assert!(refusal["code"] == -32803 && string(&refusal["message"]).contains("Open"), "{refusal}");
}

#[test]
fn symbols_are_nested_or_flat() {
    let mut client = client();
    let uri = client.open("a.irta", CLEAN);
    let nested = client.request("textDocument/documentSymbol", document(&uri));
    assert_eq!(
        (fields(list(&nested), "name"), &nested[0]["selectionRange"]),
        (vec!["Door"], &find(CLEAN, "Door"))
    );
    assert_eq!(fields(list(&nested[0]["children"]), "name")[..3], ["x", "Shut", "Open"]);

    let mut client = plain_client();
    let uri = client.open("a.irta", CLEAN);
    let flat = client.request("textDocument/documentSymbol", document(&uri));
    assert_eq!(
        [&flat[2]["name"], &flat[2]["containerName"], &flat[2]["location"]["uri"]],
        ["Shut", "Door", &uri]
    );
}

#[test]
fn semantic_tokens_cover_names_after_an_emoji() {
    let mut client = client();
    let text =
        CLEAN.replace("  clock", "/* 😀\n😀 */ clock").replace("Open", "`Öffen 😀`").replace('\n', "\r\n");
    let uri = client.open("a.irta", &text);
    let legend = client.initialized["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let decode = |tokens: Value| -> Vec<(&str, String)> {
        let (mut line, mut column) = (0, 0);
        let numbers: Vec<u32> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let token = |token: &[u32]| {
            (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
            (
                covered(&text, &range(line, column, line, column + token[2])),
                string(&legend[token[3] as usize]).to_owned(),
            )
        };
        numbers.chunks(5).map(token).collect()
    };
    let all = decode(client.request("textDocument/semanticTokens/full", document(&uri)));
    let kinds =
        |name: &str| all.iter().filter(|token| token.0 == name).map(|token| &*token.1).collect::<Vec<_>>();
    assert_eq!(kinds("x"), ["variable"; 4]);
    assert_eq!(kinds("`Öffen 😀`"), ["enumMember"; 2]);
    assert!(all.iter().all(|(covered, _)| !covered.contains(['\r', '\n'])), "{all:?}");

    let part = decode(
        client.request("textDocument/semanticTokens/range", with(document(&uri), "range", range(7, 0, 9, 0))),
    );
    assert!(part.len() < all.len() && part.len() >= 4 && all.ends_with(&part), "{part:?}");
}

#[test]
fn folding_leaves_the_closing_brace_in_sight() {
    let mut client = client();
    let uri = client.open("a.irta", &format!("/* one\n two */\n{CLEAN}"));
    let folds = client.request("textDocument/foldingRange", document(&uri));
    assert_eq!(
        folds,
        json!([{ "startLine": 0, "endLine": 1, "kind": "comment" }, { "startLine": 2, "endLine": 8 }])
    );
}

#[test]
fn formatting_tidies_once_and_keeps_the_line_ends() {
    let mut client = client();
    for line_end in ["\n", "\r\n"] {
        let tidy = CLEAN.replace('\n', line_end);
        let untidy = tidy.replace("  clock x", "clock    x").replace("x == 1", "x==1");
        let uri = client.open("a.irta", &untidy);
        let params = with(document(&uri), "options", json!({ "tabSize": 2, "insertSpaces": true }));
        assert_eq!(apply(&untidy, &client.request("textDocument/formatting", params.clone())), tidy);
        client.edit(&uri, Value::Null, &tidy);
        assert_eq!(client.request("textDocument/formatting", params), json!([]));
    }
}

#[test]
fn inlay_hints_count_regions_until_switched_off() {
    let mut client = client();
    let uri = client.open("a.irta", CLEAN);
    let params = with(document(&uri), "range", range(0, 0, 99, 0));
    let hints = client.request("textDocument/inlayHint", params.clone());
    assert_eq!(fields(list(&hints), "label"), ["4 regions", "2 regions"]);
    assert_eq!(hints[0]["position"], find(CLEAN, "Shut")["end"]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "inlayHints": { "regionCounts": false } } }),
    );
    client.message("workspace/inlayHint/refresh");
    assert_eq!(client.request("textDocument/inlayHint", params), json!([]));
}

#[test]
fn lenses_summarise_automata_and_give_verdicts() {
    let mut client = client();
    let uri = client.open("a.irta", &format!("{CLEAN}assert Door accepts [push@1]\nassert Door is empty\n"));
    let lenses = client.request("textDocument/codeLens", document(&uri));
    let title = |line: u32| {
        let on_line = list(&lenses).iter().filter(|lens| lens["range"]["start"]["line"] == line);
        on_line.map(|lens| string(&lens["command"]["title"]).to_lowercase()).collect::<String>()
    };
    assert!(
        title(0).contains("nondeterministic") && title(8).contains("holds") && title(9).contains("fails"),
        "{lenses}"
    );
}

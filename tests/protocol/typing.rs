//! Help while typing: when completion opens by itself, its snippets, and closing braces.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::Client;

const NETWORK: &str = "\
const N = 2
automaton Net {
  channel ask
  MEMBER
  function f() {
    STATEMENT
  }
  process P {
    initial location S
    S -> S on ask!, go
    EDGE
  }
}
automaton Single {
  initial location T
  OWN
}
ITEM
";

fn with_snippets() -> Client {
    let item = json!({ "snippetSupport": true, "labelDetailsSupport": true });
    Client::start(json!({ "textDocument": { "completion": { "completionItem": item } } }), patient())
}

/// The text with `typed` at a place, and the completions at its end, in the order of the menu.
fn complete(client: &mut Client, place: &str, typed: &str, trigger: Option<&str>) -> (String, Vec<Value>) {
    let mut marked =
        NETWORK.replace(place, &if typed.contains('|') { typed.to_owned() } else { format!("{typed}|") });
    for other in ["MEMBER", "STATEMENT", "EDGE", "OWN", "ITEM"] {
        marked = marked.replace(other, "");
    }
    let text = marked.replace('|', "");
    let uri = client.open("a.irta", &text);
    let context = json!({ "triggerKind": 1 + u8::from(trigger.is_some()), "triggerCharacter": trigger });
    let mut items =
        list(&client.request("textDocument/completion", with(at(&uri, &marked, "|"), "context", context)))
            .to_vec();
    items.sort_by_key(|item| string(&item["sortText"]).to_owned());
    (text, items)
}

fn snippets(items: &[Value]) -> String {
    let count = items.iter().filter(|item| item["insertTextFormat"] == 2).count();
    fields(&items[..count], "label").join(" ")
}

#[test]
fn a_space_or_an_arrow_suggests_only_where_a_known_name_follows() {
    let mut client = with_snippets();
    for (place, typed, first) in [
        ("EDGE", "S ->", Some(" S")),
        ("EDGE", "S -> ", Some("S")),
        ("EDGE", "S -> S on ", Some("ask")),
        ("ITEM", "assert ", Some("Net")),
        ("ITEM", "assert Net refines ", Some("Net")),
        ("EDGE", "S -> S on go when N >", None),
        ("EDGE", "S -> S on go ", None),
        ("EDGE", "location ", None),
        ("EDGE", " ", None),
        ("EDGE", "// on ", None),
        ("EDGE", "S -> S on\n ", None),
    ] {
        let (_, items) = complete(&mut client, place, typed, Some(&typed[typed.len() - 1..]));
        assert_eq!(items.first().map(|item| string(&item["textEdit"]["newText"])), first, "{typed}");
    }
}

#[test]
fn snippets_come_first_and_only_where_they_fit() {
    let mut client = with_snippets();
    let asking = "assert-reaches assert-avoids assert-eventually assert-after assert-word assert-refines assert-satisfies";
    for (place, typed, expected) in [
        ("ITEM", "a", &*format!("automaton timed {asking} measure measure-delay type record")),
        ("ITEM", "assert-", asking),
        ("ITEM", "assert-w", asking),
        ("MEMBER", "process", "process template channel sync int var type record function"),
        ("EDGE", "t", "edge tick location int var type record function"),
        ("OWN", "process", "edge tick location int var type record function"),
        ("STATEMENT", "", "var for"),
        ("EDGE", "S -> S on t", ""),
        ("EDGE", "S -> S on go when t", ""),
        ("EDGE", "t| -> S on go", ""),
        ("EDGE", "// t", ""),
        ("ITEM", "assert Net a", ""),
        ("ITEM", "assert Net accepts [go@1\n|\n]", ""),
        ("OWN", "var v: int[2] = [1\n|\n]", ""),
    ] {
        assert_eq!(snippets(&complete(&mut client, place, typed, None).1), expected, "{typed}");
    }
    assert_eq!(snippets(&complete(&mut plain_client(), "ITEM", "a", None).1), "");
}

/// With each field at its default.
fn filled(snippet: &str) -> String {
    let mut text = snippet.replace("$0", "");
    while let Some(start) = text.find("${") {
        let field = text[start..=start + text[start..].find('}').unwrap()].to_owned();
        let default = field[4..].split([',', '}']).next().unwrap();
        text = text.replace(&field, default).replace(&format!("${}", &field[2..3]), default);
    }
    text
}

#[test]
fn every_snippet_replaces_what_was_typed_and_is_well_formed() {
    let mut client = with_snippets();
    for (place, typed) in
        [("ITEM", "a"), ("ITEM", "assert-w"), ("MEMBER", "p"), ("EDGE", "e"), ("STATEMENT", "f")]
    {
        let (text, items) = complete(&mut client, place, typed, None);
        assert_eq!(items[0]["labelDetails"]["description"], items[0]["detail"]);
        for item in items.iter().filter(|item| item["insertTextFormat"] == 2) {
            let edit = &item["textEdit"];
            assert_eq!(covered(&text, &edit["range"]), typed);
            let written =
                apply(&text, &json!([with(edit.clone(), "newText", filled(string(&edit["newText"])))]));
            let uri = client.open(&format!("{place}-{typed}-{}.irta", string(&item["label"])), &written);
            assert!(!client.codes(&uri).contains(&"syntax".to_owned()), "{written}");
        }
    }
}

#[test]
fn a_sync_line_offers_actions_and_no_channels() {
    assert_eq!(fields(&complete(&mut client(), "MEMBER", "sync both: P.", Some(".")).1, "label"), ["go"]);
}

#[test]
fn a_typed_brace_replaces_only_a_surplus_one_below_it() {
    let mut client = client();
    for (marked, is_doubled) in [
        ("automaton A {\n}|\n}", true),
        ("automaton A {\r\n  process P {\r\n  }|\r\n  }\r\n}", true),
        ("automaton A {\n  process P {\n  }|\n}", false),
        ("automaton A { /*\n}|\n} */ } }", false),
        ("automaton A { location S }|\n}", false),
    ] {
        let text = marked.replace('|', "");
        let uri = client.open("a.irta", &text);
        let params = with(
            with(at(&uri, marked, "|"), "ch", "}"),
            "options",
            json!({ "tabSize": 2, "insertSpaces": true }),
        );
        let edits = client.request("textDocument/onTypeFormatting", params);
        let (before, after) = marked.split_once('|').unwrap();
        let expected =
            if is_doubled { before.to_owned() + after.split_once('}').unwrap().1 } else { text.clone() };
        assert_eq!(apply(&text, &edits), expected);
    }
}

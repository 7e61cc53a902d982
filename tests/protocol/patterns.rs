//! `std:patterns` in an editor.

use std::fs;

use serde_json::json;

use crate::fixtures::*;

const ALIVE: &str = "import \"std:patterns\"\nautomaton Alive = Heartbeat(ping, 30)\n";

#[test]
fn a_definition_leads_to_a_read_only_file_that_is_drawn_too() {
    let mut client = client();
    let uri = client.open("a.irta", ALIVE);
    assert_eq!(client.codes(&uri), [""; 0]);
    let drawn = client.request("irta/diagram", document(&uri));
    assert!(string(&drawn["dot"]).contains("ping") && string(&drawn["dot"]).contains("30"), "{drawn}");

    let place = client.request("textDocument/definition", at(&uri, ALIVE, "Heartbeat"))[0].clone();
    let copy = string(&place["uri"]);
    let path = tower_lsp::lsp_types::Url::parse(copy).unwrap().to_file_path().unwrap();
    let text = fs::read_to_string(&path).unwrap();
    assert!(fs::metadata(&path).unwrap().permissions().readonly());
    assert_eq!(covered(&text, &place["range"]), "Heartbeat");

    // What an editor makes of the copy is not what the import means.
    let edited = text.replace("automaton Rate", "automaton Pace");
    let item = json!({ "uri": copy, "languageId": "irta", "version": 1, "text": edited });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let drawn = client.request("irta/diagram", at(copy, &edited, "Heartbeat"));
    assert!(drawn["automaton"] == "Heartbeat" && string(&drawn["dot"]).contains("Alive"), "{drawn}");
    client.edit(&uri, find(ALIVE, "Heartbeat(ping"), "Rate(ping, 2");
    assert_eq!(client.codes(&uri), [""; 0]);
}

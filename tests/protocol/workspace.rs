//! Several files: imports, and files that are not open.

use serde_json::{Value, json};

use crate::fixtures::*;

const MAIN: &str = "import \"../specs/door.irta\"\nassert Door accepts [push@2]\n";

#[test]
fn an_importer_follows_the_open_text_and_then_the_disk_again() {
    let mut client = client();
    client.write("specs/door.irta", CLEAN);
    let main = client.open("app/main.irta", MAIN);
    assert_eq!(client.codes(&main), [""; 0]);

    let door = client.open("specs/door.irta", CLEAN);
    client.edit(&door, Value::Null, &stricter());
    client.published(&main, has_code("assertion-failed"));
    client.message("workspace/codeLens/refresh");

    client.inbox.clear();
    client.notify("textDocument/didClose", document(&door));
    client.published(&main, <[Value]>::is_empty);
}

#[test]
fn an_import_is_followed_on_disk_even_if_the_client_watches_nothing() {
    let mut client = plain_client();
    let main = client.open("app/main.irta", MAIN);
    client.published(&main, has_code("import"));
    client.write("specs/door.irta", stricter());
    client.published(&main, has_code("assertion-failed"));
    client.inbox.clear();
    std::fs::remove_file(client.path("specs/door.irta")).unwrap();
    client.published(&main, has_code("import"));
}

#[test]
fn a_reported_change_counts_even_if_size_and_time_are_the_same() {
    let mut client = client();
    let registration = client.message("client/registerCapability");
    assert_eq!(
        registration["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"],
        "**/*.irta"
    );
    let door = client.write("specs/door.irta", CLEAN);
    let main = client.open("app/main.irta", MAIN);
    assert_eq!(client.codes(&main), [""; 0]);

    let file = std::fs::File::options().write(true).open(client.path("specs/door.irta")).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    client.write("specs/door.irta", CLEAN.replace("x >= 1", "x >= 9"));
    file.set_modified(modified).unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [{ "uri": door, "type": 2 }] }));
    client.published(&main, has_code("assertion-failed"));
}

#[test]
fn an_import_cycle_is_an_error() {
    let mut client = client();
    client.write("b.irta", "import \"a.irta\"\n");
    let uri = client.open("a.irta", "import \"b.irta\"\n");
    assert_eq!(client.codes(&uri), ["import"]);
}

#[test]
fn definition_leads_into_a_file_saved_as_utf_16_with_crlf() {
    let mut client = client();
    let text = format!("\n/* 😀 */ {CLEAN}").replace('\n', "\r\n");
    let bytes: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let door = client.write("specs/door.irta", bytes);
    let main = client.open("app/main.irta", MAIN);
    let found = client.request("textDocument/definition", at(&main, MAIN, "Door"));
    assert_eq!(found, json!([{ "uri": door, "range": find(&text, "Door") }]));
}

#[test]
fn references_and_rename_reach_files_that_are_not_open() {
    let mut client = client();
    let main = client.write("app/main.irta", MAIN);
    client.write("unrelated.irta", CLEAN);
    let door = client.open("specs/door.irta", CLEAN);
    let params = with(at(&door, CLEAN, "Door"), "context", json!({ "includeDeclaration": false }));
    assert_eq!(
        client.request("textDocument/references", params),
        json!([{ "uri": main, "range": find(MAIN, "Door") }])
    );

    // Nobody reports this change, and still the edit must fit it.
    let moved = format!("// moved\n{MAIN}");
    client.write("app/main.irta", &moved);
    let edit = client.request("textDocument/rename", with(at(&door, CLEAN, "Door"), "newName", "Gate"));
    let mut documents: Vec<&Value> =
        list(&edit["documentChanges"]).iter().map(|change| &change["textDocument"]).collect();
    documents.sort_by_key(|document| string(&document["uri"]));
    assert_eq!(json!(documents), json!([{ "uri": main, "version": null }, { "uri": door, "version": 1 }]));
    assert_eq!(apply(&moved, edits_to(&main, &edit)), moved.replace("Door", "Gate"));
    assert_eq!(apply(CLEAN, edits_to(&door, &edit)), CLEAN.replace("Door", "Gate"));
}

#[test]
fn workspace_symbols_follow_the_files_and_the_folders() {
    let mut client = client();
    let search = |client: &mut crate::lsp::Client| -> Vec<String> {
        let found = client.request("workspace/symbol", json!({ "query": "door" }));
        list(&found).iter().map(|symbol| string(&symbol["location"]["uri"]).to_owned()).collect()
    };
    let inside = client.write("deep/down/door.irta", CLEAN);
    let outside = client.write("../other/door.irta", CLEAN).replace("workspace/../", "");
    client.write("node_modules/door.irta", CLEAN);
    assert_eq!(search(&mut client), [inside]);

    let other = outside.strip_suffix("/door.irta").unwrap();
    let event = json!({ "added": [{ "uri": other, "name": "other" }], "removed": [{ "uri": client.uri(""), "name": "" }] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(search(&mut client), [outside]);
    std::fs::remove_file(client.path("../other/door.irta")).unwrap();
    assert_eq!(search(&mut client), [""; 0]);
}

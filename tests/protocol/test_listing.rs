//! `irta/tests`: the questions of the whole workspace.

use std::fs;

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::Client;

const OPENS: &str = "assert Door reaches Open\n";

impl Client {
    pub(crate) fn listed_files(&mut self, rescan: bool) -> Vec<Value> {
        list(&self.request("irta/tests", json!({ "rescan": rescan }))["files"]).to_vec()
    }

    pub(crate) fn listed(&mut self, uri: &str) -> Value {
        self.listed_files(true).into_iter().find(|file| file["uri"] == uri).expect("it is not listed")
    }

    /// Lists again at each announcement, as a client does, until the files fit.
    fn follow_tests(&mut self, fit: impl Fn(&[Value]) -> bool) {
        self.message("irta/testsChanged");
        while !fit(&self.listed_files(false)) {
            self.message("irta/testsChanged");
        }
    }
}

fn texts(file: &Value) -> Vec<&str> {
    fields(list(&file["tests"]), "text")
}

#[test]
fn files_that_are_not_open_are_listed_without_a_search() {
    let mut client = unlimited();
    let text = format!(
        "{CLEAN}/* 𝒳 */ measure Door  max x // why\n  when Open\n// A[] odd\n// Not checked: it is odd\n"
    );
    let (door, endless) = (client.write("a/door.irta", &text), client.write("endless.irta", ENDLESS));
    client.write("target/ignored.irta", ENDLESS);
    let untitled = client.open("untitled:Untitled-1", CLEAN);

    let files = client.listed_files(true);
    assert_eq!(fields(&files, "uri"), [&door, &endless, &untitled]);
    assert_eq!(texts(&files[0]), ["measure Door max x when Open", "A[] odd"]);
    assert_eq!((texts(&files[1]), texts(&files[2])), (vec!["assert Count avoids T"], vec![]));
    let tests = list(&files[0]["tests"]);
    assert_eq!(covered(&text, &tests[0]["range"]), "measure Door  max x // why\n  when Open");
    assert_eq!((&tests[0]["checked"], &tests[1]["checked"]), (&json!(true), &json!(false)));
}

#[test]
fn an_id_outlives_moves_and_layout_and_equal_assertions_have_two() {
    let mut client = client();
    let uri = client.write("a.irta", format!("{CLEAN}{OPENS}{OPENS}"));
    let before = client.listed(&uri);
    let ids = fields(list(&before["tests"]), "id");
    assert_ne!(ids[0], ids[1]);

    let unsaved = format!("assert Door is empty\nassert  Door /* still */\nreaches Open\n{CLEAN}\n{OPENS}");
    client.open("a.irta", &unsaved);
    let after = client.listed(&uri);
    assert_eq!(fields(list(&after["tests"]), "id")[1..], ids);
    assert_eq!(after["tests"][2]["range"], find(&unsaved, OPENS.trim()));

    client.notify("textDocument/didClose", document(&uri));
    client.follow_tests(|files| files == std::slice::from_ref(&before));
}

#[test]
fn a_revision_follows_the_file_and_its_imports_and_nothing_else() {
    let mut client = client();
    client.write("../outside.irta", CLEAN);
    client.write("middle.irta", "import \"../outside.irta\"\n");
    let text = format!("import \"middle.irta\"\n{OPENS}");
    let uri = client.write("a.irta", &text);
    let revision = client.listed(&uri)["revision"].clone();

    client.open("a.irta", &text.replace('\n', "\r\n"));
    client.open("other.irta", OFFENDING);
    let again = client.request("irta/tests", json!({ "known": { &uri: revision } }));
    assert_eq!(again["files"][0], json!({ "uri": uri, "revision": revision, "tests": null }));

    client.write("../outside.irta", stricter());
    client.follow_tests(|files| files[0]["revision"] != revision);
}

#[test]
fn files_are_followed_when_changed_renamed_and_deleted() {
    let mut client = client();
    client.write("old/a.irta", CLEAN);
    assert_eq!(client.listed_files(false).len(), 1);
    client.write("old/a.irta", format!("{CLEAN}{OPENS}"));
    client.follow_tests(|files| texts(&files[0]) == [OPENS.trim()]);

    fs::rename(client.path("old"), client.path("new")).unwrap();
    client.follow_tests(<[Value]>::is_empty);
    assert_eq!(fields(&client.listed_files(true), "uri"), [client.uri("new/a.irta")]);
    fs::remove_file(client.path("new/a.irta")).unwrap();
    client.follow_tests(<[Value]>::is_empty);
}

//! A file that symbolic links lead to is one file.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::lsp::{Client, capable};

const ASSERTION: &str = "assert Door accepts [push@2]\n";

fn importing(path: &str) -> String {
    format!("import \"{path}\"\n{ASSERTION}")
}

impl Client {
    /// Makes or redirects a link.
    fn link(&self, name: &str, target: &str) {
        let (path, draft) = (self.path(name), self.path("../draft"));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, &draft).unwrap();
        std::fs::rename(draft, path).unwrap();
    }

    /// The documents that renaming `Door` edits.
    fn renamed(&mut self, uri: &str, text: &str) -> Vec<String> {
        let edit = self.request("textDocument/rename", with(at(uri, text, "Door"), "newName", "Gate"));
        let changes = list(&edit["documentChanges"]).iter();
        let mut uris: Vec<_> = changes.map(|it| string(&it["textDocument"]["uri"]).to_owned()).collect();
        uris.sort();
        uris
    }
}

#[test]
fn edits_and_renames_reach_importers_by_any_route() {
    for (opened, imported) in [
        ("specs/door.irta", "linked/door.irta"),
        ("linked/door.irta", "specs/door.irta"),
        ("specs/door.irta", "alias.irta"),
        ("alias.irta", "linked/door.irta"),
    ] {
        let mut client = client();
        client.write("specs/door.irta", CLEAN);
        client.link("linked", "specs");
        client.link("alias.irta", "linked/door.irta");
        let main = client.write("main.irta", importing(imported));
        let door = client.open(opened, CLEAN);
        let mut both = [door.clone(), main.clone()];
        both.sort();
        assert_eq!(client.renamed(&door, CLEAN), both);

        client.open("main.irta", &importing(imported));
        assert_eq!(client.codes(&main), [""; 0]);
        let found = client.request("textDocument/definition", at(&main, &importing(imported), "Door"));
        assert_eq!(found[0]["uri"], door);
        client.edit(&door, Value::Null, &stricter());
        client.published(&main, has_code("assertion-failed"));
    }
}

#[test]
fn two_dots_leave_the_folder_that_a_link_leads_to() {
    let mut client = client();
    client.write("door.irta", CLEAN);
    let meant = client.write("deep/door.irta", stricter());
    client.write("deep/app/other.irta", "");
    client.link("app", "deep/app");
    for (name, text) in
        [("app/main.irta", importing("../door.irta")), ("main.irta", importing("app/../door.irta"))]
    {
        let main = client.open(name, &text);
        assert_eq!(client.codes(&main), ["assertion-failed"], "{name}");
        assert_eq!(client.request("textDocument/definition", at(&main, &text, "Door"))[0]["uri"], meant);
    }
}

#[test]
fn a_redirected_link_is_followed_anew() {
    let mut client = plain_client();
    client.write("old/door.irta", CLEAN);
    client.write("new/door.irta", stricter());
    client.link("current", "old");
    let main = client.open("main.irta", &importing("current/door.irta"));
    assert_eq!(client.codes(&main), [""; 0]);
    client.link("current", "new");
    client.published(&main, has_code("assertion-failed"));
}

#[test]
fn answers_stay_within_a_workspace_that_is_reached_through_links() {
    let mut client = Client::spawn();
    client.write("real/main.irta", importing("door.irta"));
    client.write("real/door.irta", CLEAN);
    client.write("outside/user.irta", importing("../real/door.irta"));
    client.link("real/vendor", "../outside");
    client.link("real/itself", ".");
    client.link("root", "real");
    client.request("initialize", json!({ "capabilities": capable(), "rootUri": client.uri("root") }));
    let door = client.open("root/door.irta", CLEAN);
    let expected = ["root/door.irta", "root/main.irta", "root/vendor/user.irta"].map(|name| client.uri(name));
    assert_eq!(client.renamed(&door, CLEAN), expected);
}

#[test]
fn a_file_that_is_open_twice_has_the_text_last_edited() {
    let mut client = client();
    client.write("specs/door.irta", CLEAN);
    client.link("linked", "specs");
    let main = client.open("main.irta", &importing("specs/door.irta"));
    let first = client.open("specs/door.irta", CLEAN);
    let broken = format!("// moved\n{CLEAN}assert Nowhere is empty\n");
    client.edit(&first, Value::Null, &broken);
    client.published(&main, has_code("import"));

    // Each has the diagnostics of its own text, and opening the second hides no edit of the first.
    let second = client.open("linked/door.irta", CLEAN);
    assert_eq!(client.codes(&second), [""; 0]);
    assert_eq!(client.codes(&first), ["unknown-name"]);
    let found = client.request("textDocument/definition", at(&main, &importing("specs/door.irta"), "Door"));
    assert_eq!(found, json!([{ "uri": first, "range": find(&broken, "Door") }]));
    let refusal = client.error("textDocument/rename", with(at(&second, CLEAN, "Door"), "newName", "Gate"));
    assert!(string(&refusal["message"]).contains("open under another path"), "{refusal}");

    client.inbox.clear();
    client.edit(&second, Value::Null, &stricter());
    client.published(&main, has_code("assertion-failed"));
    assert_eq!(client.codes(&first), ["unknown-name"]);

    // Once their texts agree, either of them will do.
    client.edit(&first, Value::Null, &stricter());
    for uri in [&first, &second] {
        assert!(client.renamed(uri, &stricter()).iter().filter(|it| **it != main).eq([uri]));
    }

    client.edit(&first, Value::Null, CLEAN);
    client.published(&main, <[Value]>::is_empty);
    client.inbox.clear();
    client.notify("textDocument/didClose", document(&first));
    client.published(&main, has_code("assertion-failed"));
}

#[test]
fn a_request_by_another_path_never_edits_an_unsaved_text() {
    let mut client = client();
    client.write("specs/door.irta", CLEAN);
    client.link("linked", "specs");
    let (open, closed) = (client.open("specs/door.irta", CLEAN), client.uri("linked/door.irta"));
    assert_eq!(client.renamed(&closed, CLEAN), [closed.as_str()]);
    client.edit(&open, Value::Null, &format!("// moved\n{CLEAN}"));
    let refusal = client.error("textDocument/rename", with(at(&closed, CLEAN, "Door"), "newName", "Gate"));
    assert!(string(&refusal["message"]).contains("open under another path"), "{refusal}");
}

#[test]
fn a_link_with_imports_of_its_own_is_edited_once() {
    let mut client = client();
    client.write("a/user.irta", format!("import \"local.irta\"\n{}", importing("../door.irta")));
    client.write("a/local.irta", "");
    client.write("b/local.irta", "");
    client.link("b/user.irta", "../a/user.irta");
    let door = client.open("door.irta", CLEAN);
    assert_eq!(client.renamed(&door, CLEAN), [client.uri("a/user.irta"), door]);
}

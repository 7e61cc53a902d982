//! Models, and the requests that many tests make. Positions are found from the text, independently of
//! the server's conversions.

use serde_json::{Value, json};

use crate::lsp::{Client, capable, range};

pub(crate) const CANCELLED: i64 = -32800;
pub(crate) const CONTENT_MODIFIED: i64 = -32801;
pub(crate) const DETERMINIZE: &str = "refactor.rewrite.determinize";

/// Nondeterministic, and without any diagnostic.
pub(crate) const CLEAN: &str = "\
automaton Door {
  clock x
  initial location Shut
  accepting location Open

  Shut -> Shut on push when x == 1 reset x
  Shut -> Open on push when x >= 1
}
";

/// [`CLEAN`], but it rejects `[push@2]`.
pub(crate) fn stricter() -> String {
    CLEAN.replace("x >= 1", "x >= 100")
}

/// Its one diagnostic is `non-integer-reset`.
pub(crate) const OFFENDING: &str = "\
automaton A {
  clock x, y
  initial location S
  accepting location T

  S -> T on a when 0 < x < 2 reset y
  T -> T on b when y == 1
}
";

/// Checking it never ends under [`unlimited`] budgets.
pub(crate) const ENDLESS: &str = "\
automaton Count {
  int i in 0..999999
  int j in 0..999999
  initial location S
  accepting location T
  S -> S on a do i = (i + 1) % 1000000
  S -> S on b do j = (j + 1) % 1000000
  S -> T on c when i == 999999 && j == 999999
}
assert Count avoids T
";

/// Quick to check, but its deterministic form has 2^40 locations.
pub(crate) const LOOKBACK: &str = "\
automaton Lookback {
  clock t, x
  initial location Watch
  location Armed
  accepting location Hit
  Watch -> Watch on alarm, quiet when t == 1 reset t
  Watch -> Armed on alarm when t == 1 reset t, x
  Armed -> Armed on alarm, quiet when t == 1 && x < 40 reset t
  Armed -> Hit on alarm, quiet when x == 40 reset t
}
";

/// No search runs out of time, however busy the machine is.
pub(crate) fn patient() -> Value {
    json!({ "analysis": { "timeoutSeconds": 1e6 } })
}

pub(crate) fn client() -> Client {
    Client::start(capable(), patient())
}

/// A client whose only optional capability is to take code actions as literals.
pub(crate) fn plain_client() -> Client {
    let literals = json!({ "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } });
    Client::start(json!({ "textDocument": { "codeAction": literals } }), patient())
}

pub(crate) fn unlimited() -> Client {
    let analysis = json!({ "maxStates": 4e9, "timeoutSeconds": 1e6, "maxMemoryMiB": 4096 });
    Client::start(capable(), json!({ "analysis": analysis, "rewrite": { "maxLocations": 1e9 } }))
}

/// The UTF-16 range of the first occurrence of `needle`.
pub(crate) fn find(text: &str, needle: &str) -> Value {
    let position = |offset: usize| {
        let line = text[..offset].rsplit('\n').next().unwrap();
        (text[..offset].matches('\n').count() as u32, line.encode_utf16().count() as u32)
    };
    let offset = text.find(needle).unwrap_or_else(|| panic!("no {needle} in {text}"));
    let (start, end) = (position(offset), position(offset + needle.len()));
    range(start.0, start.1, end.0, end.1)
}

fn offset(text: &str, position: &Value) -> usize {
    let (line, character) = (position["line"].as_u64().unwrap(), position["character"].as_u64().unwrap());
    let start: usize = text.split_inclusive('\n').take(line as usize).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(character as usize).collect();
    start + String::from_utf16(&units).unwrap().len()
}

pub(crate) fn covered<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub(crate) fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<&Value> = list(edits).iter().collect();
    edits.sort_by_key(|edit| offset(text, &edit["range"]["start"]));
    let mut result = text.to_owned();
    for edit in edits.into_iter().rev() {
        let replaced = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        result.replace_range(replaced, edit["newText"].as_str().unwrap());
    }
    result
}

/// The edits to one document, in either form of workspace edit.
pub(crate) fn edits_to<'a>(uri: &str, edit: &'a Value) -> &'a Value {
    match edit["documentChanges"].as_array() {
        Some(changes) => {
            &changes.iter().find(|change| change["textDocument"]["uri"] == uri).unwrap()["edits"]
        }
        None => &edit["changes"][uri],
    }
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

pub(crate) fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

/// One text field of each item.
pub(crate) fn fields<'a>(items: &'a [Value], name: &str) -> Vec<&'a str> {
    items.iter().map(|item| string(&item[name])).collect()
}

pub(crate) fn has_code(code: &str) -> impl Fn(&[Value]) -> bool {
    move |diagnostics| fields(diagnostics, "code").contains(&code)
}

pub(crate) fn document(uri: &str) -> Value {
    json!({ "textDocument": { "uri": uri } })
}

/// The parameters of a request at the start of `needle`.
pub(crate) fn at(uri: &str, text: &str, needle: &str) -> Value {
    json!({ "textDocument": { "uri": uri }, "position": find(text, needle)["start"] })
}

pub(crate) fn with(mut params: Value, name: &str, value: impl Into<Value>) -> Value {
    params[name] = value.into();
    params
}

impl Client {
    pub(crate) fn codes(&mut self, uri: &str) -> Vec<String> {
        fields(&self.diagnostics(uri), "code").into_iter().map(str::to_owned).collect()
    }

    pub(crate) fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let response = self.response(id);
        response.get("error").unwrap_or_else(|| panic!("{method} succeeded: {response}")).clone()
    }

    /// The parameters of the next notification or request with this method.
    pub(crate) fn message(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    pub(crate) fn progress(&mut self, kind: &str) -> Value {
        self.wait_for(|message| message["params"]["value"]["kind"] == kind)["params"].take()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self.uri(name)
    }

    pub(crate) fn hover(&mut self, uri: &str, text: &str, needle: &str) -> String {
        string(&self.request("textDocument/hover", at(uri, text, needle))["contents"]["value"]).to_owned()
    }

    /// The code actions once the document is checked. No kinds means all.
    pub(crate) fn actions(&mut self, uri: &str, range: Value, only: &[&str]) -> Vec<Value> {
        self.diagnostics(uri);
        let context = json!({ "diagnostics": [], "only": (!only.is_empty()).then_some(only) });
        let params = json!({ "textDocument": { "uri": uri }, "range": range, "context": context });
        list(&self.request("textDocument/codeAction", params)).to_vec()
    }

    /// The action that replaces the document's first automaton by its deterministic form.
    pub(crate) fn determinize(&mut self, uri: &str) -> Value {
        self.actions(uri, range(1, 2, 1, 2), &[DETERMINIZE]).remove(0)
    }

    pub(crate) fn assert_alive(&mut self) {
        let uri = self.open("alive.irta", CLEAN);
        assert!(self.hover(&uri, CLEAN, "Door").contains("Door"));
    }
}

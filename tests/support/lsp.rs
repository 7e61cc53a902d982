//! A language client that talks to the built `irta lsp`, in a workspace folder of its own.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

/// Only turns a hang into a failure.
const GIVE_UP: Duration = Duration::from_secs(180);

pub(crate) struct Client {
    pub(crate) server: Child,
    /// The result of `initialize`.
    pub(crate) initialized: Value,
    /// What `workspace/configuration` is answered with.
    pub(crate) configuration: Value,
    /// Whether requests from the server are answered as they arrive.
    pub(crate) answers: bool,
    /// The messages that have arrived and that nothing has waited for.
    pub(crate) inbox: Vec<Value>,
    pub(crate) stdin: Option<ChildStdin>,
    incoming: Receiver<Value>,
    home: TempDir,
    versions: HashMap<String, i64>,
    last_id: i64,
}

/// The capabilities of a client that has everything.
pub(crate) fn capable() -> Value {
    let refresh = json!({ "refreshSupport": true });
    json!({
        "window": { "workDoneProgress": true },
        "workspace": {
            "configuration": true,
            "workspaceEdit": { "documentChanges": true },
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "codeLens": refresh,
            "inlayHint": refresh,
            "semanticTokens": refresh,
        },
        "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "codeAction": { "disabledSupport": true, "dataSupport": true, "resolveSupport": { "properties": ["edit"] } },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
            "rename": { "prepareSupport": true },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
        "experimental": { "commands": ["irta.showDiagram", "irta.simulate"] },
    })
}

impl Client {
    /// Starts the server without initializing it.
    pub(crate) fn spawn() -> Client {
        Client::spawn_with(&[])
    }

    pub(crate) fn spawn_with(flags: &[&str]) -> Client {
        let home = TempDir::new().unwrap();
        std::fs::create_dir(home.path().join("workspace")).unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_irta"))
            .args(["lsp", "--stdio"])
            .args(flags)
            .env("XDG_CACHE_HOME", home.path().join("cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, incoming) = mpsc::channel();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|m| sender.send(m))
        });
        Client {
            stdin: server.stdin.take(),
            server,
            initialized: Value::Null,
            configuration: Value::Null,
            answers: true,
            inbox: Vec::new(),
            incoming,
            home,
            versions: HashMap::new(),
            last_id: 0,
        }
    }

    pub(crate) fn start(capabilities: Value, options: Value) -> Client {
        let mut client = Client::spawn();
        let params = json!({ "capabilities": capabilities, "initializationOptions": options, "rootUri": client.uri("") });
        client.initialized = client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.home.path().join("workspace").join(name)
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    pub(crate) fn send_frame(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.stdin.as_mut().unwrap().write_all(&frame).unwrap();
    }

    pub(crate) fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_frame(message.to_string().as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request, and returns its id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    pub(crate) fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method} failed: {response}");
        response["result"].take()
    }

    /// Takes the first message of the server that fits, whether it has arrived or is yet to come.
    pub(crate) fn wait_for(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.inbox.iter().position(&fits) {
            return self.inbox.remove(index);
        }
        loop {
            let message = self.receive().expect("the server has ended");
            if fits(&message) {
                return message;
            }
            self.inbox.push(message);
        }
    }

    /// `None` once the server has closed its output.
    pub(crate) fn receive(&mut self) -> Option<Value> {
        let message = match self.incoming.recv_timeout(GIVE_UP) {
            Err(RecvTimeoutError::Timeout) => panic!("the server is silent after {:#?}", self.inbox),
            received => received.ok()?,
        };
        if self.answers && message.get("method").is_some() && message.get("id").is_some() {
            let result = match message["method"].as_str() {
                Some("workspace/configuration") => json!([self.configuration]),
                Some("workspace/applyEdit") => json!({ "applied": true }),
                _ => Value::Null,
            };
            self.send(json!({ "id": message["id"], "result": result }));
        }
        Some(message)
    }

    /// Opens a file of the workspace, whether or not it exists, and returns its URI.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> String {
        let uri = if name.starts_with("untitled:") { name.to_owned() } else { self.uri(name) };
        self.versions.insert(uri.clone(), 1);
        let document = json!({ "uri": uri, "languageId": "irta", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        uri
    }

    /// Replaces the range, or the whole text if the range is null. Returns the new version.
    pub(crate) fn edit(&mut self, uri: &str, range: Value, text: &str) -> i64 {
        let version = *self.versions.entry(uri.to_owned()).and_modify(|version| *version += 1).or_default();
        let change =
            if range.is_null() { json!({ "text": text }) } else { json!({ "range": range, "text": text }) };
        let params =
            json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
        version
    }

    /// The next diagnostics that are published for the present version and that fit.
    pub(crate) fn published(&mut self, uri: &str, fit: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let version = self.versions[uri];
        let message = self.wait_for(|message| {
            let params = &message["params"];
            params["uri"] == uri
                && params["version"] == version
                && fit(params["diagnostics"].as_array().unwrap())
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The diagnostics of the present version once its check has ended.
    pub(crate) fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        // The server answers this only after the check.
        self.request(
            "textDocument/inlayHint",
            json!({ "textDocument": { "uri": uri }, "range": range(0, 0, 0, 0) }),
        );
        let is_for_document = |message: &&Value| message["params"]["uri"] == uri;
        let last = &self.inbox.iter().rfind(is_for_document).expect("nothing was published")["params"];
        assert_eq!(last["version"], self.versions[uri]);
        last["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub(crate) fn range(line: u32, character: u32, end_line: u32, end_character: u32) -> Value {
    json!({ "start": { "line": line, "character": character }, "end": { "line": end_line, "character": end_character } })
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").expect("stray output").parse().unwrap();
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

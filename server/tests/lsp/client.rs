//! A small editor: one server, a scratch folder and one current document.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use lsp_types::Url;
use serde_json::{Value, json};

/// Only ever reached when a test fails.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    pub process: Child,
    pub stdin: Option<ChildStdin>,
    pub uri: String,
    pub text: String,
    pub version: i64,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    pub server: Value,
    pub folder: Arc<tempfile::TempDir>,
    messages: Receiver<Value>,
    unread: VecDeque<Value>,
    requests: i64,
}

impl Editor {
    /// With the text open as `main.cdb`.
    pub fn with(text: &str) -> Self {
        let mut editor = Self::start(json!({}));
        editor.open("main.cdb", text);
        editor
    }

    pub fn start(options: Value) -> Self {
        let mut editor = Self::spawn();
        editor.initialize(options, "utf-16");
        editor
    }

    pub fn spawn() -> Self {
        Self::spawn_in(Arc::new(tempfile::Builder::new().prefix("cdbls é ").tempdir().unwrap()))
    }

    /// Another server in the same folder, as after a reload of the editor.
    pub fn restarted(self) -> Self {
        let folder = self.folder.clone();
        drop(self);
        let mut editor = Self::spawn_in(folder);
        editor.initialize(json!({}), "utf-16");
        editor
    }

    fn spawn_in(folder: Arc<tempfile::TempDir>) -> Self {
        let mut process = Command::new(env!("CARGO_BIN_EXE_cdbls"))
            .arg("lsp")
            .env("CDBLS_CACHE_DIR", folder.path().join(".cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while stdout.read_line(&mut header).unwrap() > 0 {
                let length: usize =
                    header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let mut body = vec![0; length + 2];
                stdout.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Self {
            stdin: process.stdin.take(),
            process,
            uri: String::new(),
            text: String::new(),
            version: 0,
            configuration: Value::Null,
            server: Value::Null,
            folder,
            messages,
            unread: VecDeque::new(),
            requests: 0,
        }
    }

    pub fn initialize(&mut self, options: Value, encoding: &str) {
        let capabilities = json!({
            "general": {"positionEncodings": [encoding]},
            "window": {"workDoneProgress": true},
            "workspace": {"configuration": true, "inlayHint": {"refreshSupport": true}},
            "textDocument": {
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
                "hover": {"contentFormat": ["markdown"]},
                "completion": {
                    "completionItem": {"documentationFormat": ["markdown"]},
                    "completionItemKind": {"valueSet": [1]},
                },
                "signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"]}},
                "publishDiagnostics": {"relatedInformation": true},
                "codeAction": {"codeActionLiteralSupport": {}, "isPreferredSupport": true},
                "rename": {"prepareSupport": true},
            },
            "experimental": {"cdblsResults": true},
        });
        let params = json!({"rootUri": self.uri_of(""), "capabilities": capabilities, "initializationOptions": options});
        self.server = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        self.wait("workspace/configuration", |_| true);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri_of(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.write(name, text);
        self.uri = self.uri_of(name);
        self.text = text.to_owned();
        self.version = 1;
        let language = if name.ends_with(".tex") { "latex" } else { "cdb" };
        let document = json!({"uri": self.uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Replaces the first `old`, as an incremental change.
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.splice(start..start + old.len(), new);
    }

    pub fn splice(&mut self, span: std::ops::Range<usize>, new: &str) {
        let range = json!({"start": self.position(span.start), "end": self.position(span.end)});
        self.text.replace_range(span, new);
        self.version += 1;
        let document = json!({"uri": self.uri, "version": self.version});
        let changes = json!([{"range": range, "text": new}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    pub fn save(&mut self) {
        self.notify("textDocument/didSave", self.document());
    }

    pub fn document(&self) -> Value {
        json!({"textDocument": {"uri": self.uri}})
    }

    pub fn position(&self, offset: usize) -> Value {
        let line = self.text[..offset].rsplit('\n').next().unwrap();
        let is_utf8 = self.server["positionEncoding"] == "utf-8";
        let character = if is_utf8 { line.len() } else { line.encode_utf16().count() };
        json!({"line": self.text[..offset].matches('\n').count(), "character": character})
    }

    /// The parameters for the place that `‸` marks in a piece of the text.
    pub fn place(&self, marked: &str) -> Value {
        let offset = self.text.find(&marked.replace('‸', "")).unwrap() + marked.find('‸').unwrap();
        json!({"textDocument": {"uri": self.uri}, "position": self.position(offset)})
    }

    pub fn ask(&mut self, feature: &str, marked: &str) -> Value {
        self.request(&format!("textDocument/{feature}"), self.place(marked))
    }

    pub fn ask_whole(&mut self, feature: &str) -> Value {
        self.request(&format!("textDocument/{feature}"), self.document())
    }

    pub fn hover(&mut self, marked: &str) -> String {
        self.ask("hover", marked)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// The inlay hints as `line: label`, each checked to stand at the end of its line.
    pub fn hints(&mut self) -> Vec<String> {
        let mut params = self.document();
        params["range"] = json!({"start": self.position(0), "end": self.position(self.text.len())});
        let hints = self.request("textDocument/inlayHint", params);
        let describe = |hint: &Value| {
            let line = hint["position"]["line"].as_u64().unwrap() as usize;
            let end =
                self.text.split('\n').take(line + 1).map(|line| line.len() + 1).sum::<usize>() - 1;
            assert_eq!(
                hint["position"],
                self.position(self.text[..end].trim_end_matches('\r').len())
            );
            format!("{line}: {}", hint["label"].as_str().unwrap())
        };
        hints.as_array().unwrap().iter().map(describe).collect()
    }

    /// The next diagnostics of the present version.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let uri = self.uri.clone();
        let version = self.version;
        let is_present = |params: &Value| params["uri"] == uri && params["version"] == version;
        self.wait("textDocument/publishDiagnostics", is_present)["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    pub fn run_error(&mut self) -> Value {
        loop {
            if let Some(error) =
                self.diagnostics().into_iter().find(|found| found["code"] == "evaluation")
            {
                return error;
            }
        }
    }

    pub fn command(&mut self, name: &str) -> Value {
        self.exchange("workspace/executeCommand", json!({"command": name, "arguments": [self.uri]}))
    }

    /// Runs the document to its end, and gives the last `cdbls/results`.
    pub fn evaluate(&mut self) -> Value {
        self.command("cdbls.evaluate");
        // What came before the command's answer is about earlier runs.
        self.unread.retain(|message| message["method"] != "cdbls/results");
        self.run_end()
    }

    /// The same, down to a line of a document or a cell.
    pub fn evaluate_to(&mut self, uri: &str, line: usize) -> Value {
        let params = json!({"command": "cdbls.evaluateTo", "arguments": [uri, line]});
        let run = self.request("workspace/executeCommand", params);
        self.wait("cdbls/results", |results| {
            results["run"] == run && results["status"] != "running"
        })
    }

    pub fn page(&mut self, id: &Value, view: &str) -> Value {
        self.request("cdbls/result", json!({"uri": self.uri, "id": id, "view": view}))
    }

    pub fn run_end(&mut self) -> Value {
        let uri = self.uri.clone();
        let version = self.version;
        self.wait("cdbls/results", |results| {
            results["uri"] == uri && results["version"] == version && !results["seconds"].is_null()
        })
    }

    pub fn status(&mut self, status: &str) -> Value {
        let uri = self.uri.clone();
        self.wait("cdbls/results", |results| results["uri"] == uri && results["status"] == status)
    }

    /// Waits until the run has streamed a result that starts so, and gives all of it.
    pub fn streamed(&mut self, start: &str) -> String {
        let find = |results: &Value| {
            let mut texts =
                results["results"].as_array()?.iter().filter_map(|result| result["text"].as_str());
            texts.find(|text| text.starts_with(start)).map(str::to_owned)
        };
        find(&self.wait("cdbls/results", |results| find(results).is_some())).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.exchange(method, params);
        assert_eq!(response["error"], Value::Null, "{method} on:\n{}", self.text);
        response["result"].take()
    }

    pub fn exchange(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(
            json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}),
        );
        self.response(self.requests.into())
    }

    pub fn response(&mut self, id: Value) -> Value {
        self.next(|message| message["method"].is_null() && message["id"] == id)
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub fn send(&mut self, message: Value) {
        self.send_body(&message.to_string());
    }

    pub fn send_body(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    /// The parameters of the first such message, dropping the earlier ones of that method.
    pub fn wait(&mut self, method: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut message = self.next(|message| message["method"] == method);
            if wanted(&message["params"]) {
                return message["params"].take();
            }
        }
    }

    fn next(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let message = self.messages.recv_timeout(PATIENCE);
            let message = message
                .unwrap_or_else(|error| panic!("{error}; last unread: {:?}", self.unread.back()));
            if message["method"].is_string() && !message["id"].is_null() {
                let is_configuration = message["method"] == "workspace/configuration";
                let result =
                    if is_configuration { json!([self.configuration]) } else { Value::Null };
                self.send(json!({"jsonrpc": "2.0", "id": message["id"], "result": result}));
            }
            if wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        eventually(|| self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.stdin = None;
        if std::thread::panicking() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}

pub fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A range as `line:start-end`, or `line:start-line:end`.
pub fn short(range: &Value) -> String {
    let start = &range["start"];
    let end = &range["end"];
    let end_line =
        if start["line"] == end["line"] { String::new() } else { format!("{}:", end["line"]) };
    format!("{}:{}-{end_line}{}", start["line"], start["character"], end["character"])
}

/// ASCII text after the edits.
pub fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    edits.iter().rev().fold(text.to_owned(), |mut text, edit| {
        let span = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        text.replace_range(span, edit["newText"].as_str().unwrap());
        text
    })
}

//! Several files at once: imports, folders, and runs side by side.

use serde_json::json;

use crate::client::{Editor, eventually};

#[test]
fn a_long_run_holds_up_no_other_file() {
    let mut editor = Editor::with("ex := A;\nimport time\ntime.sleep(1000)\n");
    editor.command("cdbls.evaluate");
    editor.streamed("A");
    editor.open("other.cdb", "ex := B + B;\n");
    let id = editor.evaluate()["results"][0]["id"].take();
    assert_eq!(editor.page(&id, "value")["text"], json!(["2 B"]));
}

#[test]
fn a_script_runs_from_the_working_folder_with_the_import_paths() {
    let mut editor = Editor::start(json!({"workingFolder": "."}));
    for folder in ["source", "shared"] {
        std::fs::create_dir(editor.path(folder)).unwrap();
    }
    editor.write("cdbls.toml", "import-paths = [\"shared\"]\n");
    editor.write("shared/rules.cdb", "rule := A.\n");
    editor.write("data.txt", "B");
    editor.open("source/main.cdb", "from rules import rule\nrule + Ex(open('data.txt').read());\n");
    editor.evaluate();
    assert_eq!(editor.hints(), ["1: A + B"]);
}

#[test]
fn a_working_folder_that_is_missing_is_named() {
    let mut editor = Editor::start(json!({"workingFolder": "nowhere"}));
    editor.open("main.cdb", "ex := A;\n");
    editor.command("cdbls.evaluate");
    assert!(editor.run_error()["message"].as_str().unwrap().contains("cdbls.workingFolder"));
}

#[test]
fn imports_are_read_from_unsaved_buffers() {
    let mut editor = Editor::start(json!({}));
    editor.open("library.cdb", "rule := A_{m}.\n");
    let library = editor.uri.clone();
    editor.open(
        "main.cdb",
        "from library import rule\nex := @(rule);\nif 0:\n  y := @(rule) + B_{m}.\n",
    );
    editor.evaluate();
    let change = json!({"textDocument": {"uri": library, "version": 2}, "contentChanges": [{"text": "rule := C_{n}.\n"}]});
    editor.notify("textDocument/didChange", change);
    eventually(|| editor.hints() == ["1: (stale) A_m"]);
    eventually(|| editor.diagnostics().iter().any(|found| found["code"] == "free-index-mismatch"));
    editor.evaluate();
    assert_eq!(editor.hints(), ["1: C_n"]);
}

#[test]
fn a_fresh_run_reuses_no_step() {
    let mut editor = Editor::with("ex := (A + B) C.\ndistribute(ex)\n");
    let mut reused = |command| {
        editor.command(command);
        let end = editor.wait("$/progress", |report| report["value"]["kind"] == "end");
        !end["value"]["message"].as_str().unwrap().ends_with(" 0 reused")
    };
    reused("cdbls.evaluate");
    assert!(reused("cdbls.evaluate"));
    assert!(!reused("cdbls.evaluateFresh"));
}

#[test]
fn workspace_folders_are_followed() {
    let mut editor = Editor::with("");
    let added = tempfile::Builder::new().prefix("added").tempdir().unwrap();
    std::fs::write(added.path().join("far.cdb"), "faraway := A.\n").unwrap();
    let folders =
        json!([{"uri": lsp_types::Url::from_file_path(added.path()).unwrap(), "name": "added"}]);
    for (event, found) in [
        (json!({"added": folders, "removed": []}), 1),
        (json!({"added": [], "removed": folders}), 0),
    ] {
        editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
        let symbols = editor.request("workspace/symbol", json!({"query": "faraway"}));
        assert_eq!(symbols.as_array().unwrap().len(), found);
    }
}

#[test]
fn pythons_own_names_are_completed() {
    assert!(Editor::with("enum").ask("completion", "enum‸").to_string().contains("\"enumerate\""));
}

#[test]
fn the_log_goes_to_the_editor() {
    let mut editor = Editor::with("ex := A;\n");
    editor.evaluate();
    let line = editor.wait("window/logMessage", |line| {
        line["message"].as_str().unwrap().contains("Evaluating main.cdb")
    });
    assert_eq!(line["type"], 3);
}

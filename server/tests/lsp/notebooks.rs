//! Notebooks: open ones, cell by cell, and imported ones, as the JSON on disk.

use serde_json::{Value, json};

use crate::client::{Editor, edited, short};

fn cell(number: usize) -> String {
    format!("cell:/book#{number}")
}

fn notebook(kind: &str, texts: &[&str]) -> Editor {
    let mut editor = Editor::start(json!({}));
    editor.uri = editor.uri_of("book.cnb");
    editor.version = 1;
    let cells: Value =
        (0..texts.len()).map(|at| json!({"kind": 2, "document": cell(at)})).collect();
    let item =
        |(at, text)| json!({"uri": cell(at), "languageId": "cdb", "version": 1, "text": text});
    let items: Value = texts.iter().enumerate().map(item).collect();
    let outline = json!({"uri": editor.uri, "notebookType": kind, "version": 1, "cells": cells});
    editor.notify(
        "notebookDocument/didOpen",
        json!({"notebookDocument": outline, "cellTextDocuments": items}),
    );
    editor
}

fn findings(editor: &mut Editor, number: usize) -> Vec<String> {
    let message =
        editor.wait("textDocument/publishDiagnostics", |params| params["uri"] == cell(number));
    let describe =
        |found: &Value| format!("{} {}", found["code"].as_str().unwrap(), short(&found["range"]));
    message["diagnostics"].as_array().unwrap().iter().map(describe).collect()
}

fn place(number: usize, line: usize, character: usize) -> Value {
    json!({"textDocument": {"uri": cell(number)}, "position": {"line": line, "character": character}})
}

#[test]
fn cells_know_of_those_above_them() {
    let mut editor =
        notebook("cadabra-notebook", &["first := A_{m}.", "\nex := @(first) + B_{n};"]);
    assert_eq!(findings(&mut editor, 1), ["free-index-mismatch 1:17-22"]);
    let definition = editor.request("textDocument/definition", place(1, 1, 9))[0].take();
    assert_eq!(
        (&definition["uri"], short(&definition["range"])),
        (&json!(cell(0)), "0:0-5".into())
    );
    assert!(
        editor.request("textDocument/completion", place(1, 1, 8)).to_string().contains("first")
    );
    let mut params = place(1, 1, 9);
    params["newName"] = "one".into();
    let changes = editor.request("textDocument/rename", params)["changes"].take();
    assert_eq!(edited("first := A_{m}.", &changes[cell(0)]), "one := A_{m}.");

    let added =
        json!({"uri": cell(2), "languageId": "cdb", "version": 1, "text": "first := C_{n}."});
    let array = json!({"start": 1, "deleteCount": 0, "cells": [{"kind": 2, "document": cell(2)}]});
    let change = json!({"cells": {"structure": {"array": array, "didOpen": [added]}}});
    let document = json!({"uri": editor.uri, "version": 2});
    editor.notify(
        "notebookDocument/didChange",
        json!({"notebookDocument": document, "change": change}),
    );
    assert_eq!(findings(&mut editor, 1), [""; 0]);
}

#[test]
fn a_cell_is_run_with_all_above_it_and_none_below() {
    let mut editor =
        notebook("cadabra-notebook", &["a := A + A.", "b := 2 @(a);", "open('ran', 'w')"]);
    let result = editor.evaluate_to(&cell(1), 0)["results"][1].take();
    assert_eq!(
        [&result["cell"], &result["endLine"], &result["text"]],
        [&json!(cell(1)), &json!(0), &json!("4 A")]
    );
    assert!(!editor.path("ran").exists());
}

#[test]
fn maths_must_end_in_its_own_cell() {
    let mut editor = notebook("cadabra-notebook", &["a := A", "B;"]);
    assert!(findings(&mut editor, 0).contains(&"missing-terminator 0:0-6".to_owned()));
    let results = editor.evaluate_to(&cell(1), 0);
    assert_eq!([&results["results"], &results["stop"]["cell"]], [&json!([]), &json!(cell(0))]);
}

#[test]
fn jupyters_magics_are_no_errors() {
    assert_eq!(findings(&mut notebook("jupyter-notebook", &["%time\n!ls\na := A;"]), 0), [""; 0]);
}

#[test]
fn rename_and_definition_reach_into_the_json_of_an_imported_notebook() {
    let cells = json!([
        {"cell_type": "latex", "source": "The rule for S"},
        {"cell_type": "input", "source": "\\nabla{#}::Derivative.\nS_{a b}::Symmetric.\nrule := S_{a b} -> 0."},
    ]);
    let stored = serde_json::to_string_pretty(&json!({"cells": cells})).unwrap();
    let mut editor = Editor::with("from library import rule\nex := S_{a b} + @(rule).\n");
    editor.write("library.cnb", &stored);
    editor.replace("ex", "sum");
    let library = editor.uri_of("library.cnb");
    for (marked, name, old, new) in
        [("(ru‸le", "law", "rule :=", "law :="), ("‸S_", r"\sigma", "S_", r"\\sigma_")]
    {
        let mut params = editor.place(marked);
        params["newName"] = name.into();
        let changes = editor.request("textDocument/rename", params)["changes"].take();
        assert_eq!(edited(&stored, &changes[&library]), stored.replace(old, new));
        let range = editor.ask("definition", marked)[0]["range"].take();
        assert!(edited(&stored, &json!([{"range": range, "newText": "HERE"}])).contains("\\nHERE"));
    }
}

//! While a line is half-typed, nothing is lost and nothing is blamed on it.

use serde_json::{Value, json};

use crate::client::{Editor, eventually};

const DERIVATION: &str = "a := A;\nb := B + B;\nc := C;\n";

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|found| found["code"].as_str().unwrap()).collect()
}

#[test]
fn a_slip_runs_what_is_above_it_and_keeps_the_rest() {
    for slip in ["distribute(", "distrib", "x := y +"] {
        let mut editor = Editor::with(DERIVATION);
        let below = editor.evaluate()["results"][2]["id"].take();
        editor.replace("A;\n", &format!("A + A;\n{slip}\n"));
        let results = editor.evaluate();
        assert_eq!(results["status"], "failed", "{slip}");
        assert_eq!(editor.hints(), ["0: 2 A", "2: (stale) 2 B", "3: (stale) C"], "{slip}");
        assert_eq!(editor.page(&below, "value")["text"], json!(["C"]), "{slip}");
    }
}

#[test]
fn the_line_being_typed_is_blamed_only_once_it_is_left() {
    let mut editor = Editor::with("a := A;\n\n");
    editor.diagnostics();
    editor.splice(8..8, r"{\mu,\nu}");
    assert_eq!(codes(&editor.diagnostics()), [""; 0]);
    editor.splice(17..17, "\n");
    assert_ne!(codes(&editor.diagnostics()), [""; 0]);
}

#[test]
fn an_unfinished_line_is_blamed_after_a_pause_and_a_finished_one_at_once() {
    let mut editor = Editor::with("");
    editor.splice(0..0, "ex := A_{m} + B");
    assert_eq!(codes(&editor.diagnostics()), [""; 0]);
    assert!(codes(&editor.diagnostics()).contains(&"missing-terminator"));
    editor.splice(15..15, ";");
    assert_eq!(codes(&editor.diagnostics()), ["free-index-mismatch"]);
}

#[test]
fn a_letter_is_not_completed_to_a_command() {
    let mut editor = Editor::with("V := m g");
    assert!(!editor.ask("completion", "m g‸").to_string().contains("gamma"));
    editor.replace("g", r"\g");
    assert!(editor.ask("completion", r"\g‸").to_string().contains("gamma"));
}

#[test]
fn results_come_back_after_a_reload_without_a_run() {
    let text = "open('ran', 'a').write('x')\nex := A + A;\n";
    let mut editor = Editor::with(text);
    editor.evaluate();
    let kept = editor.path(".cache/cdbls-results");
    eventually(|| {
        let files = std::fs::read_dir(&kept).into_iter().flatten().flatten();
        files.into_iter().any(|file| file.path().extension().is_some_and(|own| own == "json"))
    });
    let mut editor = editor.restarted();
    editor.open("main.cdb", &format!("# note\n{text}"));
    let id = editor.status("finished")["results"][0]["id"].take();
    assert_eq!(editor.hints(), ["2: (stale) 2 A"]);
    assert_eq!(editor.page(&id, "value")["latex"], json!([r"2\, A"]));
    assert_eq!(std::fs::read_to_string(editor.path("ran")).unwrap(), "x");
    editor.command("cdbls.clearResults");
    assert_eq!(std::fs::read_dir(&kept).unwrap().count(), 0);
}

#[test]
fn evaluating_to_a_line_leaves_what_is_below() {
    let mut editor = Editor::with(DERIVATION);
    editor.evaluate();
    editor.replace("A;", "D;");
    editor.replace("C;", "C;\nopen('ran', 'w')");
    assert_eq!(editor.evaluate_to(&editor.uri.clone(), 1)["status"], "finished");
    assert_eq!(editor.hints(), ["0: D", "1: 2 B", "2: (stale) C"]);
    assert!(!editor.path("ran").exists());
}

#[test]
fn a_definition_without_its_end_does_not_swallow_the_results_below() {
    let mut editor = Editor::with("a := (A + B) C;\ndistribute(a)\nsort_sum(a);\n");
    editor.evaluate();
    editor.replace("distribute", "V := m g\ndistribute");
    for _ in 0..2 {
        assert_eq!(editor.evaluate()["stop"]["startLine"], 1);
        assert_eq!(editor.hints()[..2], ["0: (A + B) C", "2: (stale) A C + B C"]);
    }
}

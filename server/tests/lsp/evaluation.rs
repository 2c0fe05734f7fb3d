//! What a run shows inline, and how that follows later edits.

use serde_json::json;

use crate::client::{Editor, eventually, short};

fn hints_of(text: &str) -> Vec<String> {
    let mut editor = Editor::with(text);
    editor.evaluate();
    editor.hints()
}

#[test]
fn a_result_stands_at_the_last_line_of_its_statement() {
    let hints =
        hints_of("ex := (A + B)\n      C.  # note\ndistribute(ex)\nsubstitute(ex,\n  $C -> 0$)\n");
    assert_eq!(hints, ["1: (A + B) C", "2: A C + B C", "4: 0"]);
}

#[test]
fn a_step_that_changed_nothing_says_so() {
    assert_eq!(hints_of("ex := A.\ndistribute(ex)\n")[1], "1: unchanged: A");
}

#[test]
fn a_long_result_is_cut_and_counted() {
    let sum = (0..100).map(|term| format!("A{term}")).collect::<Vec<_>>().join(" + ");
    let hint = &hints_of(&format!("ex := {sum}.\n"))[0];
    assert!(
        hint.starts_with("0: 100 terms: A0 + ")
            && hint.ends_with('…')
            && hint.chars().count() < 120,
        "{hint}"
    );
}

#[test]
fn output_stands_beside_its_print() {
    let hints =
        hints_of("print('one')\nprint('two',\n      2);\nfor n in range(99):\n    print(n)\n");
    assert_eq!(hints, ["0: one", "2: two 2", "4: 98  (99 lines)"]);
}

#[test]
fn a_flood_of_output_keeps_its_ends_and_its_count() {
    let mut editor = Editor::with("for n in range(50000):\n    print(n)\n");
    let id = editor.evaluate()["results"][0]["id"].take();
    assert_eq!(editor.hints(), ["1: 49999  (50000 lines)"]);
    let page = editor.request("cdbls/result", json!({"uri": editor.uri, "id": id}));
    let output = page["output"].as_str().unwrap();
    assert!(output.starts_with("0\n1\n") && output.contains("[…]") && output.len() < 70_000);
}

#[test]
fn loops_and_functions_give_the_last_value_and_a_count() {
    let hints = hints_of(
        "def double(ex):\n    twice := 2 @(ex).\n    return twice\nex := A.\nfor n in range(3):\n    ex = double(ex)\n",
    );
    assert!(hints.contains(&"1: 8 A  (3 times)".to_owned()), "{hints:?}");
    assert_eq!(hints.last().unwrap(), "5: 8 A  (3 times)");
}

#[test]
fn a_slow_step_shows_its_time() {
    let hints = hints_of("import time\ndef slow():\n    time.sleep(0.6)\n    return 7\nslow();\n");
    assert!(hints[0].starts_with("4: 7  (") && hints[0].ends_with(" s)"), "{hints:?}");
}

#[test]
fn results_keep_to_their_lines_and_go_stale() {
    let mut editor = Editor::with("a := A;\nb := B;\nc := C;\n");
    editor.evaluate();
    editor.wait("workspace/inlayHint/refresh", |_| true);
    editor.replace("a :=", "# note\n\na :=");
    assert_eq!(editor.hints(), ["2: A", "3: B", "4: C"]);
    editor.replace("B;", "B D;");
    assert_eq!(editor.hints(), ["2: A", "3: (stale) B", "4: (stale) C"]);
    assert!(editor.hover("‸c :=").contains("stale"));
    let sent = editor.wait("cdbls/results", |results| results["version"] == 3);
    assert_eq!(
        (&sent["results"][2]["stale"], &sent["results"][2]["text"]),
        (&json!(true), &json!("C"))
    );
    editor.replace("B D;", "B;");
    assert_eq!(editor.hints(), ["2: A", "3: B", "4: C"]);
    editor.command("cdbls.clearResults");
    assert_eq!(editor.status("idle")["results"], json!([]));
}

#[test]
fn results_that_an_edit_leaves_alone_are_confirmed_for_its_version() {
    let mut editor = Editor::with("a := A; # note\n");
    let before = editor.evaluate();
    editor.replace("note", "remark");
    assert_eq!(editor.run_end()["results"], before["results"]);
}

#[test]
fn results_that_arrive_after_an_edit_find_their_lines() {
    let mut editor =
        Editor::with("a := A;\nwhile not os.path.exists('go'): pass\nb := B;\nc := C;\n");
    editor.command("cdbls.evaluate");
    editor.streamed("A");
    editor.replace("a :=", "\na :=");
    editor.replace("C;", "D;");
    editor.write("go", "");
    editor.run_end();
    assert_eq!(editor.hints(), ["1: A", "3: B", "4: (stale) C"]);
}

#[test]
fn a_changed_import_makes_the_results_stale() {
    let mut editor = Editor::with("from library import rule\nex := @(rule);\n");
    editor.write("library.cdb", "rule := A.\n");
    editor.evaluate();
    assert_eq!(editor.hints(), ["1: A"]);
    editor.write("library.cdb", "rule := B.\n");
    eventually(|| editor.hints() == ["1: (stale) A"]);
    editor.evaluate();
    assert_eq!(editor.hints(), ["1: B"]);
}

#[test]
fn an_error_is_a_diagnostic_until_an_edit_may_have_mended_it() {
    let mut editor =
        Editor::with("def half(n):\n    return 1 / n\nex := A;\nhalf(0)\nlater := B;\n");
    assert_eq!(editor.evaluate()["status"], "failed");
    let error = editor.run_error();
    assert!(error["message"].as_str().unwrap().starts_with("ZeroDivisionError"));
    assert_eq!(error["range"]["start"]["line"], 1);
    assert_eq!(short(&error["relatedInformation"][0]["location"]["range"]), "3:0-7");
    assert_eq!(editor.hints(), ["2: A"]);
    editor.replace("def", "# note\ndef");
    assert_eq!(editor.run_error()["range"]["start"]["line"], 2);
    editor.replace("half(0)", "half(2)");
    assert!(editor.diagnostics().iter().all(|found| found["code"] != "evaluation"));
}

#[test]
fn a_document_that_was_never_saved_runs() {
    let mut editor = Editor::start(json!({}));
    editor.uri = "untitled:Untitled-1".into();
    editor.text = "ex := A + A;".into();
    editor.version = 1;
    let document =
        json!({"uri": editor.uri, "languageId": "cdb", "version": 1, "text": editor.text});
    editor.notify("textDocument/didOpen", json!({"textDocument": document}));
    editor.evaluate();
    assert_eq!(editor.hints(), ["0: 2 A"]);
}

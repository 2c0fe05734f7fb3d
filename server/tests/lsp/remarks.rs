//! What is said about a statement beside its result: ticks, warnings and explanations.

use serde_json::Value;

use crate::client::{Editor, eventually, short};

fn finding(editor: &mut Editor, code: &str) -> Value {
    loop {
        if let Some(found) = editor.diagnostics().into_iter().find(|found| found["code"] == code) {
            return found;
        }
    }
}

#[test]
fn a_marked_statement_gets_a_tick_or_an_error() {
    let mut editor = Editor::with(
        "ex := (A + B) C.\n# cdbls: verify\ndistribute(ex)\n# cdbls: verify\nsubstitute(ex, $A -> -A$)\n",
    );
    let results = editor.evaluate()["results"].take();
    assert_eq!([&results[1]["verdict"], &results[2]["verdict"]], ["holds", "fails"]);
    assert_eq!(editor.hints()[1..], ["2: ✓ A C + B C", "4: ✗ −A C + B C"]);
    let error = finding(&mut editor, "changed-value");
    assert_eq!((short(&error["range"]), &error["severity"]), ("4:0-25".into(), &1.into()));
    editor.replace("-A$)\n", "A$)\n");
    assert!(editor.diagnostics().iter().all(|found| found["code"] != "changed-value"));
}

#[test]
fn a_displayed_result_that_is_zero_says_so() {
    let mut editor = Editor::with(
        "{a, b}::Indices.\nF_{a b}::AntiSymmetric.\nquiet := F_{a b} v_{a} v_{b}.\nex := F_{a b} v_{a} v_{b};\n",
    );
    let id = editor.evaluate()["results"][1]["id"].take();
    eventually(|| editor.hints()[1].contains("zero"));
    assert_eq!(editor.page(&id, "value")["remarks"][0], "This is zero.");
    assert!(!editor.hints()[0].contains("zero"));
    assert!(editor.hover("e‸x :=").contains("zero"));
}

#[test]
fn a_substitution_that_matched_nothing_says_why() {
    let mut editor = Editor::with(
        "{a, b}::Indices(position=independent).\nex := A^{a}.\nsubstitute(ex, $A_{b} -> B_{b}$)\n",
    );
    editor.evaluate();
    eventually(|| editor.hints()[1].starts_with("2: unchanged: A^a  · "));
}

#[test]
fn a_warning_of_the_run_stands_at_its_statement() {
    let mut editor = Editor::with(
        "{a, b}::Indices.\n\\partial{#}::PartialDerivative.\nA_{a}::Depends(b).\n\
         ex := \\partial_{a}{A_{b}}.\nunwrap(ex)\n",
    );
    editor.evaluate();
    let warning = finding(&mut editor, "evaluation-warning");
    assert_eq!((short(&warning["range"]), &warning["severity"]), ("4:0-10".into(), &2.into()));
}

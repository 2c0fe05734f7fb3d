//! Whole values: hovers and pages.

use serde_json::{Value, json};

use crate::client::Editor;

/// 4,096 terms on line 1.
fn large() -> String {
    let product: String = (0..6).map(|n| format!("(a{n} + b{n} + c{n} + d{n}) ")).collect();
    format!("ex := {product}.\ndistribute(ex)\n")
}

#[test]
fn hover_gives_the_value_at_that_line() {
    let mut editor =
        Editor::with("ex := (A + B) C_{m}.\nprint(len(ex))\ndistribute(ex)\nother := 2 @(ex).\n");
    editor.evaluate();
    assert!(editor.hover("len(e‸x)").contains("(A + B) C"));
    let step = editor.hover("distribute(e‸x)");
    assert!(
        step.contains("1 → 2 terms")
            && step.contains("free indices: m (lower)")
            && step.contains(" + B C"),
        "{step}"
    );
    let pulled = editor.hover("@(e‸x)");
    assert!(pulled.contains("line 3") && !pulled.contains("2 A"), "{pulled}");
    assert!(editor.hover("@(ex).‸").contains("2 A"));
}

#[test]
fn hover_gives_a_long_python_value_in_full() {
    let mut editor = Editor::with("list(range(500));\n");
    editor.evaluate();
    assert!(editor.hints()[0].ends_with('…'));
    assert!(editor.hover("li‸st").contains("498, 499]"));
}

#[test]
fn hover_typesets_the_input_before_any_run() {
    let mut editor =
        Editor::with("Del{#}::LaTeXForm(\"\\nabla\").\nex := \\alpha + Del_{m}{A^{m}};\n");
    let hover = editor.hover("e‸x");
    assert!(hover.contains("α + ∇") && hover.contains("not evaluated"), "{hover}");
}

#[test]
fn hover_is_an_image_where_the_editor_asks_for_one() {
    let mut editor = Editor::start(json!({"hoverColor": "#d4d4d4"}));
    editor.open("main.cdb", &large());
    let images = |hover: Value| {
        let parts: Vec<String> = serde_json::from_value(hover["contents"].clone()).unwrap();
        assert!(parts.iter().all(|part| part.len() < 100_000));
        parts.iter().filter(|part| part.contains("data:image/svg+xml;base64,")).count()
    };
    assert_eq!(images(editor.ask("hover", "e‸x :=")), 1);
    editor.evaluate();
    assert!(images(editor.ask("hover", "(e‸x)")) >= 1);
}

#[test]
fn text_from_the_file_stays_text() {
    let mut editor = Editor::with("print('``` ![x](y)')\n");
    editor.evaluate();
    assert!(editor.hover("pr‸int").contains("````text\n``` ![x](y)\n````"));
}

#[test]
fn a_large_result_comes_in_pages() {
    let mut editor = Editor::with(&large());
    let id = editor.evaluate()["results"][1]["id"].take();
    let hover = editor.hover("(e‸x)");
    assert!(hover.len() < 60_000 && hover.contains("more terms"));
    let last = editor.request("cdbls/result", json!({"uri": editor.uri, "id": id, "page": 81}));
    assert_eq!(
        (&last["terms"], &last["pages"], &last["name"]),
        (&json!(4096), &json!(82), &json!("ex"))
    );
    assert_eq!(last["source"], "distribute(ex)");
    assert_eq!(last["latex"].as_array().unwrap().len(), 46);
    let input =
        editor.request("cdbls/resultText", json!({"uri": editor.uri, "id": id, "format": "input"}));
    assert!(input.as_str().unwrap().ends_with("d4 c5 + d0 d1 d2 d3 d4 d5"));
    editor.command("cdbls.clearResults");
    assert_eq!(editor.request("cdbls/result", json!({"uri": editor.uri, "id": id})), Value::Null);
}

#[test]
fn a_step_tells_what_it_removed_added_and_changed() {
    let mut editor = Editor::with("ex := K + A + 2 B + C.\nsubstitute(ex, $A -> B, C -> D$)\n");
    let results = editor.evaluate()["results"].take();
    assert_eq!(editor.page(&results[0]["id"], "changes")["view"], "value");
    let page = editor.page(&results[1]["id"], "changes");
    assert_eq!(page["labels"], json!(["removed", "removed", "added", "changed", "to"]));
    assert_eq!(page["text"], json!(["+ A", "+ C", "+ D", "+ 2 B", "+ 3 B"]));
}

#[test]
fn components_are_named_counted_and_thinned_by_symmetry() {
    let mut editor = Editor::with(
        "{t, x}::Coordinate.\n{a, b}::Indices(values={t, x}).\nfield := F_{a b}.\n\
         evaluate(field, $F_{t x} = 1000000 E x, F_{x t} = -1000000 E x$)\nfield;\n",
    );
    let results = editor.evaluate()["results"].take();
    assert_eq!(results[2]["text"], "2 components: field_tx = 1000000 E x, field_xt = −1000000 E x");
    let page = editor.page(&results[1]["id"], "independent");
    assert_eq!([&page["text"], &page["rows"]], [&json!(["F_tx = 1000000 E x"]), &json!(true)]);
}

#[test]
fn python_values_are_typeset_and_copied_as_latex() {
    let mut editor = Editor::with("sympy.sqrt(symbols('x'));\n[$\\alpha$, $B$];\n");
    let results = editor.evaluate()["results"].take();
    assert_eq!(editor.page(&results[0]["id"], "value")["latex"], json!([r"\sqrt{x}"]));
    let params = json!({"uri": editor.uri, "id": results[1]["id"], "format": "latex"});
    let copied = editor.request("cdbls/resultText", params);
    assert_eq!(copied.as_str().unwrap().replace(' ', ""), r"\bigl[\alpha,\;B\bigr]");
}

#[test]
fn one_huge_term_is_typeset_and_copied_whole() {
    let mut editor = Editor::start(json!({"hoverColor": "#d4d4d4"}));
    editor.open("main.cdb", &format!("{}big := @(ex)/y;\n", large()));
    let id = editor.evaluate()["results"][2]["id"].take();
    assert!(editor.ask("hover", "b‸ig")["contents"][0].as_str().unwrap().contains("data:image"));
    let latex =
        editor.request("cdbls/resultText", json!({"uri": editor.uri, "id": id, "format": "latex"}));
    assert_eq!(latex.as_str().unwrap().matches(" + ").count(), 4095);
}

//! Definition, references, highlights and rename, within and across files.

use serde_json::{Value, json};

use crate::client::{Editor, edited, short};

const LIBRARY: &str =
    "S_{a b}::Symmetric.\nrule := S_{a b} -> 0.\ndef tidy(ex, rounds=1):\n    return rounds\n";
const MAIN: &str =
    "from library import tidy, rule as r\nex := S_{a b} v^{b} + @(r).\ntidy(ex, rounds=2) # tidy\n";
const OTHER: &str =
    "import library as lib\nfrom library import *\nlib.tidy(rule)\ntidy($S_{c d}$)\n";
const UNRELATED: &str = "def tidy(): pass\nex := S_{a b}.\n";

fn project() -> Editor {
    let mut editor = Editor::start(json!({}));
    editor.write("library.cdb", LIBRARY);
    editor.write("other.cdb", OTHER);
    editor.write("unrelated.cdb", UNRELATED);
    editor.open("main.cdb", MAIN);
    editor
}

fn places(locations: &Value) -> Vec<String> {
    let place = |location: &Value| {
        let file = location["uri"].as_str().map_or("", |uri| uri.rsplit('/').next().unwrap());
        format!("{} {}", file.trim_end_matches(".cdb"), short(&location["range"])).trim().to_owned()
    };
    locations.as_array().unwrap().iter().map(place).collect()
}

fn rename(editor: &mut Editor, marked: &str, name: &str) -> Value {
    let mut params = editor.place(marked);
    params["newName"] = name.into();
    editor.exchange("textDocument/rename", params)
}

fn renamed(text: &str, marked: &str, name: &str) -> String {
    let mut editor = Editor::with(text);
    let answer = rename(&mut editor, marked, name);
    match answer["error"]["message"].as_str() {
        Some(refusal) => refusal.to_owned(),
        None => edited(text, &answer["result"]["changes"][&editor.uri]),
    }
}

#[test]
fn definitions_are_found_in_imported_files() {
    let mut editor = project();
    assert_eq!(places(&editor.ask("definition", "ti‸dy(ex")), ["library 2:4-8"]);
    assert_eq!(places(&editor.ask("definition", "@(‸r)")), ["library 1:0-4"]);
    assert_eq!(places(&editor.ask("definition", "‸S_")), ["library 0:0-1"]);
    assert_eq!(places(&editor.ask("definition", "lib‸rary")), ["library 0:0-0"]);
    assert_eq!(places(&editor.ask("definition", "(e‸x")), ["main 1:0-2"]);
    assert!(editor.hover("‸S_").contains("library.cdb, line 1"));
    assert!(editor.hover("@(‸r)").contains("→ 0"));
}

#[test]
fn references_reach_every_importer() {
    let mut editor = project();
    let mut references = |marked, with_declaration: bool| {
        let mut params = editor.place(marked);
        params["context"] = json!({"includeDeclaration": with_declaration});
        places(&editor.request("textDocument/references", params))
    };
    assert_eq!(
        references("ti‸dy(ex", true),
        ["library 2:4-8", "main 0:20-24", "main 2:0-4", "other 2:4-8", "other 3:0-4"]
    );
    assert_eq!(references("‸S_", false), ["library 1:8-9", "main 1:6-7", "other 3:6-7"]);
}

#[test]
fn rename_edits_every_importer() {
    let mut editor = project();
    let changes = rename(&mut editor, "ti‸dy(ex", "clean")["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    assert_eq!(edited(OTHER, &changes[editor.uri_of("other.cdb")]), OTHER.replace("tidy", "clean"));
    assert_eq!(edited(MAIN, &changes[&editor.uri]), MAIN.replacen("tidy", "clean", 2));
    let changes = rename(&mut editor, "rou‸nds", "passes")["result"]["changes"].take();
    assert_eq!(
        edited(LIBRARY, &changes[editor.uri_of("library.cdb")]),
        LIBRARY.replace("rounds", "passes")
    );
    assert_eq!(edited(MAIN, &changes[&editor.uri]), MAIN.replace("rounds", "passes"));
}

#[test]
fn rename_keeps_to_the_scope_and_leaves_maths_alone() {
    let text = "x := x y.\ndef f(x):\n    return x\nz := x @(x).\n";
    assert_eq!(renamed(text, "‸x :=", "w"), "w := x y.\ndef f(x):\n    return x\nz := x @(w).\n");
    assert_eq!(
        renamed(text, ":= ‸x y", "\\xi"),
        "x := \\xi y.\ndef f(x):\n    return x\nz := \\xi @(x).\n"
    );
}

#[test]
fn rename_of_an_index_takes_only_its_partners() {
    let text = "ex := A_a B^{a} + C_{a} D^{a} E_{b}^{b}.\n";
    assert_eq!(renamed(text, "B^{‸a}", "b"), "ex := A_{b} B^{b} + C_{a} D^{a} E_{b}^{b}.\n");
    assert_eq!(renamed(text, "D^{‸a}", "b"), "`b` is already used in main.cdb.");
}

#[test]
fn rename_refuses_what_would_break() {
    let text = "import json\nex := A.\nother := B.\ndistribute(ex)\n";
    assert!(renamed(text, "‸ex :=", "other").contains("already used"));
    assert!(renamed(text, "‸ex :=", "distribute").contains("already used"));
    assert!(renamed(text, "‸ex :=", "lambda").contains("not a valid name"));
    assert!(renamed(text, "‸A", "x + y").contains("not a valid name"));
    assert!(renamed(text, "js‸on", "yaml").contains("module"));
    assert_eq!(Editor::with(text).ask("prepareRename", "dis‸tribute"), Value::Null);
}

#[test]
fn an_index_lights_up_its_partners() {
    let mut editor = Editor::with("ex := A_{a b} B^{b} + C_{a b}^{b}.\n");
    assert_eq!(places(&editor.ask("documentHighlight", "B^{‸b}")), ["0:11-12", "0:17-18"]);
    assert_eq!(places(&editor.ask("documentHighlight", "A_{‸a")), ["0:9-10", "0:25-26"]);
}

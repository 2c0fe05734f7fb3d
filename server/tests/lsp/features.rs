//! The features that look at one document.

use serde_json::{Value, json};

use crate::client::{Editor, edited, short};

const DECLARATIONS: &str =
    "{a,b,c}::Indices(position=fixed).\nS_{a b}::Symmetric.\n\\nabla{#}::Derivative.\n";

fn strings(items: &Value, field: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

/// The items at the `‸` of a text that follows the declarations.
fn complete(editor: &mut Editor, marked: &str) -> Value {
    editor.open("main.cdb", &format!("{DECLARATIONS}first := A.\n{}", marked.replace('‸', "")));
    editor.ask("completion", &format!("A.\n{marked}"))
}

/// Tells whether a label is offered at a place, with one server for all questions.
fn completer() -> impl FnMut(&str, &str) -> bool {
    let mut editor = Editor::start(json!({}));
    move |marked, label| {
        strings(&complete(&mut editor, marked), "label").contains(&label.to_owned())
    }
}

#[test]
fn diagnostics_follow_the_typing_and_point_at_both_terms() {
    let mut editor = Editor::with("ex := A_{m} + B_{m};\n");
    assert_eq!(editor.diagnostics(), [Value::Null; 0]);
    editor.replace("B_{m}", "B_{n}");
    let found = &editor.diagnostics()[0];
    assert_eq!((&found["code"], &found["severity"]), (&json!("free-index-mismatch"), &json!(1)));
    assert!(!found["relatedInformation"].as_array().unwrap().is_empty());
    editor.notify("textDocument/didClose", editor.document());
    editor.wait("textDocument/publishDiagnostics", |params| params["diagnostics"] == json!([]));
}

#[test]
fn a_changed_configuration_file_is_read_again() {
    let mut editor = Editor::with("ex := A;\n");
    editor.diagnostics();
    editor.write("cdbls.toml", "no-such-key = 1\n");
    let changes = json!([{"uri": editor.uri_of("cdbls.toml"), "type": 1}]);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    assert!(editor.diagnostics()[0]["message"].as_str().unwrap().contains("no-such-key"));
}

#[test]
fn hover_gives_declarations_and_help() {
    let mut editor = Editor::with(&format!(
        "{DECLARATIONS}ex := S_{{a b}} v^{{b}}.\ndistribute(ex) # distribute\n"
    ));
    assert!(editor.hover(":= ‸S").contains("S_{a b}::Symmetric.  # line 2"));
    let index = editor.hover("v^{‸b}");
    assert!(index.contains("Dummy index") && index.contains("position=fixed"), "{index}");
    assert!(editor.hover("Sym‸metric").contains("exchanged"));
    assert!(editor.hover("dis‸tribute").contains("distribute(ex, deep="));
    assert_eq!(editor.hover("# dis‸tribute"), "");
}

#[test]
fn completion_knows_where_it_is() {
    let mut offers = completer();
    assert!(
        offers("subs‸", "substitute") && offers("subs‸", "first") && !offers("subs‸", "Symmetric")
    );
    assert!(offers("T_{a b}::‸", "AntiSymmetric") && !offers("T_{a b}::Ant‸", "substitute"));
    assert!(
        offers("{m,n}::Indices(‸", "position=") && offers("{m,n}::Indices(position=‸).", "fixed")
    );
    assert!(
        offers("substitute(first, $A -> B$, ‸)", "repeat=")
            && offers("substitute(first, repeat=‸", "True")
    );
    assert!(offers("ex := 2 @(‸", "first") && !offers("ex := @(‸).", "substitute"));
    assert!(
        offers("ex := ‸", "S")
            && offers("substitute(first, $‸", "S")
            && !offers("ex := ‸", "first")
    );
    assert!(
        offers("def f(inner):\n    print(‸)", "inner") && !offers("def f(inner): pass\n‸", "inner")
    );
    assert!(!offers("# subs‸", "substitute") && !offers("print('subs‸')", "substitute"));
}

#[test]
fn bundled_functions_and_methods_are_known() {
    let mut offers = completer();
    assert!(offers("first.‸", "input_form") && !offers("get_‸", "get_component"));
    assert!(offers("from cdb.core.component import *\nget_‸", "get_component"));
    let mut editor =
        Editor::with("import cdb.core.component as parts\nparts.get_component(lhs(ex), $t$)\n");
    assert!(editor.hover("get_‸component").contains("get_component(ex"));
    assert!(editor.hover("l‸hs").contains("lhs("));
}

#[test]
fn completion_replaces_the_backslash_too() {
    let items = complete(&mut Editor::start(json!({})), "ex := x \\na‸");
    let nabla = items.as_array().unwrap().iter().find(|item| item["label"] == "\\nabla").unwrap();
    assert_eq!(
        (short(&nabla["textEdit"]["range"]), &nabla["detail"]),
        ("4:8-11".to_owned(), &json!("Derivative"))
    );
    assert!(completer()("\\Gam‸", "\\Gamma"));
}

#[test]
fn a_terminator_opens_no_list() {
    let mut editor = Editor::with("ex := A.\nif ex:\n");
    for (place, character) in [("A.‸", "."), ("if ex:‸", ":")] {
        let mut params = editor.place(place);
        params["context"] = json!({"triggerKind": 2, "triggerCharacter": character});
        assert_eq!(editor.request("textDocument/completion", params), json!([]));
    }
}

#[test]
fn signature_help_marks_the_parameter() {
    let text = "def tidy(ex, n=(1, 2)):\n    'Sorts.'\ntidy(ex, 3)\nsubstitute(ex, $f(a, b) -> c$, repeat=True)\ng_{a b}::Metric(signature=1).\n";
    let mut editor = Editor::with(text);
    let mut active = |place| {
        let help = editor.ask("signatureHelp", place);
        help["signatures"][0]["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"]
            .clone()
    };
    assert_eq!(active("ex, ‸3"), "n=(1, 2)");
    assert_eq!(active("f(a, ‸b)"), "rules");
    assert_eq!(active("repeat=‸"), "repeat=False");
    assert_eq!(active("Metric(‸"), "signature=…");
    assert!(editor.hover("ti‸dy(ex, 3").contains("Sorts."));
}

#[test]
fn symbols_nest() {
    let mut editor = Editor::with("S_{a b}::Symmetric.\ndef f(x):\n    inner := x.\nex := A;\n");
    let symbols = editor.ask_whole("documentSymbol");
    assert_eq!(strings(&symbols, "name"), ["S_{a b}", "f", "ex"]);
    assert_eq!(strings(&symbols[1]["children"], "name"), ["inner"]);
    editor.write("other.cdb", "winner := B.\n");
    assert_eq!(
        strings(&editor.request("workspace/symbol", json!({"query": "INN"})), "name"),
        ["inner", "winner"]
    );
}

#[test]
fn blocks_statements_and_comments_fold() {
    let mut editor =
        Editor::with("# one\n# two\ndef f(x):\n    ex := A\n        + B.\n    return ex\n\nf(1)\n");
    let folds = editor.ask_whole("foldingRange");
    let lines: Vec<_> = folds
        .as_array()
        .unwrap()
        .iter()
        .map(|fold| format!("{}-{}", fold["startLine"], fold["endLine"]))
        .collect();
    assert_eq!(lines, ["0-1", "2-5", "3-4"]);
}

#[test]
fn a_selection_grows_from_index_to_statement() {
    let mut editor = Editor::with("ex := C + 2 A_{m n};\n");
    let params = json!({"textDocument": {"uri": editor.uri}, "positions": [editor.place("{‸m")["position"]]});
    let answer = editor.request("textDocument/selectionRange", params);
    let chain = std::iter::successors(Some(&answer[0]), |selection| selection.get("parent"));
    let ranges: Vec<_> = chain.map(|selection| short(&selection["range"])).collect();
    assert_eq!(ranges, ["0:15-16", "0:13-19", "0:12-19", "0:10-19", "0:6-19", "0:0-20", "0:0-1:0"]);
}

#[test]
fn tokens_tell_free_from_dummy_indices() {
    let mut editor = Editor::with("S_{a b}::Symmetric.\nex := S_{a b} v^{b};\n");
    let mut params = editor.document();
    params["range"] =
        json!({"start": {"line": 1, "character": 0}, "end": {"line": 2, "character": 0}});
    let data: Vec<usize> = serde_json::from_value(
        editor.request("textDocument/semanticTokens/range", params)["data"].take(),
    )
    .unwrap();
    let types = &editor.server["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> = data
        .chunks(5)
        .map(|token| (token[1], types[token[3]].as_str().unwrap(), token[4]))
        .collect();
    let expected = [
        (6, "variable", 1),
        (3, "parameter", 0),
        (2, "typeParameter", 0),
        (3, "variable", 0),
        (3, "typeParameter", 0),
    ];
    assert_eq!(tokens, expected);
}

#[test]
fn a_quick_fix_mends_its_finding() {
    let mut editor = Editor::with("S_{a b}::Symetric.\n");
    let found = editor.diagnostics();
    let params = json!({"textDocument": {"uri": editor.uri}, "range": found[0]["range"], "context": {"diagnostics": found}});
    let actions = editor.request("textDocument/codeAction", params);
    assert_eq!(
        edited(&editor.text, &actions[0]["edit"]["changes"][&editor.uri]),
        "S_{a b}::Symmetric.\n"
    );
}

#[test]
fn the_lens_evaluates_the_document() {
    let mut editor = Editor::with("ex := A + A;\n");
    let command = editor.ask_whole("codeLens")[0]["command"].take();
    editor.request("workspace/executeCommand", command);
    editor.streamed("2 A");
}

#[test]
fn what_cdbls_adds_has_help() {
    let mut editor = Editor::with(
        "from cdbls import Geometry, is_zero\ng = Geometry($g_{a b}$)\nis_zero(x)\ng.per",
    );
    assert!(editor.hover("is_z‸ero(x").contains("dimension"));
    assert!(editor.hover("Geo‸metry($").contains("Geometry(metric"));
    assert!(editor.ask("completion", "g.‸per").to_string().contains("\"perturb\""));
}

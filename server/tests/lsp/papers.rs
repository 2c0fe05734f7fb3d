//! LaTeX files with `cadabra` environments, and their tags.

use serde_json::{Value, json};

use crate::client::{Editor, edited, eventually, short};

const PAPER: &str = r"\documentclass{article}
\begin{document}
With $x := y$ we find \cdb{sum.1} and \cdb{ex}.
\begin{cadabra}
   ex := (A + B) C.  # cdb (ex)
   distribute(ex);   # cdb (sum.1, ex)
\end{cadabra}
\end{document}
";

fn paper(options: Value) -> Editor {
    let mut editor = Editor::start(options);
    editor.open("paper.tex", PAPER);
    editor
}

fn renamed(editor: &mut Editor, marked: &str, name: &str) -> String {
    let mut params = editor.place(marked);
    params["newName"] = name.into();
    edited(PAPER, &editor.request("textDocument/rename", params)["changes"][&editor.uri])
}

#[test]
fn findings_and_results_are_at_the_papers_own_positions() {
    let mut editor = paper(json!({}));
    assert_eq!(editor.diagnostics(), [Value::Null; 0]);
    editor.evaluate();
    assert_eq!(editor.hints(), ["4: (A + B) C", "5: A C + B C"]);
    assert!(editor.hover("(e‸x);").contains("A C + B C"));
    assert_eq!(editor.ask("hover", "$‸x"), Value::Null);
    editor.replace("   distribute", "   S::Symetric.\n   distribute");
    let finding = editor.diagnostics().remove(0);
    assert_eq!(short(&finding["range"]), "5:6-14");
    let mut params = editor.document();
    params["range"] = finding["range"].clone();
    params["context"] = json!({"diagnostics": []});
    let fix =
        editor.request("textDocument/codeAction", params)[0]["edit"]["changes"][&editor.uri].take();
    assert_eq!(edited(&editor.text, &fix), editor.text.replace("Symetric", "Symmetric"));
}

#[test]
fn a_tag_is_a_name() {
    let mut editor = paper(json!({}));
    editor.evaluate();
    assert!(editor.hover("{su‸m.1}").contains("A C + B C"));
    assert!(editor.hover("{e‸x}").contains("(A + B) C"));
    assert_eq!(short(&editor.ask("definition", "{su‸m.1}")[0]["range"]), "5:28-33");
    let offered = editor.ask("completion", "{‸sum.1}");
    assert_eq!([&offered[0]["label"], &offered[1]["label"]], ["ex", "sum.1"]);
    assert_eq!(renamed(&mut editor, "{su‸m.1}", "total"), PAPER.replace("sum.1", "total"));
}

#[test]
fn a_tag_and_the_variable_that_it_is_named_after_are_renamed_apart() {
    let mut editor = paper(json!({}));
    assert_eq!(
        renamed(&mut editor, "{e‸x}", "start"),
        PAPER.replace("{ex}", "{start}").replace("cdb (ex)", "cdb (start, ex)")
    );
    let expected =
        PAPER.replace("ex :=", "v :=").replace("ex)", "v)").replace("cdb (v)", "cdb (ex, v)");
    assert_eq!(renamed(&mut editor, "e‸x :=", "v"), expected);
}

#[test]
fn an_unknown_tag_is_marked_in_the_prose() {
    let mut editor = paper(json!({}));
    editor.replace(r"\cdb{ex}", r"\cdb{xe}");
    assert_eq!(short(&editor.diagnostics()[0]["range"]), "2:43-45");
}

#[test]
fn a_file_without_code_is_left_alone() {
    let mut editor = Editor::start(json!({"evaluate": "onSave", "refreshTex": true}));
    editor.open("plain.tex", "\\begin{document}\nSee \\cdb{x}, $a := b$.\n\\end{document}\n");
    editor.save();
    for feature in ["codeLens", "documentSymbol", "foldingRange", "semanticTokens/full"] {
        assert_eq!(editor.ask_whole(feature), Value::Null, "{feature}");
    }
    assert_eq!(editor.ask("completion", "{‸x}"), Value::Null);
    assert!(!editor.path("plain.cdbtex").exists());
}

#[test]
fn a_save_refreshes_the_recorded_tags() {
    let mut editor = paper(json!({"evaluate": "onSave", "refreshTex": true}));
    editor.save();
    let recorded = || std::fs::read_to_string(editor.path("paper.cdbtex")).unwrap_or_default();
    eventually(|| recorded().contains("\\cdbtag{sum.1}{%\nA C{}+B C"));
}

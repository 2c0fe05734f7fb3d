//! Editors that declare little, and editors that are newer than the server.

use serde_json::{Value, json};

use crate::client::Editor;

fn declaring(capabilities: Value) -> Editor {
    let mut editor = Editor::spawn();
    let params = json!({"capabilities": capabilities, "trace": "compact"});
    editor.server = editor.request("initialize", params)["capabilities"].take();
    editor.notify("initialized", json!({}));
    editor.open("main.cdb", "A::Symetric.\nex := A_{m} + B_{n}.\ndistribute(ex)\n");
    editor
}

#[test]
fn a_client_gets_only_what_it_declared() {
    let mut editor = declaring(json!({}));
    assert_eq!(editor.server["renameProvider"], true);
    assert_eq!(editor.server["codeActionProvider"], Value::Null);
    assert!(editor.diagnostics().iter().all(|found| found["relatedInformation"].is_null()));
    let hover = editor.ask("hover", "dis‸tribute")["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    assert!(hover["value"].as_str().unwrap().starts_with("distribute(ex"), "{hover}");
    assert!(editor.ask("signatureHelp", "(‸ex)")["signatures"][0]["documentation"].is_string());
    for place in ["dis‸tribute", "+ ‸B"] {
        for item in editor.ask("completion", place).as_array().unwrap() {
            assert!(
                item["kind"].as_u64() <= Some(18) && !item["documentation"].is_object(),
                "{item}"
            );
        }
    }
}

#[test]
fn unknown_values_of_open_sets_are_taken() {
    let mut editor = declaring(json!({
        "general": {"positionEncodings": ["utf-7", "utf-8"]},
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}},
        "textDocument": {
            "hover": {"contentFormat": ["html", "markdown"]},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["proof"]}},
        },
    }));
    assert_eq!(editor.server["positionEncoding"], "utf-8");
    assert_eq!(editor.ask("hover", "dis‸tribute")["contents"]["kind"], "markdown");
}

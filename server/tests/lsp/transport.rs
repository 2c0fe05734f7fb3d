//! The protocol's edges, among them the faults of tower-lsp.

use serde_json::{Value, json};

use crate::client::{Editor, short};

#[test]
fn exit_ends_the_process_while_stdin_is_open() {
    let mut editor = Editor::with("");
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_code(), Some(0));
}

#[test]
fn exit_without_shutdown_is_a_failure() {
    let mut editor = Editor::with("");
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_code(), Some(1));
}

#[test]
fn a_disconnect_amid_requests_is_no_panic() {
    let mut editor = Editor::with(&"ex := A_{m} + B_{m};\n".repeat(200));
    for id in 100..150 {
        let params = editor.place("e‸x");
        editor.send(
            json!({"jsonrpc": "2.0", "id": id, "method": "textDocument/hover", "params": params}),
        );
    }
    editor.stdin = None;
    assert_eq!(editor.exit_code(), Some(1));
}

#[test]
fn cancelled_requests_are_answered() {
    let mut editor = Editor::with(&"ex := A_{m} + B_{m};\n".repeat(200));
    for id in 100..120 {
        let params = editor.place("e‸x");
        editor.send(
            json!({"jsonrpc": "2.0", "id": id, "method": "textDocument/hover", "params": params}),
        );
        editor.notify("$/cancelRequest", json!({"id": id}));
    }
    for id in 100..120 {
        let response = editor.response(id.into());
        assert!(
            response["error"]["code"] == -32800 || response["result"].is_object(),
            "{response}"
        );
    }
}

#[test]
fn a_late_reply_is_harmless() {
    let mut editor = Editor::with("ex := A;\n");
    let configuration = json!({"jsonrpc": "2.0", "method": "workspace/didChangeConfiguration", "params": {"settings": null}});
    editor.send(configuration);
    // Longer than the server waits for the settings that it asked for.
    std::thread::sleep(std::time::Duration::from_millis(2500));
    editor.wait("workspace/configuration", |_| true);
    editor.send(json!({"jsonrpc": "2.0", "id": 9999, "result": null}));
    assert!(editor.hover("e‸x").contains('A'));
}

#[test]
fn bad_messages_cost_only_themselves() {
    let mut editor = Editor::with("ex := A;\n");
    editor.send_body("{not json");
    assert_eq!(editor.response(Value::Null)["error"]["code"], -32700);
    editor.send_body("[1]");
    assert_eq!(editor.response(Value::Null)["error"]["code"], -32600);
    assert_eq!(editor.exchange("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(editor.exchange("$/unknown", json!({}))["error"]["code"], -32601);
    let elsewhere = json!({"textDocument": {"uri": "file:///closed.cdb"}, "position": {"line": 0, "character": 0}});
    assert_eq!(editor.request("textDocument/hover", elsewhere), Value::Null);
    assert!(editor.hover("e‸x").contains('A'));
}

#[test]
fn half_a_surrogate_pair_does_not_lose_the_edit() {
    let mut editor = Editor::with("");
    let changes = json!([{"text": "# HALF\nex := A_{m} + B_{n};\n"}]);
    let params =
        json!({"textDocument": {"uri": editor.uri, "version": 2}, "contentChanges": changes});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.send_body(&message.to_string().replace("HALF", r"\ud83d"));
    editor.version = 2;
    assert_eq!(editor.diagnostics()[0]["code"], "free-index-mismatch");
}

#[test]
fn a_burst_of_edits_is_applied_in_order() {
    let mut editor = Editor::with("ex := A;\n");
    for term in 0..300 {
        editor.replace(";", &format!(" + B{term};"));
    }
    let expected: String = (0..300).map(|term| format!("+B{term}")).collect();
    assert!(editor.hover("e‸x").replace([' ', '\n'], "").contains(&expected));
}

#[test]
fn positions_follow_the_agreed_encoding() {
    for (encoding, partner) in [("utf-8", "1:22-24"), ("utf-16", "1:18-19")] {
        let mut editor = Editor::spawn();
        editor.initialize(json!({}), encoding);
        assert_eq!(editor.server["positionEncoding"], encoding);
        editor.open("main.cdb", "# 😀 é\r\nex := 𝒜_{μ} + Γ_{ν};\r\n");
        assert!(editor.diagnostics().iter().any(|found| found["code"] == "free-index-mismatch"));
        editor.replace("+ Γ_{ν}", "+ Γ^{ν}");
        editor.replace("+ Γ^{ν}", "  Γ^{μ}");
        assert!(editor.diagnostics().iter().all(|found| found["severity"] != 1));
        assert_eq!(short(&editor.ask("documentHighlight", "_{‸μ}")[1]["range"]), partner);
        editor.evaluate();
        assert_eq!(editor.hints().len(), 1);
    }
}

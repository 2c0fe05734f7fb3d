//! When a file runs, and how a run ends: interruption, crashes and scripts that misbehave.

use serde_json::{Value, json};

use crate::client::{Editor, eventually};

const LEAVES_A_MARK: &str = "open('ran', 'w').close()\nex := A + A;\n";
const ENDLESS: &str = "ex := A + A;\nwhile True:\n    pass\n";

#[test]
fn only_evaluation_runs_the_file() {
    let mut editor = Editor::start(json!({}));
    editor.write("cdbls.toml", "evaluate = \"onSave\"\n");
    editor.open("main.cdb", LEAVES_A_MARK);
    editor.replace("A + A", "B + B");
    editor.save();
    editor.hover("e‸x");
    editor.ask("completion", "e‸x");
    // A run of this file would have begun before that of the next, and is no longer.
    editor.open("other.cdb", "ex := C;\n");
    editor.evaluate();
    assert!(!editor.path("ran").exists());
    editor.open("main.cdb", LEAVES_A_MARK);
    editor.evaluate();
    assert!(editor.path("ran").exists());
}

#[test]
fn on_save_runs_at_a_save() {
    let mut editor = Editor::start(json!({"evaluate": "onSave"}));
    editor.open("main.cdb", "ex := A + A;\n");
    editor.save();
    editor.run_end();
    assert_eq!(editor.hints(), ["0: 2 A"]);
}

#[test]
fn on_type_runs_at_an_edit() {
    let mut editor = Editor::start(json!({"evaluate": "onType"}));
    editor.open("main.cdb", "ex := A + A;\n");
    editor.replace("A;", "A + A;");
    editor.run_end();
    assert_eq!(editor.hints(), ["0: 3 A"]);
}

#[test]
fn the_configuration_section_overrides_the_options() {
    let mut editor = Editor::start(json!({"evaluate": "onSave"}));
    editor.open("main.cdb", ENDLESS);
    editor.save();
    editor.streamed("2 A");
    editor.configuration = json!({"evaluate": "off"});
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    editor.status("interrupted");
    assert!(editor.command("cdbls.evaluate")["error"]["message"].as_str().unwrap().contains("off"));
    assert_eq!(editor.ask_whole("codeLens"), json!([]));
}

#[test]
fn a_bad_setting_is_named() {
    let mut editor = Editor::with("");
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"cdbls": {"evaluate": "always"}}}),
    );
    assert!(
        editor.wait("window/showMessage", |_| true)["message"]
            .as_str()
            .unwrap()
            .contains("cdbls.evaluate")
    );
}

#[test]
fn a_missing_interpreter_is_a_diagnostic() {
    let mut editor = Editor::start(json!({"python": "no-such-python"}));
    editor.open("main.cdb", "ex := A;\n");
    editor.command("cdbls.evaluate");
    let message = editor.run_error()["message"].to_string();
    assert!(
        message.contains("the setting cdbls.python: no-such-python")
            && !message.contains("CDBLS_PYTHON"),
        "{message}"
    );
}

#[test]
fn an_interrupt_stops_python_rust_and_sympy() {
    let product = (0..12).map(|n| format!("(a{n} + b{n} + c{n})")).collect::<Vec<_>>().join(" ");
    let in_rust = format!("big := {product}.\nwhile True:\n    distribute(big.copy())\n");
    let in_sympy = "sympy.factorint((2**521 - 1) * (2**607 - 1))\n";
    for work in ["while True:\n    pass\n", &in_rust, in_sympy, "import time\ntime.sleep(1000)\n"] {
        let mut editor = Editor::with(&format!("ex := A + A;\n{work}last := B;\n"));
        editor.command("cdbls.evaluate");
        editor.wait("cdbls/results", |results| results["running"]["startLine"].as_u64() > Some(0));
        assert_eq!(editor.ask_whole("codeLens")[0]["command"]["command"], "cdbls.interrupt");
        editor.command("cdbls.interrupt");
        editor.status("interrupted");
        let hints = editor.hints();
        assert!(hints[0] == "0: 2 A" && !hints.last().unwrap().ends_with('B'), "{hints:?}");
    }
}

#[test]
fn a_newer_save_replaces_the_run() {
    let mut editor = Editor::start(json!({"evaluate": "onSave"}));
    editor.open("main.cdb", ENDLESS);
    editor.save();
    editor.streamed("2 A");
    editor.replace("while True:\n    pass", "other := B;");
    editor.save();
    assert_eq!(editor.run_end()["status"], "finished");
    assert_eq!(editor.hints(), ["0: 2 A", "1: B"]);
}

#[test]
fn progress_is_reported_and_can_be_cancelled() {
    let mut editor = Editor::with(ENDLESS);
    editor.command("cdbls.evaluate");
    let begin = editor.wait("$/progress", |_| true);
    assert_eq!(begin["value"]["title"], "Evaluating main.cdb");
    editor.wait("$/progress", |report| {
        report["value"]["message"].as_str().unwrap().starts_with("line")
    });
    editor.notify("window/workDoneProgress/cancel", json!({"token": begin["token"]}));
    let end = editor.wait("$/progress", |report| report["value"]["kind"] == "end");
    assert!(end["value"]["message"].as_str().unwrap().starts_with("interrupted"));
}

#[test]
fn a_killed_worker_costs_one_run() {
    let kill = "import time\nos.kill(os.getppid(), 9)\ntime.sleep(1000)\n";
    let mut editor = Editor::with(&format!("ex := A + A;\n{kill}"));
    editor.command("cdbls.evaluate");
    assert!(editor.run_error()["message"].as_str().unwrap().contains("worker"));
    editor.replace(kill, "");
    assert_eq!(editor.evaluate()["status"], "finished");
    assert_eq!(editor.hints(), ["0: 2 A"]);
}

#[test]
fn scripts_that_misbehave_cannot_hang_the_server() {
    let mut editor = Editor::with("ex := A + A;\npass\n");
    let mut previous = "pass";
    for (script, status) in [
        ("sys.stdin.read()", "finished"),
        ("input()", "failed"),
        ("os.write(1, b'Content-Length: 5\\r\\n\\r\\n\\xff')", "finished"),
        (
            "import subprocess\nsubprocess.run([sys.executable, '-c', 'print(1); open(0).read()'])",
            "finished",
        ),
        (
            "import subprocess\nsubprocess.Popen([sys.executable, '-c', 'import time; time.sleep(1000)'])",
            "finished",
        ),
        ("for n in range(20000): print('x' * 1000)", "failed"),
        ("sys.exit(0)", "finished"),
        ("sys.exit(3)", "failed"),
        ("os._exit(4)", "failed"),
        ("os.kill(os.getpid(), 9)", "failed"),
    ] {
        editor.replace(previous, script);
        assert_eq!(editor.evaluate()["status"], status, "{script}");
        assert!(editor.hover("e‸x").contains("2 A"), "{script}");
        previous = script;
    }
}

#[test]
fn a_script_that_ignores_the_interrupt_is_stopped() {
    let stubborn = "import time\nwhile True:\n  try:\n    print('up')\n    time.sleep(9)\n  except BaseException: pass\n";
    let mut editor = Editor::with(stubborn);
    editor.command("cdbls.evaluate");
    editor.streamed("up");
    editor.command("cdbls.interrupt");
    assert_eq!(editor.status("interrupted")["running"], Value::Null);
}

/// Each process holds a connection to the test, which closes when the process ends.
#[test]
fn no_process_outlives_the_server() {
    let endings: [fn(&mut Editor); 3] = [
        |editor| editor.notify("exit", Value::Null),
        |editor| editor.stdin = None,
        |editor| editor.process.kill().unwrap(),
    ];
    for end in endings {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let hold = format!(
            "import socket, time\nheld = socket.create_connection(('127.0.0.1', {port}))\ntime.sleep(1000)\n"
        );
        let mut editor = Editor::with(&format!(
            "import subprocess\nsubprocess.Popen([sys.executable, 'hold.py'])\n{hold}"
        ));
        editor.write("hold.py", &hold);
        editor.command("cdbls.evaluate");
        listener.set_nonblocking(true).unwrap();
        let mut held = Vec::new();
        eventually(|| {
            held.extend(listener.accept().map(|(connection, _)| connection));
            held.len() == 2
        });
        end(&mut editor);
        for connection in held {
            connection.set_nonblocking(true).unwrap();
            eventually(|| {
                !connection
                    .peek(&mut [0])
                    .is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock)
            });
        }
    }
}

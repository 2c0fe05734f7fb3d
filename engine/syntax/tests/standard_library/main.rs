//! Lowering leaves the meaning of Python as it is, traced or not. Python's own library is the
//! proof.
//!
//! The interpreter is `CDBLS_PYTHON`, or else `python3`. `compare.py` does Python's side.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use cdbls_syntax::lower::{Options, lower};
use serde_json::json;

#[test]
fn the_tests_of_pythons_grammar_keep_their_meaning() {
    compare("sample");
}

#[test]
#[ignore = "takes minutes"]
fn every_file_keeps_its_meaning() {
    compare("all");
}

/// Lowers each text that the script sends, as a line of JSON, and sends back both results.
fn compare(selection: &str) {
    let default = if cfg!(windows) { "python" } else { "python3" };
    let mut python = Command::new(std::env::var("CDBLS_PYTHON").unwrap_or(default.into()))
        .args([
            "-I",
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/standard_library/compare.py"),
            selection,
        ])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut replies = python.stdin.take().unwrap();
    let mut count = 0;
    for line in BufReader::new(python.stdout.take().unwrap()).lines() {
        let text: String = serde_json::from_str(&line.unwrap()).unwrap();
        let lowered = [false, true].map(|trace| {
            lower(&text, Options { trace }).unwrap_or_else(|error| format!("! {error:?}"))
        });
        replies.write_all(format!("{}\n", json!(lowered)).as_bytes()).unwrap();
        count += 1;
    }
    assert!(python.wait().unwrap().success(), "see what compare.py has printed");
    assert!(count > 3);
}

//! Seeded tests on the examples.

use serde_json::{Value, json};

use crate::client::Editor;

const DERIVATION: &str = include_str!("derivation.cdb");

fn examples() -> Vec<String> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cdb"));
    paths.sort();
    paths
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .chain([DERIVATION.to_owned()])
        .collect()
}

#[test]
fn every_prefix_of_an_example_lints_and_answers_hover_and_completion() {
    examples().iter().for_each(|example| type_out(example, &["hover", "completion"], &[]));
}

#[test]
fn every_prefix_of_a_file_answers_the_other_requests() {
    let at_cursor = ["signatureHelp", "definition", "documentHighlight"];
    type_out(DERIVATION, &at_cursor, &["documentSymbol", "foldingRange", "semanticTokens/full"]);
}

/// Makes the requests after each character. One that is answered with an error fails the test.
fn type_out(text: &str, at_cursor: &[&str], for_whole_file: &[&str]) {
    let mut editor = Editor::with("");
    for character in text.chars() {
        let end = editor.text.len();
        editor.splice(end..end, &character.to_string());
        assert!(editor.diagnostics().iter().all(|found| found["code"] != "bug"), "{}", editor.text);
        let place = json!({"textDocument": {"uri": editor.uri}, "position": editor.position(editor.text.len())});
        for feature in at_cursor {
            editor.request(&format!("textDocument/{feature}"), place.clone());
        }
        for feature in for_whole_file {
            editor.ask_whole(feature);
        }
    }
}

#[test]
fn incremental_results_equal_those_of_a_cold_run() {
    let mut random = fastrand::Rng::with_seed(5);
    for example in examples() {
        let mut warm = Editor::with(&example);
        warm.evaluate();
        for _ in 0..3 {
            edit_at_random(&mut warm, &mut random);
            let incremental = outcome(&mut warm);
            assert_eq!(incremental, outcome(&mut Editor::with(&warm.text)), "{}", warm.text);
            if incremental[0] == "failed" {
                warm.splice(0..warm.text.len(), &example);
            }
        }
    }
}

fn edit_at_random(editor: &mut Editor, random: &mut fastrand::Rng) {
    let text = editor.text.clone();
    let mut start = 0;
    let lines = text.split_inclusive('\n').map(|line| {
        start += line.len();
        start - line.len()..start
    });
    let code: Vec<_> = lines
        .filter(|line| {
            text[line.clone()].contains(['(', ':']) && !text[line.clone()].starts_with('#')
        })
        .collect();
    let line = random.choice(&code).unwrap().clone();
    let old = &text[line.clone()];
    let new = match random.u8(..7) {
        0 => String::new(),
        1 => format!("{old}{old}"),
        2 => format!("# note\n{old}"),
        3 => format!("{}{old}", &text[random.choice(&code).unwrap().clone()]),
        4 if old.contains("AntiSymmetric") => old.replace("AntiSymmetric", "Symmetric"),
        4 => old.replace("Symmetric", "AntiSymmetric").replace("::Metric", "::AntiSymmetric"),
        5 => old.replacen(" + ", " - ", 1),
        _ => old.replacen(":= ", ":= 2 ", 1),
    };
    editor.splice(line, &new);
}

/// The status, then each result's line, kind, staleness and whole text.
fn outcome(editor: &mut Editor) -> Vec<Value> {
    let results = editor.evaluate();
    let describe = |result: &Value| {
        let whole = editor.request(
            "cdbls/resultText",
            json!({"uri": editor.uri, "id": result["id"], "format": "input"}),
        );
        json!([result["endLine"], result["kind"], result["stale"], whole])
    };
    // A run that fails leaves the earlier results below it in view.
    let is_its_own = |result: &&Value| results["status"] != "failed" || result["stale"] == false;
    let own = results["results"].as_array().unwrap().iter().filter(is_its_own);
    [results["status"].clone()].into_iter().chain(own.map(describe)).collect()
}

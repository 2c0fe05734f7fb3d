//! What holds for every rule.

use std::path::Path;

use super::{Rule, reference, rules};
use crate::testing::source;
use crate::{Linter, Settings, Severity};

/// An example may name its file in its first line.
fn path(example: &str) -> Option<&Path> {
    Some(Path::new(example.strip_prefix("# In a file called ")?.split_once(':')?.0))
}

#[test]
fn each_wrong_example_is_reported_and_each_right_one_is_clean() {
    let mut failures = Vec::new();
    for Rule { code, wrong, right, .. } in rules() {
        let [wrong, right] = [wrong, right].map(|lines| lines.join("\n"));
        let [wrong, right] = [wrong, right]
            .map(|text| Linter::new(path(&text), &Settings::default()).check(&source(&text), None));
        if wrong.iter().all(|found| found.code != *code) || !right.is_empty() {
            failures.push((code, wrong, right));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn fixes_settle_and_leave_a_file_that_parses() {
    for rule in rules() {
        let settings = Settings::default();
        let fixed = Linter::new(None, &settings).fix_all(&source(&rule.wrong.join("\n")), true);
        assert!(
            fixed.remaining.iter().all(|found| found.fix.is_none()),
            "{} does not settle",
            rule.code
        );
        let has_error = fixed.remaining.iter().any(|found| found.severity == Severity::Error);
        assert!(fixed.count == 0 || !has_error, "{} leaves {}", rule.code, fixed.text);
    }
}

#[test]
fn codes_are_in_order() {
    assert!(rules().is_sorted_by(|first, second| first.code < second.code));
}

#[test]
fn the_manual_is_up_to_date() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/rules.md"))
        .unwrap();
    assert!(
        page.replace("\r\n", "\n") == reference(),
        "run `cargo run -- explain --all > docs/rules.md`"
    );
}

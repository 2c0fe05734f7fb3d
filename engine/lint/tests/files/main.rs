//! Properties that hold for whole files: the examples, and the scripts in the manual of the rules.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use cdbls_lint::{Memo, Settings, Severity, check, check_again, fix_all, rules};
use cdbls_syntax::statements::{self, Kind};

/// Has each form of statement that is easily taken for another.
const AWKWARD: &str = include_str!("awkward.cdb");

fn examples() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: BTreeSet<_> =
        paths.filter(|path| path.extension().is_some_and(|found| found == "cdb")).collect();
    assert!(!paths.is_empty());
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn the_examples_have_no_findings() {
    for text in examples() {
        assert_eq!(check(&text, None, &Settings::default()), []);
    }
}

#[test]
fn every_prefix_of_an_example_lints() {
    for text in examples().iter().map(String::as_str).chain([AWKWARD]) {
        let mut memo = Memo::default();
        for prefix in text.char_indices().map(|(end, _)| &text[..end]) {
            let diagnostics = check(prefix, None, &Settings::default());
            assert_eq!(
                check_again(prefix, None, &Settings::default(), &mut memo),
                diagnostics,
                "{prefix}"
            );
            // Only the statement that is being typed can be wrong.
            let typed = statements::parse(prefix)
                .statements
                .iter()
                .rev()
                .nth(1)
                .map_or(0, |last| last.span.start);
            for found in diagnostics {
                assert!(prefix.get(found.span.clone()).is_some(), "{found:?} in {prefix}");
                assert!(
                    found.severity != Severity::Error || found.span.start >= typed,
                    "{found:?} in {prefix}"
                );
            }
        }
    }
}

#[test]
fn safe_fixes_leave_a_file_that_cadabra_reads_alike() {
    let fixed = fix_all(AWKWARD, None, &Settings::default(), false);
    assert!(fixed.count > 0);
    assert!(
        fixed.remaining.iter().all(|found| found.severity != Severity::Error),
        "{:?}",
        fixed.remaining
    );
    assert!(fixed.remaining.iter().all(|found| found.fix.as_ref().is_none_or(|fix| !fix.is_safe)));
    assert_eq!(
        statements::parse(&fixed.text).statements.len(),
        statements::parse(AWKWARD).statements.len()
    );
}

#[test]
fn a_fault_is_placed_within_a_very_long_line() {
    let text = format!("s := {}v_{{b}}.", "2 u_{a c} w_{c} + ".repeat(20_000));
    let found = check(&text, None, &Settings::default());
    assert_eq!(found.iter().map(|found| &text[found.span.clone()]).collect::<Vec<_>>(), ["v_{b}"]);
}

#[test]
fn pest_and_tree_sitter_agree_on_statements() {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_cdb::LANGUAGE.into()).unwrap();
    let manual =
        rules().iter().filter(|rule| !rule.is_about_latex()).map(|rule| rule.right.join("\n"));
    for text in
        examples().into_iter().chain(manual).chain([AWKWARD.into(), AWKWARD.replace('\n', "\r\n")])
    {
        let tree = parser.parse(&text, None).unwrap();
        assert!(!tree.root_node().has_error(), "{text}");
        let mut theirs = BTreeSet::new();
        collect(tree.root_node(), &mut theirs);
        assert_eq!(spans(&text), theirs, "{text}");
    }
}

/// The kind, start and end of each statement that opens no block, and of each `$...$`.
fn spans(text: &str) -> BTreeSet<(&'static str, usize, usize)> {
    let mut spans = BTreeSet::new();
    for statement in statements::parse(text).statements {
        let code = &text[statement.span.clone()];
        spans.extend(
            statement.inline_maths.iter().map(|maths| ("inline", maths.start - 1, maths.end + 1)),
        );
        let (kind, length) = match statement.kind {
            Kind::Definition { .. } => ("definition", code.len()),
            Kind::Declaration { .. } => ("declaration", code.len()),
            Kind::Python { .. } if code == ";" => ("python", 1),
            Kind::Python { .. } if !code.ends_with(':') => {
                ("python", code.trim_end_matches([';', ' ']).len())
            }
            _ => continue,
        };
        spans.insert((kind, statement.span.start, statement.span.start + length));
    }
    spans
}

fn collect(node: tree_sitter::Node, spans: &mut BTreeSet<(&'static str, usize, usize)>) {
    let children: Vec<_> = node.named_children(&mut node.walk()).collect();
    let kind = match node.kind() {
        "maths_assignment" | "maths_function" => Some("definition"),
        "declaration" => Some("declaration"),
        "inline_maths" => Some("inline"),
        kind if kind.ends_with("_statement")
            && children.iter().all(|child| child.kind() != "block") =>
        {
            Some("python")
        }
        _ => None,
    };
    spans.extend(kind.map(|kind| (kind, node.start_byte(), node.end_byte())));
    children.into_iter().for_each(|child| collect(child, spans));
}

//! Runs the files of `test/corpus` and `test/highlight`, as `tree-sitter test` does, without that
//! tool.

use std::fs;
use std::path::Path;

use tree_sitter::{Language, Parser, Point, Query, QueryCursor, StreamingIterator, Tree};

#[test]
fn corpus_cases_have_their_trees() {
    let header_rule = "=".repeat(80);
    let tree_rule = "-".repeat(80);
    for text in files_in("test/corpus") {
        let sections: Vec<&str> = text.split(&header_rule).skip(1).collect();
        assert!(!sections.is_empty());
        for case in sections.chunks(2) {
            let (source, expected) = case[1].split_once(&tree_rule).expect("a case has a tree");
            let actual = parse(source).root_node().to_sexp();
            assert_eq!(shape(&actual), shape(expected), "{}", case[0].trim());
        }
    }
}

#[test]
fn highlights_are_those_that_the_comments_point_at() {
    let query = Query::new(&language(), include_str!("../queries/cdb/highlights.scm")).unwrap();
    for source in files_in("test/highlight") {
        let tree = parse(&source);
        let expectations = expected_highlights(&source);
        assert!(!expectations.is_empty());
        for (place, expected) in expectations {
            assert_eq!(highlight_at(&query, &tree, &source, place), Some(expected), "at {place}");
        }
    }
}

#[test]
fn queries_fit_the_grammar() {
    for text in files_in("queries/cdb") {
        assert!(Query::new(&language(), &text).unwrap().pattern_count() > 0);
    }
}

#[test]
fn windows_line_ends_and_a_byte_order_mark_change_nothing() {
    for source in files_in("test/highlight") {
        let from_windows = format!("\u{feff}{}", source.replace('\n', "\r\n"));
        assert_eq!(
            parse(&from_windows).root_node().to_sexp(),
            parse(&source).root_node().to_sexp()
        );
    }
}

#[test]
fn a_half_typed_line_does_not_swallow_the_rest_of_the_file() {
    for half_typed in
        ["substitute(ex, ", "x = ", "A::", "{a,b}::Indices(", "def f(", "if x", "y := @(."]
    {
        let tree =
            parse(&format!("a := x.\n{half_typed}\n\nb := B_{{m}} + C_{{m}}.\nf(b)\nc := y.\n"));
        let last = tree.root_node().child(tree.root_node().child_count() - 1).unwrap();
        assert_eq!(
            (last.kind(), last.start_position().row),
            ("maths_assignment", 5),
            "{half_typed}"
        );
    }
}

fn language() -> Language {
    tree_sitter_cdb::LANGUAGE.into()
}

fn parse(source: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&language()).unwrap();
    parser.parse(source, None).unwrap()
}

fn files_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries
        .map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap().replace("\r\n", "\n"))
        .collect()
}

/// The words of an S-expression, without field names.
fn shape(tree: &str) -> Vec<&str> {
    tree.split_whitespace().filter(|word| !word.ends_with(':')).collect()
}

/// `# ^ name` points at the code above the caret, and `# <- name` at the code above the `#`.
fn expected_highlights(source: &str) -> Vec<(Point, &str)> {
    let mut expectations = Vec::new();
    let mut code_row = 0;
    for (row, line) in source.lines().enumerate() {
        if !line.trim_start().starts_with('#') {
            code_row = row;
            continue;
        }
        let column = line.find('^').or(line.find('#')).unwrap();
        expectations.push((Point::new(code_row, column), line.split_whitespace().last().unwrap()));
    }
    expectations
}

/// The capture of the innermost node, from the last pattern that matches it.
fn highlight_at<'q>(query: &'q Query, tree: &Tree, source: &str, place: Point) -> Option<&'q str> {
    let mut cursor = QueryCursor::new();
    let mut matches = cursor.matches(query, tree.root_node(), source.as_bytes());
    let mut found = Vec::new();
    while let Some(each) = matches.next() {
        for capture in each.captures() {
            let node = capture.node;
            if (node.start_position()..node.end_position()).contains(&place) {
                found.push((
                    usize::MAX - node.byte_range().len(),
                    each.pattern_index,
                    capture.index,
                ));
            }
        }
    }
    found.into_iter().max().map(|(_, _, capture)| query.capture_names()[capture as usize])
}

//! Folding and selection ranges, from the tree-sitter tree.

use lsp_types::{FoldingRange, FoldingRangeKind, Position, SelectionRange};
use tree_sitter::Node;

use crate::lsp::snapshot::Snapshot;

const FOLDED: &[&str] = &[
    "argument_list",
    "case_clause",
    "class_definition",
    "converge_statement",
    "declaration",
    "dictionary",
    "elif_clause",
    "else_clause",
    "except_clause",
    "finally_clause",
    "for_statement",
    "function_definition",
    "if_statement",
    "inline_maths",
    "list",
    "match_statement",
    "maths_assignment",
    "maths_function",
    "string",
    "try_statement",
    "while_statement",
    "with_statement",
];
/// The answer nests once for each range, and editors limit the depth of JSON.
const MOST_SELECTIONS: usize = 60;

pub fn folds(snapshot: &Snapshot) -> Vec<FoldingRange> {
    let Some(tree) = snapshot.tree() else { return Vec::new() };
    let text = &snapshot.text;
    let mut folds: Vec<FoldingRange> = Vec::new();
    let mut pending = vec![tree.root_node()];
    while let Some(node) = pending.pop() {
        let span = node.start_byte()
            ..node.start_byte() + snapshot.slice(&node.byte_range()).trim_end().len();
        let (start_line, end_line) =
            (text.line_of(span.start) as u32, text.line_of(span.end) as u32);
        let fold = FoldingRange { start_line, end_line, ..FoldingRange::default() };
        if node.kind() == "comment" && snapshot.line_before(span.start).trim().is_empty() {
            match folds
                .last_mut()
                .filter(|last| last.kind.is_some() && last.end_line + 1 == start_line)
            {
                Some(comments) => comments.end_line = end_line,
                None => folds.push(FoldingRange { kind: Some(FoldingRangeKind::Comment), ..fold }),
            }
        } else if start_line < end_line {
            if FOLDED.contains(&node.kind())
                && folds.last().is_none_or(|last| last.start_line != start_line)
            {
                folds.push(fold);
            }
            let children: Vec<_> = node.named_children(&mut node.walk()).collect();
            pending.extend(children.into_iter().rev());
        }
    }
    folds.retain(|fold| fold.start_line < fold.end_line);
    folds
}

pub fn selections(snapshot: &Snapshot, positions: &[Position]) -> Vec<SelectionRange> {
    let selection = |&position: &Position| {
        let offset = snapshot.text.offset(position);
        let innermost = snapshot
            .tree()
            .and_then(|tree| tree.root_node().descendant_for_byte_range(offset, offset));
        let around = std::iter::successors(innermost, Node::parent).map(|node| node.byte_range());
        let mut spans: Vec<_> = around
            .filter(|span| span.start <= offset && offset <= span.end)
            .take(MOST_SELECTIONS)
            .collect();
        spans.push(0..snapshot.source.len());
        spans.dedup();
        spans.iter().rev().fold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: snapshot.text.range(span), parent: parent.map(Box::new) })
        })
    };
    positions.iter().filter_map(selection).collect()
}

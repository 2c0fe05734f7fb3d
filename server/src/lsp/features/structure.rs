//! Folding and selection ranges, from the tree-sitter tree.

use lsp_types::{FoldingRange, FoldingRangeKind, Position, SelectionRange};
use tree_sitter::Node;

use crate::lsp::session::View;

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

pub fn folds(view: &View) -> Vec<FoldingRange> {
    let snapshot = &view.snapshot;
    let Some(tree) = snapshot.tree() else { return Vec::new() };
    let mut folds: Vec<FoldingRange> = Vec::new();
    let mut pending = vec![tree.root_node()];
    while let Some(node) = pending.pop() {
        let span = node.start_byte()
            ..node.start_byte() + snapshot.slice(&node.byte_range()).trim_end().len();
        let is_root = node == tree.root_node();
        if !is_root && !view.shows(&span) {
            continue;
        }
        let range = snapshot.range(&span);
        let start_line = range.start.line;
        let end_line = range.end.line;
        let fold = FoldingRange { start_line, end_line, ..FoldingRange::default() };
        if node.kind() == "comment" && snapshot.line_before(span.start).trim().is_empty() {
            match folds
                .last_mut()
                .filter(|last| last.kind.is_some() && last.end_line + 1 == start_line)
            {
                Some(comments) => comments.end_line = end_line,
                None => folds.push(FoldingRange { kind: Some(FoldingRangeKind::Comment), ..fold }),
            }
        } else if is_root || start_line < end_line {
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

pub fn selections(view: &View, positions: &[Position]) -> Vec<SelectionRange> {
    let snapshot = &view.snapshot;
    let whole =
        snapshot.cell(&view.uri).map_or(0..snapshot.script().len(), |cell| cell.span.clone());
    let selection = |&position: &Position| {
        let offset = view.offset(position)?;
        let innermost = snapshot
            .tree()
            .and_then(|tree| tree.root_node().descendant_for_byte_range(offset, offset));
        let around = std::iter::successors(innermost, Node::parent).map(|node| node.byte_range());
        let mut spans: Vec<_> = around
            .filter(|span| span.start <= offset && offset <= span.end)
            .take(MOST_SELECTIONS)
            .collect();
        spans.retain(|span| whole.start <= span.start && span.end <= whole.end);
        spans.push(whole.clone());
        spans.dedup();
        spans.iter().rev().fold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: snapshot.range(span), parent: parent.map(Box::new) })
        })
    };
    positions.iter().filter_map(selection).collect()
}

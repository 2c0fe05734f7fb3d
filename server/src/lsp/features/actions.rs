//! Code actions: the linter's fixes, one at a time or all at once, and comments that silence a finding.

use std::collections::HashMap;

use cdbls_lint::{Edit, Severity};
use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, Range, TextEdit, WorkspaceEdit};

use crate::lsp::diagnostics;
use crate::lsp::snapshot::Snapshot;

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.cdbls");
/// Bounds the answer when a whole file is selected.
const MOST_FINDINGS: usize = 100;

pub fn within(
    snapshot: &Snapshot,
    range: Range,
    only: Option<Vec<CodeActionKind>>,
) -> Vec<CodeActionOrCommand> {
    let is_wanted = |kind: &CodeActionKind| {
        only.as_ref()
            .is_none_or(|only| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str())))
    };
    let mut actions = Vec::new();
    if is_wanted(&CodeActionKind::QUICKFIX) {
        actions = quick_fixes(snapshot, range);
    }
    // Editors ask at every move of the cursor, and fixing everything takes several passes of the linter.
    if is_wanted(&FIX_ALL) && (only.is_some() || !actions.is_empty()) {
        actions.extend(fix_all(snapshot));
    }
    actions.into_iter().map(CodeActionOrCommand::from).collect()
}

/// For the findings on the lines of `range`: fixes first, then suppressions.
fn quick_fixes(snapshot: &Snapshot, range: Range) -> Vec<CodeAction> {
    let line = |number: u32| snapshot.text.line_span(number as usize);
    let (start, end) = (line(range.start.line).start, line(range.end.line).end);
    let findings = snapshot.findings().iter();
    let (mut fixes, mut suppressions) = (Vec::new(), Vec::new());
    for finding in findings
        .filter(|found| found.span.start <= end && start <= found.span.end)
        .take(MOST_FINDINGS)
    {
        let quick_fix = |title: String, edits: &[Edit]| {
            let edits = edits.iter().map(|edit| snapshot.edit(&edit.span, &edit.text)).collect();
            let diagnostics = Some(vec![diagnostics::of_finding(snapshot, finding)]);
            CodeAction { diagnostics, ..action(snapshot, title, CodeActionKind::QUICKFIX, edits) }
        };
        if let Some(fix) = &finding.fix {
            fixes.push(CodeAction {
                is_preferred: Some(fix.is_safe),
                ..quick_fix(fix.title.clone(), &fix.edits)
            });
        }
        if finding.severity != Severity::Error {
            let comment = cdbls_lint::suppression_edit(&snapshot.source, snapshot.file(), finding);
            suppressions.push(quick_fix(format!("Ignore {} here", finding.code), &[comment]));
        }
    }
    suppressions.dedup_by(|one, other| one.edit == other.edit);
    fixes.into_iter().chain(suppressions).collect()
}

fn fix_all(snapshot: &Snapshot) -> Option<CodeAction> {
    snapshot
        .findings()
        .iter()
        .find(|finding| finding.fix.as_ref().is_some_and(|fix| fix.is_safe))?;
    let fixed = cdbls_lint::fix_all(
        &snapshot.source,
        snapshot.path.as_deref(),
        &snapshot.lint_settings().0,
        false,
    );
    let edit = snapshot.edit(&(0..snapshot.source.len()), &fixed.text);
    Some(action(snapshot, "Apply all safe fixes".to_owned(), FIX_ALL, vec![edit]))
}

fn action(
    snapshot: &Snapshot,
    title: String,
    kind: CodeActionKind,
    edits: Vec<TextEdit>,
) -> CodeAction {
    let edit = WorkspaceEdit::new(HashMap::from([(snapshot.uri.clone(), edits)]));
    CodeAction { title, kind: Some(kind), edit: Some(edit), ..CodeAction::default() }
}

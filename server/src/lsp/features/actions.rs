//! Code actions: the linter's fixes, one at a time or all at once, and comments that silence a
//! finding.

use std::collections::HashMap;

use cdbls_lint::{Edit, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, Range, TextEdit, Url, WorkspaceEdit,
};

use crate::lsp::diagnostics;
use crate::lsp::session::View;
use crate::lsp::snapshot::Snapshot;

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.cdbls");
/// Bounds the answer when a whole file is selected.
const MOST_FINDINGS: usize = 100;

pub fn within(
    view: &View,
    range: Range,
    only: Option<Vec<CodeActionKind>>,
) -> Vec<CodeActionOrCommand> {
    let is_wanted = |kind: &CodeActionKind| {
        only.as_ref()
            .is_none_or(|only| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str())))
    };
    let mut actions = Vec::new();
    if is_wanted(&CodeActionKind::QUICKFIX) {
        actions = quick_fixes(view, range);
    }
    // Editors ask at every move of the cursor, and fixing everything takes several passes of the
    // linter.
    if is_wanted(&FIX_ALL) && (only.is_some() || !actions.is_empty()) {
        actions.extend(fix_all(&view.snapshot));
    }
    actions.into_iter().map(CodeActionOrCommand::from).collect()
}

/// For the findings on the lines of `range`: fixes first, then suppressions.
fn quick_fixes(view: &View, range: Range) -> Vec<CodeAction> {
    let snapshot = &view.snapshot;
    let near = snapshot.span(&view.uri, range);
    let start = snapshot.line_span(snapshot.line_of(near.start)).start;
    let end = snapshot.line_span(snapshot.line_of(near.end)).end;
    let is_near = |finding: &&cdbls_lint::Diagnostic| {
        let span = &finding.span;
        finding.in_prose.is_none()
            && span.start <= end
            && start <= span.end
            && view.shows(span)
            && {
                let own = snapshot.range(span);
                own.start.line <= range.end.line && range.start.line <= own.end.line
            }
    };
    let mut fixes = Vec::new();
    let mut suppressions = Vec::new();
    for finding in snapshot.findings().iter().filter(is_near).take(MOST_FINDINGS) {
        let quick_fix = |title: String, edits: &[Edit]| {
            let diagnostics = Some(vec![diagnostics::of_finding(snapshot, finding)]);
            let edit = |edit: &Edit| {
                Some((
                    snapshot.uri_at(edit.span.start).clone(),
                    snapshot.edit(&edit.span, &edit.text)?,
                ))
            };
            let edits = edits.iter().map(edit).collect::<Option<_>>()?;
            Some(CodeAction { diagnostics, ..action(title, CodeActionKind::QUICKFIX, edits) })
        };
        if let Some(fix) = &finding.fix {
            let action = quick_fix(fix.title.clone(), &fix.edits);
            fixes.extend(
                action.map(|action| CodeAction { is_preferred: Some(fix.is_safe), ..action }),
            );
        }
        if finding.severity != Severity::Error {
            let comment = cdbls_lint::suppression_edit(snapshot.script(), snapshot.file(), finding);
            suppressions.extend(quick_fix(format!("Ignore {} here", finding.code), &[comment]));
        }
    }
    suppressions.dedup_by(|one, other| one.edit == other.edit);
    fixes.into_iter().chain(suppressions).collect()
}

/// It replaces the whole text, so a notebook's cells have only their single fixes.
fn fix_all(snapshot: &Snapshot) -> Option<CodeAction> {
    let has_fix =
        |finding: &cdbls_lint::Diagnostic| finding.fix.as_ref().is_some_and(|fix| fix.is_safe);
    if snapshot.contents.notebook.is_some() || !snapshot.findings().iter().any(has_fix) {
        return None;
    }
    let fixed = snapshot.lint(|linter| linter.fix_all(&snapshot.source, false));
    let edit = TextEdit::new(snapshot.contents.text.range(&(0..usize::MAX)), fixed.text);
    Some(action("Apply all safe fixes".to_owned(), FIX_ALL, vec![(snapshot.uri.clone(), edit)]))
}

fn action(title: String, kind: CodeActionKind, edits: Vec<(Url, TextEdit)>) -> CodeAction {
    CodeAction {
        title,
        kind: Some(kind),
        edit: Some(workspace_edit(edits)),
        ..CodeAction::default()
    }
}

pub fn workspace_edit(edits: Vec<(Url, TextEdit)>) -> WorkspaceEdit {
    let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
    for (uri, edit) in edits {
        changes.entry(uri).or_default().push(edit);
    }
    WorkspaceEdit::new(changes)
}

//! The linter's findings and the error of the last run, as diagnostics.

use cdbls_lint::Severity;
use cdbls_runtime::protocol::Place;
use cdbls_syntax::Span;
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Range,
};

use super::evaluation::alignment::Alignment;
use super::evaluation::results::Run;
use super::session::View;
use super::snapshot::Snapshot;
use super::text::shorten;

/// Editors show no more than about this many, and slow down with more.
const MOST_FINDINGS: usize = 1000;
const LONGEST_MESSAGE: usize = 4000;
const MOST_CALLS: usize = 20;

pub fn all(view: &View) -> Vec<Diagnostic> {
    let snapshot = &view.snapshot;
    let mut findings: Vec<_> = snapshot.findings().iter().collect();
    let left_out = findings.len().saturating_sub(MOST_FINDINGS);
    if left_out > 0 {
        findings.sort_by_key(|finding| finding.severity);
        findings.truncate(MOST_FINDINGS);
    }
    let mut all: Vec<_> =
        findings.into_iter().map(|finding| of_finding(snapshot, finding)).collect();
    if left_out > 0 {
        let note = of_whole_file(
            "too-many",
            format!("{left_out} more findings are not shown; `cdbls check` lists all."),
        );
        all.push(Diagnostic { severity: Some(DiagnosticSeverity::INFORMATION), ..note });
    }
    if let Some(error) = &snapshot.lint_settings().1 {
        all.push(of_whole_file(
            "configuration",
            format!("{}: {}", error.path.display(), error.message),
        ));
    }
    all.extend(view.run.as_ref().and_then(|run| of_run(view, run)));
    all
}

pub fn of_whole_file(code: &str, message: String) -> Diagnostic {
    Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String(code.to_owned())),
        source: Some("cdbls".to_owned()),
        message,
        ..Diagnostic::default()
    }
}

pub fn of_finding(snapshot: &Snapshot, finding: &cdbls_lint::Diagnostic) -> Diagnostic {
    let related = finding.labels.iter().map(|label| DiagnosticRelatedInformation {
        location: snapshot.location(&label.span),
        message: label.message.clone(),
    });
    let hint = finding.hint.as_ref().map_or(String::new(), |hint| format!("\nhelp: {hint}"));
    Diagnostic {
        range: snapshot.text.range(&finding.span),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        related_information: (!finding.labels.is_empty()).then(|| related.collect()),
        ..of_whole_file(finding.code, format!("{}{hint}", finding.message))
    }
}

/// It stands at the innermost line in this document, and goes once an edit may have mended it.
fn of_run(view: &View, run: &Run) -> Option<Diagnostic> {
    let error = run.error.as_ref()?;
    let (snapshot, path) = (&view.snapshot, run.evaluated.script_path());
    let alignment = Alignment::new(&run.evaluated, snapshot);
    let own: Vec<_> = error.trace.iter().filter(|place| place.path == path).collect();
    let is_outdated = |place: &&Place| {
        alignment.is_outdated(run.evaluated.statement_lines(place.line.saturating_sub(1)).1)
    };
    if !alignment.is_same_code() && (own.is_empty() || own.iter().any(is_outdated)) {
        return None;
    }
    let here = |line, columns| {
        Some(snapshot.text.range(&on_line(snapshot, alignment.line(line)?, columns)))
    };
    let locate = |place: &Place| {
        let line = place.line.saturating_sub(1);
        if place.path == path {
            return Some(Location::new(snapshot.uri.clone(), here(line, place.columns)?));
        }
        let file = view.workspace.load(&place.path)?;
        Some(file.location(&on_line(&file, line, place.columns)))
    };
    let range = match own.last() {
        Some(place) => locate(place).map(|location| location.range),
        None => run.line.and_then(|line| here(line, None)),
    };
    let range = range.unwrap_or_else(|| snapshot.text.range(&on_line(snapshot, 0, None)));
    let calls = error.trace.iter().rev().enumerate().filter_map(|(depth, place)| {
        let location = locate(place).filter(|location| !is_at(location, snapshot, range))?;
        let function =
            place.function.as_ref().map_or(String::new(), |function| format!(", in {function}"));
        let message = format!("{} here{function}", if depth == 0 { "raised" } else { "called" });
        Some(DiagnosticRelatedInformation { location, message })
    });
    Some(Diagnostic {
        range,
        related_information: Some(calls.take(MOST_CALLS).collect()),
        ..of_whole_file("evaluation", shorten(&error.message, LONGEST_MESSAGE))
    })
}

fn is_at(location: &Location, snapshot: &Snapshot, range: Range) -> bool {
    location.uri == snapshot.uri && location.range == range
}

/// Columns count characters from 1. Without them, the line apart from its blanks.
fn on_line(snapshot: &Snapshot, line: usize, columns: Option<(usize, usize)>) -> Span {
    let span = snapshot.text.line_span(line);
    let text = snapshot.slice(&span).trim_end();
    let offset = |column: usize| {
        text.char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(at, _)| at)
    };
    let whole = (text.len() - text.trim_start().len(), text.len());
    let (start, end) = columns.map_or(whole, |(start, end)| (offset(start), offset(end)));
    span.start + start..span.start + end.max(start)
}

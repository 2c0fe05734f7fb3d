//! The linter's findings, and the error and the warnings of the last run, as diagnostics.

use cdbls_lint::Severity;
use cdbls_runtime::protocol::{Place, RemarkKind};
use cdbls_syntax::Span;
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams,
};

use super::evaluation::alignment::Alignment;
use super::evaluation::results::{Placed, Run};
use super::session::View;
use super::snapshot::Snapshot;
use super::text::shorten;

/// Editors show no more than about this many, and slow down with more.
const MOST_FINDINGS: usize = 1000;
const LONGEST_MESSAGE: usize = 4000;
const MOST_CALLS: usize = 20;

/// A diagnostic, with the byte of the script that tells in which cell it is.
struct Found {
    offset: usize,
    diagnostic: Diagnostic,
}

/// One message for the document, or one for each cell of a notebook.
pub fn all(view: &View) -> Vec<PublishDiagnosticsParams> {
    let snapshot = &view.snapshot;
    let cursor = view.typing.and_then(|cursor| snapshot.source.to_code(cursor));
    let is_unfinished = |finding: &&cdbls_lint::Diagnostic| {
        cursor.is_some_and(|cursor| {
            cdbls_lint::is_unfinished(snapshot.script(), snapshot.file(), finding, cursor)
        })
    };
    let (held_back, findings): (Vec<_>, Vec<_>) =
        snapshot.findings().iter().partition(is_unfinished);
    let mut found = of_findings(snapshot, findings);
    let typed_line =
        cursor.filter(|_| !held_back.is_empty()).map(|cursor| snapshot.line_of(cursor));
    if let Some(run) = &view.run {
        // Auto Save runs half-typed lines too.
        found.extend(
            of_error(view, run).filter(|error| Some(snapshot.line_of(error.offset)) != typed_line),
        );
        found.extend(of_notes(snapshot, run));
    }
    if let Some(span) = snapshot.unfinished_cell().filter(|_| cursor.is_none()) {
        let message =
            "This statement is not finished at the end of its cell. Maths ends in `.` or `;`.";
        found.push(at(snapshot, &span, error("missing-terminator", message.to_owned())));
    }
    let mut messages = none(snapshot);
    for Found { offset, diagnostic } in found {
        if let Some(message) =
            messages.iter_mut().find(|message| message.uri == *snapshot.uri_at(offset))
        {
            message.diagnostics.push(view.abilities.diagnostic(diagnostic));
        }
    }
    messages
}

/// The messages that clear all diagnostics.
pub fn none(snapshot: &Snapshot) -> Vec<PublishDiagnosticsParams> {
    let message = |uri: &lsp_types::Url, version| {
        PublishDiagnosticsParams::new(uri.clone(), Vec::new(), Some(version))
    };
    match &snapshot.contents.notebook {
        Some(notebook) => {
            notebook.cells.iter().map(|cell| message(&cell.uri, cell.version)).collect()
        }
        None => vec![message(&snapshot.uri, snapshot.version())],
    }
}

/// At the start of the file.
pub fn error(code: &str, message: String) -> Diagnostic {
    Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String(code.to_owned())),
        source: Some("cdbls".to_owned()),
        message,
        ..Diagnostic::default()
    }
}

fn at(snapshot: &Snapshot, span: &Span, diagnostic: Diagnostic) -> Found {
    Found {
        offset: span.start,
        diagnostic: Diagnostic { range: snapshot.range(span), ..diagnostic },
    }
}

fn of_findings(snapshot: &Snapshot, mut findings: Vec<&cdbls_lint::Diagnostic>) -> Vec<Found> {
    let mut of_whole_file = Vec::new();
    if findings.len() > MOST_FINDINGS {
        findings.sort_by_key(|finding| finding.severity);
        let left_out = findings.drain(MOST_FINDINGS..).count();
        let message = format!("{left_out} more findings are not shown; `cdbls check` lists all.");
        of_whole_file.push(Diagnostic {
            severity: Some(DiagnosticSeverity::INFORMATION),
            ..error("too-many", message)
        });
    }
    if let Err(fault) = snapshot.project_settings() {
        of_whole_file
            .push(error("configuration", format!("{}: {}", fault.path.display(), fault.message)));
    }
    let placed = findings.into_iter().map(|finding| Found {
        offset: finding.span.start,
        diagnostic: of_finding(snapshot, finding),
    });
    placed
        .chain(of_whole_file.into_iter().map(|diagnostic| Found { offset: 0, diagnostic }))
        .collect()
}

pub fn of_finding(snapshot: &Snapshot, finding: &cdbls_lint::Diagnostic) -> Diagnostic {
    let related = finding.labels.iter().map(|label| DiagnosticRelatedInformation {
        location: snapshot.location(&label.span),
        message: label.message.clone(),
    });
    let hint = finding.hint.as_ref().map_or(String::new(), |hint| format!("\nhelp: {hint}"));
    Diagnostic {
        range: match &finding.in_prose {
            Some(span) => snapshot.contents.text.range(span),
            None => snapshot.range(&finding.span),
        },
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        related_information: (!finding.labels.is_empty()).then(|| related.collect()),
        ..error(finding.code, format!("{}{hint}", finding.message))
    }
}

/// They go with an edit that may have outdated them.
fn of_notes(snapshot: &Snapshot, run: &Run) -> Vec<Found> {
    if run.entries.values().all(|entry| entry.notes.is_empty()) {
        return Vec::new();
    }
    let mut found = Vec::new();
    for Placed { line, entry, .. } in
        run.place_all(snapshot).into_iter().filter(|placed| !placed.stale)
    {
        let Some(statement) = snapshot.statement_on(line) else { continue };
        for note in &entry.notes {
            let (code, severity) = match note.kind {
                RemarkKind::Warning => ("evaluation-warning", DiagnosticSeverity::WARNING),
                RemarkKind::ChangedValue => ("changed-value", DiagnosticSeverity::ERROR),
                RemarkKind::NotJudged => ("not-verified", DiagnosticSeverity::WARNING),
                RemarkKind::KeptValue | RemarkKind::IsZero | RemarkKind::NoMatch => continue,
            };
            let plain = error(code, shorten(&note.message, LONGEST_MESSAGE));
            found.push(at(
                snapshot,
                &statement.span,
                Diagnostic { severity: Some(severity), ..plain },
            ));
        }
    }
    found
}

/// It stands at the innermost line in this document, and goes once an edit may have mended it.
fn of_error(view: &View, run: &Run) -> Option<Found> {
    let failure = run.error.as_ref()?;
    let snapshot = &view.snapshot;
    let path = run.evaluated.script_path();
    let alignment = Alignment::new(&run.evaluated, snapshot);
    let own: Vec<_> = failure.trace.iter().filter(|place| place.path == path).collect();
    let is_outdated = |place: &&Place| {
        alignment.is_outdated(run.evaluated.statement_lines(place.line.saturating_sub(1)).last)
    };
    if !alignment.is_same_code() && (own.is_empty() || own.iter().any(is_outdated)) {
        return None;
    }
    let here = |line, columns| Some(on_line(snapshot, alignment.line(line)?, columns));
    let locate = |place: &Place| -> Option<Location> {
        let line = place.line.saturating_sub(1);
        if place.path == path {
            return Some(snapshot.location(&here(line, place.columns)?));
        }
        let file = view.workspace.load(&place.path)?;
        Some(file.location(&on_line(&file, line, place.columns)))
    };
    let span = match own.last() {
        Some(place) => here(place.line.saturating_sub(1), place.columns),
        None => run.line.and_then(|line| here(line, None)),
    };
    let first_line = snapshot.file().statements.first().filter(|_| snapshot.is_paper());
    let first_line = first_line.map_or(0, |statement| snapshot.line_of(statement.span.start));
    let span = span.unwrap_or_else(|| on_line(snapshot, first_line, None));
    let calls = failure.trace.iter().rev().enumerate().filter_map(|(depth, place)| {
        let location = locate(place).filter(|location| *location != snapshot.location(&span))?;
        let function = place.function.as_ref().map_or(String::new(), |name| format!(", in {name}"));
        let message = format!("{} here{function}", if depth == 0 { "raised" } else { "called" });
        Some(DiagnosticRelatedInformation { location, message })
    });
    let related_information = Some(calls.take(MOST_CALLS).collect());
    let plain = error("evaluation", shorten(&failure.message, LONGEST_MESSAGE));
    Some(at(snapshot, &span, Diagnostic { related_information, ..plain }))
}

/// Columns count characters from 1. Without them, the line apart from its blanks.
fn on_line(snapshot: &Snapshot, line: usize, columns: Option<(usize, usize)>) -> Span {
    let span = snapshot.line_span(line);
    let text = snapshot.slice(&span).trim_end();
    let offset = |column: usize| {
        text.char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(at, _)| at)
    };
    let whole = (text.len() - text.trim_start().len(), text.len());
    let (start, end) = columns.map_or(whole, |(start, end)| (offset(start), offset(end)));
    span.start + start..span.start + end.max(start)
}

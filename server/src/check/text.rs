//! Findings for people to read, in colour.

use std::fmt::Write;

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use cdbls_lint::{Diagnostic, Severity};
use cdbls_syntax::Span;

use super::{Arguments, Checked};

/// A longer span is shown by its first lines.
const MAX_LINES: usize = 4;

/// Generated files have lines of megabytes, of which no excerpt helps.
const MAX_EXCERPT_BYTES: usize = 4000;

pub fn full(files: &[Checked]) -> String {
    let mut report = String::new();
    for file in files {
        for found in &file.diagnostics {
            report += &with_excerpt(file, found).unwrap_or_else(|| one_line(file, found));
            report.push('\n');
        }
    }
    report
}

pub fn concise(files: &[Checked]) -> String {
    files
        .iter()
        .flat_map(|file| file.diagnostics.iter().map(|found| one_line(file, found)))
        .collect()
}

pub fn summary(files: &[Checked], arguments: &Arguments) -> String {
    let all = || files.iter().flat_map(|file| &file.diagnostics);
    let mut summary = String::new();
    let fixes: usize = files.iter().map(|file| file.fixes).sum();
    if fixes > 0 {
        _ = writeln!(
            summary,
            "{} {}.",
            if arguments.diff { "Would fix" } else { "Fixed" },
            count(fixes, "finding")
        );
    }
    let counts = [Severity::Error, Severity::Warning, Severity::Hint].map(|severity| {
        (all().filter(|found| found.severity == severity).count(), severity.name())
    });
    let counts: Vec<_> = counts
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, name)| count(*number, name))
        .collect();
    let found = if counts.is_empty() { "nothing".into() } else { counts.join(", ") };
    _ = writeln!(
        summary,
        "Found {found}{} in {}.",
        if fixes > 0 { " more" } else { "" },
        count(files.len(), "file")
    );
    for (is_safe, options) in [(true, "--fix"), (false, "--fix --unsafe-fixes")] {
        let fixable = all()
            .filter(|found| found.fix.as_ref().is_some_and(|fix| fix.is_safe == is_safe))
            .count();
        if fixable > 0 {
            _ = writeln!(summary, "{fixable} can be fixed with {options}.");
        }
    }
    summary
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn one_line(file: &Checked, found: &Diagnostic) -> String {
    let colour = match found.severity {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Hint => AnsiColor::BrightBlue,
    };
    let (style, at) =
        (Style::new().bold().fg_color(Some(colour.into())), file.position(found.span.start));
    let Diagnostic { code, severity, message, .. } = found;
    format!(
        "{}:{}:{}: {style}{}[{code}]{style:#}: {message}\n",
        file.layout.origin(&file.path, file.lines.line(found.span.start)).0,
        at.line,
        at.column,
        severity.name()
    )
}

fn with_excerpt(file: &Checked, found: &Diagnostic) -> Option<String> {
    let own = found
        .labels
        .iter()
        .find(|label| label.span == found.span)
        .map(|label| label.message.as_str());
    let others = found.labels.iter().filter(|label| label.span != found.span);
    let others =
        others.map(|label| (AnnotationKind::Context, &label.span, Some(label.message.as_str())));

    // Marks that lie close together share an excerpt. The first excerpt has the finding itself.
    let mut excerpts: Vec<(Span, Vec<_>)> = Vec::new();
    for (kind, span, label) in
        [(AnnotationKind::Primary, &found.span, own)].into_iter().chain(others)
    {
        let first = file.lines.line(span.start);
        let last = file.lines.line(span.end).min(first + MAX_LINES - 1);
        let mark =
            (kind, span.start..span.end.min(file.lines.span(last).end).max(span.start), label);
        match excerpts
            .iter_mut()
            .filter(|(lines, _)| file.layout.cell(lines.start) == file.layout.cell(first))
            .find(|(lines, _)| first <= lines.end + MAX_LINES && lines.start <= last + MAX_LINES)
        {
            Some((lines, marks)) => {
                *lines = lines.start.min(first)..lines.end.max(last);
                marks.push(mark);
            }
            None => excerpts.push((first..last, vec![mark])),
        }
    }

    let level = match found.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Hint => Level::INFO.with_name("hint"),
    };
    let mut group =
        annotate_snippets::Group::with_title(level.primary_title(&found.message).id(found.code));
    for (lines, marks) in excerpts {
        let shown = file.lines.span(lines.start).start..file.lines.span(lines.end).end;
        let source =
            Some(&file.text[shown.clone()]).filter(|source| source.len() <= MAX_EXCERPT_BYTES)?;
        let inside = |offset: usize| offset.min(shown.end) - shown.start;
        let marks = marks.into_iter().map(|(kind, span, label)| {
            kind.span(inside(span.start)..inside(span.end)).label(label)
        });
        let (path, first_line) = file.layout.origin(&file.path, lines.start);
        group = group
            .element(Snippet::source(source).line_start(first_line).path(path).annotations(marks));
    }
    let fix = found.fix.as_ref().map(|fix| Level::HELP.with_name("fix").message(&fix.title));
    group = group.elements(found.hint.iter().map(|hint| Level::HELP.message(hint)).chain(fix));
    Some(Renderer::styled().render(&[group]) + "\n")
}

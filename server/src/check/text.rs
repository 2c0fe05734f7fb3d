//! Findings for people to read, in colour.

use std::fmt::Write;

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use cdbls_lint::{Diagnostic, Severity};
use cdbls_syntax::lines::Position;
use cdbls_syntax::{Span, printable};

use super::CheckOptions;
use super::checked::{Checked, Listing, findings};

/// A longer span is shown by its first lines.
const MAX_LINES: usize = 4;

/// Generated files have lines of megabytes, of which no excerpt helps.
const MAX_EXCERPT_BYTES: usize = 4000;

pub fn full(files: &[Checked]) -> String {
    let describe =
        |(file, found)| with_excerpt(file, found).unwrap_or_else(|| one_line(file, found));
    findings(files).map(|finding| describe(finding) + "\n").collect()
}

pub fn concise(files: &[Checked]) -> String {
    findings(files).map(|(file, found)| one_line(file, found)).collect()
}

pub fn summary(files: &[Checked], options: &CheckOptions) -> String {
    let all = || findings(files).map(|(_, found)| found);
    let mut summary = String::new();
    let fixes: usize = files.iter().map(|file| file.fixes).sum();
    if fixes > 0 {
        _ = writeln!(
            summary,
            "{} {}.",
            if options.diff { "Would fix" } else { "Fixed" },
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

fn one_line(file: &Listing, found: &Diagnostic) -> String {
    let colour = match found.severity {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Hint => AnsiColor::BrightBlue,
    };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let Position { line, column } = file.position(found.span.start);
    let (path, _) = file.layout.origin(&file.path, file.lines.line(found.span.start));
    let Diagnostic { code, severity, message, .. } = found;
    format!(
        "{}:{line}:{column}: {style}{}[{code}]{style:#}: {}\n",
        printable(&path),
        severity.name(),
        printable(message)
    )
}

/// Some lines of a file, and what is marked in them.
struct Excerpt<'a> {
    first_line: usize,
    last_line: usize,
    marks: Vec<Mark<'a>>,
}

struct Mark<'a> {
    kind: AnnotationKind,
    span: Span,
    label: Option<&'a str>,
}

/// `None` if the lines are too long to show.
fn with_excerpt(file: &Listing, found: &Diagnostic) -> Option<String> {
    let level = match found.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Hint => Level::INFO.with_name("hint"),
    };
    let mut group =
        Group::with_title(level.primary_title(printable(&found.message)).id(found.code));
    for Excerpt { first_line, last_line, marks } in excerpts(file, found) {
        let shown = file.lines.span(first_line).start..file.lines.span(last_line).end;
        if shown.len() > MAX_EXCERPT_BYTES {
            return None;
        }
        // The renderer makes the other control characters visible. These keep their two bytes.
        let source =
            file.text[shown.clone()].replace(|next| matches!(next, '\u{80}'..='\u{9f}'), "¿");
        let inside = |offset: usize| offset.min(shown.end) - shown.start;
        let marks = marks.into_iter().map(|Mark { kind, span, label }| {
            kind.span(inside(span.start)..inside(span.end)).label(label.map(printable))
        });
        let (path, line) = file.layout.origin(&file.path, first_line);
        let snippet = Snippet::source(source).line_start(line).path(printable(&path).into_owned());
        group = group.element(snippet.annotations(marks));
    }
    let hint = found.hint.iter().map(|hint| Level::HELP.message(printable(hint)));
    let fix =
        found.fix.iter().map(|fix| Level::HELP.with_name("fix").message(printable(&fix.title)));
    Some(Renderer::styled().render(&[group.elements(hint.chain(fix))]) + "\n")
}

/// Marks that lie close together share an excerpt. The first excerpt has the finding itself.
fn excerpts<'a>(file: &Listing, found: &'a Diagnostic) -> Vec<Excerpt<'a>> {
    let (own, others): (Vec<_>, Vec<_>) =
        found.labels.iter().partition(|label| label.span == found.span);
    let primary = Mark {
        kind: AnnotationKind::Primary,
        span: found.span.clone(),
        label: own.first().map(|label| label.message.as_str()),
    };
    let context = others.into_iter().map(|label| Mark {
        kind: AnnotationKind::Context,
        span: label.span.clone(),
        label: Some(&label.message),
    });

    let mut excerpts: Vec<Excerpt> = Vec::new();
    for mut mark in [primary].into_iter().chain(context) {
        let first_line = file.lines.line(mark.span.start);
        let last_line = file.lines.line(mark.span.end).min(first_line + MAX_LINES - 1);
        mark.span.end = mark.span.end.min(file.lines.span(last_line).end).max(mark.span.start);
        let is_near = |excerpt: &&mut Excerpt| {
            file.layout.cell(excerpt.first_line) == file.layout.cell(first_line)
                && first_line <= excerpt.last_line + MAX_LINES
                && excerpt.first_line <= last_line + MAX_LINES
        };
        match excerpts.iter_mut().find(is_near) {
            Some(excerpt) => {
                excerpt.first_line = excerpt.first_line.min(first_line);
                excerpt.last_line = excerpt.last_line.max(last_line);
                excerpt.marks.push(mark);
            }
            None => excerpts.push(Excerpt { first_line, last_line, marks: vec![mark] }),
        }
    }
    excerpts
}

//! An error or a warning of a script, shown with the lines of the user's files that led to it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use cdbls_lint::Severity;
use cdbls_runtime::Job;
use cdbls_runtime::protocol::{Place, Remark, RemarkKind, ScriptError};
use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::source::Source;
use cdbls_syntax::{Span, printable};

/// A place in the trace, with what is needed to show it.
struct ShownPlace {
    path: String,
    line_number: usize,
    /// `None` if the file can no longer be read.
    line: Option<String>,
    /// The bytes of the line that are at fault.
    span: Span,
    label: Option<String>,
}

/// Styled; write it through `anstream`.
pub fn report(error: &ScriptError, job: &Job) -> String {
    let is_syntax_error = error.message.starts_with("SyntaxError");
    let mut places = error.trace.iter().rev();
    let mut title = Group::with_title(Level::ERROR.primary_title(printable(&error.message)));
    if let Some(innermost) = places.next() {
        title = ShownPlace::of(innermost, job, is_syntax_error).add_to(title);
    }
    let callers = places.map(|place| {
        ShownPlace::of(place, job, false)
            .add_to(Group::with_title(Level::NOTE.secondary_title("called from")))
    });
    Renderer::styled().render(&[title].into_iter().chain(callers).collect::<Vec<_>>())
}

/// Styled like [`report`]. `None` for a remark that only an editor, or the summary of `--verify`,
/// shows.
pub fn remark(remark: &Remark, job: &Job) -> Option<String> {
    let level = match remark.kind {
        RemarkKind::Warning => Level::WARNING,
        RemarkKind::ChangedValue => Level::ERROR,
        RemarkKind::KeptValue
        | RemarkKind::NotJudged
        | RemarkKind::IsZero
        | RemarkKind::NoMatch => return None,
    };
    let mut title = Group::with_title(level.primary_title(printable(&remark.message)));
    if let Some(line) = remark.line {
        let place = Place { path: job.path.clone(), line, columns: None, function: None };
        title = ShownPlace::of(&place, job, false).add_to(title);
    }
    Some(Renderer::styled().render(&[title]))
}

impl ShownPlace {
    fn of(place: &Place, job: &Job, is_syntax_error: bool) -> ShownPlace {
        let (saved, layout) = match Source::read(&place.path) {
            Ok(source) => (Some(source.text), source.layout),
            Err(_) => Default::default(),
        };
        let text = if place.path == job.path { Some(&job.text) } else { saved.as_ref() };
        let line = text.map(|text| text[LineIndex::new(text).span(place.line)].to_owned());
        let code = line.as_deref().unwrap_or_default();
        let (span, label) = match is_syntax_error.then(|| pasted_character(code)).flatten() {
            Some((span, advice)) => (span, Some(advice)),
            None => (
                bytes(code, place.columns),
                place.function.as_ref().map(|name| format!("in {name}")),
            ),
        };
        let here = std::env::current_dir().unwrap_or_default();
        let path = place.path.strip_prefix(here).unwrap_or(&place.path).to_string_lossy();
        let (path, line_number) = layout.origin(&path, place.line);
        ShownPlace { path: printable(&path).into(), line_number, line, span, label }
    }

    fn add_to(self, group: Group<'_>) -> Group<'_> {
        let Some(line) = self.line else {
            return group.element(Origin::path(self.path).line(self.line_number));
        };
        let annotation = AnnotationKind::Primary.span(self.span).label(self.label);
        group.element(
            Snippet::source(line)
                .line_start(self.line_number)
                .path(self.path)
                .annotation(annotation),
        )
    }
}

fn bytes(line: &str, columns: Option<(usize, usize)>) -> Span {
    let offset = |column: usize| {
        line.char_indices().nth(column - 1).map_or(line.len(), |(offset, _)| offset)
    };
    match columns {
        Some((first, past_last)) => offset(first)..offset(past_last),
        None => line.len() - line.trim_start().len()..line.len(),
    }
}

/// Python gives only the number of a character that came from a PDF. The linter knows its name and
/// the fix.
fn pasted_character(line: &str) -> Option<(Span, String)> {
    let found = cdbls_lint::check(line, None, &cdbls_lint::Settings::default())
        .into_iter()
        .find(|found| found.code == "pasted-character" && found.severity == Severity::Error)?;
    Some((found.span, format!("{}. {}", found.message, found.fix?.title)))
}

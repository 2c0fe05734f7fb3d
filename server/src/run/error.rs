//! An error of a script, shown with the lines of the user's files that led to it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use cdbls_runtime::Job;
use cdbls_runtime::protocol::{Place, ScriptError};
use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::source::Source;

/// Styled; write it through `anstream`.
pub fn report(error: &ScriptError, job: &Job) -> String {
    let lines: Vec<_> = error.trace.iter().map(|place| source_line(place, job)).collect();
    let mut calls = error.trace.iter().zip(&lines).rev();
    let title = Group::with_title(Level::ERROR.primary_title(&error.message));
    let mut groups = vec![calls.next().into_iter().fold(title, with_excerpt)];
    groups.extend(
        calls.map(|call| with_excerpt(Group::with_title(Level::NOTE.secondary_title("called from")), call)),
    );
    Renderer::styled().render(&groups)
}

fn source_line(place: &Place, job: &Job) -> Option<String> {
    let imported = (place.path != job.path).then(|| Job::read(&place.path, Vec::new())).transpose().ok()?;
    let text = &imported.as_ref().unwrap_or(job).text;
    Some(text[LineIndex::new(text).span(place.line)].to_owned())
}

fn with_excerpt<'a>(group: Group<'a>, (place, line): (&'a Place, &'a Option<String>)) -> Group<'a> {
    let here = std::env::current_dir().unwrap_or_default();
    let path = place.path.strip_prefix(here).unwrap_or(&place.path).to_string_lossy();
    let layout = Source::read(&place.path).map(|source| source.layout).unwrap_or_default();
    let (path, number) = layout.origin(&path, place.line);
    let Some(line) = line else { return group.element(Origin::path(path).line(number)) };
    let offset = |column: usize| line.char_indices().nth(column - 1).map_or(line.len(), |(offset, _)| offset);
    let span = match place.columns {
        Some((first, past_last)) => offset(first)..offset(past_last),
        None => line.len() - line.trim_start().len()..line.len(),
    };
    let label = place.function.as_ref().map(|function| format!("in {function}"));
    let annotation = AnnotationKind::Primary.span(span).label(label);
    group.element(Snippet::source(line).line_start(number).path(path).annotation(annotation))
}

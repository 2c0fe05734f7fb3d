//! What the prose of a paper says about tags.

use std::path::Path;

use super::input::Line;
use super::{Paper, TagUse};
use crate::Span;
use crate::tags::is_tag_character;

/// Notes the tags that a line uses, and whether it brings in others.
pub fn survey(line: &Line, path: Option<&Path>, paper: &mut Paper) {
    let text = without_comment(&line.text);
    paper.may_have_other_tags |= text.contains(r"\cdbtag") || names_other_results(text, path);
    if line.input.is_none() {
        let start = line.host.start;
        paper.uses.extend(tag_spans(text).into_iter().map(|span| TagUse {
            tag: text[span.clone()].into(),
            span: start + span.start..start + span.end,
        }));
    }
}

pub fn without_comment(line: &str) -> &str {
    let is_escaped = |before: &str| (before.len() - before.trim_end_matches('\\').len()) % 2 == 1;
    let mut befores = line.match_indices('%').map(|(at, _)| &line[..at]);
    befores.find(|before| !is_escaped(before)).unwrap_or(line)
}

/// Whether `text` names a `.cdbtex` file other than the paper's own.
fn names_other_results(text: &str, path: Option<&Path>) -> bool {
    let own = path.and_then(Path::file_stem).and_then(|stem| stem.to_str());
    text.match_indices(".cdbtex").any(|(at, _)| {
        let name = text[..at].rsplit(['{', ' ', '"']).next().unwrap_or_default();
        let name = name.trim_start_matches("./");
        name != r"\jobname" && Some(name) != own
    })
}

/// The tag in each `\cdb{tag}` and `\Cdb{tag}`, which may have a star and options before it.
fn tag_spans(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut rest = text;
    while let Some((_, command)) = rest.split_once('\\') {
        rest = command.trim_start_matches(|next: char| next.is_ascii_alphabetic());
        match &command[..command.len() - rest.len()] {
            "cdb" | "Cdb" => {
                if let Some(inside) = argument(rest) {
                    rest = inside.trim_start_matches(is_tag_character);
                    let span = text.len() - inside.len()..text.len() - rest.len();
                    spans.extend(rest.starts_with('}').then_some(span));
                }
            }
            "verb" | "lstinline" => rest = after_quotation(rest),
            "" => rest = rest.strip_prefix('\\').unwrap_or(rest),
            _ => {}
        }
    }
    spans
}

/// What follows the brace of `*[options]{`.
fn argument(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix('*').unwrap_or(text).trim_start();
    while rest.starts_with('[') {
        rest = rest.split_once(']')?.1.trim_start();
    }
    rest.strip_prefix('{')
}

/// What follows the `|...|` of a `\verb`.
fn after_quotation(text: &str) -> &str {
    let mut characters = text.strip_prefix('*').unwrap_or(text).chars();
    let closing = characters.next().map(|opening| if opening == '{' { '}' } else { opening });
    closing.and_then(|closing| characters.as_str().split_once(closing)).map_or("", |(_, rest)| rest)
}

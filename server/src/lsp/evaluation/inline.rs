//! A result in a few words: the text beside its line, and the facts below it in a hover.

use cdbls_runtime::protocol::{ExpressionFacts, Page, RemarkKind, StatementResult};
use cdbls_syntax::maths::greek;
use serde::Serialize;

use super::entry::{Entry, Note, Verdict};
use crate::lsp::text::shorten;

/// Steps quicker than this show no time.
const SLOW_SECONDS: f64 = 0.5;
/// A value of more characters than this may well reach the edge of the window.
const SHORT_VALUE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum InlineKind {
    Value,
    Unchanged,
    Output,
}

impl Entry {
    pub fn kind(&self) -> InlineKind {
        match self.value() {
            Some(result) if result.unchanged => InlineKind::Unchanged,
            Some(_) => InlineKind::Value,
            None => InlineKind::Output,
        }
    }

    /// As much of the value as is known without asking the worker.
    pub fn known_text(&self) -> Option<String> {
        self.value().map(|result| result.whole.clone().unwrap_or_else(|| preview(result)))
    }

    /// What matters most comes first, since the editor's window may cut the rest off.
    pub fn inline(&self, width: usize) -> String {
        let mark = match self.verdict() {
            Some(Verdict::Holds) => "✓ ",
            Some(Verdict::Fails) => "✗ ",
            None => "",
        };
        let is_explanation =
            |note: &&Note| matches!(note.kind, RemarkKind::IsZero | RemarkKind::NoMatch);
        let explanation = self.notes.iter().find(is_explanation);
        let value_width = if explanation.is_some() { width.min(SHORT_VALUE) } else { width };
        let parts = [
            self.value().map(|result| inline_value(result, value_width)),
            explanation.map(|note| note.message.replace('`', "").replace(char::is_control, " ")),
            (!self.output.trim().is_empty())
                .then(|| inline_output(&self.output, self.dropped_lines, width)),
            (!self.figures.is_empty()).then(|| count(self.figures.len(), "plot")),
        ];
        let text = parts.into_iter().flatten().collect::<Vec<_>>().join("  · ");
        format!("{mark}{text}").trim_end().to_owned()
    }

    /// What to say of the terms of `page` after the first `shown`.
    pub fn rest(&self, page: &Page, shown: usize) -> Option<String> {
        let facts = self.value().and_then(|result| result.expression.as_ref());
        let is_table = facts.is_some_and(|facts| facts.components.is_some());
        let noun = if is_table { "more component" } else { "more term" };
        (shown < page.total_terms)
            .then(|| format!("… and {}", count(page.total_terms - shown, noun)))
    }

    pub fn summary(&self) -> String {
        let Some(result) = self.value() else { return String::new() };
        let mut facts = Vec::new();
        if result.unchanged {
            facts.push("unchanged".to_owned());
        }
        if let Some(expression) = &result.expression {
            let before = expression.terms_before.filter(|_| {
                !result.unchanged && expression.components.or(expression.entries).is_none()
            });
            let before = before.map_or(String::new(), |terms| format!("{terms} → "));
            facts.push(before + &size(expression));
            facts.extend(
                expression.entries.is_none().then(|| free_indices(&expression.free_indices)),
            );
        }
        facts.extend(cost(result));
        facts.join(" · ")
    }
}

fn inline_value(result: &StatementResult, width: usize) -> String {
    let is_long = result.is_cut || result.preview.chars().count() > width.min(SHORT_VALUE);
    let facts = result
        .expression
        .as_ref()
        .filter(|facts| is_long && facts.components.or(facts.entries).unwrap_or(facts.terms) > 1);
    let lead: Vec<_> = result
        .unchanged
        .then(|| "unchanged".to_owned())
        .into_iter()
        .chain(facts.map(size))
        .collect();
    let cost: Vec<_> = cost(result).collect();
    let mut text = shorten(&preview(result), width);
    if !lead.is_empty() {
        text = format!("{}: {text}", lead.join(", "));
    }
    if !cost.is_empty() {
        text = format!("{text}  ({})", cost.join(", "));
    }
    text
}

fn size(facts: &ExpressionFacts) -> String {
    match (facts.components, facts.entries) {
        (Some(number), _) => count(number, "component"),
        (_, Some(number)) => count(number, "item"),
        _ => count(facts.terms, "term"),
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Takes indices as in the input: `_{a}`, `^{\mu}`.
pub fn free_indices(indices: &[String]) -> String {
    let group = |(opening, position): (&str, &str)| {
        let names =
            indices.iter().filter_map(|index| index.strip_prefix(opening)?.strip_suffix('}'));
        let names: Vec<_> =
            names.map(|name| greek::letter(name).map_or(name.to_owned(), String::from)).collect();
        (!names.is_empty()).then(|| format!("{} ({position})", names.join(" ")))
    };
    let groups: Vec<_> = [("^{", "upper"), ("_{", "lower")].into_iter().filter_map(group).collect();
    if groups.is_empty() {
        "no free indices".to_owned()
    } else {
        format!("free indices: {}", groups.join(", "))
    }
}

fn preview(result: &StatementResult) -> String {
    let mark = if result.is_cut && !result.preview.ends_with('…') { "…" } else { "" };
    format!("{}{mark}", result.preview)
}

fn cost(result: &StatementResult) -> impl Iterator<Item = String> {
    let times = (result.times > 1).then(|| format!("{} times", result.times));
    times
        .into_iter()
        .chain((result.seconds >= SLOW_SECONDS).then(|| format!("{:.1} s", result.seconds)))
}

/// All lines if they fit; otherwise the last, as in a loop that reports its progress.
fn inline_output(output: &str, dropped_lines: usize, width: usize) -> String {
    let lines: Vec<_> =
        output.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
    let joined = lines.join(" ⏎ ").replace(char::is_control, " ");
    match lines[..] {
        [_, .., last] if joined.chars().count() > width => {
            format!(
                "{}  ({})",
                inline_output(last, 0, width),
                count(dropped_lines + lines.len(), "line")
            )
        }
        _ => shorten(&joined, width),
    }
}

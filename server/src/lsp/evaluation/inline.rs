//! A result in a few words: the text beside its line, and the facts below it in a hover.

use cdbls_runtime::protocol::StatementResult;
use cdbls_syntax::maths::greek;
use serde::Serialize;

use super::results::Entry;
use crate::lsp::text::shorten;

/// Steps quicker than this show no time.
const SLOW_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Value,
    Unchanged,
    Output,
}

impl Entry {
    pub fn kind(&self) -> Kind {
        match self.value() {
            Some(result) if result.unchanged => Kind::Unchanged,
            Some(_) => Kind::Value,
            None => Kind::Output,
        }
    }

    /// Its result, but for the `None` that `print(x);` displays after its output.
    pub fn value(&self) -> Option<&StatementResult> {
        let is_noise =
            |result: &StatementResult| result.expression.is_none() && result.preview == "None";
        self.result.as_ref().filter(|result| self.output.is_empty() || !is_noise(result))
    }

    /// As much of the value as is known without asking the worker.
    pub fn known_text(&self) -> Option<String> {
        self.value().map(|result| result.whole.clone().unwrap_or_else(|| preview(result)))
    }

    pub fn inline(&self, width: usize) -> String {
        let output = || inline_output(&self.output, self.dropped_lines, width);
        let Some(result) = self.value() else { return output() };
        let mut text = shorten(&preview(result), width);
        let is_cut = result.is_cut || text != result.preview;
        if result.unchanged {
            text.insert_str(0, "unchanged: ");
        }
        let terms = result
            .expression
            .as_ref()
            .map(|facts| facts.terms)
            .filter(|&terms| is_cut && terms > 1);
        let notes: Vec<_> =
            terms.map(|terms| count(terms, "term")).into_iter().chain(cost(result)).collect();
        if !notes.is_empty() {
            text = format!("{text}  ({})", notes.join(", "));
        }
        if !self.output.trim().is_empty() {
            text = format!("{text}  · {}", output());
        }
        text
    }

    pub fn summary(&self) -> String {
        let Some(result) = self.value() else { return String::new() };
        let mut facts = Vec::new();
        if result.unchanged {
            facts.push("unchanged".to_owned());
        }
        if let Some(expression) = &result.expression {
            let before = expression.terms_before.filter(|_| !result.unchanged);
            let before = before.map_or(String::new(), |terms| format!("{terms} → "));
            facts.push(before + &count(expression.terms, "term"));
            facts.push(free_indices(&expression.free_indices));
        }
        facts.extend(cost(result));
        facts.join(" · ")
    }
}

pub fn count(number: usize, noun: &str) -> String {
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

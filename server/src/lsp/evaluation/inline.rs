//! A result in a few words: the text beside its line, and the facts below it in a hover.

use cdbls_runtime::protocol::StatementResult;
use cdbls_syntax::maths::greek;
use serde::{Deserialize, Serialize};

use super::results::Entry;
use crate::lsp::text::shorten;

/// Steps quicker than this show no time.
const SLOW_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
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
        let is_noise = |result: &StatementResult| result.expression.is_none() && result.preview == "None";
        self.result.as_ref().filter(|result| self.output.is_empty() || !is_noise(result))
    }

    /// The start of the value, which is all that is known without the worker.
    pub fn preview(&self) -> Option<String> {
        let result = self.value()?;
        let mark = if result.is_cut && !result.preview.ends_with('…') { "…" } else { "" };
        Some(format!("{}{mark}", result.preview))
    }

    pub fn inline(&self, width: usize) -> String {
        let Some(result) = self.value() else { return inline_output(&self.output, width) };
        let mut text = shorten(&self.preview().unwrap_or_default(), width);
        let is_cut = result.is_cut || text != result.preview;
        if result.unchanged {
            text.insert_str(0, "unchanged: ");
        }
        let terms = result.expression.as_ref().map(|facts| facts.terms).filter(|&terms| is_cut && terms > 1);
        let notes: Vec<_> = terms.map(|terms| count(terms, "term")).into_iter().chain(cost(result)).collect();
        if !notes.is_empty() {
            text = format!("{text}  ({})", notes.join(", "));
        }
        if !self.output.trim().is_empty() {
            text = format!("{text}  · {}", inline_output(&self.output, width));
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
    let compact = |index: &String| {
        let (position, name) =
            index.strip_suffix('}').and_then(|index| index.split_once('{')).unwrap_or(("", index));
        format!("{position}{}", greek::letter(name).map_or(name.to_owned(), String::from))
    };
    match indices {
        [] => "no free indices".to_owned(),
        _ => format!("free indices: {}", indices.iter().map(compact).collect::<Vec<_>>().join(" ")),
    }
}

fn cost(result: &StatementResult) -> impl Iterator<Item = String> {
    let times = (result.times > 1).then(|| format!("{} times", result.times));
    times.into_iter().chain((result.seconds >= SLOW_SECONDS).then(|| format!("{:.1} s", result.seconds)))
}

/// All lines if they fit; otherwise the last, as in a loop that reports its progress.
fn inline_output(output: &str, width: usize) -> String {
    let lines: Vec<_> = output.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
    let joined = lines.join(" ⏎ ").replace(char::is_control, " ");
    match lines[..] {
        [_, .., last] if joined.chars().count() > width => {
            format!("{}  ({})", inline_output(last, width), count(lines.len(), "line"))
        }
        _ => shorten(&joined, width),
    }
}

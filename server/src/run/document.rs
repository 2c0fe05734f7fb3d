//! Everything that a run gave, gathered to be written at its end.

use std::collections::BTreeMap;
use std::path::PathBuf;

use cdbls_runtime::protocol::{Event, Form, Remark, StatementResult, Stream, Summary};
use cdbls_runtime::{Job, Results};
use serde_json::{Value, json};

#[derive(Default)]
pub struct Document {
    /// By first line.
    pub results: BTreeMap<usize, StatementResult>,
    pub figures: Vec<(usize, PathBuf)>,
    pub remarks: Vec<Remark>,
    /// Each with its text, in the order in which they were recorded.
    pub tags: Vec<(String, String)>,
    output: Vec<(Option<usize>, Stream, String)>,
}

impl Document {
    pub fn record(&mut self, event: Event) {
        match event {
            Event::Result { result, .. } => drop(self.results.insert(result.first_line, result)),
            Event::Remark { remark, .. } => self.remarks.push(remark),
            Event::Tag { tag, text, .. } => self.tags.push((tag, text)),
            Event::Figure { line, path, .. } => self.figures.push((line, path)),
            Event::Output { line, stream, text, .. } => match self.output.last_mut() {
                Some(last) if (last.0, last.1) == (line, stream) => last.2 += &text,
                _ => self.output.push((line, stream, text)),
            },
            _ => {}
        }
    }

    pub fn json(&self, job: &Job, summary: &Summary, values: &Results) -> Value {
        let output = self
            .output
            .iter()
            .map(|(line, stream, text)| json!({"line": line, "stream": stream, "text": text}));
        let figures = self
            .figures
            .iter()
            .map(|(line, path)| json!({"line": line, "path": path.to_string_lossy()}));
        json!({
            "path": job.path.to_string_lossy(),
            "outcome": summary.outcome,
            "results": self.results.values().map(|result| result_json(result, values)).collect::<Value>(),
            "output": output.collect::<Value>(),
            "figures": figures.collect::<Value>(),
            "remarks": self.remarks,
            "verified": summary.verified,
            "steps_computed": summary.steps_computed,
            "steps_reused": summary.steps_reused,
            "seconds": summary.seconds,
        })
    }
}

fn result_json(result: &StatementResult, values: &Results) -> Value {
    let facts = result.expression.as_ref();
    let whole = |form| facts.and_then(|facts| values.whole(facts.value, form));
    json!({
        "line": result.first_line,
        "end_line": result.last_line,
        "variable": result.variable,
        "text": whole(Form::Unicode).as_ref().or(result.whole.as_ref()).unwrap_or(&result.preview),
        "input_form": whole(Form::Input),
        "latex": whole(Form::Latex),
        "terms": facts.map(|facts| facts.terms),
        "terms_before": facts.and_then(|facts| facts.terms_before),
        "free_indices": facts.map(|facts| &facts.free_indices),
        "unchanged": result.unchanged,
        "times": result.times,
        "seconds": result.seconds,
    })
}

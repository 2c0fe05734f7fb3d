//! What one statement gave: its value, its output, its plots, and notes about it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cdbls_runtime::protocol::{Page, RemarkKind, RunId, StatementResult};
use serde::{Deserialize, Serialize};

use super::results::fresh_id;
use super::worker::WorkerId;

/// How much of each end of a statement's output is kept.
const KEPT_BYTES: usize = 16 << 10;
/// A loop can make any number of plots and warnings.
const MOST_EXTRAS: usize = 20;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Entry {
    pub result: Option<StatementResult>,
    /// Of a long output, the start and the end.
    pub output: String,
    pub dropped_lines: usize,
    pub figures: Vec<PathBuf>,
    pub notes: Vec<Note>,
    #[serde(skip)]
    pub id: u64,
    /// Those that it had before notes were added after the run. An editor may be asking by them.
    #[serde(skip)]
    pub former_ids: Vec<u64>,
    /// Results of an earlier run stay in view until a later one reaches them.
    #[serde(skip)]
    pub run: RunId,
    /// The one that holds its expression.
    #[serde(skip)]
    pub worker: WorkerId,
    #[serde(skip)]
    pub outdated: bool,
    /// What is left of the expression once that worker has gone.
    #[serde(skip)]
    pub first_page: Arc<OnceLock<FirstPage>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FirstPage {
    pub latex: Page,
    pub text: Page,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Note {
    pub kind: RemarkKind,
    pub message: String,
}

/// Of a statement that is marked `# cdbls: verify`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    Holds,
    Fails,
}

impl Entry {
    pub fn restored(self, page: Option<FirstPage>) -> Self {
        let first_page = Arc::new(page.map_or_else(OnceLock::new, OnceLock::from));
        Self { id: fresh_id(), outdated: true, first_page, ..self }
    }

    /// Its result, but for the `None` that `print(x);` displays after its output.
    pub fn value(&self) -> Option<&StatementResult> {
        let has_more = !self.output.is_empty() || !self.figures.is_empty();
        let is_noise =
            |result: &StatementResult| result.expression.is_none() && result.preview == "None";
        self.result.as_ref().filter(|result| !has_more || !is_noise(result))
    }

    pub fn prints(&self) -> bool {
        !self.output.trim().is_empty() || !self.figures.is_empty()
    }

    /// In a loop, one pass that changed the value or could not be judged outweighs all others.
    pub fn verdict(&self) -> Option<Verdict> {
        let has = |kind| self.notes.iter().any(|note| note.kind == kind);
        if has(RemarkKind::ChangedValue) {
            return Some(Verdict::Fails);
        }
        (has(RemarkKind::KeptValue) && !has(RemarkKind::NotJudged)).then_some(Verdict::Holds)
    }

    pub fn add_output(&mut self, text: &str) {
        self.output.push_str(text);
        if self.output.len() > 4 * KEPT_BYTES {
            let start = self.output.floor_char_boundary(KEPT_BYTES);
            let end = self.output.floor_char_boundary(self.output.len() - KEPT_BYTES);
            self.dropped_lines += self.output[start..end].matches('\n').count();
            self.output.replace_range(start..end, " […] ");
        }
    }

    pub fn add_figure(&mut self, path: PathBuf) {
        if self.figures.len() < MOST_EXTRAS {
            self.figures.push(path);
        } else {
            self.add_output(&format!("Figure saved as {}\n", path.display()));
        }
    }

    pub fn add_note(&mut self, note: Note) {
        if self.notes.iter().filter(|own| own.kind == note.kind).count() < MOST_EXTRAS {
            self.notes.push(note);
        }
    }
}

impl Note {
    /// For a hover, the panel and an exported document.
    pub fn sentence(&self) -> String {
        let mark = match self.kind {
            RemarkKind::KeptValue => "✓ ",
            RemarkKind::ChangedValue => "✗ ",
            RemarkKind::Warning => "Warning: ",
            RemarkKind::NotJudged | RemarkKind::IsZero | RemarkKind::NoMatch => "",
        };
        format!("{mark}{}", self.message)
    }
}

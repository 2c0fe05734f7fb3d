//! What the latest run of a document has given, and where that stands in the text as it is now.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use cdbls_runtime::protocol::{Outcome, RunId, ScriptError, StatementResult, Summary};
use serde::Serialize;

use super::alignment::Alignment;
use crate::lsp::snapshot::Snapshot;

/// How much of each end of a statement's output is kept.
const KEPT_BYTES: usize = 16 << 10;

/// Lines count from 0, in the evaluated text.
#[derive(Clone)]
pub struct Run {
    pub id: RunId,
    pub evaluated: Arc<Snapshot>,
    pub status: Status,
    pub seconds: Option<f64>,
    /// The line that was last announced.
    pub line: Option<usize>,
    pub error: Option<ScriptError>,
    pub files_written: Vec<PathBuf>,
    /// By the last line of their statements.
    entries: BTreeMap<usize, Arc<Entry>>,
    inputs: Vec<(PathBuf, Option<SystemTime>)>,
    began: SystemTime,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Status {
    Idle,
    Running,
    Finished,
    Failed,
    Interrupted,
}

/// What one statement gave.
#[derive(Clone, Default)]
pub struct Entry {
    pub id: u64,
    pub result: Option<StatementResult>,
    /// Of a long output, the start and the end.
    pub output: String,
    pub dropped_lines: usize,
    pub figure: Option<PathBuf>,
    /// Results of an earlier run stay in view until this one reaches them.
    run: RunId,
    outdated: bool,
}

/// An entry in the present text.
#[derive(Clone)]
pub struct Placed {
    pub line: usize,
    pub stale: bool,
    pub entry: Arc<Entry>,
}

impl Run {
    pub fn begin(evaluated: Arc<Snapshot>, previous: Option<Run>) -> Self {
        let inherit = |Placed { line, stale, entry }| {
            (line, Arc::new(Entry { outdated: stale, ..Arc::unwrap_or_clone(entry) }))
        };
        let entries = previous.iter().flat_map(|run| run.place(&evaluated)).map(inherit).collect();
        let (inputs, files_written) =
            previous.map(|run| (run.inputs, run.files_written)).unwrap_or_default();
        Self {
            id: fresh_id(),
            evaluated,
            status: Status::Running,
            seconds: None,
            line: None,
            error: None,
            files_written,
            entries,
            inputs,
            began: SystemTime::now(),
        }
    }

    /// Changes the entry of the statement that covers `line`.
    pub fn record(&mut self, line: usize, change: impl FnOnce(&mut Entry)) {
        let last_line = self.evaluated.statement_lines(line).1;
        let entry = Arc::make_mut(self.entries.entry(last_line).or_default());
        if entry.run != self.id {
            *entry = Entry { run: self.id, ..Entry::default() };
        }
        entry.id = fresh_id();
        change(entry);
    }

    pub fn finish(&mut self, summary: Summary) {
        self.seconds = Some(summary.seconds);
        self.files_written = summary.files_written;
        let interrupted = summary.outcome == Outcome::Interrupted;
        // The results that an interrupted run keeps from earlier ones still depend on their inputs.
        self.inputs.retain(|(path, _)| interrupted && !summary.files_read.contains(path));
        // A file that changed during the run may have been read before that.
        let during = self.began..SystemTime::now();
        let stamp =
            |path: PathBuf| (path.clone(), modified(&path).filter(|time| !during.contains(time)));
        self.inputs.extend(summary.files_read.into_iter().map(stamp));
        match summary.outcome {
            Outcome::Completed => self.status = Status::Finished,
            Outcome::Interrupted => self.status = Status::Interrupted,
            Outcome::Exited { code } => self.fail(format!("The script exited with status {code}.")),
            Outcome::Failed { error } => (self.status, self.error) = (Status::Failed, Some(error)),
        }
        self.entries.retain(|_, entry| interrupted || entry.run == self.id);
    }

    /// For a fault that has no place of its own.
    pub fn fail(&mut self, message: String) {
        self.status = Status::Failed;
        self.error = Some(ScriptError { message, trace: Vec::new() });
    }

    /// Outdates the results if a module or data file that the run read has changed, and says whether one has.
    pub fn notice_changed_inputs(&mut self) -> bool {
        let changed = self.inputs.iter().any(|(path, seen)| modified(path) != *seen);
        if changed {
            self.inputs.clear();
            self.entries.values_mut().for_each(|entry| Arc::make_mut(entry).outdated = true);
        }
        changed
    }

    pub fn entry(&self, id: u64) -> Option<(usize, Arc<Entry>)> {
        self.entries
            .iter()
            .find(|(_, entry)| entry.id == id)
            .map(|(line, entry)| (*line, entry.clone()))
    }

    /// In the order of the file, each at the last line of its statement.
    pub fn place(&self, present: &Snapshot) -> Vec<Placed> {
        let alignment = Alignment::new(&self.evaluated, present);
        let place = |(&line, entry): (&usize, &Arc<Entry>)| {
            let stale = entry.outdated || alignment.is_outdated(line);
            Some(Placed { line: alignment.line(line)?, stale, entry: entry.clone() })
        };
        let says_something = |(_, entry): &(_, &Arc<Entry>)| {
            entry.result.is_some() || !entry.output.trim().is_empty()
        };
        self.entries.iter().filter(says_something).filter_map(place).collect()
    }
}

impl Entry {
    pub fn add_output(&mut self, text: &str) {
        self.output.push_str(text);
        if self.output.len() > 4 * KEPT_BYTES {
            let middle = self.output.floor_char_boundary(KEPT_BYTES)
                ..self.output.floor_char_boundary(self.output.len() - KEPT_BYTES);
            self.dropped_lines += self.output[middle.clone()].matches('\n').count();
            self.output.replace_range(middle, " […] ");
        }
    }
}

/// Runs and entries share one increasing series.
pub fn fresh_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

fn modified(path: &Path) -> Option<SystemTime> {
    std::fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

//! What the latest run of a document has given, and where that stands in the text as it is now.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use cdbls_runtime::protocol::{Outcome, RunId, ScriptError, Summary, ValueId};
use cdbls_syntax::statements::first_word;
use serde::Serialize;

use super::alignment::Alignment;
use super::entry::Entry;
use super::extent::Extent;
use super::worker::WorkerId;
use crate::lsp::snapshot::Snapshot;

/// Lines count from 0, in the evaluated script.
#[derive(Clone)]
pub struct Run {
    pub id: RunId,
    pub worker: WorkerId,
    pub evaluated: Arc<Snapshot>,
    /// `None` if it takes the whole script.
    pub(super) extent: Option<Extent>,
    pub status: Status,
    /// Whether it comes from an earlier session of the editor.
    pub is_restored: bool,
    pub seconds: Option<f64>,
    /// The line that was last announced.
    pub line: Option<usize>,
    pub error: Option<ScriptError>,
    pub files_written: Vec<PathBuf>,
    /// Each tag of a LaTeX file with its text, in the order in which they were recorded.
    pub tags: Arc<Vec<(String, String)>>,
    /// By the last line of their statements.
    pub entries: BTreeMap<usize, Arc<Entry>>,
    /// Grows whenever the run may have other diagnostics.
    pub revision: u64,
    inputs: Vec<InputFile>,
    began: SystemTime,
}

/// A module or data file, as the run saw it.
#[derive(Clone)]
struct InputFile {
    path: PathBuf,
    modified: Option<SystemTime>,
    unsaved: Option<Arc<str>>,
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

/// An entry in the present text.
#[derive(Clone)]
pub struct Placed {
    pub line: usize,
    pub stale: bool,
    /// Whether a run in a terminal would show something here.
    pub is_displayed: bool,
    pub entry: Arc<Entry>,
}

/// Why a run did not reach the end, at a line of the present text.
pub struct Stop {
    pub line: usize,
    pub message: String,
}

impl Run {
    pub fn begin(evaluated: Arc<Snapshot>, previous: Option<Run>) -> Self {
        let inherit = |Placed { line, stale, entry, .. }| {
            (line, Arc::new(Entry { outdated: stale, ..Arc::unwrap_or_clone(entry) }))
        };
        let entries =
            previous.iter().flat_map(|run| run.place_all(&evaluated)).map(inherit).collect();
        let (inputs, files_written) =
            previous.map(|run| (run.inputs, run.files_written)).unwrap_or_default();
        Self {
            id: fresh_id(),
            worker: 0,
            evaluated,
            extent: None,
            status: Status::Running,
            is_restored: false,
            seconds: None,
            line: None,
            error: None,
            files_written,
            tags: Arc::default(),
            entries,
            revision: fresh_id(),
            inputs,
            began: SystemTime::now(),
        }
    }

    /// Changes the entry of the statement that covers `line`.
    pub fn record(&mut self, line: usize, change: impl FnOnce(&mut Entry)) {
        let last_line = self.evaluated.statement_lines(line).last;
        let entry = Arc::make_mut(self.entries.entry(last_line).or_default());
        let had_notes = !entry.notes.is_empty();
        if entry.run != self.id {
            *entry = Entry { run: self.id, worker: self.worker, ..Entry::default() };
        }
        let former_id = std::mem::replace(&mut entry.id, fresh_id());
        entry.former_ids.extend((self.status != Status::Running).then_some(former_id));
        change(entry);
        if had_notes || !entry.notes.is_empty() {
            self.revision = entry.id;
        }
    }

    pub fn finish(&mut self, summary: Summary) {
        self.seconds = Some(summary.seconds);
        self.revision = fresh_id();
        self.files_written = summary.files_written;
        let is_whole = summary.outcome == Outcome::Completed && self.extent.is_none();
        // The results that are kept from earlier runs still depend on their inputs.
        self.inputs.retain(|input| !is_whole && !summary.files_read.contains(&input.path));
        // A file that changed during the run may have been read before that.
        let during = self.began..SystemTime::now();
        let unsaved = &self.evaluated.contents.unsaved;
        self.inputs.extend(summary.files_read.into_iter().map(|path| InputFile {
            modified: modified(&path).filter(|time| !during.contains(time)),
            unsaved: unsaved.get(&path).cloned(),
            path,
        }));
        match summary.outcome {
            Outcome::Completed => self.complete(),
            Outcome::Interrupted => self.status = Status::Interrupted,
            Outcome::Exited { code } => self.fail(format!("The script exited with status {code}.")),
            Outcome::Failed { error } => self.fail_with(error),
        }
    }

    /// Results of earlier runs remain only below the part that ran.
    fn complete(&mut self) {
        let end = self.extent.map_or(usize::MAX, |extent| self.evaluated.line_of(extent.end));
        self.entries.retain(|&line, entry| entry.run == self.id || line >= end);
        self.status = if self.slip().is_some() { Status::Failed } else { Status::Finished };
    }

    /// For a fault that has no place of its own.
    pub fn fail(&mut self, message: String) {
        self.fail_with(ScriptError { message, trace: Vec::new() });
    }

    /// What the run did not reach stays in view, as stale.
    fn fail_with(&mut self, error: ScriptError) {
        self.status = Status::Failed;
        self.error = Some(error);
        self.revision = fresh_id();
        let unreached = self.entries.values_mut().filter(|entry| entry.run != self.id);
        unreached.for_each(|entry| Arc::make_mut(entry).outdated = true);
    }

    /// Outdates the results if a module or data file that the run read has changed, and says
    /// whether one has.
    pub fn notice_changed_inputs(&mut self, present: &Snapshot) -> bool {
        let changed = self.inputs.iter().any(|input| {
            modified(&input.path) != input.modified
                || present.contents.unsaved.get(&input.path) != input.unsaved.as_ref()
        });
        if changed {
            self.inputs.clear();
            self.revision = fresh_id();
            self.entries.values_mut().for_each(|entry| Arc::make_mut(entry).outdated = true);
        }
        changed
    }

    pub fn values(&self) -> Vec<ValueId> {
        let facts =
            self.entries.values().filter_map(|entry| entry.result.as_ref()?.expression.as_ref());
        facts.map(|facts| facts.value).collect()
    }

    pub fn needs(&self, worker: WorkerId) -> bool {
        self.worker == worker || self.entries.values().any(|entry| entry.worker == worker)
    }

    /// The error, at the statement of the script's top level that it came from.
    pub fn stop(&self, present: &Snapshot) -> Option<Stop> {
        let path = self.evaluated.script_path();
        let (line, message) = match (&self.error, self.status) {
            (Some(error), _) => {
                let own = error.trace.iter().find(|place| place.path == path);
                (own.map(|place| place.line.saturating_sub(1)).or(self.line), error.message.clone())
            }
            (None, Status::Failed) => (
                self.slip(),
                "The run stopped above this statement, which is unfinished or has a syntax error."
                    .to_owned(),
            ),
            (None, _) => return None,
        };
        let line = line.and_then(|line| Alignment::new(&self.evaluated, present).line(line));
        Some(Stop { line: line.unwrap_or(0), message })
    }

    /// In the order of the file, each at the last line of its statement.
    pub fn place(&self, present: &Snapshot) -> Vec<Placed> {
        let mut placed = self.place_all(present);
        placed.retain(|Placed { entry, .. }| {
            entry.result.is_some() || entry.prints() || entry.verdict().is_some()
        });
        placed
    }

    /// With those that have only a warning.
    pub fn place_all(&self, present: &Snapshot) -> Vec<Placed> {
        let alignment = Alignment::new(&self.evaluated, present);
        let place = |(&line, entry): (&usize, &Arc<Entry>)| {
            let statement = self.evaluated.statement_on(line);
            let displays = statement.is_some_and(|statement| {
                statement.displays || first_word(self.evaluated.slice(&statement.span)) == "display"
            });
            Some(Placed {
                line: alignment.line(line)?,
                stale: entry.outdated || alignment.is_outdated(line),
                is_displayed: displays || entry.prints() || entry.verdict().is_some(),
                entry: entry.clone(),
            })
        };
        self.entries.iter().filter_map(place).collect()
    }

    /// The line of the syntax error that cut the run short.
    fn slip(&self) -> Option<usize> {
        let end = self.extent.filter(|extent| extent.ends_at_slip)?.end;
        let statements = &self.evaluated.file().statements;
        let first = statements.iter().find(|statement| statement.span.start >= end);
        Some(self.evaluated.line_of(first.map_or(end, |statement| statement.span.start)))
    }
}

/// Runs, entries and workers share one increasing series.
pub fn fresh_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

fn modified(path: &Path) -> Option<SystemTime> {
    std::fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

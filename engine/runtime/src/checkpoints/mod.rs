//! Checkpoints: paused copies of a script's Python, from which a later run can go on.
//!
//! Running a file from the top stays the definition of its results. A checkpoint is a short cut
//! past costly Python work, valid while the text above it and every file read so far are unchanged.
//! The text is compared here. The files are compared by the paused process: see
//! `cadabra2/_checkpoints.py`.

mod pauses;
mod record;

use std::sync::Arc;

pub use pauses::{rest_after, with_pauses};
pub use record::Record;

use crate::host::{Interpreter, Keeper};
use crate::session::Heritage;
use crate::{Console, Job, Settings};

const MOST_KEPT: usize = 8;
const MOST_BYTES: u64 = 1 << 30;

/// What the engine thread knows of a checkpoint.
#[derive(Clone)]
pub struct Paused {
    /// The last line that has run.
    pub line: usize,
    pub keeper: Arc<Keeper>,
    pub heritage: Heritage,
    /// Of Python and of its expressions, as if it shared none of that with other processes.
    pub bytes: u64,
    pub steps: u64,
}

struct Checkpoint {
    paused: Paused,
    job: Job,
    record: Record,
}

/// All that a run needs to go on from a checkpoint.
pub struct Resumed {
    pub interpreter: Interpreter,
    pub line: usize,
    pub heritage: Heritage,
    pub steps: u64,
    pub record: Record,
}

pub struct Checkpoints {
    /// The one that was made or used longest ago comes first.
    kept: Vec<Checkpoint>,
    most_bytes: u64,
}

/// The memory that all checkpoints may take; `None` if none are made.
pub fn allowance(settings: &Settings) -> Option<u64> {
    // A script at a terminal may have read its input, which a later run would read again.
    let is_wanted =
        settings.runs_again && settings.caches_steps && settings.console == Console::Detached;
    let share = settings.limits.memory_bytes.map_or(u64::MAX, |bytes| bytes / 4);
    (cfg!(unix) && is_wanted).then_some(MOST_BYTES.min(share))
}

impl Checkpoints {
    pub fn new(settings: &Settings) -> Checkpoints {
        Checkpoints { kept: Vec::new(), most_bytes: allowance(settings).unwrap_or(0) }
    }

    pub fn add(&mut self, paused: Paused, job: &Job, record: Record) {
        self.kept.retain(|old| old.job.path != job.path || old.paused.line != paused.line);
        self.kept.push(Checkpoint { paused, job: job.clone(), record });
        let bytes = |kept: &[Checkpoint]| -> u64 {
            kept.iter().map(|one| one.paused.bytes + one.record.bytes()).sum()
        };
        while self.kept.len() > MOST_KEPT || bytes(&self.kept) > self.most_bytes {
            self.kept.remove(0);
        }
    }

    pub fn clear(&mut self) {
        self.kept.clear();
    }

    /// Starts a Python from the furthest checkpoint that holds for `job`.
    pub fn resume(&mut self, job: &Job) -> Option<Resumed> {
        self.kept.retain(|kept| kept.job.path != job.path || kept.may_serve_later(job));
        if self.kept.iter().all(|kept| kept.job.path != job.path) {
            return None;
        }
        let stops = pauses::stops(&job.text);
        loop {
            let serving = self.kept.iter().enumerate().filter(|(_, kept)| kept.serves(job, &stops));
            let (at, _) = serving.max_by_key(|(_, kept)| kept.paused.line)?;
            let checkpoint = self.kept.remove(at);
            // The keeper ends instead if a file has changed.
            if let Ok(interpreter) = checkpoint.paused.keeper.resume() {
                let Paused { line, ref heritage, steps, .. } = checkpoint.paused;
                let heritage = heritage.clone();
                let record = checkpoint.record.clone();
                self.kept.push(checkpoint);
                return Some(Resumed { interpreter, line, heritage, steps, record });
            }
        }
    }
}

impl Checkpoint {
    fn text_above(&self) -> &str {
        pauses::up_to_line(&self.job.text, self.paused.line)
    }

    /// A run that only stops short of it, as "evaluate to here" does, leaves it in place.
    fn may_serve_later(&self, job: &Job) -> bool {
        let above = self.text_above();
        let agrees = job.text.starts_with(above) || above.starts_with(job.text.trim_end());
        agrees && !job.options.is_fresh
    }

    fn serves(&self, job: &Job, stops: &[pauses::Stop]) -> bool {
        let old = &self.job;
        old.path == job.path
            && old.arguments == job.arguments
            && old.options.folder == job.options.folder
            && old.options.import_paths == job.options.import_paths
            && stops.iter().any(|stop| stop.after_line == self.paused.line)
            && pauses::up_to_line(&job.text, self.paused.line) == self.text_above()
            && self.record.files_read().all(|file| old.unsaved_text(file) == job.unsaved_text(file))
    }
}

//! The notes that follow the results of a run: that one is zero, or why a `substitute` matched
//! nothing. They take time, so they are made once the run has finished.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::statements;
use rustc_hash::FxHashSet;

use super::Results;
use crate::protocol::{Event, Remark, RemarkKind, StatementResult, ValueId};
use crate::{Job, lock};

/// Past this many, all that is remembered of a file's notes is dropped.
const MOST_REMEMBERED: usize = 10_000;

impl Results {
    /// Emits the notes on `results`, which `job` gave, until `interrupt` is set.
    pub fn explain<'a>(
        &self,
        job: &Job,
        results: impl Iterator<Item = &'a StatementResult>,
        interrupt: &AtomicBool,
        emit: &mut dyn FnMut(Event),
    ) {
        let lines = LineIndex::new(&job.text);
        let mut all = statements::parse(&job.text).statements;
        all.retain(|statement| {
            statement.displays
                || statements::first_word(&job.text[statement.span.clone()]) == "display"
        });
        let displaying: FxHashSet<_> =
            all.iter().map(|statement| lines.line(statement.span.start)).collect();
        for result in results.take_while(|_| !interrupt.load(Relaxed)) {
            let Some(facts) = &result.expression else { continue };
            let wanted = [
                result.unchanged.then_some(RemarkKind::NoMatch),
                displaying.contains(&result.first_line).then_some(RemarkKind::IsZero),
            ];
            for kind in wanted.into_iter().flatten() {
                if let Some(message) = self.note(job, facts.value, kind, interrupt) {
                    let remark = Remark { line: Some(result.first_line), kind, message };
                    emit(Event::Remark { run: job.run, remark });
                }
            }
        }
    }

    fn note(
        &self,
        job: &Job,
        value: ValueId,
        kind: RemarkKind,
        interrupt: &AtomicBool,
    ) -> Option<String> {
        if let Some(known) = lock(&self.0).get(&job.path)?.notes.get(&(value, kind)) {
            return known.clone();
        }
        let note = self.find(value)?.note(kind, interrupt);
        let mut files = lock(&self.0);
        let notes = &mut files.get_mut(&job.path).filter(|_| !interrupt.load(Relaxed))?.notes;
        if notes.len() >= MOST_REMEMBERED {
            notes.clear();
        }
        notes.insert((value, kind), note.clone());
        note
    }
}

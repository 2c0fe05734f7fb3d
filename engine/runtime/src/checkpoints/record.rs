//! What a run has reported so far, for a run that goes on from there to report again.

use std::collections::BTreeMap;
use std::path::Path;

use crate::supervisor::Report;
use crate::trace::{Given, Statement};
use crate::used_files::FileUse;

/// Roughly what one entry takes, apart from its text.
const ENTRY_BYTES: usize = 100;

#[derive(Clone, Default)]
pub struct Record {
    /// By their first line. A loop may run one a million times, so only the last is kept whole.
    statements: BTreeMap<usize, Repeated>,
    others: Vec<Report>,
    bytes: usize,
}

#[derive(Clone)]
struct Repeated {
    last: Statement,
    times: u64,
    seconds: f64,
    has_changed: bool,
}

impl Record {
    pub fn add(&mut self, report: &Report) {
        match report {
            Report::Statement(statement) => return self.add_statement(statement),
            // These are about the process, and not about what the script has done.
            Report::Began { .. }
            | Report::ScriptStarts
            | Report::Paused(_)
            | Report::Line(_)
            | Report::Ended { .. }
            | Report::Closed => return,
            Report::Output { text, .. } | Report::Tag { text, .. } => self.bytes += text.len(),
            _ => {}
        }
        self.bytes += ENTRY_BYTES;
        self.others.push(report.clone());
    }

    fn add_statement(&mut self, statement: &Statement) {
        let earlier = self.statements.get(&statement.first_line);
        let is_change = matches!(&statement.given, Given::Expression(traced) if !traced.unchanged);
        let repeated = Repeated {
            last: statement.clone(),
            times: earlier.map_or(0, |earlier| earlier.times) + 1,
            seconds: earlier.map_or(0.0, |earlier| earlier.seconds) + statement.seconds,
            has_changed: earlier.is_some_and(|earlier| earlier.has_changed) || is_change,
        };
        self.statements.insert(statement.first_line, repeated);
    }

    pub fn bytes(&self) -> u64 {
        self.bytes as u64
    }

    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.others.iter().filter_map(|report| match report {
            Report::File(FileUse::Read(path)) => Some(path.as_path()),
            _ => None,
        })
    }

    /// Reports that add up to the same results, counts and times.
    pub fn into_reports(self) -> impl Iterator<Item = Report> {
        let statements = self.statements.into_values().flat_map(|repeated| {
            let Repeated { mut last, times, seconds, has_changed } = repeated;
            last.seconds = seconds / times as f64;
            if let Given::Expression(traced) = &mut last.given {
                traced.unchanged = !has_changed;
            }
            std::iter::repeat_n(last, times as usize).map(Report::Statement)
        });
        statements.chain(self.others)
    }
}

//! The line on stderr that says where a long run has got to.

use std::io::Write;
use std::time::{Duration, Instant};

use cdbls_runtime::Job;
use cdbls_syntax::lines::LineIndex;

const QUIET_START: Duration = Duration::from_secs(1);

/// Narrow enough for any terminal: a line that wraps cannot be overwritten.
const WIDTH: usize = 60;

pub struct ProgressLine<'a> {
    job: &'a Job,
    started: Instant,
    is_wanted: bool,
    is_shown: bool,
    /// The script's last output did not end its line, as with a prompt.
    line_is_taken: bool,
}

impl<'a> ProgressLine<'a> {
    pub fn new(job: &'a Job, is_wanted: bool) -> Self {
        ProgressLine {
            job,
            started: Instant::now(),
            is_wanted,
            is_shown: false,
            line_is_taken: false,
        }
    }

    pub fn show(&mut self, line: usize) {
        let elapsed = self.started.elapsed();
        if self.is_wanted && !self.line_is_taken && elapsed >= QUIET_START {
            draw(&format!("[{} s] line {line}: {}", elapsed.as_secs(), excerpt(self.job, line)));
            self.is_shown = true;
        }
    }

    pub fn make_way_for(&mut self, output: &str) {
        self.clear();
        self.line_is_taken = !output.ends_with('\n');
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            draw("");
        }
    }
}

/// The start of a line of the file.
pub fn excerpt(job: &Job, line: usize) -> String {
    let code = job.text[LineIndex::new(&job.text).span(line)].trim();
    code.chars()
        .take(WIDTH)
        .map(|character| if character.is_control() { ' ' } else { character })
        .collect()
}

fn draw(text: &str) {
    // Progress is not worth failing a run for.
    let _ = write!(std::io::stderr(), "\r{text:WIDTH$.WIDTH$}\r");
}

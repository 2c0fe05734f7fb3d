//! Reads Python's answers to the question which line the script is at.

use std::io::{BufRead, BufReader, PipeReader};
use std::path::Path;

/// An answer is a number on a line of its own, or a stack as `faulthandler` writes it, innermost
/// call first.
pub struct Lines(pub(super) PipeReader);

impl Lines {
    /// The innermost line of `file` in each answer; 0 if it is not running.
    pub fn of(self, file: &Path) -> impl Iterator<Item = usize> + use<> {
        // `faulthandler` escapes all but ASCII.
        let path = file.to_string_lossy();
        let marker =
            format!("{}\", line ", path.rsplit(|c: char| !c.is_ascii()).next().unwrap_or_default());
        let mut is_answered = false;
        BufReader::new(self.0).lines().map_while(Result::ok).filter_map(move |text| {
            if !text.starts_with(' ') {
                is_answered = false;
                return text.parse().ok();
            }
            let line = text.split_once(&marker)?.1.split(' ').next()?.parse().ok()?;
            (!std::mem::replace(&mut is_answered, true)).then_some(line)
        })
    }
}

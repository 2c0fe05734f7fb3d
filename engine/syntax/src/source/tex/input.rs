//! `\Input{"path"}` on a line of its own stands for the lines of that file.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::environments::{BEGIN, State};
use super::margin_of;
use super::prose::without_comment;
use crate::lines::{indentation, line_spans};
use crate::source::{MAX_FILE_SIZE, Reader, Source};
use crate::{Span, SyntaxError};

const MAX_DEPTH: usize = 10;

/// Ends the work on files that name each other many times over.
const MAX_INPUTS: usize = 10_000;

/// A line of the paper, or of a file that it names.
pub struct Line<'a> {
    pub text: Cow<'a, str>,
    /// The file, unless it is the paper itself.
    pub input: Option<Arc<Path>>,
    /// In that file, from 1.
    pub number: usize,
    /// How many more characters of indentation it has there.
    pub lost_indentation: isize,
    /// The line of the paper that it is, or that has the `\Input`; without its line break.
    pub host: Span,
    /// Such a line is kept, as a blank one.
    pub is_input_command: bool,
    /// What the lines above have left open.
    pub state: State,
}

/// Notes the faults and the files in `source`.
pub fn merged_lines<'a>(
    tex: &'a str,
    path: Option<&Path>,
    read: Reader,
    source: &mut Source,
) -> Vec<Line<'a>> {
    let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
    let mut merger = Merger {
        folder,
        read,
        source,
        lines: Vec::new(),
        state: State::default(),
        inputs: 0,
        bytes: 0,
    };
    for (span, number) in line_spans(tex).zip(1..) {
        let line = Line {
            text: tex[span.clone()].into(),
            input: None,
            number,
            lost_indentation: 0,
            host: span.clone(),
            is_input_command: false,
            state: State::default(),
        };
        if let Err(message) = merger.add(line, 0) {
            merger.source.faults.push(SyntaxError { message, span });
        }
    }
    merger.lines
}

impl Line<'_> {
    /// A fault of this line, placed in the paper.
    pub fn fault(&self, message: String) -> SyntaxError {
        let message = match &self.input {
            Some(input) => format!("{}, line {}: {message}", input.display(), self.number),
            None => message,
        };
        SyntaxError { message, span: self.host.clone() }
    }
}

struct Merger<'a, 'm> {
    /// That of the paper.
    folder: &'m Path,
    read: Reader<'m>,
    source: &'m mut Source,
    lines: Vec<Line<'a>>,
    state: State,
    inputs: usize,
    bytes: usize,
}

impl<'a> Merger<'a, '_> {
    fn add(&mut self, mut line: Line<'a>, depth: usize) -> Result<(), String> {
        line.state = self.state;
        let Some(name) = named_file(&line.text).filter(|_| self.state.follows_input()) else {
            self.state = self.state.after(&line.text);
            self.lines.push(line);
            return Ok(());
        };
        let found = self.open(name, &line, depth).map_err(|message| line.fault(message).message);
        let own_margin = indentation(&line.text).to_owned();
        let host = line.host.clone();
        self.lines.push(Line { text: "".into(), is_input_command: true, ..line });
        let (path, text) = found?;

        // Bare code is set at the indentation of the command, which may stand inside a block.
        let lines = || line_spans(&text).map(|span| &text[span]);
        let is_bare_code = self.state == State::Environment && !text.contains(BEGIN);
        let margin = margin_of(lines()).filter(|_| is_bare_code && !own_margin.is_empty());
        for (written, number) in lines().zip(1..) {
            let moved = margin.and_then(|margin| written.strip_prefix(margin));
            let text = moved.map_or_else(|| written.into(), |code| format!("{own_margin}{code}"));
            let line = Line {
                lost_indentation: written.len() as isize - text.len() as isize,
                text: text.into(),
                input: Some(path.clone()),
                number,
                host: host.clone(),
                is_input_command: false,
                state: self.state,
            };
            self.add(line, depth + 1)?;
        }
        Ok(())
    }

    /// Looks beside the paper, as LaTeX does, and then beside the file that has the command.
    fn open(
        &mut self,
        name: &str,
        line: &Line,
        depth: usize,
    ) -> Result<(Arc<Path>, String), String> {
        if depth == MAX_DEPTH {
            return Err(format!(r"\Input is nested more than {MAX_DEPTH} deep"));
        }
        if self.inputs >= MAX_INPUTS || self.bytes > MAX_FILE_SIZE {
            return Err(r"\Input brings too much text".into());
        }
        let place = |folder: &Path| -> PathBuf { folder.join(name).components().collect() };
        let folders = [Some(self.folder), line.input.as_deref().and_then(Path::parent)];
        let mut paths = folders.into_iter().flatten().map(place);
        let found = paths.find_map(|path| Some(((self.read)(&path)?, path)));
        let path = found.as_ref().map_or_else(|| place(self.folder), |(_, path)| path.clone());
        if !self.source.paper.inputs.contains(&path) {
            self.source.paper.inputs.push(path);
        }
        let (text, path) =
            found.ok_or_else(|| format!(r"cannot read {name}, which \Input names"))?;
        self.inputs += 1;
        self.bytes += text.len();
        Ok((path.into(), text))
    }
}

fn named_file(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix(r"\Input")?;
    let name = without_comment(rest).trim().strip_prefix('{')?.strip_suffix('}')?;
    Some(name.trim().trim_matches('"'))
}

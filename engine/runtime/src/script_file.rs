//! A user's file as text and as Python, and the way back from a fault in the Python to its place in
//! the text.

use cdbls_syntax::Span;
use cdbls_syntax::lines::LineIndex;

#[derive(Clone)]
pub struct ScriptFile {
    pub text: String,
    /// Has the same line numbers. Empty if the file could not be lowered.
    pub python: String,
}

pub struct Located {
    pub line: usize,
    /// The first column, and the one past the last.
    pub columns: (usize, usize),
}

impl ScriptFile {
    /// The line at which `span` starts, and its columns on that line.
    pub fn locate(&self, span: &Span) -> Located {
        let lines = LineIndex::new(&self.text);
        let start = self.text.floor_char_boundary(span.start);
        let position = lines.position(&self.text, start);
        let line_end = lines.span(position.line).end;
        let end = self.text.floor_char_boundary(span.end).min(line_end).max(start);
        let width = self.text[start..end].chars().count().max(1);
        Located { line: position.line, columns: (position.column, position.column + width) }
    }

    /// Where some bytes of a line of the Python are in the text, if lowering left them
    /// recognisable.
    pub fn find_python(&self, line: usize, bytes: Span) -> Option<Span> {
        let python_line = &self.python[LineIndex::new(&self.python).span(line)];
        let own = LineIndex::new(&self.text).span(line);
        let text_line = &self.text[own.clone()];
        let code = python_line.get(bytes.clone()).filter(|code| !code.is_empty())?;
        let mut found = text_line.match_indices(code).map(|(at, _)| at);
        let at = match (found.next(), found.next()) {
            _ if python_line == text_line => bytes.start,
            (Some(only), None) => only,
            _ => return None,
        };
        Some(own.start + at..own.start + at + code.len())
    }
}

//! A user's file as text and as Python, and the way back from a fault in the Python to its place in the text.

use cdbls_syntax::Span;
use cdbls_syntax::lines::LineIndex;

pub struct ScriptFile {
    pub text: String,
    /// Has the same line numbers. Empty if the file could not be lowered.
    pub python: String,
}

impl ScriptFile {
    /// The line at which `span` starts, and its columns on that line.
    pub fn locate(&self, span: &Span) -> (usize, (usize, usize)) {
        let lines = LineIndex::new(&self.text);
        let start = self.text.floor_char_boundary(span.start);
        let position = lines.position(&self.text, start);
        let end =
            self.text.floor_char_boundary(span.end).min(lines.span(position.line).end).max(start);
        (
            position.line,
            (position.column, position.column + self.text[start..end].chars().count().max(1)),
        )
    }

    /// Where some bytes of a line of the Python are in the text, if lowering left them recognisable.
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

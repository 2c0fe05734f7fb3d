//! Converts byte offsets to lines and columns.

use crate::Span;

/// Where each line of a text starts. A line ends with LF, CRLF or CR, as in Python.
#[derive(Clone, Debug)]
pub struct LineIndex {
    lines: Vec<Span>,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let mut lines = Vec::new();
        let mut start = 0;
        loop {
            let end = line_end(text, start);
            lines.push(start..end);
            if end == text.len() {
                return Self { lines };
            }
            start = next_line(text, end);
        }
    }

    /// The line that holds `offset`, counting from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.start <= offset)
    }

    /// A line without its line break. Past the end of the text, the last line.
    pub fn span(&self, line: usize) -> Span {
        self.lines[line.clamp(1, self.lines.len()) - 1].clone()
    }

    pub fn position(&self, text: &str, offset: usize) -> Position {
        let offset = text.floor_char_boundary(offset);
        let line = self.line(offset);
        Position { line, column: text[self.span(line).start..offset].chars().count() + 1 }
    }
}

/// Each line without its line break. A final line break starts no further line.
pub fn line_spans(text: &str) -> impl Iterator<Item = Span> {
    let starts = std::iter::successors(Some(0), |start| Some(next_line(text, *start)));
    starts.take_while(|start| *start < text.len()).map(|start| start..line_end(text, start))
}

/// The spaces and tabs that `line` starts with.
pub fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Where the line that holds `offset` starts.
pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |found| found + 1)
}

/// Where the line that holds `offset` ends, before its line break.
pub fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[offset..])
        .map_or(text.len(), |found| offset + found)
}

/// Where the line after the one that holds `offset` starts, or the end of the text.
pub fn next_line(text: &str, offset: usize) -> usize {
    let end = line_end(text, offset);
    text.len().min(end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_break_counts_once() {
        let text = "a\r\nb\rαβ c\n";
        let lines = LineIndex::new(text);
        assert_eq!(lines.position(text, text.find('c').unwrap()), Position { line: 3, column: 4 });
        assert_eq!(lines.span(1), 0..1);
        assert_eq!(lines.position(text, text.len()), Position { line: 4, column: 1 });
    }
}

//! The way between the bytes of a script and the editor's positions, which may lie in a LaTeX file,
//! in a notebook's JSON, or in one of its cells.

use cdbls_syntax::Span;
use cdbls_syntax::source::Format;
use lsp_types::{Location, Position, Range, TextEdit, Url};

use super::notebook::Cell;
use super::snapshot::Snapshot;

impl Snapshot {
    pub fn range(&self, span: &Span) -> Range {
        match self.cell_at(span.start) {
            Some(cell) => {
                cell.text.range(&(span.start - cell.span.start..span.end - cell.span.start))
            }
            None => self.contents.text.range(&self.source.to_host(span)),
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        self.range(&(offset..offset)).start
    }

    /// The document or cell in which the editor has that byte.
    pub fn uri_at(&self, offset: usize) -> &Url {
        self.cell_at(offset).map_or(&self.uri, |cell| &cell.uri)
    }

    pub fn location(&self, span: &Span) -> Location {
        Location::new(self.uri_at(span.start).clone(), self.range(span))
    }

    /// The editor's number for a line of the script, both from 0.
    pub fn editor_line(&self, line: usize) -> usize {
        if self.contents.format == Format::Script && self.contents.notebook.is_none() {
            return line;
        }
        self.position(self.line_span(line).end).line as usize
    }

    /// The last line of the script at or above a line of the document or cell `uri`.
    pub fn script_line(&self, uri: &Url, line: u32) -> usize {
        let last = line.min(self.contents.text.range(&(usize::MAX..usize::MAX)).end.line);
        let end = (0..=last).rev().find_map(|line| self.offset(uri, Position::new(line, u32::MAX)));
        self.line_of(end.unwrap_or(0))
    }

    /// `None` if the code is not this document's own, but comes from an `\Input`.
    pub fn edit(&self, span: &Span, text: &str) -> Option<TextEdit> {
        if let Some(cell) = self.cell_at(span.start) {
            return (span.end <= cell.span.end)
                .then(|| TextEdit::new(self.range(span), text.to_owned()));
        }
        let (host, text) = self.source.edit_in_host(span, text)?;
        Some(TextEdit::new(self.contents.text.range(&host), text))
    }

    /// The byte at a position of the document or cell `uri`; `None` in prose.
    pub fn offset(&self, uri: &Url, position: Position) -> Option<usize> {
        match self.cell(uri) {
            Some(cell) => cell.is_code.then(|| cell.span.start + cell.text.offset(position)),
            None => self.source.to_code(self.contents.text.offset(position)),
        }
    }

    /// Whether the editor shows that byte in the document or cell `uri`.
    pub fn shows(&self, uri: &Url, offset: usize) -> bool {
        self.uri_at(offset) == uri && !self.is_input(offset)
    }

    /// Whether that byte comes from another file, by `\Input`.
    pub fn is_input(&self, offset: usize) -> bool {
        !self.source.paper.inputs.is_empty()
            && self.source.to_code(self.source.to_host(&(offset..offset)).start) != Some(offset)
    }

    /// The code that may lie in a range of the document or cell `uri`, whose ends may be in prose.
    pub fn span(&self, uri: &Url, range: Range) -> Span {
        let start = self.offset(uri, range.start).unwrap_or(0);
        let end = self.offset(uri, range.end).unwrap_or(self.script().len());
        start.min(end)..start.max(end)
    }

    pub fn cells(&self) -> &[Cell] {
        self.contents.notebook.as_ref().map_or(&[], |notebook| &notebook.cells)
    }

    pub fn cell(&self, uri: &Url) -> Option<&Cell> {
        self.cells().iter().find(|cell| cell.uri == *uri)
    }

    pub fn cell_at(&self, offset: usize) -> Option<&Cell> {
        self.cells().iter().rfind(|cell| cell.is_code && cell.span.start <= offset)
    }

    /// The first statement that would swallow the start of the next cell, for lack of a terminator.
    pub fn unfinished_cell(&self) -> Option<Span> {
        self.contents.notebook.as_ref()?;
        self.file().statements.iter().find_map(|statement| {
            let end = self.cell_at(statement.span.start)?.span.end;
            (statement.span.end > end).then_some(statement.span.start..end)
        })
    }
}

//! A document's text, and the translation between byte offsets and the editor's positions.

use std::ops::Range as Span;

use lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};
use ropey::Rope;

/// What the columns of a position count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the editor offers, as it lists them by preference.
    pub fn choose<'a>(mut offered: impl Iterator<Item = &'a str>) -> Self {
        let known = |name| {
            [Self::Utf8, Self::Utf16, Self::Utf32]
                .into_iter()
                .find(|ours| ours.kind().as_str() == name)
        };
        offered.find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }
}

/// Cheap to clone. Offsets and positions that lie outside the text are moved to the nearest place
/// in it.
#[derive(Clone)]
pub struct Text {
    rope: Rope,
    encoding: Encoding,
}

impl Text {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    /// Gives the offset of the cursor, if the last change looks like a keystroke within a line.
    pub fn apply_all(&mut self, changes: &[TextDocumentContentChangeEvent]) -> Option<usize> {
        changes.iter().fold(None, |_, change| self.apply(change))
    }

    fn apply(&mut self, change: &TextDocumentContentChangeEvent) -> Option<usize> {
        let Some(range) = change.range else {
            self.rope = Rope::from_str(&change.text);
            return None;
        };
        let span = self.span(range);
        let start = self.rope.byte_to_char(span.start);
        self.rope.remove(start..self.rope.byte_to_char(span.end));
        self.rope.insert(start, &change.text);
        let is_one_line = range.start.line == range.end.line && !change.text.contains(['\n', '\r']);
        let is_keystroke =
            !change.text.is_empty() || range.end.character.abs_diff(range.start.character) == 1;
        (is_one_line && is_keystroke).then(|| span.start + change.text.len())
    }

    pub fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub fn offset(&self, position: Position) -> usize {
        let line = self.line_span(position.line as usize);
        let start = self.units_before(line.start);
        let column = position.character as usize;
        let units = (start + column).min(self.units_before(line.end));
        self.rope.char_to_byte(match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(units),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(units),
            Encoding::Utf32 => units,
        })
    }

    fn span(&self, range: Range) -> Span<usize> {
        let start = self.offset(range.start);
        let end = self.offset(range.end);
        start.min(end)..start.max(end)
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let column = self.units_before(offset) - self.units_before(self.rope.line_to_byte(line));
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: &Span<usize>) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    fn line_of(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.rope.len_bytes()))
    }

    /// A line without its line end.
    fn line_span(&self, line: usize) -> Span<usize> {
        let Some(slice) = self.rope.get_line(line) else {
            return self.rope.len_bytes()..self.rope.len_bytes();
        };
        let start = self.rope.line_to_byte(line);
        let ending =
            slice.bytes_at(slice.len_bytes()).reversed().take_while(|byte| b"\r\n".contains(byte));
        start..start + slice.len_bytes() - ending.count()
    }

    fn units_before(&self, offset: usize) -> usize {
        let offset = offset.min(self.rope.len_bytes());
        match self.encoding {
            Encoding::Utf8 => offset,
            Encoding::Utf16 => self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset)),
            Encoding::Utf32 => self.rope.byte_to_char(offset),
        }
    }
}

/// At most `width` characters of `text`, ending in an ellipsis if it was cut.
pub fn shorten(text: &str, width: usize) -> String {
    if text.len() <= width || text.chars().nth(width).is_none() {
        return text.to_owned();
    }
    let kept: String = text.chars().take(width.saturating_sub(1)).collect();
    format!("{}…", kept.trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_follow_the_encoding() {
        for (encoding, column) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            let text = Text::new("a\r\nμ𝒜x\rb\u{2028}c", encoding);
            assert_eq!(text.position(9), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), 9);
            assert_eq!(text.position(15).line, 2);
        }
    }

    #[test]
    fn positions_outside_the_text_move_into_it() {
        let text = Text::new("ab\r\nμ", Encoding::Utf8);
        assert_eq!(text.offset(Position::new(0, 9)), 2);
        assert_eq!(text.offset(Position::new(1, 1)), 4);
        assert_eq!(text.offset(Position::new(7, 0)), 6);
    }
}

//! Finds the places of values in JSON, which `serde_json` does not tell. The JSON must be valid.

use super::map::{Extract, SegmentKind};
use crate::Span;

/// A value and its place in the text.
#[derive(Clone)]
pub struct Json<'a> {
    text: &'a str,
    pub span: Span,
}

impl<'a> Json<'a> {
    pub fn root(text: &'a str) -> Self {
        Self { text, span: text.len() - text.trim_start().len()..text.trim_end().len() }
    }

    pub fn written(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    pub fn string(&self) -> Option<String> {
        serde_json::from_str(self.written()).ok()
    }

    pub fn array(&self) -> Option<Vec<Self>> {
        self.written().starts_with('[').then(|| self.children())
    }

    /// Of two members with one name, the last counts.
    pub fn member(&self, name: &str) -> Option<Self> {
        let children = self.written().starts_with('{').then(|| self.children())?;
        let mut members = children.chunks_exact(2);
        members.rfind(|member| member[0].string().as_deref() == Some(name)).map(|m| m[1].clone())
    }

    /// Adds the value of a string to `code`, with LF for each kind of line break.
    pub fn copy_string_to(&self, code: &mut Extract) {
        let mut at = self.span.start + 1;
        let end = self.span.end - 1;
        while at < end {
            let rest = &self.text[at..end];
            let length = match rest.find('\\').unwrap_or(rest.len()) {
                0 => {
                    let (character, length) = escape(rest);
                    code.push(&character, at..at + length, SegmentKind::Respelt);
                    length
                }
                plain => {
                    code.push(&rest[..plain], at..at + plain, SegmentKind::Copied);
                    plain
                }
            };
            at += length;
        }
    }

    /// The items of an array, or the names and values of an object in turn.
    fn children(&self) -> Vec<Self> {
        let bytes = self.text.as_bytes();
        let mut children = Vec::new();
        let mut at = self.span.start + 1;
        while at < self.span.end - 1 {
            if is_separator(bytes[at]) {
                at += 1;
                continue;
            }
            let end = value_end(bytes, at);
            children.push(Self { text: self.text, span: at..end });
            at = end;
        }
        children
    }
}

fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b',' | b':')
}

fn value_end(bytes: &[u8], mut at: usize) -> usize {
    let mut depth = 0;
    loop {
        match bytes[at] {
            b'"' => at = closing_quote(bytes, at),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        at += 1;
        if depth == 0 && (is_separator(bytes[at]) || matches!(bytes[at], b']' | b'}')) {
            return at;
        }
    }
}

fn closing_quote(bytes: &[u8], opening: usize) -> usize {
    let mut at = opening + 1;
    loop {
        at += memchr::memchr2(b'"', b'\\', &bytes[at..]).expect("valid JSON closes its strings");
        if bytes[at] == b'"' {
            return at;
        }
        at += 2;
    }
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn escape(text: &str) -> (String, usize) {
    if text.starts_with(r"\r\n") {
        return ("\n".into(), 4);
    }
    // As in `\n`, `\u00e9`, and the pair `\ud835\udc65`.
    let decoded = [2, 6, 12].into_iter().find_map(|length| {
        let character: String =
            serde_json::from_str(&format!("\"{}\"", text.get(..length)?)).ok()?;
        Some((character.replace('\r', "\n"), length))
    });
    decoded.expect("valid JSON has valid escapes")
}

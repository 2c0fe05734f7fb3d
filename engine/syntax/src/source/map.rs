//! Where each byte of the code lies in the file that holds it, and back.
//!
//! The code is cut into segments. Take the JSON string `"a\nb"`, whose `a` is byte 1 of its file:
//!
//! | Code | Host | Holds |
//! |---|---|---|
//! | `0..1` | `1..2` | `a` |
//! | `1..2` | `2..4` | the line break, which the host spells `\n` |
//! | `2..3` | `4..5` | `b` |

use crate::Span;

/// Its segments cover the code without a gap, and are in order on both sides.
#[derive(Clone, Debug, Default)]
pub struct Map {
    segments: Vec<Segment>,
}

#[derive(Clone, Debug)]
struct Segment {
    code: Span,
    host: Span,
    kind: SegmentKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SegmentKind {
    /// The same bytes on both sides.
    Copied,
    /// One character that the host spells otherwise, such as an escape or CRLF.
    Respelt,
    /// Not written in the host: the blank line that stands for prose, or code from another file.
    StandIn,
}

/// Code that is being taken out of its host.
#[derive(Default)]
pub struct Extract {
    pub text: String,
    pub map: Map,
}

impl Extract {
    pub fn push(&mut self, code: &str, host: Span, kind: SegmentKind) {
        let start = self.text.len();
        self.text.push_str(code);
        if !code.is_empty() {
            self.map.segments.push(Segment { code: start..self.text.len(), host, kind });
        }
    }

    /// Keeps the first `length` bytes. Gives the offset in the host at which they end.
    pub fn truncate(&mut self, length: usize) -> usize {
        let host_end = self.map.host_end(length);
        self.text.truncate(length);
        let segments = &mut self.map.segments;
        segments.truncate(segments.partition_point(|segment| segment.code.start < length));
        if let Some(last) = segments.last_mut() {
            last.code.end = length;
            last.host.end = host_end;
        }
        host_end
    }
}

impl Map {
    /// For a file that is all code.
    pub fn identity(length: usize) -> Self {
        let whole = Segment { code: 0..length, host: 0..length, kind: SegmentKind::Copied };
        Self { segments: vec![whole] }
    }

    pub fn to_host(&self, span: &Span) -> Span {
        let start = self.host_start(span.start);
        if span.is_empty() { start..start } else { start..self.host_end(span.end).max(start) }
    }

    pub fn to_code(&self, offset: usize) -> Option<usize> {
        let next = self.segments.partition_point(|segment| segment.host.end <= offset);
        let is_written = |segment: &&Segment| segment.kind != SegmentKind::StandIn;
        if let Some(segment) = self.segments.get(next).filter(is_written)
            && segment.host.start <= offset
        {
            let is_copied = segment.kind == SegmentKind::Copied;
            return Some(
                segment.code.start + if is_copied { offset - segment.host.start } else { 0 },
            );
        }
        // A cursor may stand just after the last character of a cell, where its stand-in is too.
        let mut before = self.segments[..next].iter().rev().take(2).filter(is_written);
        before.find(|segment| segment.host.end == offset).map(|segment| segment.code.end)
    }

    /// Whether all of `span` is written in the host, so that it can be edited there.
    pub fn is_written(&self, span: &Span) -> bool {
        let is_written = |segment: &Segment| segment.kind != SegmentKind::StandIn;
        let first = self.segments.partition_point(|segment| segment.code.end <= span.start);
        if span.is_empty() {
            return self.to_code(self.host_start(span.start)) == Some(span.start);
        }
        let rest = self.segments[first..].iter();
        rest.take_while(|segment| segment.code.start < span.end).all(is_written)
    }

    /// Where the byte at `offset` starts.
    fn host_start(&self, offset: usize) -> usize {
        let at = self.segments.partition_point(|segment| segment.code.end <= offset);
        match self.segments.get(at) {
            Some(segment) if segment.kind == SegmentKind::Copied => {
                segment.host.start + offset - segment.code.start
            }
            Some(segment) => segment.host.start,
            None => self.segments.last().map_or(0, |last| last.host.end),
        }
    }

    /// Where the byte before `offset` ends.
    fn host_end(&self, offset: usize) -> usize {
        let at = self.segments.partition_point(|segment| segment.code.end < offset);
        match self.segments.get(at) {
            Some(segment) if segment.kind == SegmentKind::Copied => {
                segment.host.start + offset - segment.code.start
            }
            Some(segment) => segment.host.end,
            None => self.segments.last().map_or(0, |last| last.host.end),
        }
    }
}

//! Turns the markers of a LaTeX file into calls, without adding a line.

use super::Lowering;
use crate::SyntaxError;
use crate::lines::{line_end, line_start};
use crate::statements::{Blocks, Statement, continues_block};
use crate::tags::{Marker, MarkerKind, can_follow};

impl Lowering<'_> {
    /// The calls for the markers on the lines of `statement`, each with a `;` in front.
    pub(super) fn calls_after(&self, statement: &Statement) -> Result<String, SyntaxError> {
        let first_from =
            |offset| self.markers.partition_point(|marker| marker.comment.start < offset);
        let end = line_end(self.text, statement.span.end);
        let markers = &self.markers[first_from(statement.span.start)..first_from(end)];
        let Some(first) = markers.first() else { return Ok(String::new()) };
        if !can_follow(self.text, statement) {
            return Err(SyntaxError {
                message: "a tag cannot be recorded on this line: give it a line of its own".into(),
                span: first.comment.clone(),
            });
        }
        Ok(markers.iter().map(|marker| format!("; {}", self.call(marker))).collect())
    }

    /// Replaces each line between two statements that has only markers.
    pub(super) fn lone_markers(&mut self) {
        let mut blocks = Blocks::default();
        let mut statements = self.file.statements.iter().peekable();
        let mut passed = 0;
        for markers in self.markers.chunk_by(|one, other| one.comment == other.comment) {
            let comment = &markers[0].comment;
            while let Some(statement) = statements.next_if(|next| next.span.start < comment.start) {
                blocks.pass(self.text, statement);
                passed = line_end(self.text, statement.span.end);
            }
            if comment.start < passed {
                continue;
            }
            let start = line_start(self.text, comment.start);
            let written = &self.text[start..comment.start];
            let indentation = self.indentation(written, &blocks, statements.peek().copied());
            // A later marker in this gap cannot go back into a block that this one has left.
            blocks.place(indentation);
            let calls: Vec<_> = markers.iter().map(|marker| self.call(marker)).collect();
            self.edits.push((start..comment.end, format!("{indentation}{}", calls.join("; "))));
        }
    }
}

impl<'a> Lowering<'a> {
    /// A comment may be indented anyhow, but its call may not. It stays as `written` if it can.
    fn indentation(
        &self,
        written: &'a str,
        blocks: &Blocks<'a>,
        next: Option<&Statement>,
    ) -> &'a str {
        let below = next.map_or("", |next| next.indentation(self.text));
        let is_clause = next.is_some_and(|next| continues_block(&self.text[next.span.clone()]));
        let least = below.len() + usize::from(is_clause);
        if blocks.follows_header() {
            below
        } else if blocks.admits(written) && written.len() >= least {
            written
        } else if is_clause {
            blocks.innermost()
        } else {
            below
        }
    }

    fn call(&self, marker: &Marker) -> String {
        let tag = &self.text[marker.tag.clone()];
        match marker.kind {
            MarkerKind::Value => {
                format!("__cdb_tag__(\"{tag}\", {})", &self.text[marker.value.clone()])
            }
            MarkerKind::Begin => format!("__cdb_tag_begin__(\"{tag}\")"),
            MarkerKind::End => format!("__cdb_tag_end__(\"{tag}\")"),
        }
    }
}

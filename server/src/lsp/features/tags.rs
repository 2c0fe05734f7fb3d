//! The tags of a LaTeX file as names: `# cdb (tag, ex)` in the code defines one, and `\cdb{tag}` in
//! the prose uses it.

use std::collections::HashMap;

use cdbls_lint::touches;
use cdbls_syntax::Span;
use cdbls_syntax::tags::{self, Marker, MarkerKind};
use lsp_types::{
    CompletionItem, CompletionItemKind, Location, Position, Range, TextEdit, WorkspaceEdit,
};

use crate::lsp::snapshot::Snapshot;

pub struct Tag<'a> {
    snapshot: &'a Snapshot,
    name: &'a str,
    /// Where the cursor is on it.
    pub range: Range,
    markers: Vec<Marker>,
}

impl<'a> Tag<'a> {
    /// In `# cdb (ex)`, where the tag is the variable's name, the cursor is on the variable.
    pub fn at(snapshot: &'a Snapshot, position: Position) -> Option<Self> {
        if !snapshot.is_paper() || snapshot.is_idle() {
            return None;
        }
        let markers = tags::markers(snapshot.script(), snapshot.file());
        let text = &snapshot.contents.text;
        let (name, range) = match snapshot.offset(&snapshot.uri, position) {
            Some(offset) => {
                let is_it =
                    |marker: &&Marker| touches(&marker.tag, offset) && !names_its_variable(marker);
                let tag = &markers.iter().find(is_it)?.tag;
                (snapshot.slice(tag), snapshot.range(tag))
            }
            None => {
                let offset = text.offset(position);
                let used =
                    snapshot.source.paper.uses.iter().find(|used| touches(&used.span, offset))?;
                (used.tag.as_str(), text.range(&used.span))
            }
        };
        Some(Self { snapshot, name, range, markers })
    }

    /// Those that give this tag.
    pub fn markers(&self) -> impl Iterator<Item = &Marker> {
        self.markers.iter().filter(|marker| self.snapshot.slice(&marker.tag) == self.name)
    }

    pub fn definitions(&self) -> Vec<Location> {
        let markers = self.markers().filter(|marker| marker.kind != MarkerKind::End);
        markers.map(|marker| self.snapshot.location(&marker.tag)).collect()
    }

    pub fn references(&self, with_definitions: bool) -> Vec<Location> {
        let markers = self.markers().filter(|_| with_definitions);
        let ranges = markers.map(|marker| self.snapshot.range(&marker.tag)).chain(self.uses());
        ranges.map(|range| Location::new(self.snapshot.uri.clone(), range)).collect()
    }

    pub fn completions(&self) -> Vec<CompletionItem> {
        let item = |marker: &Marker| {
            let label = self.snapshot.slice(&marker.tag).to_owned();
            CompletionItem {
                kind: Some(CompletionItemKind::VALUE),
                detail: Some(self.snapshot.slice(&marker.comment).to_owned()),
                text_edit: Some(TextEdit::new(self.range, label.clone()).into()),
                label,
                ..CompletionItem::default()
            }
        };
        self.markers.iter().filter(|marker| marker.kind != MarkerKind::End).map(item).collect()
    }

    pub fn rename(&self, name: &str) -> Result<WorkspaceEdit, String> {
        let snapshot = self.snapshot;
        if name.is_empty()
            || !name.chars().all(|next| next.is_ascii_alphanumeric() || "_.-".contains(next))
        {
            return Err(format!(
                "`{name}` is no tag. A tag has letters, digits, and `_`, `.` or `-`."
            ));
        }
        if name != self.name
            && self.markers.iter().any(|marker| snapshot.slice(&marker.tag) == name)
        {
            return Err(format!("`{name}` is already used in {}.", snapshot.name()));
        }
        let in_code = |marker: &Marker| match names_its_variable(marker) {
            true => snapshot.edit(&marker.tag, &format!("{name}, {}", self.name)),
            false => snapshot.edit(&marker.tag, name),
        };
        let edits: Option<Vec<TextEdit>> = self.markers().map(in_code).collect();
        let Some(mut edits) = edits.filter(|edits| !edits.is_empty()) else {
            return Err(format!("`{}` is not given in this file.", self.name));
        };
        edits.extend(self.uses().map(|range| TextEdit::new(range, name.to_owned())));
        Ok(WorkspaceEdit::new(HashMap::from([(snapshot.uri.clone(), edits)])))
    }

    fn uses(&self) -> impl Iterator<Item = Range> {
        let uses = self.snapshot.source.paper.uses.iter().filter(|used| used.tag == self.name);
        uses.map(|used| self.snapshot.contents.text.range(&used.span))
    }
}

/// What to write at `span` to rename the variable there. `# cdb (ex)` becomes `# cdb (ex, name)`,
/// so that the prose still finds its tag.
pub fn keeping_tag(snapshot: &Snapshot, span: &Span, name: &str) -> String {
    let is_tag = snapshot.is_paper()
        && tags::markers(snapshot.script(), snapshot.file())
            .iter()
            .any(|marker| marker.tag == *span);
    if is_tag { format!("{}, {name}", snapshot.slice(span)) } else { name.to_owned() }
}

fn names_its_variable(marker: &Marker) -> bool {
    marker.kind == MarkerKind::Value && marker.tag == marker.value
}

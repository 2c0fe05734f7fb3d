//! What is known only when the whole file has been followed.

use cdbls_syntax::Span;
use rustc_hash::FxHashSet;

use super::hiding::Hiding;
use crate::Severity;
use crate::analysis::Notes;

#[derive(Default)]
pub struct Outcome {
    pub notes: Notes,
    /// The names that `import *` brings from the user's own files.
    pub star_names: FxHashSet<String>,
    pub namespace: Namespace,
    /// Whether `import *` may have brought a function that is named like an algorithm.
    pub(super) has_namesakes: bool,
    /// The calls of `zoom` that no `unzoom` follows.
    pub open_zooms: Vec<Span>,
    /// Each Python `+` that joins lists of rules.
    pub joined_lists: Vec<Span>,
    /// Each use of a name that an import has taken from an algorithm or a property.
    pub hidden_uses: Vec<(Span, Hiding)>,
    /// Each `_` that follows a call which has not set it, with the subject of that call.
    pub stale_underscores: Vec<(Span, Span)>,
    /// Each call of `Geometry` that stops the run.
    pub refused_geometries: Vec<(Span, cdbls_tensor::Error)>,
    /// See [`crate::library::is_library`].
    pub is_library: bool,
    /// Code whose errors the script catches.
    pub(super) caught: Vec<Span>,
    /// Code that may never run.
    pub(super) unreached: Vec<Span>,
}

/// Where else than from the file's own statements a Python name may come.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    #[default]
    Closed,
    /// From `import *` of a library, which defines neither properties nor expressions.
    Libraries,
    Anywhere,
}

impl Outcome {
    /// The highest severity that a finding at `offset` can have.
    pub fn gravest_at(&self, offset: usize) -> Severity {
        let holds = |spans: &[Span]| {
            spans
                .get(spans.partition_point(|span| span.end <= offset))
                .is_some_and(|span| span.start <= offset)
        };
        match (holds(&self.caught), holds(&self.unreached)) {
            (true, _) => Severity::Hint,
            (false, true) => Severity::Warning,
            (false, false) => Severity::Error,
        }
    }

    /// Puts the spans in order, and merges those that overlap.
    pub(super) fn seal(&mut self) {
        for spans in [&mut self.caught, &mut self.unreached] {
            spans.sort_by_key(|span| span.start);
            spans.dedup_by(|later, earlier| {
                let overlaps = later.start < earlier.end;
                earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
                overlaps
            });
        }
    }
}

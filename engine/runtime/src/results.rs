//! The expressions behind the results of each file, kept so that a client can ask for more than the
//! preview.

mod changes;
mod explanations;
mod shown;
mod tables;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use cdbls_tensor::{Expr, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lock;
use crate::protocol::{Form, Page, RemarkKind, ValueId};
pub(crate) use shown::Shown;

#[derive(Default)]
pub struct Results(Mutex<FxHashMap<PathBuf, FileResults>>);

#[derive(Default)]
struct FileResults {
    /// By the first line of the statement, of the last run that completed. An editor still shows
    /// them while later runs fail or are under way.
    settled: FxHashMap<usize, Arc<Shown>>,
    latest: FxHashMap<usize, Arc<Shown>>,
    /// Those that the client has asked to keep, such as the results below the end of a partial run.
    held: Vec<Arc<Shown>>,
    /// What has been found out about values, so that the next run need not ask again.
    notes: FxHashMap<(ValueId, RemarkKind), Option<String>>,
}

impl Results {
    pub fn page(
        &self,
        value: ValueId,
        form: Form,
        first_term: usize,
        terms: usize,
    ) -> Option<Page> {
        Some(self.find(value)?.page(value, form, first_term..first_term.saturating_add(terms)))
    }

    /// Unlike a page, this cuts nothing, however long.
    pub fn whole(&self, value: ValueId, form: Form) -> Option<String> {
        Some(self.find(value)?.whole(form))
    }

    /// Keeps these values of earlier runs until the next call.
    pub fn hold(&self, path: &Path, values: &[ValueId]) {
        if let Some(file) = lock(&self.0).get_mut(path) {
            let mut wanted: FxHashSet<_> = values.iter().collect();
            file.held = file.all().filter(|shown| wanted.remove(&shown.id)).cloned().collect();
        }
    }

    pub fn forget(&self, path: &Path) {
        lock(&self.0).remove(path);
    }

    pub(crate) fn keep(&self, path: &Path, line: usize, shown: Arc<Shown>) {
        lock(&self.0).entry(path.into()).or_default().latest.insert(line, shown);
    }

    /// After a complete run, keeps only the results of the lines that it reported.
    pub(crate) fn settle(&self, path: &Path, was_reported: impl Fn(usize) -> bool) {
        if let Some(file) = lock(&self.0).get_mut(path) {
            file.settled = file.latest.drain().filter(|(line, _)| was_reported(*line)).collect();
        }
    }

    fn find(&self, value: ValueId) -> Option<Arc<Shown>> {
        lock(&self.0)
            .values()
            .flat_map(FileResults::all)
            .find(|shown| shown.answers_to(value))
            .cloned()
    }
}

impl FileResults {
    fn all(&self) -> impl Iterator<Item = &Arc<Shown>> {
        self.latest.values().chain(self.settled.values()).chain(&self.held)
    }
}

/// Of an equation or a rule, those of its right side.
pub(crate) fn count_terms(expr: &Expr) -> usize {
    match sides(expr).last() {
        Some(side) if !side.is_zero() && !side.is_empty() => side.terms().len(),
        _ => 0,
    }
}

fn sides(expr: &Expr) -> &[Expr] {
    if matches!(expr.name, Name::EQUALS | Name::ARROW) {
        expr.children()
    } else {
        std::slice::from_ref(expr)
    }
}

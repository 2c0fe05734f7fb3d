//! The expressions behind the results of each file, kept so that a client can ask for more than the preview.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use cdbls_tensor::{Context, Digest, Expr, Name, Role, Scope, indices, print};
use rustc_hash::FxHashMap;

use crate::lock;
use crate::protocol::{Form, Page, ValueId};
use crate::session::Snapshot;

#[derive(Default)]
pub struct Results(Mutex<FxHashMap<PathBuf, FileResults>>);

/// Both by the first line of the statement.
#[derive(Default)]
struct FileResults {
    /// Of the last run that completed. An editor still shows them while later runs fail or are under way.
    settled: FxHashMap<usize, Shown>,
    latest: FxHashMap<usize, Shown>,
}

/// An expression with the declarations under which it is printed.
#[derive(Clone)]
pub(crate) struct Shown {
    pub id: ValueId,
    expr: Expr,
    scope: Arc<Scope>,
}

impl Results {
    pub fn page(
        &self,
        value: ValueId,
        form: Form,
        first_term: usize,
        terms: usize,
    ) -> Option<Page> {
        let Shown { expr, scope, .. } = self.find(value)?;
        let form = match form {
            Form::Unicode => print::Form::Unicode,
            Form::Latex => print::Form::Latex,
            Form::Input => print::Form::Input,
        };
        let terms = print::page(
            &Context::new(&scope),
            &expr,
            form,
            first_term..first_term.saturating_add(terms),
        );
        Some(Page { terms, total_terms: print::piece_count(&expr, form) })
    }

    /// Unlike a page, this cuts nothing, however long.
    pub fn whole(&self, value: ValueId, form: Form) -> Option<String> {
        let Shown { expr, scope, .. } = self.find(value)?;
        let print = match form {
            Form::Unicode => print::unicode,
            Form::Latex => print::latex,
            Form::Input => print::input_form,
        };
        Some(print(&Context::new(&scope), &expr))
    }

    pub fn forget(&self, path: &Path) {
        lock(&self.0).remove(path);
    }

    pub(crate) fn keep(&self, path: &Path, line: usize, shown: Shown) {
        lock(&self.0).entry(path.into()).or_default().latest.insert(line, shown);
    }

    /// After a complete run, keeps only the results of the lines that it reported.
    pub(crate) fn settle(&self, path: &Path, was_reported: impl Fn(usize) -> bool) {
        if let Some(file) = lock(&self.0).get_mut(path) {
            file.settled = file.latest.drain().filter(|(line, _)| was_reported(*line)).collect();
        }
    }

    fn find(&self, value: ValueId) -> Option<Shown> {
        let files = lock(&self.0);
        let mut all =
            files.values().flat_map(|file| file.latest.values().chain(file.settled.values()));
        all.find(|shown| shown.id == value).cloned()
    }
}

impl From<Snapshot> for Shown {
    fn from(mut snapshot: Snapshot) -> Shown {
        let expr = snapshot.expression();
        let declarations: Vec<_> =
            snapshot.scope.declarations().iter().map(|found| found.property.id).collect();
        Shown {
            id: Digest::of((expr.content_hash(), declarations)).shortened(),
            expr,
            scope: snapshot.scope,
        }
    }
}

impl Shown {
    pub fn terms(&self) -> usize {
        count_terms(&self.expr)
    }

    /// Those of the first term, which all terms share.
    pub fn free_indices(&self) -> Vec<String> {
        let side = sides(&self.expr).first().unwrap_or(&self.expr);
        let cx = Context::new(&self.scope);
        let first = side.terms().first().and_then(|term| indices::classify(&cx, term).ok());
        let written = |index: &&Expr| {
            format!(
                "{}{{{}}}",
                if index.role == Role::Upper { '^' } else { '_' },
                print::input_form(&cx, &index.detached())
            )
        };
        first.map(|indices| indices.free.iter().map(written).collect()).unwrap_or_default()
    }

    /// The whole text, or at least `characters` of it.
    pub fn start_in_unicode(&self, characters: usize) -> String {
        // Every piece after the first has a sign, a space and more.
        let pieces = print::page(
            &Context::new(&self.scope),
            &self.expr,
            print::Form::Unicode,
            0..characters / 3 + 2,
        );
        pieces.iter().map(|piece| piece.trim()).collect::<Vec<_>>().join(" ").replace(" , ", ", ")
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

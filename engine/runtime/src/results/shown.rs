//! One result: an expression, with all that is needed to show it in each of its views.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use cdbls_syntax::statements::first_word;
use cdbls_tensor::{Context, Digest, Expr, Name, Role, Scope, indices, print};

use super::{changes, count_terms, sides, tables};
use crate::notes;
use crate::protocol::{ExpressionFacts, Form, Page, RemarkKind, ValueId};
use crate::trace::Traced;

// The last two bits of a `ValueId` choose the view.
const VIEW_BITS: u64 = 3;
const INDEPENDENT: u64 = 1;
const CHANGES: u64 = 2;

pub(crate) struct Shown {
    pub id: ValueId,
    expr: Expr,
    /// The same for people: a table of components has a name.
    named: Expr,
    scope: Arc<Scope>,
    /// What the statement made it from, if it changed it.
    before: Option<Expr>,
    /// Of a `substitute` that matched nothing.
    rules: Option<Expr>,
    terms_before: Option<usize>,
    changes: OnceLock<Vec<changes::Row>>,
}

impl Shown {
    /// `statement` is the first line of the statement that gave it.
    pub fn new(mut traced: Traced, statement: &str, variable: Option<&str>) -> Self {
        let expr = traced.value.expression();
        let scope = traced.value.scope;
        // Any other call may have changed the tensor before it computed its components.
        let tensor =
            traced.before.as_ref().filter(|_| first_word(statement.trim_start()) == "evaluate");
        let named = tables::named(expr.clone(), tensor, variable);
        let before = traced.before.filter(|before| *before != expr);
        let before = before.map(|before| tables::named(before, None, variable));
        let rules = traced.rules.filter(|_| traced.unchanged);
        let declarations: Vec<_> =
            scope.declarations().iter().map(|found| found.property.id).collect();
        let contents = [Some(&expr), Some(&named), before.as_ref(), rules.as_ref()]
            .map(|part| part.map(Expr::content_hash));
        let id = Digest::of((contents, declarations)).shortened() & !VIEW_BITS;
        Self {
            id,
            expr,
            named,
            scope,
            before,
            rules,
            terms_before: traced.terms_before,
            changes: OnceLock::new(),
        }
    }

    pub fn answers_to(&self, value: ValueId) -> bool {
        self.id == value & !VIEW_BITS
    }

    pub fn facts(&self) -> ExpressionFacts {
        let components = print::component_rows(&self.named).map(|rows| rows.len());
        let is_redundant = components.is_some_and(|all| {
            print::piece_count(
                &tables::independent(&self.context(), &self.named),
                print::Form::Unicode,
            ) < all
        });
        ExpressionFacts {
            value: self.id,
            terms: count_terms(&self.expr),
            terms_before: self.terms_before,
            free_indices: self.free_indices(),
            components,
            entries: (self.expr.name == Name::LIST).then(|| self.expr.children().len()),
            independent: is_redundant.then_some(self.id | INDEPENDENT),
            changes: self.before.is_some().then_some(self.id | CHANGES),
        }
    }

    pub fn page(&self, value: ValueId, form: Form, range: Range<usize>) -> Page {
        let cx = self.context();
        let form = match form {
            Form::Unicode => print::Form::Unicode,
            Form::Latex => print::Form::Latex,
            Form::Input => print::Form::Input,
        };
        let expr = match (value & VIEW_BITS, &self.before) {
            (CHANGES, Some(before)) => return self.page_of_changes(before, form, range),
            _ if form == print::Form::Input => self.expr.clone(),
            (INDEPENDENT, _) => tables::independent(&cx, &self.named),
            _ => self.named.clone(),
        };
        Page {
            terms: print::page(&cx, &expr, form, range),
            total_terms: print::piece_count(&expr, form),
            has_rows: print::has_rows(&expr),
            changes: Vec::new(),
        }
    }

    pub fn whole(&self, form: Form) -> String {
        match form {
            Form::Unicode => print::unicode(&self.context(), &self.named),
            Form::Latex => print::latex(&self.context(), &self.named),
            Form::Input => print::input_form(&self.context(), &self.expr),
        }
    }

    /// The whole text, or at least `characters` of it.
    pub fn start_in_unicode(&self, characters: usize) -> String {
        // A few terms are mostly enough, and this is asked of every result after every save.
        const TERMS_AT_ONCE: usize = 8;
        let mut pieces: Vec<String> = Vec::new();
        loop {
            let page =
                self.page(self.id, Form::Unicode, pieces.len()..pieces.len() + TERMS_AT_ONCE);
            let is_last = page.terms.len() < TERMS_AT_ONCE;
            pieces.extend(page.terms.iter().map(|piece| piece.trim().to_owned()));
            let text = pieces.join(" ");
            if is_last || text.chars().count() >= characters {
                return text;
            }
        }
    }

    pub fn note(&self, kind: RemarkKind, interrupt: &AtomicBool) -> Option<String> {
        let cx = self.context().with_interrupt(interrupt);
        match kind {
            RemarkKind::NoMatch => notes::why_no_match(&cx, &self.expr, self.rules.as_ref()?),
            RemarkKind::IsZero => match sides(&self.expr) {
                [_, right] => {
                    Some(notes::is_zero(&cx, right)?.replacen("This", "The right side", 1))
                }
                _ => notes::is_zero(&cx, &self.expr),
            },
            _ => None,
        }
    }

    fn context(&self) -> Context<'_> {
        Context::new(&self.scope)
    }

    fn page_of_changes(&self, before: &Expr, form: print::Form, range: Range<usize>) -> Page {
        let cx = self.context();
        let all = self.changes.get_or_init(|| changes::between(before, &self.named));
        let rows = || all.iter().take(range.end).skip(range.start);
        Page {
            terms: rows().map(|row| print::signed_term(&cx, &row.term, form)).collect(),
            total_terms: all.len(),
            has_rows: true,
            changes: rows().map(|row| row.change).collect(),
        }
    }

    /// Those of the first term, which all terms share.
    fn free_indices(&self) -> Vec<String> {
        let side = sides(&self.expr).first().unwrap_or(&self.expr);
        let cx = self.context();
        let first = side.terms().first().and_then(|term| indices::classify(&cx, term).ok());
        let written = |index: &&Expr| {
            let mark = if index.role == Role::Upper { '^' } else { '_' };
            format!("{mark}{{{}}}", print::input_form(&cx, &index.detached()))
        };
        first.map(|indices| indices.free.iter().map(written).collect()).unwrap_or_default()
    }
}

//! Maths as it was typed, printed like a result, for hovers before any evaluation.

use cdbls_lint::{Declaration, Expression};
use cdbls_runtime::protocol::Page;
use cdbls_syntax::Span;
use cdbls_tensor::print::{self, Form};
use cdbls_tensor::{Context, Expr, Kind, Scope};

use crate::lsp::snapshot::Snapshot;

/// The first `terms` terms, under the declarations in force that decide how things look.
pub fn page(snapshot: &Snapshot, maths: &Expression, form: Form, terms: usize) -> Page {
    let mut scope = Scope::new();
    for declaration in snapshot.analysis().declarations_at(maths.span.start) {
        declare(&mut scope, snapshot, declaration);
    }
    let written = cdbls_tensor::as_written(&maths.tree);
    let terms = print::page(&Context::new(&scope), &written, form, 0..terms);
    Page {
        terms,
        total_terms: print::piece_count(&written, form),
        has_rows: print::has_rows(&written),
        ..Page::default()
    }
}

/// The text of part of a declaration, which may lie in an imported file.
pub fn text_of<'a>(snapshot: &'a Snapshot, declaration: &'a Declaration, span: &Span) -> &'a str {
    let source = declaration.import.as_ref().map_or(snapshot.script(), |import| &import.text);
    source.get(span.clone()).unwrap_or_default()
}

/// A declaration that fails is left out: the linter reports it.
fn declare(scope: &mut Scope, snapshot: &Snapshot, declaration: &Declaration) -> Option<()> {
    let shows = |kind: &Kind| {
        matches!(kind, Kind::LaTeXForm | Kind::Accent | Kind::Derivative | Kind::PartialDerivative)
    };
    let kind = Kind::named(&declaration.property).filter(shows)?;
    let read =
        |span| cdbls_tensor::parse(&Context::new(scope), text_of(snapshot, declaration, span)).ok();
    let pattern = read(&declaration.pattern)?;
    let arguments = declaration.arguments.as_ref().map_or(Some(Expr::empty()), read)?;
    scope.declare(kind, &pattern, &arguments).ok().map(drop)
}

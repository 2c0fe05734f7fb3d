//! Imports that take the name of an algorithm or a property, as `from sympy import *` does.

use cdbls_syntax::Span;
use cdbls_syntax::statements::Statement;
use ruff_python_ast::{Expr, ExprCall, StmtImportFrom};

use super::Walker;
use super::values::Value;
use crate::BindingKind;
use crate::python::span;

/// The names that each library shares with Cadabra.
const NAMESAKES: [(&str, &[&str]); 3] = [
    ("numpy", &["unwrap"]),
    ("pylab", &["unwrap"]),
    (
        "sympy",
        &[
            "decompose",
            "evaluate",
            "expand",
            "simplify",
            "Derivative",
            "Determinant",
            "Integer",
            "KroneckerDelta",
            "Matrix",
            "Symbol",
            "Trace",
        ],
    ),
];

#[derive(Clone)]
pub struct Hiding {
    pub library: &'static str,
    pub import: Span,
}

/// Whether `import *` of something that cannot be read is likely to bring this name.
pub fn is_namesake(name: &str) -> bool {
    matches!(name, "order" | "Diagonal") || NAMESAKES.iter().any(|(_, names)| names.contains(&name))
}

impl Walker<'_, '_> {
    pub(super) fn note_hiding_import(&mut self, module: &str, import: &StmtImportFrom) {
        let brings = |name: &str| {
            let mut bound =
                import.names.iter().map(|alias| alias.asname.as_ref().unwrap_or(&alias.name));
            bound.any(|bound| bound == name || bound == "*")
        };
        match NAMESAKES.into_iter().find(|(library, _)| *library == module) {
            Some((library, names)) => {
                let hiding = Hiding { library, import: span(import) };
                let taken = names.iter().filter(|name| brings(name));
                self.hidden.extend(taken.map(|name| (*name, hiding.clone())));
            }
            None if module.starts_with("cadabra2") => self.hidden.retain(|name, _| !brings(name)),
            None => {}
        }
    }

    /// Notes a call on an expression that is a statement of its own, and so meant to change it.
    pub(super) fn note_hidden_call(&mut self, call: &ExprCall) {
        let Some(first) = call.arguments.args.first().filter(|_| !self.hidden.is_empty()) else {
            return;
        };
        let value = match first {
            Expr::Name(name) if name.id == "_" => Some(self.frame.last),
            Expr::Name(name) => {
                self.document.names.binding_at(span(name).start).map(|at| self.values.get(at))
            }
            _ => None,
        };
        let is_expression = matches!(value, Some(Value::Ex(_))) || self.piece_of(first).is_some();
        let statement = self.document.statement_at(span(call).start);
        // Unless the result is displayed, the call is in vain whatever it is given.
        let is_in_vain = |own: &Statement| {
            own.span.start == span(call).start && (own.span.end == span(call).end || is_expression)
        };
        if statement.is_some_and(is_in_vain) {
            self.note_hidden(span(&*call.func));
        }
    }

    /// Notes the use of the name at `name`, if an import has taken it.
    pub(super) fn note_hidden(&mut self, name: Span) {
        let names = &self.document.names;
        let is_own = names
            .binding_at(name.start)
            .is_some_and(|at| names.bindings[at].kind != BindingKind::Import);
        let hiding = self.document.text.get(name.clone()).and_then(|name| self.hidden.get(name));
        if let Some(hiding) = hiding.filter(|_| !is_own) {
            self.outcome.hidden_uses.push((name, hiding.clone()));
        }
    }
}

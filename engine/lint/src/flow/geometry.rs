//! `Geometry($g_{a b}$)` from the `cdbls` module, which declares a metric and all that goes with
//! it.

use cdbls_geometry::Statement;
use cdbls_tensor::Context;
use ruff_python_ast::{Expr, ExprCall, StmtImportFrom};

use super::Walker;
use crate::maths::{Usage, name_span};
use crate::python::span;

const NAME: &str = "Geometry";

impl<'a> Walker<'a, '_> {
    pub(super) fn note_geometry_import(&mut self, import: &StmtImportFrom) {
        let aliases = import.names.iter().filter(|alias| matches!(alias.name.as_str(), NAME | "*"));
        let names = aliases.map(|alias| alias.asname.as_ref().map_or(NAME, |name| name.as_str()));
        self.geometry_names.extend(names.map(String::from));
    }

    pub(super) fn is_geometry(&self, function: &Expr) -> bool {
        match function {
            Expr::Name(name) => self.geometry_names.iter().any(|known| *known == name.id),
            Expr::Attribute(member) => {
                &member.attr == NAME
                    && member.value.as_name_expr().is_some_and(|module| module.id == "cdbls")
            }
            _ => false,
        }
    }

    pub(super) fn call_geometry(&mut self, call: &'a ExprCall) {
        let statements = self.geometry_statements(call);
        let pattern = call.arguments.args.first().map(|metric| match self.piece_of(metric) {
            Some(piece) => self.document.pieces[piece].span.clone(),
            None => span(metric),
        });
        let in_force = span(call).end..self.scope_end();
        let record = self.program.declarations.len();
        let names = call.arguments.args.first().and_then(|metric| {
            let name =
                name_span(self.document.pieces[self.piece_of(metric)?].tree()?, self.document.text);
            Some((self.document.text[name.clone()].into(), name))
        });
        let kernel = self.kernel_mut();
        let (Some(statements), Some(pattern)) = (statements, pattern) else {
            kernel.is_certain = false;
            return;
        };
        let mut implied = Vec::new();
        for Statement { kind, objects, arguments } in statements {
            let number = kernel.scope.statements();
            match kernel.scope.declare(kind, &objects, &arguments) {
                Ok(property) => kernel.note(&property, number, record),
                Err(_) => kernel.is_certain = false,
            }
            implied.extend(objects.entries().iter().map(|object| object.name.text()));
        }
        implied.sort_unstable();
        implied.dedup();
        self.program.declarations.push(crate::Declaration {
            property: NAME.into(),
            statement: span(call),
            pattern,
            arguments: None,
            names: names.into_iter().collect(),
            implied,
            import: None,
            in_force,
        });
    }

    /// `None` if an argument is not known, or if the run would refuse them.
    fn geometry_statements(&mut self, call: &'a ExprCall) -> Option<Vec<Statement>> {
        let metrics: Vec<_> = call.arguments.args.iter().map(|metric| self.exact(metric)).collect();
        let keywords = call.arguments.keywords.iter().map(|keyword| {
            let value = self.exact(&keyword.value);
            Some((keyword.arg.as_ref()?.to_string(), value?))
        });
        let keywords: Vec<_> = keywords.collect();
        let keywords: Vec<_> = keywords.into_iter().collect::<Option<_>>()?;
        let [Some(metric)] = metrics.as_slice() else { return None };
        let kernel = self.kernel();
        match cdbls_geometry::declarations(&Context::new(&kernel.scope), metric, &keywords) {
            Ok(statements) => Some(statements),
            Err(error) => {
                self.outcome
                    .refused_geometries
                    .extend(kernel.is_certain.then(|| (span(call), error)));
                None
            }
        }
    }

    /// The value of an argument that is maths, or a string of maths.
    fn exact(&mut self, argument: &'a Expr) -> Option<cdbls_tensor::Expr> {
        if let Expr::StringLiteral(string) = argument {
            return cdbls_tensor::parse(&Context::new(&self.kernel().scope), string.value.to_str())
                .ok();
        }
        let value = self.evaluate(argument, &Usage::Declaration);
        self.values.known(value).filter(|known| known.written_at.is_some())?.origin.clone()
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{assert_findings, codes};

    const START: &str =
        "from cdbls import Geometry as G, is_zero\n{a,b,c}::Indices(position=fixed).\n";

    #[test]
    fn its_derivative_and_its_symmetries_are_known() {
        let start =
            format!("{START}h_{{a b}}::Symmetric.\nspace = G($g_{{a b}}$, derivative='D')\n");
        assert_eq!(
            codes(&format!("{start}# cdbls: verify\nis_zero($D_{{a}}{{h^{{a b}}}} + v^{{b}}$)")),
            [""; 0]
        );
        assert_findings(
            "free-index-mismatch",
            &format!("{start}s := D_{{a}}{{v^{{a}}}} + E«R_{{a b}}»."),
        );
    }

    #[test]
    fn what_the_run_refuses_is_reported() {
        assert_findings("invalid-declaration", &format!("{START}E«G($g^{{a b}}$)»"));
        assert_eq!(
            codes(&format!("{START}G(input())\ns := \\nabla_{{a}}{{v^{{a}}}} + u.")),
            [""; 0]
        );
    }
}

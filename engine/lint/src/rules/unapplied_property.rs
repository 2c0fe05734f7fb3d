//! A declaration does not cover the uses that it seems meant for.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::maths::{Maths, Part};
use crate::report::Report;
use crate::{Edit, Severity};

pub static RULE: Rule = Rule {
    code: "unapplied-property",
    group: Group::Declarations,
    summary: "A declaration does not cover the uses that it seems meant for.",
    explanation: "A pattern covers only uses with the same number of indices, from the same sets, and in the \
        same positions unless those are free. `A` does not cover `A_{a}`; `A{#}` covers both. A \
        symmetry that misses a use gets a hint, since the mixed forms of a tensor often lack it.",
    wrong: &["A::Symmetric.", "ex := A_{a b};"],
    right: &["A{#}::Symmetric.", "ex := A_{a b};"],
    checks: &[Check::Declaration(check_declaration), Check::Maths(check_use)],
};

const SYMMETRIES: Kinds = Kinds::of(&[
    Kind::Symmetric,
    Kind::AntiSymmetric,
    Kind::Diagonal,
    Kind::Traceless,
    Kind::TableauSymmetry,
]);

/// Properties that say nothing about a symbol without indices or arguments.
const NEED_CHILDREN: Kinds = SYMMETRIES.and(Kinds::DERIVATIVE).and(Kinds::ACCENT).and(Kinds::of(&[
    Kind::KroneckerDelta,
    Kind::EpsilonTensor,
    Kind::Distributable,
    Kind::IndexInherit,
    Kind::WeightInherit,
]));

fn check_declaration(declared: &Declared, report: &mut Report) {
    if declared.result.is_err()
        || Kinds::VALUE.meets(declared.kind)
        || matches!(declared.kind, Kind::Indices | Kind::Integer)
    {
        return;
    }
    for object in declared.objects.iter().filter(|object| object.children.is_empty()) {
        let Head::Name(name) = &object.head else { continue };
        let Some(symbol) = declared.document.symbol(name) else { continue };
        let is_declared_again = symbol.declared.iter().filter(|(kind, _)| *kind == declared.kind).count() > 1;
        let indexed = symbol.with_indices.clone().filter(|_| !symbol.is_used_bare && !is_declared_again);
        let is_matrix = symbol.declared_as(Kinds::IMPLICIT_INDEX).is_some();
        if (NEED_CHILDREN.meets(declared.kind) && !is_matrix) || indexed.is_some() {
            let message = format!(
                "this makes only a bare `{name}` {}, not one with indices or arguments",
                declared.kind.name()
            );
            let found = report.warning(object.span.clone(), message);
            found.guess(format!("Declare `{name}{{#}}`"), [Edit::insert(object.span.end, "{#}")]);
            if let Some(indexed) = indexed {
                found.label(indexed, "not covered");
            }
        }
    }
}

fn check_use(maths: &Maths, report: &mut Report) {
    let is_differentiated =
        |part: Part| part.ancestors().skip(1).any(|outer| maths.cx.is(outer.expr(), Kinds::DERIVATIVE));
    for tensor in maths
        .tensors()
        .filter(|tensor| !tensor.is_leaf() && maths.cx.may_be(tensor.expr().name, SYMMETRIES | Kind::Depends))
    {
        let expr = tensor.expr();
        let is_abstract =
            expr.children().iter().all(|index| index.is_index() && maths.cx.index_set(index).is_some());
        if !is_abstract || !maths.kernel.is_certain || maths.is_pattern(tensor) {
            continue;
        }
        for (kinds, severity) in [(Kind::Depends.into(), Severity::Warning), (SYMMETRIES, Severity::Hint)] {
            let mut namesakes = maths.kernel.scope.declarations_named(expr.name);
            let Some(near) = namesakes.find(|found| {
                let pattern = &found.pattern;
                kinds.meets(found.property.kind)
                    && pattern.name == expr.name
                    && pattern.children().len() == expr.children().len()
                    && pattern.children()[0].name != Name::ANY_CHILDREN
            }) else {
                continue;
            };
            let matters = severity == Severity::Hint || is_differentiated(tensor);
            let roles: Vec<_> = expr.children().iter().map(|index| index.role).collect();
            if matters
                && !maths.cx.is(expr, kinds)
                && report.is_first(&format!("{} {roles:?} {severity:?}", expr.name))
            {
                let message = format!(
                    "`{}::{}` does not cover {}",
                    near.pattern,
                    near.property.kind.name(),
                    maths.document.quote(tensor.span())
                );
                let hint = format!(
                    "the positions or the sets of the indices differ; `{}{{#}}` covers all of them",
                    expr.name
                );
                report.add(severity, tensor.span(), message).hint(hint);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_bare_name_is_fine_if_it_is_used_bare() {
        assert_findings(RULE.code, "t::Coordinate.\n{u, W«v»}::Depends(t).\ns := u u_{a} v_{a}.");
    }

    #[test]
    fn dependence_matters_under_a_derivative() {
        let start = "{a,b}::Indices(position=fixed).\nD{#}::Derivative.\nv^{a}::Depends(D{#}).\n";
        assert_findings(
            RULE.code,
            &format!("{start}s := v_{{a}} D_{{b}}{{v^{{a}}}} + D^{{a}}{{W«v_{{a}}»}} v_{{b}}."),
        );
    }
}

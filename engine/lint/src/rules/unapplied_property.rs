//! A declaration does not cover the uses that it seems meant for.

use cdbls_syntax::maths::{Head, Operator};
use cdbls_tensor::properties::Declaration;
use cdbls_tensor::{Expr, Kind, Kinds};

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
    checks: &[
        Check::Declaration(check_commas),
        Check::Declaration(check_declaration),
        Check::Declaration(check_wildcards),
        Check::Maths(check_use),
    ],
};

const SYMMETRIES: Kinds = Kinds::of(&[
    Kind::Symmetric,
    Kind::AntiSymmetric,
    Kind::Diagonal,
    Kind::Traceless,
    Kind::TableauSymmetry,
]);

/// Properties that say nothing about a symbol without indices or arguments.
const NEED_CHILDREN: Kinds =
    SYMMETRIES.and(Kinds::DERIVATIVE).and(Kinds::ACCENT).and(Kinds::of(&[
        Kind::KroneckerDelta,
        Kind::EpsilonTensor,
        Kind::Distributable,
        Kind::IndexInherit,
        Kind::WeightInherit,
    ]));

fn check_commas(declared: &Declared, report: &mut Report) {
    for product in
        declared.objects.iter().filter(|object| object.head == Head::Operator(Operator::Product))
    {
        let gaps = product.children.windows(2).map(|pair| Edit::insert(pair[0].span.end, ","));
        let found =
            report.warning(product.span.clone(), "this is one product, not a list of objects");
        if product.children.iter().all(|factor| matches!(factor.head, Head::Name(_))) {
            found.guess("Put in commas", gaps.collect::<Vec<_>>());
        }
    }
}

fn check_wildcards(declared: &Declared, report: &mut Report) {
    for object in declared.objects.iter().filter(|_| declared.result.is_ok()) {
        let Head::Name(name) = &object.head else { continue };
        let stem = name.trim_end_matches('?');
        if stem != name && !stem.is_empty() && declared.kind != Kind::SortOrder {
            let message = format!(
                "in a declaration, `{name}` covers only `{stem}`, `{stem}1` and so on, not every name"
            );
            report.add(Severity::Hint, object.span.clone(), message);
        }
    }
}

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
        let is_declared_again =
            symbol.declared.iter().filter(|(kind, _)| *kind == declared.kind).count() > 1;
        let indexed = symbol
            .with_indices
            .clone()
            .filter(|_| !symbol.habits.is_used_bare && !is_declared_again);
        let is_matrix = symbol.habits.declared.meets(Kinds::IMPLICIT_INDEX);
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
    let cx = maths.cx;
    let may_miss = |tensor: &Part| {
        !tensor.is_leaf() && cx.may_be(tensor.expr().name, SYMMETRIES | Kind::Depends)
    };
    for tensor in maths.tensors().filter(may_miss).filter(|_| maths.is_certain) {
        let expr = tensor.expr();
        if expr.children().iter().any(|child| !child.is_index() || cx.is_value(child))
            || expr.has_wildcards()
        {
            continue;
        }
        for kinds in
            [Kind::Depends.into(), SYMMETRIES].into_iter().filter(|kinds| !cx.is(expr, *kinds))
        {
            let Some(near) = maths.declarations_named(expr.name).find(|found| {
                let Declaration { pattern, property, .. } = found;
                let has_rank =
                    pattern.name == expr.name && pattern.children().len() == expr.children().len();
                kinds.meets(property.kind)
                    && has_rank
                    && pattern.children().iter().all(|index| !cx.is_value(index))
            }) else {
                continue;
            };
            let is_declared = |index: &Expr| cx.index_set(index).is_some();
            let mut slots = near.pattern.children().iter().zip(expr.children());
            let undeclared =
                slots.find(|(wanted, given)| is_declared(wanted) != is_declared(given));
            let undeclared =
                undeclared.map(|(wanted, given)| if is_declared(wanted) { given } else { wanted });
            let is_differentiated =
                || tensor.ancestors().skip(1).any(|outer| cx.is(outer.expr(), Kinds::DERIVATIVE));
            let severity = match (kinds == SYMMETRIES, undeclared) {
                // A geometry raises and lowers indices itself.
                (true, None) if maths.declared.meets(Kind::LeviCivita) => continue,
                (true, None) => Severity::Hint,
                (false, _) if !is_differentiated() => continue,
                _ => Severity::Warning,
            };
            if maths.is_pattern(tensor)
                || !report.is_first(&format!("{} {kinds:?} {severity:?}", expr.name))
            {
                continue;
            }
            let kind = near.property.kind.name();
            let written = maths.quote(tensor.span());
            let found = report.add(
                severity,
                tensor.span(),
                format!("`{}::{kind}` does not cover {written}", near.pattern),
            );
            found.hint(match undeclared {
                Some(index) => format!("`{}` is in no index set", index.detached()),
                None => format!(
                    "the positions or the sets of the indices differ; `{}{{#}}` covers all",
                    expr.name
                ),
            });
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
    fn undeclared_indices_and_missing_commas() {
        assert_findings(
            RULE.code,
            "{a,b}::Indices.\nS_{m n}::Symmetric.\ns := W«S_{b a}».\nW«{x y}»::Coordinate.",
        );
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

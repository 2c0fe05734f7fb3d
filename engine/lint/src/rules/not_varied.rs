//! `vary` has a rule for a tensor, but none for its determinant, trace or inverse.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "not-varied",
    group: Group::Derivatives,
    summary: "`vary` has a rule for a tensor, but none for its determinant, trace or inverse.",
    explanation: "What no rule covers is constant for `vary`, even if it is declared to be made \
        of something that varies. The terms that come from it are then missing.",
    wrong: &[
        "g::Determinant(g_{a b}).",
        r"ex := \sqrt{-g} g_{a b} T^{a b}.",
        "vary(ex, $g_{a b} -> h_{a b}$);",
    ],
    right: &[
        "{a, b, c, d}::Indices(position=fixed).",
        "g::Determinant(g_{a b}).",
        r"ex := \sqrt{-g} g_{a b} T^{a b}.",
        "vary(ex, $g_{a b} -> h_{a b}, g -> g g^{a b} h_{a b}$);",
    ],
    checks: &[Check::Call(check)],
};

const MADE_OF_ANOTHER: Kinds =
    Kinds::of(&[Kind::Determinant, Kind::Trace, Kind::Metric, Kind::InverseMetric]);

fn check(call: &Call, report: &mut Report) {
    let varies = call.algorithm.has(Fact::TakesRules) && !call.algorithm.has(Fact::Substitutes);
    let Some(subject) =
        call.outline().filter(|_| varies && call.kernel.kinds.meets(MADE_OF_ANOTHER))
    else {
        return;
    };
    let Some(given) = call.first_parameter() else { return };
    let cx = call.cx;
    let patterns: Vec<&Expr> =
        given.value.entries().iter().filter_map(|rule| rule.children().first()).collect();
    let has_rule = |object: &Expr| {
        let mut parts = patterns.iter().flat_map(|pattern| pattern.descendants());
        parts.any(|part| {
            part.name.wildcard().is_some() && !part.is_index() || has_same_shape(cx, part, object)
        })
    };
    for object in subject.descendants().filter(|part| !part.is_index()) {
        let Some(Origin { relation, name }) = origin(cx, object) else { continue };
        let is_varied = |pattern: &&&Expr| pattern.name == name && pattern.indices().count() == 2;
        if let Some(varied) = patterns.iter().find(is_varied).filter(|_| !has_rule(object)) {
            let object = object.detached().without_coefficient();
            let message = format!(
                "`{varied}` is varied, but its {relation} `{object}` has no rule, and so counts as constant"
            );
            report.warning(given.argument, message).hint(format!("add a rule for `{object}`"));
            return;
        }
    }
}

/// What an object is made of.
struct Origin {
    relation: &'static str,
    name: Name,
}

fn origin(cx: &Context, object: &Expr) -> Option<Origin> {
    let property = &cx.declaration(object, MADE_OF_ANOTHER)?.property;
    Some(match property.kind {
        Kind::Determinant => {
            Origin { relation: "determinant", name: property.argument("object")?.name }
        }
        Kind::Trace => Origin { relation: "trace", name: property.argument("object")?.name },
        _ => Origin { relation: "inverse", name: object.name },
    })
}

/// The same name, and indices in the same positions where those matter.
pub fn has_same_shape(cx: &Context, pattern: &Expr, object: &Expr) -> bool {
    let fits = |(wanted, own): (&Expr, &Expr)| wanted.role == own.role || cx.has_free_position(own);
    pattern.name == object.name
        && pattern.children().len() == object.children().len()
        && pattern.children().iter().zip(object.children()).all(fits)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn the_inverse_needs_a_rule_of_its_own() {
        let start = "{a,b}::Indices(position=fixed).\ng_{a b}::Metric.\ng^{a b}::InverseMetric.\n\
            s := g_{a b} T^{a b} + g^{a b} S_{a b}.\n";
        assert_findings(RULE.code, &format!("{start}vary(s, W«$g^{{a b}} -> h^{{a b}}$»)"));
        assert_findings(
            RULE.code,
            &format!("{start}vary(s, $g^{{a b}} -> h^{{a b}}, g_{{a b}} -> k_{{a b}}$)"),
        );
        assert_findings(RULE.code, &format!("{start}vary(s, $T^{{a b}} -> h^{{a b}}$)"));
    }
}

//! A tensor is declared both a metric and antisymmetric.

use cdbls_tensor::{Expr, Kind, Kinds, Property};

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "antisymmetric-metric",
    group: Group::Declarations,
    summary: "A tensor is declared both a metric and antisymmetric.",
    explanation: "A `Metric` is symmetric, so `eliminate_metric` raises and lowers with either \
        of its indices and loses the sign. Raise and lower the indices of spinors with \
        `substitute` instead.",
    wrong: &["C_{a b}::AntiSymmetric.", "C_{a b}::Metric."],
    right: &["C_{a b}::AntiSymmetric.", "lowering := C_{a b} u^{b} -> u_{a}."],
    checks: &[Check::Declaration(check)],
};

pub const METRIC: Kinds = Kinds::of(&[Kind::Metric, Kind::InverseMetric]);

fn check(declared: &Declared, report: &mut Report) {
    let Ok(new) = declared.result else { return };
    let clash =
        |one: &Property, other: &Property| METRIC.meets(one.kind) && is_antisymmetric(other);
    let mut earlier = declared.earlier.iter();
    let old = earlier.find(|old| clash(new, &old.property) || clash(&old.property, new));
    // `C{#}` is not covered by an earlier `C_{a b}`, but covers it.
    let covers_metric = |member: &Expr| {
        let mut named = declared.scope.declarations_named(member.name);
        member.children().len() == 1 && named.any(|found| clash(&found.property, new))
    };
    let number = old.map(|old| old.object).or_else(|| new.members.iter().position(covers_metric));
    if let Some(object) = number.and_then(|number| declared.objects.get(number)) {
        let object = object.span.clone();
        let message = format!(
            "{} is antisymmetric, but a metric counts as symmetric, so `eliminate_metric` loses signs",
            declared.document.quote(object.clone())
        );
        let found = report.warning(object, message);
        if let Some(old) = old {
            old.label(found, "the other declaration");
        }
    }
}

fn is_antisymmetric(property: &Property) -> bool {
    Kinds::ANTISYMMETRIC.meets(property.kind)
        || property.tableaux().iter().any(|tableau| tableau.rows.len() > 1)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn the_order_and_the_property_do_not_matter() {
        assert_findings(RULE.code, "e^{a b}::InverseMetric.\nW«e^{a b}»::EpsilonTensor.");
        assert_findings(RULE.code, "C_{a b}::Metric.\nW«C{#}»::AntiSymmetric.");
        assert_findings(RULE.code, "g_{a b}::Metric.\ng_{a b}::Symmetric.");
    }
}

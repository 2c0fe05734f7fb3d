//! `unwrap` takes a field for a constant, and makes its derivative zero.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::dependence::{Dependence, depends_on};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-dependence",
    group: Group::Derivatives,
    summary: "`unwrap` takes a field for a constant, and makes its derivative zero.",
    explanation: "`unwrap` moves out of a derivative whatever is not declared to depend on it. \
        The rule speaks where that makes every derivative zero, and where a field depends on one \
        kind of derivative but stands alone under another.",
    wrong: &[r"\partial{#}::PartialDerivative.", r"ex := \partial_{m}{k A_{n}}.", "unwrap(ex);"],
    right: &[
        r"\partial{#}::PartialDerivative.",
        r"A{#}::Depends(\partial{#}).",
        r"ex := \partial_{m}{k A_{n}}.",
        "unwrap(ex);",
    ],
    checks: &[Check::Call(check)],
};

/// Without any of these, all that `unwrap` can do to a derivative is to make it zero.
const GIVE_IT_WORK: Kinds = Kinds::ACCENT.and(Kinds::of(&[
    Kind::Depends,
    Kind::Coordinate,
    Kind::DifferentialForm,
    Kind::ExteriorDerivative,
]));

fn check(call: &Call, report: &mut Report) {
    let kinds = call.kernel.kinds;
    if !call.algorithm.has(Fact::MovesConstantsOut)
        || !call.kernel.is_certain
        || !kinds.meets(Kinds::DERIVATIVE)
    {
        return;
    }
    let cx = call.cx;
    let name = call.algorithm.name;
    let chosen = call.first_parameter().map(|given| given.value.entries());
    if chosen.is_none() && call.has_first_parameter() {
        return;
    }
    let Some(subject) = call.outline() else {
        if !kinds.meets(GIVE_IT_WORK) && chosen.is_none() && report.is_first(name) {
            let message = format!(
                "nothing is declared with `Depends`, so `{name}` takes every field for a constant"
            );
            report
                .warning(call.name_span(), message)
                .hint(r"declare each field, as in `A{#}::Depends(\partial{#}).`");
        }
        return;
    };
    let is_chosen =
        |node: &Expr| chosen.is_none_or(|chosen| chosen.iter().any(|one| one.name == node.name));
    let is_derivative = |node: &&Expr| {
        node.arguments().next().is_some()
            && cx.is(node, Kind::Derivative | Kind::PartialDerivative)
            && is_chosen(node)
    };
    let mut first_zero = None;
    let mut all_are_zero = true;
    for derivative in subject.descendants().filter(is_derivative) {
        if !becomes_zero(cx, derivative, call.is_subject_as_written()) {
            all_are_zero = false;
        } else if let Some(field) = field_of_other_derivative(cx, derivative) {
            let message = format!(
                "`{}` depends on another derivative but not on `{}`, so `{name}` makes `{}` zero",
                bare(field),
                derivative.name,
                bare(derivative)
            );
            report
                .warning(call.name_span(), message)
                .hint(format!("add `{}{{#}}` to its `Depends(...)`", derivative.name));
            return;
        } else {
            first_zero.get_or_insert(derivative);
        }
    }
    if let Some(derivative) = first_zero.filter(|_| all_are_zero) {
        let message = format!(
            "nothing in `{}` is declared to depend on `{}`, so `{name}` makes it zero",
            bare(derivative),
            derivative.name
        );
        report
            .warning(call.name_span(), message)
            .hint(format!("declare each field with `Depends({}{{#}})`", derivative.name));
    }
}

/// A sum is left alone, unless it may have been distributed since it was written.
fn becomes_zero(cx: &Context, derivative: &Expr, is_as_written: bool) -> bool {
    derivative.arguments().all(|argument| {
        let is_spared = argument.has_wildcards() || (is_as_written && argument.name == Name::SUM);
        !is_spared && !depends_on(cx, argument, derivative)
    })
}

fn field_of_other_derivative<'a>(cx: &Context, derivative: &'a Expr) -> Option<&'a Expr> {
    let is_other = |on: &Expr| on.name != derivative.name && cx.may_be(on.name, Kinds::DERIVATIVE);
    let mut parts = derivative.arguments().flat_map(Expr::descendants);
    parts.find(|part| !part.is_index() && Dependence::declared(cx, part).any(is_other))
}

fn bare(node: &Expr) -> Expr {
    node.detached().without_coefficient()
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    const START: &str = "D{#}::Derivative.\nE{#}::Derivative.\n";

    #[test]
    fn a_constant_beside_a_field_is_meant() {
        let start = format!("{START}u::Depends(D{{#}}).\n");
        assert_findings(RULE.code, &format!("{start}s := D{{u}} + D{{k}}.\nunwrap(s)"));
        assert_findings(RULE.code, &format!("{start}s := D{{v}} + D{{k}}.\nW«unwrap»(s)"));
        assert_findings(RULE.code, &format!("{start}s := D{{u}} + E{{k u}}.\nW«unwrap»(s)"));
        assert_findings(RULE.code, &format!("{start}s := D{{u}} + E{{k u}}.\nunwrap(s, $D{{#}}$)"));
    }

    #[test]
    fn without_any_dependence_the_expression_need_not_be_known() {
        assert_findings(RULE.code, &format!("{START}W«unwrap»(load())"));
    }
}

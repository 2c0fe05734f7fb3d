//! A weight is hidden inside a derivative or a function.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::properties::Details;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "weight-not-inherited",
    group: Group::Declarations,
    summary: "A weight is hidden inside a derivative or a function.",
    explanation: "Products, sums, powers and accents pass on the weights of their parts. \
        Anything else weighs 0 unless it is declared `WeightInherit`, so `keep_weight` and \
        `drop_weight` count its terms at the wrong order.",
    wrong: &[
        "h::Weight(label=order).",
        r"\partial{#}::PartialDerivative.",
        r"ex := \partial_{a}{h} + h \partial_{a}{h}.",
        "keep_weight(ex, $order = 1$);",
    ],
    right: &[
        "h::Weight(label=order).",
        r"\partial{#}::PartialDerivative.",
        r"\partial{#}::WeightInherit(label=order, type=multiplicative).",
        r"ex := \partial_{a}{h} + h \partial_{a}{h}.",
        "keep_weight(ex, $order = 1$);",
    ],
    checks: &[Check::Call(check)],
};

fn check(call: &Call, report: &mut Report) {
    let weighs = call.algorithm.has(Fact::TakesWeight) && call.kernel.is_certain;
    let Some(subject) = call.outline().filter(|_| weighs) else { return };
    let Some(label) = call.first_parameter().and_then(|given| given.value.children().first())
    else {
        return;
    };
    let cx = call.cx;
    for outer in subject.descendants().filter(|part| hides_weights(cx, part, label.name)) {
        let mut inside = outer.arguments().flat_map(Expr::descendants);
        if let Some(inner) =
            inside.find(|part| !part.is_index() && has_weight(cx, part, label.name))
        {
            let [inner, whole] = [inner, outer].map(|part| part.detached().without_coefficient());
            let message = format!(
                "`{}` does not pass on the weight of `{inner}`, so `{whole}` weighs 0",
                outer.name
            );
            report.warning(call.name_span(), message).hint(match cx.is(outer, Kinds::OPERATOR) {
                true => format!("declare `{}{{#}}::WeightInherit(label={label}, type=multiplicative).`", outer.name),
                false => "expand the function in a series first, or declare it `WeightInherit` if it is linear".into(),
            });
            return;
        }
    }
}

fn hides_weights(cx: &Context, node: &Expr, label: Name) -> bool {
    const OPEN: [Name; 9] = [
        Name::SUM,
        Name::PRODUCT,
        Name::WEDGE,
        Name::POWER,
        Name::EQUALS,
        Name::ARROW,
        Name::LIST,
        Name::INTEGRAL,
        Name::HIDDEN,
    ];
    let has_own_rule = || {
        let declarations = cx.declarations(node, Kind::Weight | Kind::WeightInherit);
        declarations
            .iter()
            .filter_map(|found| found.property.label())
            .any(|own| own == label || own.text() == "all")
    };
    node.arguments().next().is_some()
        && !OPEN.contains(&node.name)
        && !cx.is(node, Kinds::ACCENT)
        && !has_own_rule()
}

fn has_weight(cx: &Context, node: &Expr, wanted: Name) -> bool {
    cx.declarations(node, Kind::Weight).iter().any(|found| {
        matches!(&found.property.details, Details::Weight { label, value, .. } if *label == wanted && !value.is_zero())
    })
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn only_the_label_that_is_asked_for_counts() {
        let start = "h::Weight(label=w).\nk::Weight(label=z).\n";
        assert_findings(
            RULE.code,
            &format!("{start}s := f(k) + \\hat{{h}} + h**2.\ndrop_weight(s, $w=1$)"),
        );
        assert_findings(
            RULE.code,
            &format!("{start}u := f(h).\ns := @(u) h.\ncanonicalise(s)\nW«keep_weight»(s, $w=1$)"),
        );
        assert_findings(
            RULE.code,
            &format!("{start}s := \\sin(2 h) + h.\nW«drop_weight»(s, $w=1$)"),
        );
    }
}

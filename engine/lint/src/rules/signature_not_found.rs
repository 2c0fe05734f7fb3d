//! The `metric` of an epsilon tensor does not match the declaration of that metric.

use cdbls_tensor::Kind;
use cdbls_tensor::properties::Declaration;

use super::antisymmetric_metric::METRIC;
use super::{Check, Group, Rule};
use crate::Edit;
use crate::flow::Declared;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "signature-not-found",
    group: Group::Declarations,
    summary: "The `metric` of an epsilon tensor does not match the declaration of that metric.",
    explanation: "The metric is looked up as it is written, so a bare `g` does not find `g_{a \
        b}::Metric`. The signature then counts as +1, and `epsilon_to_delta` gives the wrong \
        sign.",
    wrong: &[
        "g_{a b}::Metric(signature=-1).",
        r"\epsilon{#}::EpsilonTensor(metric=g, delta=\delta).",
    ],
    right: &[
        "g_{a b}::Metric(signature=-1).",
        r"\epsilon{#}::EpsilonTensor(metric=g_{a b}, delta=\delta).",
    ],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Ok(property) = declared.result else { return };
    let Some(metric) = property.argument("metric").filter(|_| declared.kind == Kind::EpsilonTensor)
    else {
        return;
    };
    let document = declared.document;
    let signed = |found: &&Declaration| {
        found.property.argument("signature").is_some_and(|sign| !sign.coefficient.is_one())
    };
    if declared.cx.declaration(metric, METRIC).as_ref().is_some_and(signed) {
        return;
    }
    let earlier = declared
        .scope
        .declarations_named(metric.name)
        .find(signed)
        .map(|found| found.pattern.to_string());
    // The metric is looked up only when it is needed, so it may be declared further down.
    let later = || {
        let place = document.symbol(metric.name.text())?.declared_as(METRIC)?;
        let statement = &document.text[document.statement_at(place.start)?.span.clone()];
        let is_signed =
            statement.split_once("signature").is_some_and(|(_, rest)| rest.contains('-'));
        (metric.is_leaf() && is_signed).then(|| document.text[place].to_owned())
    };
    let Some(pattern) = earlier.or_else(later) else { return };
    let Some(written) = declared.arguments_named("metric").next() else { return };
    let message = format!(
        "`{metric}` does not find the declaration of `{pattern}`, so its signature is lost"
    );
    report
        .warning(written.span.clone(), message)
        .guess(format!("Write `{pattern}`"), [Edit::replace(written.span.clone(), pattern)]);
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn the_metric_may_come_second() {
        let text = |metric| {
            format!("e{{#}}::EpsilonTensor(metric={metric}).\nh_{{a b}}::Metric(signature=-1).")
        };
        assert_fix(RULE.code, &text("h"), &text("h_{a b}"));
        assert_findings(RULE.code, "h_{a b}::Metric.\ne{#}::EpsilonTensor(metric=h).");
    }
}

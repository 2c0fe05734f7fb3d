//! An algorithm is called with nothing declared for it to act on.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Expr, Kind, Name};

use super::{Check, Group, Rule};
use crate::flow::{Call, Given};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-declaration",
    group: Group::Declarations,
    summary: "An algorithm is called with nothing declared for it to act on.",
    explanation: "No name has a meaning of its own: `\\delta` is not a Kronecker delta, nor `g` a metric, \
        until it is declared one. The algorithm then does nothing, and says nothing.",
    wrong: &[r"ex := \delta_{a b} v_{b}.", "eliminate_kronecker(ex);"],
    right: &[
        r"\delta{#}::KroneckerDelta.",
        r"ex := \delta_{a b} v_{b}.",
        "eliminate_kronecker(ex);",
    ],
    checks: &[
        Check::Call(check),
        Check::Call(check_label),
        Check::Call(check_values),
        Check::Call(check_goal),
        Check::Call(check_delta),
    ],
};

fn check(call: &Call, report: &mut Report) {
    let Some(needs) = call.algorithm.needs() else { return };
    // A helper that tidies expressions may well call more than one of them needs.
    let is_met = needs.iter().any(|kind| call.kernel.kinds.meets(*kind));
    if !is_met
        && call.kernel.is_certain
        && call.subject().is_some()
        && report.is_first(call.algorithm.name)
    {
        let message = format!(
            "`{}` has nothing to act on: nothing is declared `{}`",
            call.algorithm.name,
            needs[0].name()
        );
        report.warning(call.name_span(), message);
    }
}

fn check_delta(call: &Call, report: &mut Report) {
    if call.algorithm.needs() != Some(&[Kind::EpsilonTensor]) || !call.kernel.is_certain {
        return;
    }
    let declarations = call.kernel.scope.declarations();
    let is_used = |pattern: &Expr| {
        call.subject()
            .is_none_or(|subject| subject.descendants().any(|part| part.name == pattern.name))
    };
    let epsilons = declarations
        .iter()
        .filter(|found| found.property.kind == Kind::EpsilonTensor && is_used(&found.pattern));
    let (with_delta, without): (Vec<&&_>, Vec<_>) =
        epsilons.partition(|found| found.property.argument("delta").is_some());
    if let Some(epsilon) = without.first().filter(|_| with_delta.is_empty()) {
        let message = format!(
            "the declaration of `{}` names no delta, so `{}` does nothing",
            epsilon.pattern.name, call.algorithm.name
        );
        report.warning(call.name_span(), message).hint(r"declare it `EpsilonTensor(delta=\delta)`");
    }
}

fn check_label(call: &Call, report: &mut Report) {
    let is_about_weights = call.algorithm.has(Fact::TakesWeight) && call.kernel.is_certain;
    let Some(Given { argument, value: condition, .. }) =
        call.first_parameter().filter(|_| is_about_weights)
    else {
        return;
    };
    let (Name::EQUALS, [label, _]) = (condition.name, condition.children()) else { return };
    if !call.kernel.labels.is_empty() && !call.kernel.labels.contains(&label.name) {
        report.warning(
            argument,
            format!("no `Weight` has the label `{label}`, so everything weighs 0"),
        );
    }
}

fn check_values(call: &Call, report: &mut Report) {
    let is_evaluate = call.algorithm.has(Fact::TakesComponents) && call.kernel.is_certain;
    let mut indices = call
        .subject()
        .filter(|_| is_evaluate)
        .into_iter()
        .flat_map(|subject| subject.descendants());
    if let Some(index) = indices.find(|index| {
        call.cx.index_set(index).is_some() && index.is_index() && call.cx.dimension(index).is_none()
    }) {
        report
            .warning(
                call.name_span(),
                format!("the index `{}` has no values to run over", index.detached()),
            )
            .hint("declare it with `Indices(values={...})`, or as an `Integer` with a range");
    }
}

fn check_goal(call: &Call, report: &mut Report) {
    let is_complete = call.algorithm.has(Fact::TakesGoals) && call.kernel.is_certain;
    let Some(Given { argument, value: goals, .. }) = call.first_parameter().filter(|_| is_complete)
    else {
        return;
    };
    let kinds = Kind::InverseMetric | Kind::Determinant | Kind::Trace;
    if let Some(goal) = goals.entries().iter().find(|goal| call.cx.property(goal, kinds).is_none())
    {
        report
            .warning(argument, format!("`complete` adds no rules for `{goal}`"))
            .hint("declare it an `InverseMetric`, a `Determinant` or a `Trace`");
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn an_epsilon_tensor_must_name_its_delta() {
        let text = "e{#}::EpsilonTensor.\nf{#}::EpsilonTensor(delta=d).\ns := e_{a b} e_{a b}.\n";
        assert_findings(
            RULE.code,
            &format!("{text}W«epsilon_to_delta»(s)\nepsilon_to_delta(load())"),
        );
    }

    #[test]
    fn labels_and_values_must_be_declared_too() {
        assert_findings(
            RULE.code,
            "u::Weight(label=w).\ns := u.\nkeep_weight(s, $w=1$)\nkeep_weight(s, W«$z=1$»)",
        );
        assert_findings(RULE.code, "{a,b}::Indices.\ns := u_{a}.\nW«evaluate»(s)");
    }

    #[test]
    fn the_goal_of_complete_must_be_declared() {
        let start = "g^{a b}::InverseMetric.\ns := g_{1 1} = 1.\n";
        assert_findings(
            RULE.code,
            &format!("{start}complete(s, $g^{{a b}}$)\ncomplete(s, W«$h^{{a b}}$»)"),
        );
    }
}

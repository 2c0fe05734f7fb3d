//! A dummy index is in no index set.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Context, Expr, Name, indices};

use super::{Check, Group, Rule};
use crate::Severity;
use crate::flow::Call;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "undeclared-dummy",
    group: Group::Indices,
    summary: "A dummy index is in no index set.",
    explanation: "When two pairs of one name meet, one of them takes a new name from its set. An index \
        without a set cannot, and the run stops there. It is likely for the right side of a rule, \
        and certain for `rename_dummies`; anywhere else the finding is a hint, and only if the \
        file declares other indices.",
    wrong: &["{a, b}::Indices.", "rule := N -> v_{k} v_{k};"],
    right: &["{a, b, k}::Indices.", "rule := N -> v_{k} v_{k};"],
    checks: &[Check::Maths(check), Check::Call(check_call)],
};

const HINT: &str = "add it to a list of `Indices`";

fn check(maths: &Maths, report: &mut Report) {
    if !maths.is_certain || maths.is_declaration() {
        return;
    }
    let mut rules = maths.rules().peekable();
    for (first, second) in maths
        .tree
        .pairs
        .iter()
        .filter(|(index, _)| !index.is_pulled && has_no_set(maths.cx, index.expr))
    {
        while rules
            .next_if(|(_, right)| right.span().end <= maths.tree.part(first.at).span().start)
            .is_some()
        {}
        let is_bound = |left: Part| left.descendants().any(|part| part.expr().is_like(first.expr));
        let severity = match rules.peek() {
            Some((left, right)) if right.contains(first.at) && !is_bound(*left) => {
                Severity::Warning
            }
            None if maths.has_index_sets && !maths.is_pattern(maths.tree.part(first.at)) => {
                Severity::Hint
            }
            _ => continue,
        };
        let name = first.expr.detached();
        if severity == Severity::Warning || report.is_first(name.name.text()) {
            report
                .add(
                    severity,
                    maths.tree.part(first.at).span(),
                    format!("the dummy index `{name}` is in no index set, so it cannot be renamed"),
                )
                .label(maths.tree.part(second.at).span(), "its partner")
                .hint(HINT);
        }
    }
}

fn check_call(call: &Call, report: &mut Report) {
    let is_for_all_sets =
        call.algorithm.has(Fact::RenamesDummies) && call.node.arguments.len() == 1;
    let Some(subject) = call.subject().filter(|_| is_for_all_sets && call.kernel.is_certain) else {
        return;
    };
    let dummies =
        indices::classify(call.cx, subject).map(|found| found.dummies).unwrap_or_default();
    if let Some(dummy) = dummies.into_iter().find(|dummy| has_no_set(call.cx, dummy)) {
        let message = format!(
            "the dummy index `{}` is in no index set, so it cannot be renamed",
            dummy.detached()
        );
        report.warning(call.name_span(), message).hint(HINT);
    }
}

fn has_no_set(cx: &Context, index: &Expr) -> bool {
    cx.index_set(index).is_none() && !index.has_wildcards() && index.name != Name::SUM
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn an_index_of_the_pattern_needs_no_set() {
        assert_findings(RULE.code, "r := {u_{k} v_{k} -> w_{k k}, x -> w_{W«k» k}}.");
    }

    #[test]
    fn a_plain_expression_gets_one_hint() {
        assert_findings(RULE.code, "{a,b}::Indices.\ns := u_{H«k» k} + v_{k k}.");
        assert_findings(RULE.code, "s := u_{k k}.");
    }
}

//! The two sides of a rule have different free indices.

use cdbls_syntax::maths::Operator;

use super::free_index_mismatch::free_indices;
use super::undeclared_derivative::is_undeclared;
use super::{Check, Group, Rule};
use crate::Severity;
use crate::maths::{Index, Maths, Part, agree};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "rule-changes-indices",
    group: Group::Indices,
    summary: "The two sides of a rule have different free indices.",
    explanation: "The run does not compare them, and the result is an expression whose terms no longer \
        match. A rule that only drops indices for a number, such as `x^{a} -> 1`, is a known way \
        to read off coefficients, and gets a hint.",
    wrong: &["rule := A_{a b} -> B_{a c};"],
    right: &["rule := A_{a b} -> B_{a b};"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    for (left, right) in maths.rules() {
        let is_equation = right.parent().is_some_and(|rule| rule.is(Operator::Equals));
        let (Some(these), Some(those)) = (left.free(), right.free()) else { continue };
        // An index of the pattern may stand for a value, or be hidden in an argument.
        let in_pattern = |index: &Index| left.descendants().any(|part| part.expr().is_like(index.expr));
        let in_replacement = |index: &Index| right.descendants().any(|part| part.expr().is_like(index.expr));
        let hides = |side: Part| {
            side.descendants().any(|part| part.has_indices_inside() && is_undeclared(maths, part))
        };
        if is_equation
            || left.name().is_empty() && left.expr().name.text().is_empty()
            || agree(maths.cx, these, those)
            || hides(left)
            || hides(right)
        {
            continue;
        }
        let is_number = right.descendants().all(|part| part.name().is_empty());
        let only_moves = those.iter().all(in_pattern) && these.iter().all(in_replacement);
        let severity = if is_number || (only_moves && these.len() != those.len()) {
            Severity::Hint
        } else {
            Severity::Warning
        };
        let message = format!(
            "the replacement has {}, but the pattern has {}",
            free_indices(right),
            free_indices(left)
        );
        report.add(severity, right.span(), message).label(left.span(), "the pattern");
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn deliberate_changes_get_a_hint_at_most() {
        assert_findings(
            RULE.code,
            "r := {x^{a} -> H«1», x^{a} -> 0, u_{a} -> W«u^{a}», Q?? -> v_{a}, _{a} -> _{b}}.",
        );
    }
}

//! The two sides of a rule have different free indices.

use cdbls_syntax::maths::Operator;

use super::free_index_mismatch::free_indices;
use super::undeclared_derivative::is_undeclared;
use super::{Check, Group, Rule};
use crate::Severity;
use crate::maths::{Maths, Part, agree};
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
        let Some(these) = left.free() else { continue };
        let Some(those) = right.free() else { continue };
        // Equations have a rule of their own, and `_{a} -> _{b}` is there to change an index.
        let is_exempt = right.parent().is_some_and(|rule| rule.is(Operator::Equals))
            || left.expr().as_item().is_index();
        let hides = |part: Part| part.has_indices_inside() && is_undeclared(maths, part);
        if is_exempt
            || agree(maths.cx, these, those)
            || left.descendants().chain(right.descendants()).any(hides)
        {
            continue;
        }
        let severity =
            if is_deliberate(maths, left, right) { Severity::Hint } else { Severity::Warning };
        let message = format!(
            "the replacement has {}, but the pattern has {}",
            free_indices(right),
            free_indices(left)
        );
        report.add(severity, right.span(), message).label(left.span(), "the pattern");
    }
}

fn is_deliberate(maths: &Maths, left: Part, right: Part) -> bool {
    let is_number = right.descendants().all(|part| part.name().is_empty());
    // A condition suggests that the indices stand for values.
    let has_condition = left.parent().is_some_and(|parent| parent.is(Operator::Conditional));
    // As in `f(A_{a}) -> A_{a}`, where the index is on both sides, but hidden on one.
    let has_all_of = |side: Part, other: Part| {
        let mut free = other.free().into_iter().flatten();
        free.all(|index| side.descendants().any(|part| part.expr().is_like(index.expr)))
    };
    let has_same_names = has_all_of(left, right) && has_all_of(right, left);
    let is_hidden = left.free().map(<[_]>::len) != right.free().map(<[_]>::len);
    // One rule puts it in, and another takes it out again.
    let is_placeholder = |side: Part| {
        let habits = maths.around.habits(side);
        habits.uses == 2 && habits.is_on_left && habits.is_on_right
    };
    is_number
        || has_condition
        || (has_same_names && (is_hidden || is_placeholder(left) || is_placeholder(right)))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn deliberate_changes_get_a_hint_at_most() {
        assert_findings(
            RULE.code,
            "r := {x^{a} -> H«1», x^{a} -> 0, u_{a} -> W«w^{a}», Q?? -> v_{a}, _{a} -> _{b}}.",
        );
    }
}

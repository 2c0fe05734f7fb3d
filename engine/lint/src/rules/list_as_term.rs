//! A list stands where a sum with limits or a commutator was meant.

use cdbls_syntax::maths::Operator;
use cdbls_tensor::Name;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "list-as-term",
    group: Group::Statements,
    summary: "A list stands where a sum with limits or a commutator was meant.",
    explanation: "`\\sum` and `\\prod` are only the names of `+` and of a product, so limits \
        become one more term or factor. `[A, B]` is a list, although a commutator is printed so. \
        Write a sum as a Python loop, and a commutator as `\\commutator{A}{B}`.",
    wrong: &["ex := [A, B] + C;"],
    right: &[r"ex := \commutator{A}{B} + C;"],
    checks: &[Check::Maths(check_limits), Check::Maths(check_commutators)],
};

fn check_limits(maths: &Maths, report: &mut Report) {
    for part in maths.tensors().filter(|part| matches!(part.expr().name, Name::SUM | Name::PRODUCT))
    {
        let is_range = |argument: Part| {
            [Operator::List, Operator::Sequence].into_iter().any(|operator| argument.is(operator))
        };
        // As in `\sum(n**2, n, 1, 4)`.
        let is_counter = |argument: Part| {
            let mut summand = part.arguments().take(1).flat_map(Part::descendants);
            !argument.name().is_empty()
                && argument.is_leaf()
                && summand.any(|inner| inner.name() == argument.name())
        };
        let has_limits = part
            .arguments()
            .any(|argument| is_range(argument) || argument.children().any(is_range))
            || (part.arguments().count() == 4 && part.arguments().nth(1).is_some_and(is_counter));
        if has_limits {
            let what = if part.expr().name == Name::SUM { "terms" } else { "factors" };
            let message =
                format!("`{}` takes no limits: all its arguments become {what}", part.name());
            report
                .warning(part.span(), message)
                .hint(format!("put the {what} together in a Python loop"));
        }
    }
}

fn check_commutators(maths: &Maths, report: &mut Report) {
    let text = maths.text;
    if maths.is_declaration() || !text[maths.root().span()].contains('[') {
        return;
    }
    for list in maths
        .root()
        .descendants()
        .filter(|part| part.is(Operator::List) && text[part.span()].starts_with('['))
    {
        let is_operand = |outer: Part| {
            [Operator::Sum, Operator::Negate, Operator::Product]
                .into_iter()
                .any(|operator| outer.is(operator))
        };
        let [left, right] = list.node().children.as_slice() else { continue };
        if !list.parent().is_some_and(is_operand) {
            continue;
        }
        let found = report.warning(list.span(), "this is a list, not a commutator");
        if let Some(comma) =
            text[left.span.end..right.span.start].find(',').map(|at| left.span.end + at)
        {
            let span = list.span();
            let after_comma =
                right.span.start - text[comma + 1..right.span.start].trim_start().len();
            let edits = [
                Edit::replace(span.start..span.start + 1, r"\commutator{"),
                Edit::replace(comma..after_comma, "}{"),
                Edit::replace(span.end - 1..span.end, "}"),
            ];
            if text[span].ends_with(']') {
                found.guess(r"Use `\commutator`", edits);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn the_names_of_operators_may_be_typed() {
        assert_findings(
            RULE.code,
            r"s := {\sum{a}{b}, W«\prod{k}{k, 1, n}», W«\sum(n**2, n, 1, 4)», [a, b]}.",
        );
        assert_fix(RULE.code, "s := 2 [A + B, C].", r"s := 2 \commutator{A + B}{C}.");
    }
}

//! A bracket that touches a derivative or a tensor is an argument, not a factor.

use cdbls_syntax::maths::{Head, Operator};
use cdbls_tensor::{Expr, Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "bracket-as-argument",
    group: Group::Derivatives,
    summary: "A bracket that touches a derivative or a tensor is an argument, not a factor.",
    explanation: "`\\partial_{a}{A}(B + C)` is a derivative with two arguments, and in `A_{a}(B_{b} + \
        C_{b})` the sum is the argument of a function, which hides its indices. Likewise `r(r - 2 M)` \
        is a function `r`. A space before the bracket makes a product.",
    wrong: &[r"\partial{#}::PartialDerivative.", r"ex := \partial_{a}{u}(v + w);"],
    right: &[r"\partial{#}::PartialDerivative.", r"ex := \partial_{a}{u} (v + w);"],
    checks: &[Check::Maths(check), Check::Maths(check_symbols)],
};

fn check(maths: &Maths, report: &mut Report) {
    let text = maths.text;
    for head in maths.tensors().filter(|head| !head.is_leaf()) {
        let Some(last) = head.children().last().filter(|last| !last.is_index()) else { continue };
        let before = text[..last.span().start].trim_end();
        if !before.ends_with('(')
            || !is_meant_as_factor(maths, head, last, &before[..before.len() - 1])
        {
            continue;
        }
        let bracket = before.len() - 1;
        let message = format!(
            "this bracket is an argument of {}, not a factor",
            maths.quote(head.span().start..bracket)
        );
        report
            .warning(bracket..head.span().end, message)
            .guess("Put a space before it", [Edit::insert(bracket, " ")]);
    }
}

/// A bare symbol before a bracket: a coordinate, `\pi`, or a name that is in the bracket itself.
fn check_symbols(maths: &Maths, report: &mut Report) {
    let text = maths.text;
    for head in maths.tensors().filter(|head| !head.is_leaf()) {
        let bracket = head.name_span(text).end;
        let Some(first) = head.children().next().filter(|_| text[bracket..].starts_with('('))
        else {
            continue;
        };
        let name = head.expr().name;
        let has_one_argument = first
            .next_sibling()
            .is_none_or(|next| text[first.span().end..next.span().start].contains(')'));
        if !has_one_argument || name.wildcard().is_some() || maths.is_pattern(head) {
            continue;
        }
        let is_arithmetic = matches!(first.node().head, Head::Operator(_));
        let is_inside = first
            .descendants()
            .any(|part| part.is_leaf() && !part.is_index() && part.name() == head.name());
        let is_number =
            || head.name() == r"\pi" || maths.cx.is(&Expr::symbol(name), Kind::Coordinate);
        // `x(t + h)` is a position at a later time.
        let is_of_time = || first.descendants().any(|part| matches!(part.name(), "t" | r"\tau"));
        let is_factor =
            is_inside || (is_arithmetic && is_number() && (head.name() == r"\pi" || !is_of_time()));
        if is_factor && !maths.cx.may_be(name, Kinds::OPERATOR) {
            let message =
                format!("this bracket makes `{}` a function, and is not a factor", head.name());
            report
                .warning(bracket..head.span().end, message)
                .guess("Put a space before it", [Edit::insert(bracket, " ")]);
        }
    }
}

/// `before` is the text in front of the bracket that holds `last`.
fn is_meant_as_factor(maths: &Maths, head: Part, last: Part, before: &str) -> bool {
    let expr = head.expr();
    if head.arguments().count() > 1 {
        let takes_two = matches!(expr.name, Name::COMMUTATOR | Name::ANTICOMMUTATOR);
        return before.ends_with('}') && !takes_two && maths.cx.is(expr, Kinds::OPERATOR);
    }
    last.is(Operator::Sum)
        && maths.is_certain
        && !maths.cx.inherits_indices(expr)
        && !maths.cx.may_be(expr.name, Kinds::OPERATOR | Kinds::DISTRIBUTABLE)
        && !matches!(head.name(), r"\partial" | r"\nabla")
        && head.indices().next().is_some()
        && head.has_indices_inside()
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_symbol_is_no_function() {
        let text = "{t,r}::Coordinate.\ns := rW«(1 + k)» + MW«(M - 1)» + r(t) + r(t + h) + f(r + 1) + g(g, 1).";
        assert_findings(RULE.code, text);
    }

    #[test]
    fn functions_of_scalars_are_left_alone() {
        assert_findings(
            RULE.code,
            "s := A_{a}W«(u_{b} + v_{b})».\nt := A_{a}(x + y) f(u_{b} + v_{b}).",
        );
    }
}

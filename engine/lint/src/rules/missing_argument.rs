//! A derivative or a function has no argument.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-argument",
    group: Group::Derivatives,
    summary: "A derivative or a function has no argument.",
    explanation: "An argument must be in brackets that touch the name or its indices. `\\partial_{a} A`, \
        `\\partial_{a} {A}` and `\\cos\\theta` are all products of two factors. Cadabra 2.6.0 \
        makes such a derivative zero; cdbls keeps it as a factor. Declare `DerivativeOp` for an \
        operator that is meant as one.",
    wrong: &[r"ex := \sin\theta;"],
    right: &[r"ex := \sin(\theta);"],
    checks: &[Check::Maths(check)],
};

pub const FUNCTIONS: [&str; 18] = [
    r"\sin", r"\cos", r"\tan", r"\cot", r"\sec", r"\csc", r"\sinh", r"\cosh", r"\tanh", r"\coth",
    r"\arcsin", r"\arccos", r"\arctan", r"\exp", r"\log", r"\ln", r"\sqrt", r"\frac",
];

fn check(maths: &Maths, report: &mut Report) {
    for part in maths.tensors().filter(|part| part.arguments().next().is_none()) {
        let digits = part.name().strip_prefix(r"\frac").or(part.name().strip_prefix(r"\sqrt"));
        if digits.is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit())) {
            report
                .warning(part.span(), format!("`{}` is read as one name", part.name()))
                .hint("put braces around each argument");
        }
        let Some(what) = needs_argument(maths, part) else { continue };
        let next = part.next_factor();
        // A bare name is also how a rule or an option refers to the operator itself.
        if next.is_none() && (part.is_leaf() || maths.is_pattern(part)) {
            continue;
        }
        let found = report.warning(
            part.span(),
            format!("the {what} {} has no argument", maths.quote(part.span())),
        );
        found.hint("an argument goes in brackets, with no space before them");
        let Some(next) = next.filter(|_| part.name() != r"\frac") else { continue };
        let text = maths.text;
        let gap = part.span().end..next.span().start;
        let edits = match text[gap.clone()].find(['(', '{']) {
            Some(bracket) => vec![Edit::delete(gap.start..gap.start + bracket)],
            None if matches!(next.node().head, Head::Operator(_))
                && text[next.span()].starts_with(['(', '{']) =>
            {
                vec![Edit::delete(gap)]
            }
            None if matches!(next.node().head, Head::Name(_))
                && text[gap.clone()].trim().is_empty() =>
            {
                let [open, close] = if what == "function" { ["(", ")"] } else { ["{", "}"] };
                vec![Edit::replace(gap, open), Edit::insert(next.span().end, close)]
            }
            None => continue,
        };
        if !edits[0].span.is_empty() || !edits[0].text.is_empty() {
            found.guess("Make the next factor its argument", edits);
        }
    }
}

fn needs_argument(maths: &Maths, part: Part) -> Option<&'static str> {
    let expr = part.expr();
    if part.name().starts_with('\\') && FUNCTIONS.contains(&part.name()) {
        return part.is_leaf().then_some("function");
    }
    if matches!(part.name(), r"\partial" | r"\nabla") && part.indices().next().is_some() {
        return (!maths.cx.is(expr, Kind::DerivativeOp) && !expr.has_wildcards())
            .then_some("derivative");
    }
    let takes_any = expr.children().iter().any(|child| child.name == Name::ANY_CHILDREN);
    if takes_any
        || !maths.cx.may_be(expr.name, Kinds::OPERATOR)
        || maths.cx.is(expr, Kind::DerivativeOp)
    {
        return None;
    }
    match maths.cx.declaration(expr, Kinds::DERIVATIVE | Kinds::ACCENT)?.property.kind {
        Kind::Accent | Kind::DiracBar => Some("accent"),
        _ => Some("derivative"),
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn a_space_makes_a_factor() {
        let start = "D{#}::Derivative.\n";
        assert_findings(
            RULE.code,
            &format!("{start}s := W«D_{{a}}» u + W«\\hat» v_{{a}}.\nunwrap(s, $D{{#}}$)"),
        );
        assert_fix(
            RULE.code,
            &format!("{start}s := D_{{a}} u + D_{{a}} {{u v}}."),
            &format!("{start}s := D_{{a}}{{u}} + D_{{a}}{{u v}}."),
        );
        assert_findings(RULE.code, r"s := W«\frac12» W«\nabla_a» u.");
        assert_fix(RULE.code, r"s := \cos\alpha + \sin (x).", r"s := \cos(\alpha) + \sin(x).");
    }
}

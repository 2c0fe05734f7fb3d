//! A derivative or a function has no argument.

use cdbls_syntax::maths::{Head, Operator};
use cdbls_tensor::elementary::elementary;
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

/// Whether a command makes no sense without an argument. `\Re` and its like may be symbols.
pub fn is_function(name: &str) -> bool {
    name.starts_with('\\')
        && (matches!(name, r"\sqrt" | r"\frac")
            || elementary(name).is_some_and(|function| function.derivative.is_some()))
}

fn check(maths: &Maths, report: &mut Report) {
    for part in maths.tensors().filter(|part| part.arguments().next().is_none()) {
        let digits = part.name().strip_prefix(r"\frac").or(part.name().strip_prefix(r"\sqrt"));
        if digits.is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit())) {
            report
                .warning(part.span(), format!("`{}` is read as one name", part.name()))
                .hint("put braces around each argument");
        }
        let Some(what) = needs_argument(maths, part) else { continue };
        if let Some(power) = part
            .parent()
            .filter(|outer| outer.is(Operator::Power) && part.is_first() && what == "function")
        {
            power_before_argument(maths, part, power, report);
            continue;
        }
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

/// As in `\sin**2(x)`.
fn power_before_argument(maths: &Maths, function: Part, power: Part, report: &mut Report) {
    let name = function.name();
    let message =
        format!("this is a power of the bare name `{name}`, and what follows is a factor");
    let found = report
        .warning(power.span(), message)
        .hint(format!("put the power last, as in `{name}(x)**2`"));
    let Some(next) = power.next_factor().filter(|_| power.span().start == function.span().start)
    else {
        return;
    };
    // Brackets around a single name are not part of its span.
    let gap = maths.text[power.span().end..next.span().start].trim();
    let written = &maths.text[next.span()];
    let (argument, end) = match gap {
        "" if matches!(next.node().head, Head::Name(_)) => {
            (format!("({written})"), next.span().end)
        }
        "" if written.starts_with('(') && !next.is(Operator::Power) => {
            (written.into(), next.span().end)
        }
        "(" | "{" if maths.text[next.span().end..].starts_with([')', '}']) => {
            (format!("({written})"), next.span().end + 1)
        }
        _ => return,
    };
    let exponent = &maths.text[function.span().end..power.span().end];
    let edit = Edit::replace(function.span().end..end, format!("{argument}{exponent}"));
    found.guess("Put the power after the argument", [edit]);
}

fn needs_argument(maths: &Maths, part: Part) -> Option<&'static str> {
    let expr = part.expr();
    if is_function(part.name()) {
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
        assert_fix(
            RULE.code,
            r"s := \sin**2(x) \cos**2 \phi \tan**3(a + b).",
            r"s := \sin(x)**2 \cos(\phi)**2 \tan(a + b)**3.",
        );
        assert_findings(RULE.code, r"s := W«\frac12» W«\nabla_a» u.");
        assert_fix(RULE.code, r"s := \cos\alpha + \sin (x).", r"s := \cos(\alpha) + \sin(x).");
    }
}

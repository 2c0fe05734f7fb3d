//! `E` or `e` is raised to a power as if it were the base of the exponential.

use cdbls_syntax::maths::Operator;
use cdbls_tensor::{Kind, Kinds};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "letter-as-exponential",
    group: Group::Statements,
    summary: "`E` or `e` is raised to a power as if it were the base of the exponential.",
    explanation: "Both are plain symbols, so the derivative of `E**x` has a factor `\\log(E)`. \
        Cadabra 2.6.0 hands `E` to SymPy, which takes it for the number. The rule is silent if \
        the file uses the letter in any other way.",
    wrong: &["ex := E**(2 x);"],
    right: &[r"ex := \exp(2 x);"],
    checks: &[Check::Maths(check)],
};

/// Exponents that count, as in `e**n` for a charge.
const COUNTERS: [&str; 6] = ["j", "k", "l", "m", "n", "p"];

fn check(maths: &Maths, report: &mut Report) {
    for base in maths.tensors().filter(|part| matches!(part.name(), "E" | "e") && part.is_leaf()) {
        let Some(power) =
            base.parent().filter(|outer| outer.is(Operator::Power) && base.is_first())
        else {
            continue;
        };
        let Some(exponent) = base.next_sibling() else { continue };
        let is_count = |part: Part| {
            let is_counter =
                COUNTERS.contains(&part.name()) && !maths.cx.is(part.expr(), Kind::Coordinate);
            part.name().is_empty() || is_counter || maths.cx.is(part.expr(), Kind::Integer)
        };
        let habits = maths.around.habits(base);
        if habits.is_plain_symbol
            || maths.cx.may_be(base.expr().name, Kinds::VALUE | Kind::Depends)
            || exponent.descendants().all(is_count)
        {
            continue;
        }
        let message =
            format!("`{}` is a plain symbol, not the base of the exponential", base.name());
        let found = report.warning(base.span(), message);
        let written = maths.text[base.span().end..power.span().end].trim_start().strip_prefix("**");
        // The span of a power that stands in brackets includes them.
        if let Some(written) = written.filter(|_| {
            power.span().start == base.span().start && exponent.next_sibling().is_none()
        }) {
            let inside = written
                .trim()
                .strip_prefix(['(', '{'])
                .and_then(|rest| rest.strip_suffix([')', '}']));
            let call = format!(r"\exp({})", inside.unwrap_or(written.trim()));
            found.guess(r"Use `\exp`", [Edit::replace(power.span(), call)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn an_energy_or_a_charge_passes() {
        assert_findings(RULE.code, "s := E**x + E m + e**n.");
        assert_findings(RULE.code, "s := E**2 + E**x.");
        assert_fix(RULE.code, "s := E**x + e**{-k t} u.", r"s := \exp(x) + \exp(-k t) u.");
    }
}

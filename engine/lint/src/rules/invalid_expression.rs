//! The engine refuses an expression for another reason than those with a rule of their own.

use cdbls_tensor::ErrorKind;

use super::{Check, Group, Rule};
use crate::Severity;
use crate::maths::{FaultKind, Maths};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "invalid-expression",
    group: Group::Indices,
    summary: "The engine refuses an expression for another reason than those with a rule of their own.",
    explanation: "Among them are a power or a denominator with a free index, a division by zero, and a sum \
        of an equation and a plain term.",
    wrong: &["ex := A_{a}**2;"],
    right: &["ex := A_{a} A_{a};"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    for fault in &maths.tree.faults {
        let FaultKind::InPower(index) = fault.kind else { continue };
        let site = maths.tree.part(fault.site);
        let name = index.expr.detached();
        if fault.is_checked || !maths.is_pattern(site) {
            report
                .add(
                    maths.severity(fault),
                    site.span(),
                    format!("the index `{name}` is free in a power or a denominator"),
                )
                .label(maths.tree.part(index.at).span(), "free here")
                .hint(format!(
                    "write a square as a product, or declare `{name}::Symbol.` if it is only a label"
                ));
        }
    }
    let Some(Err(error)) = maths.built else { return };
    let is_explained =
        maths.tree.faults.iter().any(|fault| maths.severity(fault) == Severity::Error);
    // The stand-in for a pulled expression has the right indices, and nothing else of it.
    let is_reliable = match error.kind() {
        ErrorKind::Index(_) => maths.is_certain && !maths.tree.has_unknown_pull && !is_explained,
        _ => maths.is_exact && (maths.is_certain || maths.tree.pulls.is_empty()),
    };
    if is_reliable {
        report.error(maths.root().span(), error.message()).hint = error.hint().map(Into::into);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn the_engine_has_the_last_word() {
        assert_findings(RULE.code, "s := E«x/(0 y)».");
        assert_findings(RULE.code, "s := E«(a = b) + c».");
        assert_findings(RULE.code, "s := y + E«\\frac{x}{u_{a}}».");
    }

    #[test]
    fn a_pulled_pair_needs_a_free_name() {
        assert_findings(
            RULE.code,
            "{a,b}::Indices.\nn := u_{a} u_{a}.\ns := @(n) @(n).\nt := E«@(n) @(n) @(n)».",
        );
    }

    #[test]
    fn a_pulled_value_is_not_taken_for_zero() {
        assert_findings(RULE.code, "v = load()\ns := 1/@(v).");
    }
}

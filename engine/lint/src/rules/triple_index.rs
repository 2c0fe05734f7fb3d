//! An index occurs more than twice in one term.

use super::{Check, Group, Rule};
use crate::maths::{FaultKind, Maths};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "triple-index",
    group: Group::Indices,
    summary: "An index occurs more than twice in one term.",
    explanation: "It is then not clear which two are summed over. The dummies of a sum in brackets count as \
        used by the whole term. Some orders of the factors get past the run's own check and fail \
        later, or give a wrong result: those are warnings.",
    wrong: &["ex := A_{a} B_{a} C_{a};"],
    right: &["ex := A_{a} B_{a} C_{b};"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    for fault in maths.tree.faults.iter().filter(|_| !maths.is_declaration()) {
        let FaultKind::Repeated(three) = fault.kind else { continue };
        // A wildcard may stand for a label.
        if three[0].expr.has_wildcards() && !fault.is_checked {
            continue;
        }
        let [first, second, third] = three.map(|index| maths.tree.part(index.at).span());
        let name = three[0].expr.detached();
        let found = report.add(
            maths.severity(fault),
            third,
            format!("the index `{name}` occurs more than twice in one term"),
        );
        found.label(first, "first").label(second, "second").hint(match maths.cx.index_set(three[0].expr) {
            Some(_) => "give one pair another name".into(),
            None => format!("give one pair another name, or declare `{name}::Coordinate.` or `{name}::Symbol.` if it is not summed over"),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn severity_follows_the_run() {
        assert_findings(RULE.code, "s := (u_{a} v_{a} + x) w_{E«a»}.");
        assert_findings(RULE.code, "s := w_{a} u_{a W«a»}.");
    }

    #[test]
    fn powers_and_pulled_dummies_are_apart() {
        assert_findings(
            RULE.code,
            "n := u_{a} u_{a}.\nv := u_{a}.\ns := (u_{a} u_{a})**2 @(n) w_{a} w_{a} @(v).",
        );
    }
}

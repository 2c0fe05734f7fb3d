//! An index is upper where it should be lower, or the reverse.

use cdbls_syntax::maths::Role;

use super::free_index_mismatch::{Cause, mismatches};
use super::{Check, Group, Rule};
use crate::maths::{FaultKind, Index, Maths};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "position-clash",
    group: Group::Indices,
    summary: "An index is upper where it should be lower, or the reverse.",
    explanation: "Unless an index is declared with `position=free`, which is the default of `Indices`, a \
        free index must have the same position in every term, and a dummy pair needs one upper and \
        one lower member.",
    wrong: &["{a, b}::Indices(position=fixed).", "norm := v_{a} v_{a};"],
    right: &["{a, b}::Indices(position=fixed).", "norm := v_{a} v^{a};"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    for mismatch in mismatches(maths) {
        let Cause::Position(index) = mismatch.cause else { continue };
        let (here, there) =
            if index.expr.role == Role::Upper { ("upper", "lower") } else { ("lower", "upper") };
        let name = index.expr.detached();
        let message = format!(
            "the free index `{name}` is {here} here, but {there} in {}",
            maths.quote(mismatch.other.span())
        );
        mismatch.report(maths, report, message).hint(match maths.cx.index_set(index.expr) {
            Some(set) => format!("`{name}` is declared with `position={}`", set.position.word()),
            None => format!(
                "positions must agree, as `{name}` is not declared as one of some `Indices`"
            ),
        });
    }
    for fault in &maths.tree.faults {
        let FaultKind::SamePosition { pair: [first, second], .. } = fault.kind else { continue };
        let span = |index: Index| maths.tree.part(index.at).span();
        if maths.is_declaration() {
            continue;
        }
        let position = if first.expr.role == Role::Upper { "upper" } else { "lower" };
        let name = first.expr.detached();
        report
            .add(maths.severity(fault), span(second), format!("both indices of the pair `{name}` are {position}"))
            .label(span(first), "its partner")
            .hint("a contraction needs one upper and one lower index, unless they are declared with `position=free`");
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn free_indices_keep_their_position_unless_it_is_free() {
        assert_findings(RULE.code, "s := u_{a} + E«v^{a}».");
        assert_findings(RULE.code, "{a,b}::Indices.\ns := u_{a} + v^{a} w_{b b}.");
    }

    #[test]
    fn only_a_pair_on_a_derivative_stops_the_run() {
        let start = "{a,b}::Indices(position=fixed).\nD{#}::Derivative.\n";
        assert_findings(RULE.code, &format!("{start}s := D_{{a E«a»}}{{u}}."));
        assert_findings(RULE.code, &format!("{start}s := D_{{a}}{{u_{{W«a»}}}}."));
    }
}

//! The terms of a sum, or the sides of an equation, have different free indices.

use cdbls_syntax::maths::Operator;

use super::undeclared_derivative;
use super::{Check, Group, Rule};
use crate::Diagnostic;
use crate::maths::{Fault, FaultKind, Index, Maths, Part, list_indices};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "free-index-mismatch",
    group: Group::Indices,
    summary: "The terms of a sum, or the sides of an equation, have different free indices.",
    explanation: "Every term must have the same free indices, apart from a term that is zero. Numbers, \
        Coordinates and Symbols in index places do not count. Inside a list, a rule or the \
        argument of a function the run does not stop, so the finding is a warning there.",
    wrong: &["ex := A_{a b} v^{b} + w_{b};"],
    right: &["ex := A_{a b} v^{b} + w_{a};"],
    checks: &[Check::Maths(check)],
};

/// Two terms or sides whose free indices differ.
pub struct Mismatch<'a> {
    pub fault: &'a Fault<'a>,
    pub odd: Part<'a>,
    pub other: Part<'a>,
    pub cause: Cause<'a>,
}

/// Decides which rule reports a mismatch.
pub enum Cause<'a> {
    Names,
    /// This index of the odd term is in the other position in the other term.
    Position(Index<'a>),
    /// This derivative hides the indices of its argument.
    Derivative(Part<'a>),
}

pub fn mismatches<'a>(maths: &'a Maths) -> impl Iterator<Item = Mismatch<'a>> {
    // In a declaration, `=` gives an option its value.
    let is_option = |fault: &Fault| {
        maths.is_declaration()
            && (!fault.is_checked || maths.tree.part(fault.site).is(Operator::Equals))
    };
    maths.tree.faults.iter().filter(move |fault| !is_option(fault)).filter_map(|fault| {
        let FaultKind::Mismatch { odd, other } = fault.kind else { return None };
        let odd = maths.tree.part(odd);
        let other = maths.tree.part(other);
        let these = odd.free()?;
        let those = other.free()?;
        let hides = |part: &Part| {
            part.has_indices_inside() && undeclared_derivative::is_undeclared(maths, *part)
        };
        let twin = |index: &Index| those.iter().find(|twin| twin.expr.is_same_index(index.expr));
        let is_moved = |index: &&Index| {
            twin(index).is_some_and(|twin| twin.expr.role != index.expr.role)
                && !maths.cx.has_free_position(index.expr)
        };
        let has_same_names =
            these.len() == those.len() && these.iter().all(|index| twin(index).is_some());
        let cause = match (
            odd.descendants().chain(other.descendants()).find(hides),
            these.iter().find(is_moved),
        ) {
            (Some(derivative), _) => Cause::Derivative(derivative),
            (None, Some(index)) if has_same_names => Cause::Position(*index),
            _ => Cause::Names,
        };
        Some(Mismatch { fault, odd, other, cause })
    })
}

impl Mismatch<'_> {
    /// Labels both terms with their free indices.
    pub fn report<'r>(
        &self,
        maths: &Maths,
        report: &'r mut Report,
        message: String,
    ) -> &'r mut Diagnostic {
        let found = report.add(maths.severity(self.fault), self.odd.span(), message);
        for part in [self.odd, self.other] {
            found.label(part.span(), format!("has {}", free_indices(part)));
        }
        found
    }
}

fn check(maths: &Maths, report: &mut Report) {
    for mismatch in mismatches(maths).filter(|mismatch| matches!(mismatch.cause, Cause::Names)) {
        let Mismatch { odd, other, fault, .. } = mismatch;
        let (this, that) = match maths.tree.part(fault.site).is(Operator::Equals) {
            true => ("this side", "the other"),
            false => ("this term", "another"),
        };
        let message =
            format!("{this} has {}, but {that} has {}", free_indices(odd), free_indices(other));
        let found = mismatch.report(maths, report, message);
        found.hint =
            odd.descendants().chain(other.descendants()).find_map(|part| explanation(maths, part));
    }
}

pub fn free_indices(part: Part) -> String {
    match part.free().unwrap_or_default() {
        [] => "no free index".into(),
        one @ [_] => format!("the free index {}", list_indices(one)),
        several => format!("the free indices {}", list_indices(several)),
    }
}

/// Why `part` may have other indices than it seems to.
fn explanation(maths: &Maths, part: Part) -> Option<String> {
    let name = Some(part.name()).filter(|name| !name.is_empty())?;
    if part.has_indices_inside() && !maths.cx.inherits_indices(part.expr()) {
        return Some(format!(
            "`{name}` is a plain function, which hides the indices of its arguments; declare `{name}{{#}}` an \
             `Accent`, a `Derivative` or `IndexInherit`"
        ));
    }
    let is_label = part.is_index()
        && maths.cx.index_set(part.expr()).is_none()
        && !maths.cx.is_value(part.expr());
    (is_label && maths.has_index_sets).then(|| {
        format!("`{name}` is in no index set; if it is only a label, declare `{name}::Symbol.`")
    })
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn the_term_in_the_minority_is_blamed() {
        assert_findings(RULE.code, "s := u_{a} + E«v_{b}» + w_{a}.");
        assert_findings(RULE.code, "s := E«u_{b}» + v_{a} - w_{a}.");
        assert_findings(RULE.code, "s := x (u_{a} E«- 1») + v.");
    }

    #[test]
    fn values_zeros_and_dummies_do_not_count() {
        assert_findings(RULE.code, "e{#}::EpsilonTensor(metric=g_{a b}).");
        assert_findings(
            RULE.code,
            "t::Coordinate.\ns := u_{t 1} + 0 + v_{a a} + f(w_{a}) + \\frac{x_{b} y_{b}}{2} = 0.",
        );
    }

    #[test]
    fn maths_is_found_wherever_it_is_written() {
        assert_findings(RULE.code, "print($u_{a} = E«v»$)");
        assert_findings(RULE.code, "s = Ex(r'u_{a} + E«v»')");
        assert_findings(RULE.code, "s := {u_{a} + W«v», x -> y_{a} + W«z»}.");
    }
}

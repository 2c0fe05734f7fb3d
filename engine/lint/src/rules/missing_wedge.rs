//! Differential forms are multiplied without a wedge.

use cdbls_syntax::maths::Operator;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::{Kind, Name};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-wedge",
    group: Group::Statements,
    summary: "Differential forms are multiplied without a wedge.",
    explanation: "A plain product does not know the degree of its factors, so `A B` and `B A` \
        count as equal, and `A A` is not zero. The wedge is a caret with a space before it.",
    wrong: &["{A, B}::DifferentialForm(degree=1).", "ex := A B + B A;"],
    right: &["{A, B}::DifferentialForm(degree=1).", "ex := A ^ B + B ^ A;"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    if maths.is_declaration()
        || !maths.declared.meets(Kind::DifferentialForm | Kind::ExteriorDerivative)
    {
        return;
    }
    // LaTeX's `A \wedge B` is written as a product of three.
    let is_plain = |product: &Part| {
        product.is(Operator::Product)
            && product
                .children()
                .all(|factor| factor.expr().name != Name::WEDGE || !factor.is_leaf())
    };
    for product in maths.root().descendants().filter(is_plain) {
        let mut forms = product.children().filter(|factor| has_degree(maths, *factor));
        let Some(first) = forms.next() else { continue };
        let Some(second) = forms.next() else { continue };
        if commute::swap(maths.cx, first.expr(), second.expr()) != Swap::Commutes {
            continue;
        }
        let message = "these forms are in a plain product, in which they commute";
        let found = report.warning(first.span().start..second.span().end, message);
        let gap = first.span().end..second.span().start;
        if maths.text[gap.clone()].trim_matches([' ', '*']).is_empty() {
            found.guess("Put a wedge between them", [Edit::replace(gap, " ^ ")]);
        }
    }
}

fn has_degree(maths: &Maths, part: Part) -> bool {
    let is_made_of_forms = [Operator::Sum, Operator::Negate, Operator::Product, Operator::Wedge];
    if is_made_of_forms.into_iter().any(|operator| part.is(operator)) {
        return part.children().any(|child| has_degree(maths, child));
    }
    match maths.cx.property(part.expr(), Kind::DifferentialForm | Kind::ExteriorDerivative) {
        Some(property) if property.kind == Kind::ExteriorDerivative => !part.is_leaf(),
        Some(property) => property.argument("degree").is_some_and(|degree| !degree.is_zero()),
        None => false,
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    const START: &str = "{A,B}::DifferentialForm(degree=1).\nf::DifferentialForm(degree=0).\n\
        d{#}::ExteriorDerivative.\n";

    #[test]
    fn functions_may_multiply_a_form() {
        assert_findings(
            RULE.code,
            &format!("{START}s := f A ^ f B + 2 W«A (B + f A)» + W«d{{f}} k A»."),
        );
        assert_fix(
            RULE.code,
            &format!("{START}s := k A B A."),
            &format!("{START}s := k A ^ B ^ A."),
        );
    }
}

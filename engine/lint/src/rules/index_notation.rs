//! Brackets or a comma among the indices have no meaning.

use cdbls_syntax::maths::Operator;

use super::{Check, Group, Rule};
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "index-notation",
    group: Group::Indices,
    summary: "Brackets or a comma among the indices have no meaning.",
    explanation: "`A_{(a b)}` and `A_{[a b]}` do not symmetrise, and `A_{a,b}` is not a derivative. Each is \
        a tensor with one compound index. Use `sym` and `asym`, and `\\partial_{b}{A_{a}}`.",
    wrong: &["{a, b}::Indices.", "ex := A_{[a b]};"],
    right: &["{a, b}::Indices.", "ex := A_{a b}.", "asym(ex, $_{a}, _{b}$);"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    let holds_indices =
        |index: Part| index.children().any(|inner| maths.cx.index_set(inner.expr()).is_some());
    for index in maths.tensors().flat_map(Part::indices) {
        let advice = if index.is(Operator::List) {
            r"a comma does not differentiate: write `\partial_{b}{A_{a}}`, or declare `;::Symbol.` and write `A_{a ; b}`"
        } else if index.is(Operator::Product) {
            "brackets do not symmetrise: use `sym` or `asym`"
        } else if is_signed_apart(maths, index) {
            "the minus subtracts: for two indices, write `_{m}{}_{-n}`"
        } else {
            continue;
        };
        if holds_indices(index) {
            report
                .warning(
                    index.span(),
                    format!("{} is read as one index", maths.quote(index.span())),
                )
                .hint(advice);
        }
    }
}

/// As in `_{m -n}`, which is also how the two indices `m` and `-n` are printed.
fn is_signed_apart(maths: &Maths, index: Part) -> bool {
    let is_apart = |term: Part| {
        let (before, rest) = maths.text.split_at(term.span().start);
        term.is(Operator::Negate) && before.ends_with(' ') && !rest.starts_with("- ")
    };
    index.is(Operator::Sum) && index.children().skip(1).any(is_apart)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn only_declared_indices_are_suspect() {
        assert_findings(RULE.code, "{a,b}::Indices.\ns := u_{W«a -b»} v_{a - 1} w_{b-1}.");
        assert_findings(
            RULE.code,
            "{a,b}::Indices.\ns := u_{W«a,b»} v_{W«(a b)»} w_{1,2} x^{(2)}.",
        );
    }
}

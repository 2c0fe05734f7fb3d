//! An index without braces takes less than it seems to.

use cdbls_syntax::maths::Oddity;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "unbraced-index",
    group: Group::Indices,
    summary: "An index without braces takes less than it seems to.",
    explanation: "Without braces, `_` and `^` take one character: `A_mn` is `A_{m}` times `n`. After a name \
        of one or two letters such an index also ends the tensor, so `R^a_{b}` is `R^{a}` times a \
        nameless `_{b}`.",
    wrong: &["ex := R^a_{b c d};"],
    right: &["ex := R^{a}_{b c d};"],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    for (_, index) in document.oddities(Oddity::IndexEndsTensor) {
        report
            .warning(
                index.clone(),
                "without braces, this index cuts what follows off from the tensor",
            )
            .guess("Put braces around the index", Edit::wrap(index, "{", "}"));
    }
    for (_, run) in document.oddities(Oddity::IndexCutShort) {
        let message = format!(
            "only the first character of {} is an index; the rest is a factor",
            document.quote(run.clone())
        );
        report
            .warning(run.clone(), message)
            .guess("Put braces around it", Edit::wrap(run, "{", "}"));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn one_bare_index_is_fine() {
        assert_findings(RULE.code, r"s := x^a y_\mu^\nu \Gamma^b_{c} u_mv^n A_W«pq».");
    }
}

//! `_` is not the expression that the last algorithm worked on.

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::flow::Outcome;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "stale-underscore",
    group: Group::Statements,
    summary: "`_` is not the expression that the last algorithm worked on.",
    explanation: "`_` is set by a definition and by a statement that ends in `;`. A call without \
        `;` leaves it as it was.",
    wrong: &["first := x (z + y).", "second := u (w + v).", "distribute(first)", "sort_sum(_);"],
    right: &[
        "first := x (z + y).",
        "second := u (w + v).",
        "distribute(first)",
        "sort_sum(first);",
    ],
    checks: &[Check::Outcome(check)],
};

fn check(document: &Document, outcome: &Outcome, report: &mut Report) {
    for (underscore, passed_over) in &outcome.stale_underscores {
        let name = &document.text[passed_over.clone()];
        let message = format!(
            "`_` is still an earlier expression, not `{name}`: Python without `;` does not set it"
        );
        report
            .warning(underscore.clone(), message)
            .label(passed_over.clone(), "last worked on")
            .guess(format!("Write `{name}`"), [Edit::replace(underscore.clone(), name)]);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn only_a_call_on_another_expression_misleads() {
        let start = "s := x.\nr := x -> y.\n";
        assert_findings(RULE.code, "s := x.\nt = $y$\nfactor_out(_, t)\nu = $z$\nsort_sum(W«_»)");
        assert_findings(RULE.code, &format!("{start}substitute(s, r)\nprint(W«_»)"));
        assert_findings(
            RULE.code,
            &format!("{start}substitute(s, r);\ndistribute(s)\nsort_sum(_)"),
        );
        assert_findings(RULE.code, &format!("{start}distribute(s)\nsubstitute(s, _)"));
    }
}

//! An import has replaced the algorithm or property that is used here.

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::flow::Outcome;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "hidden-algorithm",
    group: Group::Statements,
    summary: "An import has replaced the algorithm or property that is used here.",
    explanation: "`from sympy import *` brings SymPy's own `simplify`, `expand`, `evaluate`, \
        `Symbol`, `Integer`, `Derivative` and more, and `from numpy import *` its `unwrap`. They \
        do not change an expression in place, and declare nothing.",
    wrong: &["from sympy import *", "ex := (x**2 - 1)/(x - 1).", "simplify(ex)"],
    right: &["import sympy", "ex := (x**2 - 1)/(x - 1).", "simplify(ex)"],
    checks: &[Check::Outcome(check)],
};

fn check(document: &Document, outcome: &Outcome, report: &mut Report) {
    for (name, hiding) in &outcome.hidden_uses {
        let written = &document.text[name.clone()];
        let effect = if written.starts_with(char::is_uppercase) {
            "declares nothing"
        } else {
            "does not change the expression"
        };
        let library = hiding.library;
        report
            .warning(name.clone(), format!("this is the `{written}` of {library}, which {effect}"))
            .label(hiding.import.clone(), "imported here")
            .hint(format!("write `import {library}`, or import only the names that you need"));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_result_that_is_used_is_meant() {
        let start = "from sympy import *\ns := x.\n";
        assert_findings(
            RULE.code,
            &format!(
                "{start}t = simplify(s)\nsimplify(t);\nW«simplify»(t)\nW«expand»(s);\nk::W«Symbol»."
            ),
        );
        assert_findings(RULE.code, &format!("{start}from cadabra2 import *\nsimplify(s)"));
        assert_findings(
            RULE.code,
            "from sympy import simplify\nfrom numpy import *\nW«simplify»($x$)\nW«unwrap»($x$)",
        );
    }
}

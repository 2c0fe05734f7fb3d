//! An operator in maths lacks an operand, and is ignored.

use cdbls_syntax::maths::Oddity;

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "dangling-operator",
    group: Group::Statements,
    summary: "An operator in maths lacks an operand, and is ignored.",
    explanation: "Usually a term has been lost. `A^{*}` and `A^{+}` are just `A`: write `A^{\\star}` and \
        declare `\\star::Symbol.`",
    wrong: &["ex := a + b + ;"],
    right: &["ex := a + b;"],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    for (_, operator) in document.oddities(Oddity::DanglingOperator) {
        report.warning(
            operator.clone(),
            format!("this {} lacks an operand, and is ignored", document.quote(operator)),
        );
    }
}

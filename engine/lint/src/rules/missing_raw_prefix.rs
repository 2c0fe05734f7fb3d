//! A backslash in the string given to `Ex` is read by Python as an escape.

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-raw-prefix",
    group: Group::Statements,
    summary: "A backslash in the string given to `Ex` is read by Python as an escape.",
    explanation: "In `\"\\nabla\"`, `\"\\beta\"` or `\"\\theta\"`, Python takes the first two characters for \
        a control character. An `r` in front of the string keeps them.",
    wrong: &[r#"ex = Ex("\alpha + \beta")"#],
    right: &[r#"ex = Ex(r"\alpha + \beta")"#],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    for content in &document.python.mangled {
        let found =
            report.warning(content.clone(), "Python reads a backslash in this string as an escape");
        let before = document.text[..content.start].trim_end_matches(['"', '\'']);
        if !document.text[content.clone()].contains(r"\\") && !before.ends_with(char::is_alphabetic)
        {
            found.guess("Make it a raw string", [Edit::insert(before.len(), "r")]);
        }
    }
}

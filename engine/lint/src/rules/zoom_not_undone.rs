//! An expression is zoomed, and never unzoomed.

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::flow::Outcome;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "zoom-not-undone",
    group: Group::Statements,
    summary: "An expression is zoomed, and never unzoomed.",
    explanation: "The hidden terms print as `...`, and every later algorithm passes them by.",
    wrong: &["ex := a x + b.", "zoom(ex, $a Q??$);"],
    right: &["ex := a x + b.", "zoom(ex, $a Q??$);", "unzoom(ex);"],
    checks: &[Check::Outcome(check)],
};

fn check(_: &Document, outcome: &Outcome, report: &mut Report) {
    for call in &outcome.open_zooms {
        report.warning(call.clone(), "no `unzoom` follows, so the other terms stay hidden");
    }
}

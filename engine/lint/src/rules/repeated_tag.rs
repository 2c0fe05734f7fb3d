//! Two markers of a LaTeX file give the same tag.

use cdbls_syntax::tags::MarkerKind;
use rustc_hash::FxHashMap;

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "repeated-tag",
    group: Group::Statements,
    summary: "Two markers of a LaTeX file give the same tag.",
    explanation: "A tag stands for one text, so `\\cdb{tag}` cannot show each of the values in its \
        own place. This usually comes of copying a line.",
    wrong: &[
        r"\begin{cadabra}",
        "   ex := a (b + c).  # cdb (step, ex)",
        "   distribute(ex)    # cdb (step, ex)",
        r"\end{cadabra}",
    ],
    right: &[
        r"\begin{cadabra}",
        "   ex := a (b + c).  # cdb (step.1, ex)",
        "   distribute(ex)    # cdb (step.2, ex)",
        r"\end{cadabra}",
    ],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    let mut firsts = FxHashMap::default();
    for marker in document.markers.iter().filter(|marker| marker.kind != MarkerKind::End) {
        let tag = &document.text[marker.tag.clone()];
        let first = *firsts.entry(tag).or_insert(&marker.tag);
        if *first != marker.tag {
            report
                .warning(marker.tag.clone(), format!("the tag `{tag}` is given twice"))
                .label(first.clone(), "first given here")
                .hint("give each value a tag of its own");
        }
    }
}

//! The prose of a LaTeX file uses a tag that no marker gives.

use rustc_hash::FxHashSet;

use super::{Check, Group, Rule};
use crate::Severity;
use crate::document::Document;
use crate::report::Report;
use crate::spelling::nearest;

pub static RULE: Rule = Rule {
    code: "unknown-tag",
    group: Group::Statements,
    summary: "The prose of a LaTeX file uses a tag that no marker gives.",
    explanation: "The paper then has `(??)` in that place. The rule is silent in a file that reads \
        another paper's `.cdbtex`, and in one without `\\begin{document}`.",
    wrong: &[
        r"\begin{document}",
        r"\begin{cadabra}",
        "   ex := a + b.  # cdb (total, ex)",
        r"\end{cadabra}",
        r"The sum is $\cdb{totl}$.",
    ],
    right: &[
        r"\begin{document}",
        r"\begin{cadabra}",
        "   ex := a + b.  # cdb (total, ex)",
        r"\end{cadabra}",
        r"The sum is $\cdb{total}$.",
    ],
    checks: &[Check::File(check)],
};

/// Searching for the nearest tag costs time.
const MAX_SUGGESTIONS: usize = 50;

fn check(document: &Document, report: &mut Report) {
    let source = document.source;
    // After a fault, an environment with markers may be missing.
    if source.paper.may_have_other_tags || !source.has_code || !source.faults.is_empty() {
        return;
    }
    let tags = document.markers.iter().map(|marker| &document.text[marker.tag.clone()]);
    let tags: FxHashSet<&str> = tags.collect();
    let uses = source.paper.uses.iter();
    let unknown = uses.filter(|used| !used.tag.is_empty() && !tags.contains(used.tag.as_str()));
    for (number, used) in unknown.enumerate() {
        let mut message = format!("no marker gives the tag `{}`, so it prints as (??)", used.tag);
        let candidates = tags.iter().copied().take_while(|_| number < MAX_SUGGESTIONS);
        if let Some(similar) = nearest(&used.tag, candidates) {
            message += &format!("; did you mean `{similar}`?");
        }
        report.in_prose(document, Severity::Warning, used.span.clone(), message);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn tags_of_listings_are_unknown_unless_other_results_are_read() {
        let start = "\\begin{document}\n\\begin{cadabra}\nx = 1 # cdb(x)\n\\end{cadabra}\n\
            \\CdbSetup{action=verbatim}\n\\begin{cadabra}\ny = 1 # cdb(y)\n\\end{cadabra}\n";
        assert_findings(RULE.code, &format!(r"{start}\cdb{{x}} \Cdb*{{W«y»}}"));
        assert_findings(RULE.code, &format!(r"{start}\input{{other.cdbtex}} \cdb{{y}}"));
    }
}

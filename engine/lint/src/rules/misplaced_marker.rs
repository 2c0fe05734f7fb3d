//! A marker of a LaTeX file stands where it cannot record anything.

use cdbls_syntax::lines::line_end;
use cdbls_syntax::tags::{Marker, MarkerKind, can_follow};

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "misplaced-marker",
    group: Group::Statements,
    summary: "A marker of a LaTeX file stands where it cannot record anything.",
    explanation: "Each `# cdbBeg (tag)` needs a `# cdbEnd (tag)` further down. A marker cannot \
        follow the first line of a block or the definition of a function: `cdbls tex` stops there.",
    wrong: &[r"\begin{cadabra}", "   # cdbBeg (log)", "   print(1)", r"\end{cadabra}"],
    right: &[
        r"\begin{cadabra}",
        "   # cdbBeg (log)",
        "   print(1)",
        "   # cdbEnd (log)",
        r"\end{cadabra}",
    ],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    let text = document.text;
    let tag = |marker: &Marker| &text[marker.tag.clone()];
    let mut open: Vec<&Marker> = Vec::new();
    for marker in &document.markers {
        let statement = document.statement_at(marker.comment.start);
        let own = statement.filter(|before| marker.comment.start < line_end(text, before.span.end));
        if own.is_some_and(|statement| !can_follow(text, statement)) {
            report
                .warning(marker.comment.clone(), "a tag cannot be recorded on this line")
                .hint("give the marker a line of its own");
        }
        match (marker.kind, open.iter().rposition(|begin| tag(begin) == tag(marker))) {
            (MarkerKind::Value, _) => {}
            (MarkerKind::Begin, _) => open.push(marker),
            (MarkerKind::End, Some(begin)) => _ = open.remove(begin),
            (MarkerKind::End, None) => {
                let message = format!("no `# cdbBeg ({})` comes before this", tag(marker));
                report.warning(marker.tag.clone(), message);
            }
        }
    }
    for marker in open {
        report.warning(marker.tag.clone(), format!("no `# cdbEnd ({})` follows", tag(marker)));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn pairs_may_nest_but_must_close() {
        let code =
            "# cdbBeg(a)\n# cdbBeg(W«b»)\nif 1: W«# cdb(x)»\n  x = 1\n# cdbEnd(a)\n# cdbEnd(W«c»)";
        assert_findings(RULE.code, &format!("\\begin{{cadabra}}\n{code}\n\\end{{cadabra}}"));
    }
}

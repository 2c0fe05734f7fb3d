//! Cadabra 2.6.0 does not see a comment that follows maths or a `;`.

use cdbls_syntax::lines::{line_end, line_start};
use cdbls_syntax::statements::Kind;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;
use crate::suppress::line_above;

pub static RULE: Rule = Rule {
    code: "trailing-comment",
    group: Group::Portability,
    summary: "Cadabra 2.6.0 does not see a comment that follows maths or a `;`.",
    explanation: "After a definition it takes the comment for more maths and swallows the next lines. After \
        a declaration it stops with a syntax error. After a `;` in Python it neither displays the \
        value nor sets `_`. In a LaTeX file such comments are taken off first, and do no harm.",
    wrong: &["ex := a + b.  # the sum"],
    right: &["# the sum", "ex := a + b."],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    if document.is_tex() {
        return;
    }
    let text = document.text;
    for statement in &document.file.statements {
        let (from, consequence) = match statement.kind {
            Kind::Definition { .. } => (statement.span.start, "reads this comment as maths"),
            Kind::Declaration { .. } | Kind::Converge { .. } => {
                (statement.span.start, "refuses a comment here")
            }
            Kind::Python { .. } if statement.displays => {
                (statement.span.end, "ignores the `;` before this comment")
            }
            Kind::Python { .. } => continue,
        };
        for comment in document.file.comments_in(from..line_end(text, statement.span.end)) {
            let start = line_start(text, comment.start);
            let code = text[start..comment.start].trim_end();
            if code.is_empty() {
                continue;
            }
            // Only a definition may have comments between its lines.
            let above = if matches!(statement.kind, Kind::Definition { .. }) {
                start + code.len()
            } else {
                statement.span.start
            };
            let edits = [
                line_above(text, above, &text[comment.clone()]),
                Edit::delete(start + code.len()..comment.end),
            ];
            report
                .warning(comment.clone(), format!("Cadabra 2.6.0 {consequence}"))
                .fix("Move it to the line above", edits);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_fix;

    #[test]
    fn comments_move_up() {
        assert_fix(
            RULE.code,
            "if x:  # a\n  s := u  # b\n     + v.  # c\n  s;  # d",
            "if x:  # a\n  # b\n  s := u\n     # c\n     + v.\n  # d\n  s;",
        );
    }
}

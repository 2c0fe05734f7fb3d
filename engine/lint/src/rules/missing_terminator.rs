//! A definition or a declaration does not end in `.` or `;`.

use cdbls_syntax::lines::{line_end, line_start, next_line};
use cdbls_syntax::statements::{File, Kind, ProblemKind, Statement, first_word};
use cdbls_syntax::{Span, SyntaxError};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-terminator",
    group: Group::Statements,
    summary: "A definition or a declaration does not end in `.` or `;`.",
    explanation: "A definition runs on until a line ends in `.`, `;` or `:`, so it swallows the statements \
        that follow and reads them as maths. Where that still parses the finding is a warning.",
    wrong: &["ex := a (b + c)", "distribute(ex);"],
    right: &["ex := a (b + c).", "distribute(ex);"],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    for statement in &document.file.statements {
        let found = match (&statement.error, swallowing(document.text, &document.file, statement)) {
            (Some(problem), _) if problem.kind == ProblemKind::MissingTerminator => {
                report.error(problem.span.clone(), SyntaxError::from(problem).message)
            }
            (None, Some(Swallowing { last, swallowed })) => report
                .warning(
                    last,
                    "this definition does not end here, so the next statement is read as maths",
                )
                .label(swallowed, "read as maths"),
            _ => continue,
        };
        let end = found.span.end;
        // After an operator, more is missing than a terminator.
        if !document.text[..end].ends_with(['=', '+', '-', '*', '/', ',', '(', '{', '>']) {
            found.fix("Add a `.`", [Edit::insert(end, ".")]);
        }
    }
}

/// A definition that runs on into Python.
pub struct Swallowing {
    /// The last character that was meant as maths.
    last: Span,
    /// The line of Python that follows it.
    swallowed: Span,
}

pub fn swallowing(whole: &str, file: &File, statement: &Statement) -> Option<Swallowing> {
    let Kind::Definition { target, maths } = &statement.kind else { return None };
    if line_end(whole, maths.start) >= maths.end {
        return None;
    }
    let text = file.maths_text(whole, maths.clone());
    let indentation = statement.span.start - line_start(whole, statement.span.start);
    let mut start = next_line(&text, 0);
    while start < text.len() {
        let line = &text[start..line_end(&text, start)];
        let code = line.trim_start();
        let word = first_word(code);
        let is_call = code[word.len()..].starts_with('(')
            && (matches!(word, "print" | "display") || cdbls_catalogue::algorithm(word).is_some());
        let is_statement = matches!(
            word,
            "def" | "import" | "from" | "for" | "if" | "return" | "assert" | "converge"
        ) && code[word.len()..].starts_with([' ', '(']);
        let is_assignment = !word.is_empty()
            && code[word.len()..].trim_start().starts_with('=')
            && code.contains('(');
        let is_shown = code == &whole[target.clone()] && line.len() - code.len() <= indentation;
        let before = text[..start].trim_end();
        let is_complete =
            !before.is_empty() && !before.ends_with([',', '{', '(', '+', '-', '=', '>']);
        if is_complete
            && (is_call
                || is_statement
                || is_shown
                || (is_assignment && line.len() - code.len() <= indentation))
        {
            let end = maths.start + before.len();
            let code_start = maths.start + start + line.len() - code.len();
            return Some(Swallowing {
                last: whole.floor_char_boundary(end - 1)..end,
                swallowed: code_start..code_start + code.trim_end().len(),
            });
        }
        start = next_line(&text, start);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn the_terminator_goes_where_the_layout_ends() {
        assert_fix(
            RULE.code,
            "a := x\n   + y  # c\nprint(a)\nb := z.\nA::Symbol",
            "a := x\n   + y.  # c\nprint(a)\nb := z.\nA::Symbol.",
        );
        assert_eq!(
            crate::testing::codes("a := x\ndistribute(_)\nprint(_);\nb := y\nb;"),
            [RULE.code; 2]
        );
        assert_findings(RULE.code, "a := W«x»\n# c\nprint(a);\nb := x\nf(y).");
    }
}

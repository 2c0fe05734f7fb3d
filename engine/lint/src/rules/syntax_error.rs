//! The Python, the maths or the form of a statement cannot be read.

use cdbls_syntax::statements::{ProblemKind, Statement, after_soft_keyword, opens_block};
use cdbls_syntax::{Span, SyntaxError};

use super::{Check, Group, Rule};
use super::{missing_terminator, pasted_character, wrong_assignment};
use crate::document::Document;
use crate::report::Report;
use crate::{Edit, Severity};

pub static RULE: Rule = Rule {
    code: "syntax-error",
    group: Group::Statements,
    summary: "The Python, the maths or the form of a statement cannot be read.",
    explanation: "A mistake in Python or in the form of a statement stops the script before it starts. A \
        mistake in maths stops it when that line is reached.",
    wrong: &["ex := (a + b];"],
    right: &["ex := (a + b);"],
    checks: &[Check::File(check)],
};

/// The rules that may speak of a statement that does not parse.
pub const CODES: [&str; 4] =
    ["syntax-error", "missing-terminator", "wrong-assignment", "pasted-character"];

fn check(document: &Document, report: &mut Report) {
    let text = document.text;
    let is_enabled = |rule: &Rule| document.settings.enables(rule);
    for fault in &document.source.faults {
        report.in_prose(document, Severity::Error, fault.span.clone(), fault.message.clone());
    }
    for problem in document.file.statements.iter().filter_map(|statement| statement.error.as_ref())
    {
        if problem.kind == ProblemKind::UnclosedBracket
            && text[..problem.span.start].ends_with('\x1b')
        {
            report
                .error(
                    problem.span.start - 1..problem.span.end,
                    "this starts a terminal's colour code (U+001B)",
                )
                .hint("remove the codes, or copy the text again without colours");
        } else if problem.kind != ProblemKind::MissingTerminator
            || !is_enabled(&missing_terminator::RULE)
        {
            report.error(problem.span.clone(), SyntaxError::from(problem).message);
        }
    }
    for error in document.pieces.iter().filter_map(|piece| piece.reading.as_ref().err()) {
        report.error(error.span.clone(), &error.message);
    }
    for error in &document.python.errors {
        let statement = document.statement_at(error.span.start);
        let code = statement.map_or("", |statement| &text[statement.span.clone()]);
        let is_explained = statement.is_some_and(|statement| {
            (is_enabled(&wrong_assignment::RULE)
                && wrong_assignment::equals_before_maths(document, statement).is_some())
                || (is_enabled(&pasted_character::RULE)
                    && pasted_character::in_python(document, statement).next().is_some())
        });
        if is_explained {
            continue;
        }
        let rest = &text[error.span.start..];
        let found = report.error(error.span.clone(), lowercase_start(&error.message));
        if let Some(close) = rest.strip_prefix("@(").and_then(|inside| inside.find(')')) {
            found.message = "`@(...)` is maths, and this is Python".into();
            found.guess(
                "Put it between `$`",
                Edit::wrap(error.span.start..error.span.start + close + 3, "$", "$"),
            );
        } else if let Some(end) = statement.and_then(|statement| stray_terminator(text, statement))
        {
            let terminator = &text[end.clone()];
            found.message = format!("a Python statement cannot end in `{terminator}`");
            found.span = end.clone();
            found
                .hint("only a definition or a declaration ends so; end Python with `;` to display it, or with nothing")
                .fix(format!("Remove the `{terminator}`"), [Edit::delete(end)]);
        } else if code.starts_with('{') && code.ends_with('}') {
            found.hint("a declaration goes on with `::` and a property, as in `{a, b}::Indices.`");
        } else if code.starts_with('@') && code.contains(['!', '%']) {
            found.hint("this is the syntax of Cadabra 1; now one writes `distribute(_);`");
        } else if code.starts_with(['+', '-']) {
            found.hint("if this continues a definition, remove the terminator from the line above");
        } else if code.contains('\\') || code.contains("->") || code.contains("_{") {
            found.hint("maths in Python goes between `$`, as in `substitute(ex, $a -> b$)`");
        }
    }
}

/// The `.` or `:` after a call, as in `distribute(ex):`.
fn stray_terminator(text: &str, statement: &Statement) -> Option<Span> {
    let code = &text[statement.span.clone()];
    let call = code.strip_suffix(['.', ':'])?.trim_end();
    let is_header =
        opens_block(code) || after_soft_keyword(code).is_some() || code.starts_with("converge");
    // With a word in front of the call, a keyword is more likely misspelt.
    let callee = call.split('(').next()?.rsplit('=').next()?.trim();
    let is_call =
        call.ends_with(')') && (code.ends_with('.') || !(is_header || callee.contains(' ')));
    is_call.then(|| statement.span.end - 1..statement.span.end)
}

fn lowercase_start(message: &str) -> String {
    let mut characters = message.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn one_broken_statement_gives_one_error_and_hides_nothing() {
        assert_findings(RULE.code, "x = 1 E«2» 3\nprint(E«$»a)\nfE«(»1,\ns := a E«\\», b.");
        assert_eq!(
            crate::testing::codes("def f(:\n    x = 1\ny = ,\ns := u_{a} + v.").last(),
            Some(&"free-index-mismatch")
        );
    }

    #[test]
    fn a_colour_code_is_named() {
        assert!(crate::testing::findings("\x1b[1ms := x;\n")[0].message.contains("colour code"));
    }

    #[test]
    fn habits_from_maths_are_mended() {
        assert_fix(RULE.code, "s := x.\nsym(s, $a, b$):\nf(s)", "s := x.\nsym(s, $a, b$)\nf(s)");
        assert_fix(RULE.code, "s := x.\ndistribute(s).\n", "s := x.\ndistribute(s)\n");
        assert_fix(RULE.code, "def f(s):\n    return @(s)", "def f(s):\n    return $@(s)$");
    }

    #[test]
    fn deep_python_is_an_error() {
        for piece in ["[", "-", "x.y", "x+"] {
            let text = format!(
                "x = {}1{}",
                piece.repeat(20_000),
                if piece == "[" { "]".repeat(20_000) } else { String::new() }
            );
            assert!(crate::testing::findings(&text)[0].message.contains("nested"), "{piece}");
        }
    }
}

//! A bracket in maths is never closed, or never opened.

use cdbls_syntax::Span;
use cdbls_syntax::maths::Oddity;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::piece::Piece;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "unbalanced-bracket",
    group: Group::Statements,
    summary: "A bracket in maths is never closed, or never opened.",
    explanation: "The run takes it to close at the end of the expression, or to open at its start. That is \
        often not where it was meant to.",
    wrong: &["ex := a (b + c + d;"],
    right: &["ex := a (b + c) + d;"],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    for (piece, open) in document.oddities(Oddity::UnclosedBracket) {
        let bracket = &document.text[open.clone()];
        let close = match bracket {
            "(" => ")",
            "{" => "}",
            _ => "]",
        };
        let found = report.warning(
            open,
            format!("this `{bracket}` is never closed, so it reaches to the end of the expression"),
        );
        // Each pass of the fixer closes one, from the inside out.
        if is_innermost(piece, &found.span) {
            let end = piece.span.start + piece.source.trim_end().len();
            found.guess("Close it there", [Edit::insert(end, close)]);
        }
    }
    for (piece, close) in document.oddities(Oddity::UnopenedBracket) {
        let found = report.warning(
            close.clone(),
            format!("this `{}` closes nothing", &document.text[close.clone()]),
        );
        if document.text[close.end..piece.span.end].trim().is_empty() {
            found.fix("Remove it", [Edit::delete(close)]);
        } else {
            found.hint("all that comes before it is taken as one bracket");
        }
    }
}

fn is_innermost(piece: &Piece, bracket: &Span) -> bool {
    let mut oddities = piece.reading.iter().flat_map(|reading| &reading.oddities);
    oddities
        .find(|(oddity, _)| *oddity == Oddity::UnclosedBracket)
        .is_some_and(|(_, first)| first == bracket)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_fix;

    #[test]
    fn fixes_keep_the_reading() {
        assert_fix(
            RULE.code,
            "a := f{x (y + z.\nb := x + y);\nc := x + y) z.",
            "a := f{x (y + z)}.\nb := x + y;\nc := x + y) z.",
        );
    }
}

//! A declaration is written inside `Ex(...)` or `$...$`, where it declares nothing.

use cdbls_syntax::Span;
use cdbls_syntax::statements::{self, first_word};
use cdbls_tensor::Kind;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "declaration-in-maths",
    group: Group::Declarations,
    summary: "A declaration is written inside `Ex(...)` or `$...$`, where it declares nothing.",
    explanation: "There `::Symmetric` is only part of a name. A declaration needs a line of its \
        own. From Python, call the property: `Symmetric(Ex(\"A_{a b}\"))`.",
    wrong: &[r#"Ex("A_{a b}::Symmetric.")"#],
    right: &["A_{a b}::Symmetric."],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    let inline = document.file.statements.iter().flat_map(|statement| &statement.inline_maths);
    for maths in inline.chain(&document.python.with_colons) {
        let written = &document.text[maths.clone()];
        let Some((before, after)) = written.split_once("::") else { continue };
        let Some(kind) = Kind::named(first_word(after.trim_start())) else { continue };
        let colons = maths.start + before.len();
        let message =
            format!("this declares nothing: inside maths, `::{}` is read as a name", kind.name());
        let found = report.warning(colons..colons + 2, message);
        match as_statement(document, maths) {
            Some(edit) => found.guess("Write it as a statement", [edit]),
            None => {
                found.hint(format!("give it a line of its own, or call `{}(pattern)`", kind.name()))
            }
        };
    }
}

/// For a statement that is nothing but `Ex("...")` or `$...$` around a sound declaration.
fn as_statement(document: &Document, maths: &Span) -> Option<Edit> {
    let statement = document.statement_at(maths.start)?;
    let piece = document.pieces_in(&statement.span).first()?;
    let before = document.text.get(statement.span.start..piece.span.start)?;
    let after = document.text.get(piece.span.end..statement.span.end)?;
    let is_alone = matches!(before.trim_end_matches(['r', '"', '\'']), "Ex(" | "$")
        && after.trim_matches(['"', '\'', ')', '$', ';']).is_empty();
    let declaration = format!("{}.", piece.source.trim().trim_end_matches(['.', ';']));
    let is_sound = matches!(statements::parse(&declaration).statements.as_slice(), [only] if only.error.is_none());
    (is_alone && is_sound).then(|| Edit::replace(statement.span.clone(), declaration))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn computed_strings_count_too() {
        assert_findings(
            RULE.code,
            "Ex(f'{1}W«::»Symbol')\nprint($xW«::»Coordinate$, Ex('a'[::1]))",
        );
        assert_fix(RULE.code, r"Ex(r'\mu::Symbol');", r"\mu::Symbol.");
    }
}

//! A character that looks like ASCII but is not, as comes with text copied from a PDF.

use cdbls_syntax::Span;
use cdbls_syntax::lines::line_start;
use cdbls_syntax::statements::Statement;

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::report::Report;
use crate::{Edit, Severity};

pub static RULE: Rule = Rule {
    code: "pasted-character",
    group: Group::Statements,
    summary: "A character that looks like ASCII but is not, as comes with text copied from a PDF.",
    explanation: "No-break spaces, Unicode minus signs, dashes, arrows and curly quotes are errors in \
        Python. In maths, cdbls reads them as they look, but Cadabra takes them for parts of names. \
        A multiplication sign is a name in both. Strings and comments may hold anything.",
    wrong: &["ex := a − b;"],
    right: &["ex := a - b;"],
    checks: &[Check::File(check)],
};

/// The character's name, and what it stands for.
fn meaning(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{a0}' | '\u{202f}' => ("no-break space", " "),
        '\u{2000}'..='\u{200a}' | '\u{205f}' | '\u{3000}' => ("typographic space", " "),
        '\u{200b}' | '\u{feff}' | '\u{ad}' => ("hidden character", ""),
        '\u{2212}' => ("Unicode minus sign", "-"),
        '\u{2010}'..='\u{2014}' => ("dash", "-"),
        '\u{2192}' => ("Unicode arrow", "->"),
        '\u{d7}' | '\u{b7}' | '\u{22c5}' | '\u{2217}' => ("multiplication sign", "*"),
        '\u{201c}' | '\u{201d}' | '\u{201e}' => ("curly quote", "\""),
        '\u{2018}' | '\u{2019}' | '\u{2032}' => ("curly quote or prime", "'"),
        '\u{b5}' => ("micro sign", "μ"),
        _ => return None,
    })
}

fn check(document: &Document, report: &mut Report) {
    if document.text.is_ascii() {
        return;
    }
    for statement in &document.file.statements {
        let in_maths = document
            .pieces_in(&statement.span)
            .iter()
            .flat_map(|piece| outside_text(document, piece.span.clone()));
        let in_maths = in_maths.map(|found| (Severity::Warning, found));
        let in_python = in_python(document, statement).map(|found| (Severity::Error, found));
        for (severity, (offset, character)) in
            in_maths.chain(in_python).take(document.settings.most_per_expression())
        {
            let Some((name, ascii)) = meaning(character) else { continue };
            let span = offset..offset + character.len_utf8();
            let title = if ascii.trim().is_empty() {
                "Replace it with a space, or nothing".into()
            } else {
                format!("Write `{ascii}`")
            };
            // In maths, an invisible character separates names.
            let ascii = if ascii.is_empty() && severity == Severity::Warning { " " } else { ascii };
            report
                .add(
                    severity,
                    span.clone(),
                    format!("this is a {name} (U+{:04X})", u32::from(character)),
                )
                .fix(title, [Edit::replace(span, ascii)]);
        }
    }
}

/// The pasted characters on the lines of a statement that Python would see.
pub fn in_python<'a>(
    document: &'a Document,
    statement: &Statement,
) -> impl Iterator<Item = (usize, char)> + use<'a> {
    let text = document.text;
    let lines = line_start(text, statement.span.start)
        ..cdbls_syntax::lines::line_end(text, statement.span.end);
    let pieces = document.pieces_in(&statement.span);
    let is_python = move |offset: &usize| {
        pieces
            .get(pieces.partition_point(|piece| piece.span.end <= *offset))
            .is_none_or(|piece| piece.span.start > *offset)
    };
    let may_have_some = document.is_broken(statement.span.start)
        || !text[lines.start..statement.span.start].is_ascii();
    outside_text(document, if may_have_some { lines } else { 0..0 })
        .filter(move |(offset, character)| is_python(offset) && *character != '\u{b5}')
}

/// The pasted characters in `span` that are in no comment, and not between straight quotes.
fn outside_text<'a>(
    document: &'a Document,
    span: Span,
) -> impl Iterator<Item = (usize, char)> + use<'a> {
    let comments = document.file.comments_in(span.clone());
    let mut quote = None;
    document.text[span.clone()].char_indices().filter_map(move |(at, character)| {
        let offset = span.start + at;
        if comments
            .get(comments.partition_point(|comment| comment.end <= offset))
            .is_some_and(|comment| comment.start <= offset)
        {
            return None;
        }
        let is_prime = character == '\''
            && document.text[..offset]
                .ends_with(|last: char| last.is_alphanumeric() || last == '\'');
        match quote {
            Some(open) if open == character => quote = None,
            None if character == '"' || (character == '\'' && !is_prime) => quote = Some(character),
            _ => {}
        }
        (quote.is_none() && meaning(character).is_some()).then_some((offset, character))
    })
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn maths_warns_and_python_fails() {
        assert_findings(
            RULE.code,
            "s := aW«\u{a0}»b. # a\u{a0}b\nprint(E«“»aE«”», '–')\nx = 1 E«−» 2",
        );
        assert_fix(
            RULE.code,
            "if 1:\n\u{a0}\u{a0}s := a − b.\nprint(“a”)",
            "if 1:\n  s := a - b.\nprint(\"a\")",
        );
    }
}

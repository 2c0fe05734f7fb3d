//! `=` is used for maths, or `:=` for Python.

use cdbls_syntax::Span;
use cdbls_syntax::maths::{self, Head};
use cdbls_syntax::statements::{Kind, Mark, Statement, is_identifier};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "wrong-assignment",
    group: Group::Statements,
    summary: "`=` is used for maths, or `:=` for Python.",
    explanation: "What follows `:=` is maths, so a call there is just a function symbol and does nothing. \
        What follows `=` is Python, in which maths needs `$` around it.",
    wrong: &["ex = A_{a} B_{a};"],
    right: &["ex := A_{a} B_{a};"],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    let text = document.text;
    for statement in
        document.python.errors.iter().filter_map(|error| document.statement_at(error.span.start))
    {
        if let Some(equals) = equals_before_maths(document, statement) {
            report
                .error(equals.clone(), "maths is assigned with `:=`")
                .fix("Use `:=`", [Edit::replace(equals, ":=")]);
        }
    }
    for piece in document.pieces.iter().filter(|piece| piece.source.contains(':')) {
        if let Some(at) = piece.source.find(":=") {
            report
                .warning(
                    piece.span.start + at..piece.span.start + at + 2,
                    "`:=` has no meaning inside maths",
                )
                .hint("each definition needs a line of its own, and a rule is written with `->`");
        }
    }
    for statement in &document.file.statements {
        let Kind::Definition { target, maths } = &statement.kind else { continue };
        let written = &text[maths.clone()];
        let tree = document.pieces_in(maths).first().and_then(|piece| piece.tree());
        let is_call = tree.is_some_and(|tree| {
            matches!(&tree.head, Head::Name(name) if is_function(document, name))
                && written.ends_with(')')
        });
        let is_algorithm = written.split_once('(').is_some_and(|(name, arguments)| {
            let subject = arguments.split([',', ')']).next().unwrap_or_default().trim();
            cdbls_catalogue::algorithm(name).is_some()
                && (is_identifier(subject) || subject.starts_with('@'))
        });
        if statement.error.is_none() && (is_call || is_algorithm || written.contains('$')) {
            let mark = target.end + text[target.end..].find(":=").unwrap_or_default();
            let mut edits = vec![Edit::replace(mark..mark + 2, "=")];
            edits.extend(
                (!statement.displays)
                    .then(|| Edit::delete(statement.span.end - 1..statement.span.end)),
            );
            report
                .warning(mark..mark + 2, "what follows `:=` is read as maths, but this is Python")
                .guess("Use `=`", edits);
        }
    }
}

/// Whether `name(...)` can only be meant as a call of Python. `f(x)` is good maths even if `f` is a
/// function.
fn is_function(document: &Document, name: &str) -> bool {
    let is_own = || name.len() > 3 && document.names.is_function(name);
    matches!(name, "lhs" | "rhs" | "join" | "Ex") || name.ends_with(".copy") || is_own()
}

/// The `=` of a Python statement that does not parse, if maths and a terminator follow it.
pub fn equals_before_maths(document: &Document, statement: &Statement) -> Option<Span> {
    let Kind::Python { marks } = &statement.kind else { return None };
    let (Mark::Assign, equals) = marks.first()? else { return None };
    let value = document.text[equals.end..statement.span.end].strip_suffix(['.', ';'])?;
    let is_call = value.trim_end().ends_with(')') && !value.contains(['\\', '{', '@']);
    let is_maths = maths::parse(value).is_ok() && !value.contains(['$', '"', ':']) && !is_call;
    (is_maths && is_identifier(document.text[statement.span.start..equals.start].trim_end()))
        .then(|| equals.clone())
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_fix;

    #[test]
    fn both_directions_are_mended() {
        assert_fix(
            RULE.code,
            "a = x y.\nb := distribute(a).\nc := $x$;\nd := f(x).",
            "a := x y.\nb = distribute(a)\nc = $x$;\nd := f(x).",
        );
    }
}

//! cdbls runs this, but Cadabra 2.6.0 stops with an error.

use cdbls_syntax::Span;
use cdbls_syntax::lines::line_end;
use cdbls_syntax::lower::has_value;
use cdbls_syntax::maths::{self, Head};
use cdbls_syntax::statements::{self, Statement, opens_block};
use cdbls_tensor::Kind;

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::flow::{Declared, Outcome};
use crate::piece::Piece;
use crate::report::Report;
use crate::{Diagnostic, Edit};

pub static RULE: Rule = Rule {
    code: "refused-by-cadabra",
    group: Group::Portability,
    summary: "cdbls runs this, but Cadabra 2.6.0 stops with an error.",
    explanation: "It refuses a declaration or a `$...$` that spans lines, the arguments of a property in \
        braces, a `;` after a statement that has no value, a short name with an underscore in \
        `@(...)`, `+` on lists of rules, a `Metric` whose indices have free position, and a \
        `RiemannTensor` with both upper and lower indices. Earlier versions took some of these, \
        and published scripts use them.",
    wrong: &["t::Coordinate.", "f::Depends{t}."],
    right: &["t::Coordinate.", "f::Depends(t)."],
    checks: &[
        Check::File(check_syntax),
        Check::Outcome(check_lists),
        Check::Declaration(check_declaration),
    ],
};

fn refuses<'r>(report: &'r mut Report, span: Span, what: &str) -> &'r mut Diagnostic {
    report.warning(span, format!("Cadabra 2.6.0 refuses {what}"))
}

fn check_syntax(document: &Document, report: &mut Report) {
    let text = document.text;
    for statement in &document.file.statements {
        for maths in &statement.inline_maths {
            check_lines(
                document,
                maths.start - 1..maths.end + 1,
                "`$...$` over several lines",
                report,
            );
        }
        let code = &text[statement.span.clone()];
        match &statement.kind {
            statements::Kind::Declaration { .. } => check_form(document, statement, report),
            statements::Kind::Python { .. }
                if statement.displays && (!has_value(code) || opens_block(code)) =>
            {
                let end = statement.span.end;
                let found = refuses(report, end - 1..end, "a `;` after this kind of statement");
                if !has_value(code) {
                    found.fix("Remove it", [Edit::delete(end - 1..end)]);
                }
            }
            _ => {}
        }
    }
    for (pull, name) in document.pieces.iter().flat_map(Piece::pulls) {
        // Cadabra reads the name as maths.
        if name.contains('_')
            && maths::parse(name)
                .ok()
                .flatten()
                .is_none_or(|read| read.head != Head::Name(name.into()))
        {
            refuses(
                report,
                pull.clone(),
                "an underscore among the first four characters in `@(...)`",
            )
            .hint("rename the variable");
        }
    }
}

fn check_form(document: &Document, statement: &Statement, report: &mut Report) {
    let statements::Kind::Declaration { pattern, property, arguments } = &statement.kind else {
        return;
    };
    let text = document.text;
    check_lines(document, statement.span.clone(), "a declaration over several lines", report);
    let after_colons =
        pattern.end + text[pattern.end..property.start].rfind(':').map_or(0, |at| at + 1);
    let before_bracket =
        property.end..arguments.as_ref().map_or(property.end, |arguments| arguments.start - 1);
    for gap in
        [after_colons..property.start, before_bracket].into_iter().filter(|gap| !gap.is_empty())
    {
        refuses(report, gap.clone(), "a space around the name of a property")
            .fix("Remove it", [Edit::delete(gap)]);
    }
    if let Some(Span { start, end }) =
        arguments.clone().filter(|arguments| text[..arguments.start].ends_with('{'))
    {
        refuses(report, start - 1..end + 1, "braces around the arguments of a property").fix(
            "Use round brackets",
            [Edit::replace(start - 1..start, "("), Edit::replace(end..end + 1, ")")],
        );
    }
}

fn check_lines(document: &Document, span: Span, what: &str, report: &mut Report) {
    let first_line = span.start..line_end(document.text, span.start);
    if first_line.end < span.end {
        let found = refuses(report, first_line, what);
        if document.file.comments_in(span.clone()).is_empty() {
            let lines: Vec<_> = document.text[span.clone()]
                .split(['\n', '\r'])
                .map(str::trim)
                .filter(|line| !line.is_empty())
                .collect();
            found.fix("Join the lines", [Edit::replace(span, lines.join(" "))]);
        }
    }
}

fn check_lists(_: &Document, outcome: &Outcome, report: &mut Report) {
    for sum in &outcome.joined_lists {
        refuses(report, sum.clone(), "a sum of lists as a rule")
            .hint("write `join(first, second)`");
    }
}

fn check_declaration(declared: &Declared, report: &mut Report) {
    let Ok(property) = declared.result else { return };
    for (member, object) in property.members.iter().zip(declared.objects) {
        let is_mixed =
            member.indices().any(|index| member.indices().any(|other| other.role != index.role));
        if declared.kind == Kind::Metric
            && member.indices().any(|index| declared.cx.has_free_position(index))
        {
            refuses(report, object.span.clone(), "a `Metric` whose indices have free position")
                .hint("declare them with `position=fixed`");
        } else if declared.kind == Kind::RiemannTensor && is_mixed {
            refuses(
                report,
                object.span.clone(),
                "a `RiemannTensor` with both upper and lower indices",
            )
            .hint("`TableauSymmetry(shape={2,2}, indices={0,2,1,3})` gives the same symmetries");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn syntax_is_mended() {
        assert_fix(
            RULE.code,
            "import os;\n{a,\n  b}:: Indices {s}.\nprint($a +\n  b$)",
            "import os\n{a, b}::Indices(s).\nprint($a + b$)",
        );
    }

    #[test]
    fn the_rest_is_explained() {
        assert_findings(
            RULE.code,
            "r := a -> b.\nmy_r = W«r + r»\nlong_r = r\ns := W«@(my_r)» @(long_r).",
        );
        assert_findings(
            RULE.code,
            "{a,b,c,d}::Indices.\nW«g_{a b}»::Metric.\nW«R^{a}_{b c d}»::RiemannTensor.",
        );
    }
}

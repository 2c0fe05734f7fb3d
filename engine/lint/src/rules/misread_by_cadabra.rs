//! Cadabra 2.6.0 silently reads this otherwise than cdbls does.

use cdbls_syntax::lines::{line_end, line_start, next_line};
use cdbls_syntax::maths::Oddity;
use cdbls_syntax::statements::Kind;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "misread-by-cadabra",
    group: Group::Portability,
    summary: "Cadabra 2.6.0 silently reads this otherwise than cdbls does.",
    explanation: "It drops an operator before a sign, so that `x**-2` is `x - 2`. It takes `010` for eight, \
        and a bracket that touches `\\frac{a}{b}` for part of the denominator. It joins the first \
        two lines of a longer definition without a space, and starts a definition at a `:=` in a \
        string or a comment.",
    wrong: &["ex := x**-2;"],
    right: &["ex := x**(-2);"],
    checks: &[Check::File(check)],
};

fn check(document: &Document, report: &mut Report) {
    let text = document.text;
    for (_, operand) in document.oddities(Oddity::SignAfterOperator) {
        report
            .warning(operand.clone(), "Cadabra 2.6.0 drops the operator before this sign")
            .fix("Put brackets around it", Edit::wrap(operand, "(", ")"));
    }
    for (_, gap) in document.oddities(Oddity::TouchingFactors) {
        report
            .warning(
                gap.start..text.ceil_char_boundary(gap.start + 1),
                "Cadabra 2.6.0 does not read a product here without a space",
            )
            .fix("Put in a space", [Edit::insert(gap.start, " ")]);
    }
    // In an index, several digits are more likely several indices.
    for (_, number) in document
        .oddities(Oddity::LeadingZero)
        .filter(|(_, number)| !text[..number.start].ends_with('{'))
    {
        let digits = &text[number.clone()];
        let zeros = (digits.len() - digits.trim_start_matches('0').len()).min(digits.len() - 1);
        report
            .warning(number.clone(), "Cadabra 2.6.0 reads a number with a leading zero as octal")
            .fix("Remove the zero", [Edit::delete(number.start..number.start + zeros)]);
    }
    for statement in &document.file.statements {
        match &statement.kind {
            Kind::Definition { maths, .. } if line_end(text, maths.start) < maths.end => {
                fused_names(document, maths.start, statement.span.end, report)
            }
            Kind::Python { .. } => {
                let end = statement.span.end;
                let lines =
                    statement.span.start..if document.is_tex() { end } else { line_end(text, end) };
                let Some(mark) = text[lines.clone()].find(":=").map(|at| lines.start + at) else {
                    continue;
                };
                if !text[line_start(text, mark)..mark].trim_start().starts_with('#') {
                    report.warning(
                        mark..mark + 2,
                        "Cadabra 2.6.0 takes this `:=` for the start of a definition",
                    );
                }
            }
            _ => {}
        }
    }
}

/// The maths starts at `start`, and its terminator ends at `end`.
fn fused_names(document: &Document, start: usize, end: usize, report: &mut Report) {
    let maths = document.file.maths_text(document.text, start..end);
    let is_on_first_line = document.text[line_start(document.text, start)..start].contains(":=");
    let first = maths[..line_end(&maths, 0)].trim_end();
    let second = maths[next_line(&maths, 0)..].trim_start();
    let has_third_line = line_end(second, 0) < second.len();
    let ends_name =
        first.ends_with(char::is_alphanumeric) && second.starts_with(char::is_alphanumeric);
    let takes_bracket = first.ends_with(|last: char| last.is_alphabetic() || last == '}')
        && second.starts_with(['(', '{']);
    let is_product = !second.starts_with('{') || !first.ends_with('}');
    if is_on_first_line && has_third_line && (ends_name || (takes_bracket && is_product)) {
        let at = end - second.len();
        report
            .warning(
                at..document.text.ceil_char_boundary(at + 1),
                "Cadabra 2.6.0 joins this line to the one before without a space",
            )
            .fix("Write the product with `*`", [Edit::insert(at, "* ")]);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn fixes_spell_out_the_reading() {
        assert_fix(
            RULE.code,
            r"s := x**-2 y - -z + (a)(b) + \frac{1}{2}(c) + 007.",
            r"s := x**(-2) y - (-z) + (a) (b) + \frac{1}{2} (c) + 7.",
        );
        assert_fix(
            RULE.code,
            "s := x y\n  z\n  + u.\nt := x\n  y.",
            "s := x y\n  * z\n  + u.\nt := x\n  y.",
        );
        assert_findings(RULE.code, "# a := b\nprint('a W«:=» b')");
    }
}

//! A LaTeX command that only affects the looks is read as a symbol.

use cdbls_syntax::maths::Head;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::Maths;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "latex-decoration",
    group: Group::Statements,
    summary: "A LaTeX command that only affects the looks is read as a symbol.",
    explanation: "`\\cdot`, `\\left`, `\\quad` and their like are ordinary names here, and end up as \
        factors. `1e3` is likewise 1 times the symbol `e3`, and `\\tfrac` is an unknown function.",
    wrong: &[r"ex := a \cdot \left(b + c\right);"],
    right: &["ex := a (b + c);"],
    checks: &[Check::Maths(check), Check::Maths(check_fractions)],
};

const DECORATION: [&str; 14] = [
    r"\left",
    r"\right",
    r"\cdot",
    r"\times",
    r"\quad",
    r"\qquad",
    r"\big",
    r"\Big",
    r"\bigl",
    r"\bigr",
    r"\Bigl",
    r"\Bigr",
    r"\displaystyle",
    r"\nonumber",
];

const FRACTIONS: [&str; 5] = [r"\tfrac", r"\dfrac", r"\cfrac", r"\sfrac", r"\nicefrac"];

fn check_fractions(maths: &Maths, report: &mut Report) {
    for part in maths.tensors().filter(|part| part.name().starts_with('\\')) {
        // The digits of `\tfrac12` are part of its name.
        let command = part.name().trim_end_matches(|last: char| last.is_ascii_digit());
        if !(FRACTIONS.contains(&command) || command == r"\over")
            || maths.around.habits(part).is_declared()
        {
            continue;
        }
        let span = part.name_span(maths.text);
        let found = report.warning(
            span.clone(),
            format!("`{command}` is read as an unknown name, not as a fraction"),
        );
        if part.arguments().count() >= 2 && command == part.name() {
            found.guess(r"Write `\frac`", [Edit::replace(span, r"\frac")]);
        } else {
            found.hint(r"write `\frac{a}{b}` or `a/b`");
        }
    }
}

fn check(maths: &Maths, report: &mut Report) {
    let text = maths.text;
    for part in maths.tensors() {
        let name = part.name();
        if name.starts_with('\\') && DECORATION.contains(&name) {
            let span = part.name_span(text);
            if !maths.around.habits(part).is_declared() {
                let blank = if text[..span.start].ends_with(' ')
                    || text[span.end..].starts_with([' ', ')', ']'])
                {
                    ""
                } else {
                    " "
                };
                report
                    .warning(span.clone(), format!("`{name}` is read as a symbol"))
                    .guess("Remove it", [Edit::replace(span, blank)]);
            }
        } else if let Some(digits) = name
            .strip_prefix(['e', 'E'])
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
        {
            let number = maths.tree.part(part.at.saturating_sub(1)).node();
            let follows_number = matches!(number.head, Head::Integer(_) | Head::Float(_))
                && number.span.end == part.span().start;
            let rest = &text[part.span().end..];
            let has_exponent = !digits.is_empty()
                || rest
                    .strip_prefix('-')
                    .is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
            if follows_number && has_exponent && part.is_leaf() {
                report
                    .warning(
                        number.span.start..part.span().end,
                        format!("there is no exponent notation: `{name}` is read as a symbol"),
                    )
                    .hint("write the number out, or multiply by `10**(...)`");
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn exponents_and_decoration() {
        assert_findings(RULE.code, "s := W«1e3» + W«2.5e»-3 + 2e + 3 e1.");
        assert_findings(RULE.code, r"s := W«\tfrac12» + {a W«\over» b}.");
        assert_fix(RULE.code, r"s := \dfrac{1}{2} m.", r"s := \frac{1}{2} m.");
        assert_fix(RULE.code, r"s := a\left(b + c\right).", "s := a (b + c).");
    }
}

//! A coordinate is written in another way than it is declared.

use cdbls_syntax::maths::greek;
use cdbls_tensor::{Kind, Kinds, Name};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::Maths;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "other-spelling",
    group: Group::Statements,
    summary: "A coordinate is written in another way than it is declared.",
    explanation: "`\\phi`, `\\varphi` and `phi` are three symbols. Only the declared one is a \
        coordinate: the others are constants, whose derivatives are zero. Declare the other one, \
        as a `Symbol` or with `Depends`, if it is meant.",
    wrong: &[r"\phi::Coordinate.", r"ex := \sin(\varphi);"],
    right: &[r"\phi::Coordinate.", r"ex := \sin(\phi);"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    if !maths.declared.meets(Kind::Coordinate) || !maths.is_certain {
        return;
    }
    for part in maths.root().descendants().filter(|part| part.is_leaf() && part.name().len() > 1) {
        let name = part.name();
        if maths.cx.may_be(part.expr().name, Kinds::ALL) {
            continue;
        }
        let is_coordinate =
            |other: &String| other != name && maths.cx.may_be(Name::new(other), Kind::Coordinate);
        let Some(meant) = spellings(name).into_iter().flatten().find(is_coordinate) else {
            continue;
        };
        let habits = maths.around.habits(part);
        if habits.is_declared() || habits.is_defined || maths.is_declaration() {
            continue;
        }
        let message =
            format!("the coordinate is `{meant}`, so `{name}` is another symbol, and constant");
        report
            .warning(part.span(), message)
            .guess(format!("Write `{meant}`"), [Edit::replace(part.span(), meant)]);
    }
}

/// `\phi`, `\varphi` and `phi` for any of those. `None` for what is no Greek letter.
fn spellings(name: &str) -> Option<[String; 3]> {
    let word = name.trim_start_matches('\\');
    let letter = word.strip_prefix("var").unwrap_or(word);
    greek::letters()
        .any(|(_, known)| known[1..] == *letter)
        .then(|| [format!(r"\{letter}"), format!(r"\var{letter}"), letter.into()])
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_field_of_that_name_passes() {
        let start = "{\\vartheta, \\phi}::Coordinate.\n";
        assert_findings(RULE.code, &format!(r"{start}s := v_{{W«\theta»}} = W«phi»."));
        assert_findings(RULE.code, &format!("{start}\\varphi::Depends(\\phi).\ns := \\varphi."));
        assert_findings(RULE.code, &format!(r"{start}s := {{\varphi = 2 \phi, \varphi**2}}."));
    }
}

//! A LaTeX name is one slip away from a declared or well-known one.

use cdbls_syntax::maths::greek;
use cdbls_tensor::elementary;

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::Maths;
use crate::report::Report;
use crate::spelling::slips;
use crate::symbols::MANY_USES;

pub static RULE: Rule = Rule {
    code: "misspelt-command",
    group: Group::Statements,
    summary: "A LaTeX name is one slip away from a declared or well-known one.",
    explanation: "Any name is a valid symbol, so a misspelt one is simply a new symbol without properties, \
        which no rule matches.",
    wrong: &[r"ex := \lamda x;"],
    right: &[r"ex := \lambda x;"],
    checks: &[Check::Maths(check)],
};

/// Besides the Greek letters and the functions.
const WELL_KNOWN: [&str; 23] = [
    r"\partial",
    r"\nabla",
    r"\varepsilon",
    r"\vartheta",
    r"\varrho",
    r"\varsigma",
    r"\varpi",
    r"\hbar",
    r"\infty",
    r"\dagger",
    r"\ddagger",
    r"\tilde",
    r"\overline",
    r"\commutator",
    r"\anticommutator",
    r"\indexbracket",
    r"\prime",
    r"\star",
    r"\dot",
    r"\ddot",
    r"\cdot",
    r"\sqrt",
    r"\frac",
];

/// Keeps the time linear in a generated file.
const MAX_CANDIDATES: usize = 200;

fn check(maths: &Maths, report: &mut Report) {
    for part in maths
        .root()
        .descendants()
        .filter(|part| part.name().len() > 4 && part.name().starts_with('\\'))
    {
        let name = part.name();
        let habits = maths.around.habits(part);
        // A name that is used often is meant.
        if habits.is_declared()
            || !(1..MANY_USES).contains(&habits.uses)
            || !name[1..].chars().all(char::is_alphabetic)
            || name.ends_with("frac")
            || well_known().any(|known| known == name)
            || maths.declarations_named(part.expr().name).next().is_some()
        {
            continue;
        }
        let declared = maths.around.whole_file().declared_commands();
        let declared = declared.iter().take(MAX_CANDIDATES).map(String::as_str);
        let candidates = well_known().map(|known| -> &str { known }).chain(declared);
        // Of `\lambda` and `\Lambda`, the one whose case was kept.
        let closeness = |known: &&str| (strsim::osa_distance(name, known), known.to_string());
        if let Some(meant) = candidates.filter(|known| is_slip(name, known)).min_by_key(closeness) {
            let span = part.name_span(maths.text);
            report
                .warning(span.clone(), format!("`{name}` is a new symbol; did you mean `{meant}`?"))
                .guess(format!("Write `{meant}`"), [Edit::replace(span, meant)]);
        }
    }
}

fn well_known() -> impl Iterator<Item = &'static str> {
    greek::letters().map(|(_, name)| name).chain(elementary::commands()).chain(WELL_KNOWN)
}

/// A letter before or after a name, as in `\dtheta` and `\Gammab`, makes a new one on purpose.
fn is_slip(name: &str, known: &str) -> bool {
    let name = &name[1..];
    let known = &known[1..];
    if name.len().abs_diff(known.len()) > 1 || known.len() < 4 {
        return false;
    }
    let name = &name.to_lowercase();
    let known = &known.to_lowercase();
    let is_extension = name.strip_prefix(known).is_some_and(|added| !known.ends_with(added))
        || name.ends_with(known);
    let is_sibling = name.len() == known.len()
        && name.len() > 5
        && name.get(..name.len() - 1) == known.get(..known.len() - 1);
    slips(name, known) == 1 && !is_extension && !is_sibling
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn the_case_is_kept() {
        assert_fix(RULE.code, r"s := \lamda \Lamda.", r"s := \lambda \Lambda.");
    }

    #[test]
    fn variations_made_on_purpose_pass() {
        assert_findings(
            RULE.code,
            r"s := \dtheta \Gammab \Nabla \alpha1 \sinh(x) W«\parital» W«\epsilonn».",
        );
    }
}

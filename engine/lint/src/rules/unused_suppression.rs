//! A `# cdbls: ignore` comment silences nothing.

use super::{Group, Rule};
use crate::document::Document;
use crate::suppress::Suppression;
use crate::{Diagnostic, Settings, Severity};

pub static RULE: Rule = Rule {
    code: "unused-suppression",
    group: Group::Statements,
    summary: "A `# cdbls: ignore` comment silences nothing.",
    explanation: "The finding has been mended, or the code is misspelt.",
    wrong: &["# cdbls: ignore[triple-index]", "ex := a;"],
    right: &["ex := a;"],
    checks: &[],
};

/// Runs after the other rules, and so not through a [`super::Check`].
pub fn find(document: &Document, suppressions: &[Suppression]) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for suppression in suppressions.iter().filter(|_| document.settings.enables(&RULE)) {
        for (selector, _) in suppression.selectors.iter().filter(|(_, is_used)| !is_used) {
            let could_speak = || {
                super::rules()
                    .iter()
                    .all(|rule| !rule.answers_to(selector) || document.settings.enables(rule))
            };
            let (severity, message) = match Settings::selector(selector) {
                Err(message) => (Severity::Warning, message),
                Ok(_) if could_speak() && *selector != RULE.code => {
                    (Severity::Hint, format!("there is nothing here for `{selector}` to silence"))
                }
                Ok(_) => continue,
            };
            found.push(Diagnostic::new(RULE.code, severity, suppression.comment.clone(), message));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_misspelt_code_is_a_warning() {
        assert_findings(RULE.code, "W«# cdbls: ignore[tripple-index]»\ns := x.");
    }
}

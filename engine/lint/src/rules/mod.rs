//! The rules, one file each. To add one, copy a short file, list it below, and regenerate `docs/rules.md`.

#[cfg(test)]
mod tests;

use std::fmt::Write;

use crate::document::Document;
use crate::flow::{Call, Declared, Outcome};
use crate::maths::Maths;
use crate::report::Report;

mod bracket_as_argument;
mod canonicalise_through_partial;
mod caret_as_power;
mod component_outside_values;
mod conflicting_declaration;
mod dangling_operator;
mod free_index_mismatch;
mod index_notation;
mod indices_run_together;
mod invalid_arguments;
mod invalid_declaration;
mod invalid_expression;
mod invalid_rule;
mod latex_decoration;
mod merged_index_sets;
mod misplaced_marker;
mod misread_by_cadabra;
mod missing_argument;
mod missing_declaration;
mod missing_raw_prefix;
pub mod missing_terminator;
mod misspelt_command;
mod pasted_character;
mod position_clash;
mod python_name_in_maths;
mod refused_by_cadabra;
mod repeated_tag;
mod replaced_declaration;
mod rule_changes_indices;
mod shadowed_library;
pub mod syntax_error;
mod trailing_comment;
mod triple_index;
mod unapplied_property;
mod unbalanced_bracket;
mod unbraced_index;
mod undeclared_derivative;
mod undeclared_dummy;
pub mod unknown_name;
mod unknown_tag;
pub mod unused_suppression;
mod value_not_coordinate;
mod wrong_assignment;
mod zoom_not_undone;

/// In the order of their codes.
pub fn rules() -> &'static [&'static Rule] {
    static RULES: &[&Rule] = &[
        &bracket_as_argument::RULE,
        &canonicalise_through_partial::RULE,
        &caret_as_power::RULE,
        &component_outside_values::RULE,
        &conflicting_declaration::RULE,
        &dangling_operator::RULE,
        &free_index_mismatch::RULE,
        &index_notation::RULE,
        &indices_run_together::RULE,
        &invalid_arguments::RULE,
        &invalid_declaration::RULE,
        &invalid_expression::RULE,
        &invalid_rule::RULE,
        &latex_decoration::RULE,
        &merged_index_sets::RULE,
        &misplaced_marker::RULE,
        &misread_by_cadabra::RULE,
        &missing_argument::RULE,
        &missing_declaration::RULE,
        &missing_raw_prefix::RULE,
        &missing_terminator::RULE,
        &misspelt_command::RULE,
        &pasted_character::RULE,
        &position_clash::RULE,
        &python_name_in_maths::RULE,
        &refused_by_cadabra::RULE,
        &repeated_tag::RULE,
        &replaced_declaration::RULE,
        &rule_changes_indices::RULE,
        &shadowed_library::RULE,
        &syntax_error::RULE,
        &trailing_comment::RULE,
        &triple_index::RULE,
        &unapplied_property::RULE,
        &unbalanced_bracket::RULE,
        &unbraced_index::RULE,
        &undeclared_derivative::RULE,
        &undeclared_dummy::RULE,
        &unknown_name::RULE,
        &unknown_tag::RULE,
        &unused_suppression::RULE,
        &value_not_coordinate::RULE,
        &wrong_assignment::RULE,
        &zoom_not_undone::RULE,
    ];
    RULES
}

pub struct Rule {
    /// Users write it in comments and settings, so it never changes.
    pub code: &'static str,
    pub group: Group,
    /// One sentence.
    pub summary: &'static str,
    /// One paragraph of Markdown.
    pub explanation: &'static str,
    /// The lines of a script that breaks the rule, and of the same script mended. A test checks both.
    pub wrong: &'static [&'static str],
    pub right: &'static [&'static str],
    pub(crate) checks: &'static [Check],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Indices,
    Derivatives,
    Declarations,
    Statements,
    /// What cdbls runs, but Cadabra refuses or misreads.
    Portability,
}

/// When a rule is asked.
pub(crate) enum Check {
    /// Once.
    File(fn(&Document, &mut Report)),
    /// For each piece of maths, under the declarations in force there.
    Maths(fn(&Maths, &mut Report)),
    Declaration(fn(&Declared, &mut Report)),
    /// For each call of an algorithm.
    Call(fn(&Call, &mut Report)),
    /// Once, after the file has been followed to its end.
    Outcome(fn(&Document, &Outcome, &mut Report)),
}

impl Rule {
    pub fn named(code: &str) -> Option<&'static Self> {
        rules().iter().copied().find(|rule| rule.code == code)
    }

    /// Whether `selector` is its code, its group or `all`.
    pub fn answers_to(&self, selector: &str) -> bool {
        [self.code, self.group.name(), "all"].contains(&selector)
    }

    /// All that there is to say about it, as Markdown without a heading.
    pub fn documentation(&self) -> String {
        let Self { summary, explanation, .. } = self;
        let [wrong, right] = [self.wrong, self.right].map(|lines| lines.join("\n"));
        let fence = if self.is_about_latex() { "```latex" } else { "```cadabra" };
        format!(
            "{summary}\n\n{explanation}\n\n{fence}\n{wrong}\n```\n\nInstead:\n\n{fence}\n{right}\n```\n"
        )
    }

    /// Whether its examples are LaTeX files.
    pub fn is_about_latex(&self) -> bool {
        self.wrong[0].starts_with(r"\begin{")
    }
}

impl Group {
    pub const ALL: [Self; 5] =
        [Self::Indices, Self::Derivatives, Self::Declarations, Self::Statements, Self::Portability];

    pub fn name(self) -> &'static str {
        match self {
            Self::Indices => "indices",
            Self::Derivatives => "derivatives",
            Self::Declarations => "declarations",
            Self::Statements => "statements",
            Self::Portability => "portability",
        }
    }

    pub fn rules(self) -> impl Iterator<Item = &'static Rule> {
        rules().iter().copied().filter(move |rule| rule.group == self)
    }
}

/// The text of `docs/rules.md`.
pub fn reference() -> String {
    let mut page = String::from(
        "# Lint rules\n\n\
         <!-- Generated by `cdbls explain --all > docs/rules.md`. Edit engine/lint/src/rules instead. -->\n\n\
         An **error** would stop the run, a **warning** runs but is hardly what was meant, and a **hint** is the rest.\n\
         Inside `try`, every finding is a hint. In code that may never run, such as a function that nothing calls, an\n\
         error is a warning. [Configuration](configuration.md) shows how to select rules and silence findings.\n\n\
         | Code | Group | Finds |\n|---|---|---|\n",
    );
    let all = || Group::ALL.into_iter().flat_map(Group::rules);
    for Rule { code, group, summary, .. } in all() {
        _ = writeln!(page, "| [`{code}`](#{code}) | {} | {summary} |", group.name());
    }
    for rule in all() {
        _ = write!(page, "\n## {}\n\n{}", rule.code, rule.documentation());
    }
    page
}

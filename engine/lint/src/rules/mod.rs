//! The rules, one file each. To add one, copy a short file, list it below, and regenerate
//! `docs/rules.md`.

#[cfg(test)]
mod tests;

use std::fmt::Write;

use crate::document::Document;
use crate::flow::{Call, Declared, Outcome};
use crate::maths::Maths;
use crate::report::Report;

mod antisymmetric_metric;
mod bracket_as_argument;
mod canonicalise_through_partial;
mod caret_as_power;
mod component_outside_values;
mod conflicting_components;
mod conflicting_declaration;
mod dangling_operator;
mod declaration_in_maths;
mod derivative_by_number;
mod epsilon_rank;
mod free_index_mismatch;
mod hidden_algorithm;
mod index_notation;
mod indices_run_together;
mod invalid_arguments;
mod invalid_declaration;
mod invalid_expression;
mod invalid_rule;
mod latex_decoration;
mod letter_as_exponential;
mod list_as_term;
mod merged_index_sets;
mod misplaced_marker;
mod misread_by_cadabra;
mod missing_argument;
mod missing_declaration;
mod missing_dependence;
mod missing_inverse;
mod missing_raw_prefix;
pub mod missing_terminator;
mod missing_wedge;
mod misspelt_command;
mod not_varied;
mod nothing_to_symmetrise;
mod other_spelling;
mod pasted_character;
mod position_clash;
mod python_name_in_maths;
mod range_and_values;
mod refused_by_cadabra;
mod repeated_tag;
mod replaced_declaration;
mod rule_changes_indices;
mod shadowed_library;
mod signature_not_found;
mod slot_out_of_range;
mod stale_underscore;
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
mod weight_not_inherited;
mod wrong_assignment;
mod zoom_not_undone;

/// In the order of their codes.
pub fn rules() -> &'static [&'static Rule] {
    static RULES: &[&Rule] = &[
        &antisymmetric_metric::RULE,
        &bracket_as_argument::RULE,
        &canonicalise_through_partial::RULE,
        &caret_as_power::RULE,
        &component_outside_values::RULE,
        &conflicting_components::RULE,
        &conflicting_declaration::RULE,
        &dangling_operator::RULE,
        &declaration_in_maths::RULE,
        &derivative_by_number::RULE,
        &epsilon_rank::RULE,
        &free_index_mismatch::RULE,
        &hidden_algorithm::RULE,
        &index_notation::RULE,
        &indices_run_together::RULE,
        &invalid_arguments::RULE,
        &invalid_declaration::RULE,
        &invalid_expression::RULE,
        &invalid_rule::RULE,
        &latex_decoration::RULE,
        &letter_as_exponential::RULE,
        &list_as_term::RULE,
        &merged_index_sets::RULE,
        &misplaced_marker::RULE,
        &misread_by_cadabra::RULE,
        &missing_argument::RULE,
        &missing_declaration::RULE,
        &missing_dependence::RULE,
        &missing_inverse::RULE,
        &missing_raw_prefix::RULE,
        &missing_terminator::RULE,
        &missing_wedge::RULE,
        &misspelt_command::RULE,
        &not_varied::RULE,
        &nothing_to_symmetrise::RULE,
        &other_spelling::RULE,
        &pasted_character::RULE,
        &position_clash::RULE,
        &python_name_in_maths::RULE,
        &range_and_values::RULE,
        &refused_by_cadabra::RULE,
        &repeated_tag::RULE,
        &replaced_declaration::RULE,
        &rule_changes_indices::RULE,
        &shadowed_library::RULE,
        &signature_not_found::RULE,
        &slot_out_of_range::RULE,
        &stale_underscore::RULE,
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
        &weight_not_inherited::RULE,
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
    /// The lines of a script that breaks the rule, and of the same script mended. A test checks
    /// both.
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
    Maths(MathsCheck),
    Declaration(DeclarationCheck),
    /// For each call of an algorithm.
    Call(CallCheck),
    /// Once, after the file has been followed to its end.
    Outcome(fn(&Document, &Outcome, &mut Report)),
}

pub(crate) type MathsCheck = fn(&Maths, &mut Report);
pub(crate) type DeclarationCheck = fn(&Declared, &mut Report);
pub(crate) type CallCheck = fn(&Call, &mut Report);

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

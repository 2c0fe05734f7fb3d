//! Splits a file into statements. Python is only delimited here, and maths is left to
//! [`crate::maths`].
//!
//! A broken statement carries its error, and hides nothing after it.

mod blocks;
mod declaration;
mod definition;
mod formatted;
mod python;
mod scanner;
mod short_cut;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::{Span, SyntaxError};
pub use blocks::Blocks;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct File {
    pub statements: Vec<Statement>,
    /// From each `#` to the end of its line, in order. Some lie inside statements.
    pub comments: Vec<Span>,
}

/// A definition, a declaration, or one logical line of Python. A block is its header and further
/// statements.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// With the terminator, but without the indentation and a trailing comment.
    pub span: Span,
    pub kind: Kind,
    /// Whether the statement prints its value, as after a final `;`.
    pub displays: bool,
    /// What lies between each pair of `$`.
    pub inline_maths: Vec<Span>,
    pub error: Option<Problem>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// `target := maths.`
    Definition { target: Span, maths: Span },
    /// `pattern::Property(arguments).` The span of the arguments leaves out their brackets.
    Declaration { pattern: Span, property: Span, arguments: Option<Span> },
    /// `converge(argument):`
    Converge { argument: Span },
    /// The marks are those outside all brackets.
    Python { marks: Vec<(Mark, Span)> },
}

/// What gives a line of Python its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Assign,
    /// `+=` and the like.
    Augment,
    Colon,
    Semicolon,
    Lambda,
}

/// Why a statement cannot run.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    MissingTerminator,
    UnclosedDollar,
    UnclosedBracket,
    /// The left of `:=` is maths, or nothing.
    BadTarget,
    /// Something other than arguments and a terminator follows the name of a property.
    TextAfterProperty,
}

pub fn parse(text: &str) -> File {
    scanner::Scanner::new(text).file()
}

impl File {
    /// The maths in `span`, with a blank for each byte of a comment, so that offsets still hold.
    pub fn maths_text<'a>(&self, text: &'a str, span: Span) -> Cow<'a, str> {
        let mut maths = Cow::Borrowed(&text[span.clone()]);
        for comment in self.comments_in(span.clone()) {
            let inside = comment.start - span.start..comment.end.min(span.end) - span.start;
            maths.to_mut().replace_range(inside.clone(), &" ".repeat(inside.len()));
        }
        maths
    }

    /// The comments that start in `span`.
    pub fn comments_in(&self, span: Span) -> &[Span] {
        let first_from = |offset| self.comments.partition_point(|comment| comment.start < offset);
        &self.comments[first_from(span.start)..first_from(span.end)]
    }
}

impl Statement {
    /// Every piece of maths in the statement, in written order.
    pub fn maths(&self) -> impl Iterator<Item = Span> + '_ {
        let own = match &self.kind {
            Kind::Definition { maths, .. } => [Some(maths), None],
            Kind::Declaration { pattern, arguments, .. } => [Some(pattern), arguments.as_ref()],
            Kind::Converge { .. } | Kind::Python { .. } => [None, None],
        };
        self.inline_maths.iter().chain(own.into_iter().flatten()).cloned()
    }
}

/// Whether the left of `:=` is `name(parameters)`, which defines a function.
pub fn is_function(target: &str) -> bool {
    target.ends_with(')')
        && target.split_once('(').is_some_and(|(name, _)| is_identifier(name.trim_end()))
}

pub fn is_identifier(text: &str) -> bool {
    !text.is_empty()
        && first_word(text) == text
        && !text.starts_with(|first: char| first.is_ascii_digit())
}

/// The letters, digits and underscores that `text` starts with.
pub fn first_word(text: &str) -> &str {
    &text[..text.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(text.len())]
}

/// Whether a Python statement starts with a keyword that opens a block.
pub fn opens_block(statement: &str) -> bool {
    const KEYWORDS: [&str; 12] = [
        "if", "elif", "else", "for", "while", "try", "except", "finally", "with", "def", "class",
        "async",
    ];
    KEYWORDS.contains(&first_word(statement))
}

/// Whether a Python statement is a later clause of a block, such as `else:`.
pub fn continues_block(statement: &str) -> bool {
    matches!(first_word(statement), "elif" | "else" | "except" | "finally")
}

/// What follows the `match` or `case` that `statement` starts with. These are names as well as
/// keywords, so there is nothing for `match = 1` or `case.x`.
pub fn after_soft_keyword(statement: &str) -> Option<&str> {
    let word = Some(first_word(statement)).filter(|word| matches!(*word, "match" | "case"))?;
    let rest = statement[word.len()..].trim_start();
    let is_attribute = rest.strip_prefix('.').is_some_and(|name| is_identifier(first_word(name)));
    (!is_attribute && !rest.starts_with([':', '=', ','])).then_some(rest)
}

impl From<&Problem> for SyntaxError {
    fn from(problem: &Problem) -> Self {
        let message = match problem.kind {
            ProblemKind::MissingTerminator => "this statement does not end in `.` or `;`",
            ProblemKind::UnclosedDollar => "this `$` is never closed",
            ProblemKind::UnclosedBracket => "this bracket is never closed",
            ProblemKind::BadTarget => {
                "the left of `:=` must be a Python name, such as `gamma` or `R_ab`"
            }
            ProblemKind::TextAfterProperty => {
                "a declaration has the form `pattern::Property(arguments).`, alone on its line"
            }
        };
        Self { message: message.into(), span: problem.span.clone() }
    }
}

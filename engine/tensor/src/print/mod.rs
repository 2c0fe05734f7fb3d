//! Expressions as text.
//!
//! `text`, `latex` and `dump` write what Cadabra writes, character for character, because scripts
//! store and compare it. `readable` writes for people, in Unicode or in LaTeX that compiles
//! anywhere.

mod dump;
mod latex;
mod latex_form;
mod latex_text;
mod pages;
mod readable;
mod symbols;
mod text;

pub use dump::{repr, tree};
pub use latex::cadabra_latex;
pub use latex_form::tokens as latex_tokens;
pub use pages::{Form, component_rows, has_rows, in_reading_order, page, piece_count, signed_term};
pub use readable::{latex, unicode};
pub use symbols::is_function;
pub use text::{input_form, text, text_within};

use crate::{Expr, Name};

/// The children of `node` in runs that share their brackets: indices of one position, or arguments.
fn groups(node: &Expr) -> impl Iterator<Item = &[Expr]> {
    node.children().chunk_by(|left, right| left.role == right.role)
}

fn is_relation(node: &Expr) -> bool {
    matches!(
        node.name,
        Name::EQUALS
            | Name::ARROW
            | Name::LESS
            | Name::GREATER
            | Name::UNEQUALS
            | Name::CONDITIONAL
    )
}

fn is_natural_number(node: &Expr) -> bool {
    node.as_number().is_some_and(|value| value.is_integer() && !value.is_negative())
}

#[cfg(test)]
mod tests;

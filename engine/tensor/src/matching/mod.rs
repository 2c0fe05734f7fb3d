//! The pattern language: matching one node, part of a product or sum, and applying rules.

mod condition;
mod node;
mod partial;
mod pattern;
mod replace;
mod rules;

pub use node::{Binding, Bound, Matcher, value_fits};
pub use pattern::{Match, Pattern};
pub use rules::{Rule, Rules};

use crate::{Context, Expr};

/// Whether `pattern` fits the whole of `object`, whose coefficient is ignored.
pub fn matches(cx: &Context, pattern: &Expr, object: &Expr) -> bool {
    Matcher::new(cx).top(pattern, object)
}

//! The pattern language: matching one node, part of a product or sum, and applying rules.
//!
//! Take the rule `u_{a} v_{a} -> T_{a b} w_{a} w_{b}` and the term `k u_{b} v_{b}`. `partial` picks
//! the factors `u_{b}` and `v_{b}`, and `node` fits each to its part of the pattern, which binds
//! `a` to `b`. `replace` writes out the right side with that binding, and first gives the rule's
//! own dummy `b` another name. `rules` puts the result in place of the two factors.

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

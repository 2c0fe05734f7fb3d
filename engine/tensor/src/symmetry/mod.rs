//! Permutation symmetries on plain slots and labels. Knows nothing of expressions.
//!
//! A term is a list of labels, one per slot. A [`SlotGroup`] permutes the slots and [`Labels`] says how
//! dummies may be renamed; the [`Minimiser`] finds the least list that the two can reach together.

mod arrangement;
mod cells;
mod group;
mod labels;
mod minimise;
mod overlap;
mod span;
#[cfg(test)]
mod tests;
mod young;

pub use group::{SlotGroup, Symmetry};
pub use labels::{Flip, Labels, PairClass};
pub use minimise::{Minimiser, Outcome};
pub use span::{Span, Vector};
pub use young::{Permuted, Young};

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
mod summand;
#[cfg(test)]
mod tests;
mod young;

pub use group::{SlotGroup, Symmetry};
pub use labels::{Flip, Labels, PairClass};
pub use minimise::{Minimiser, Outcome};
pub use young::{Permuted, Young};

use itertools::Itertools;

/// The search for a standard order would not fit in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyArrangements;

/// Whether sorting `permutation` takes an odd number of exchanges.
pub fn is_odd(permutation: &[usize]) -> bool {
    permutation.iter().array_combinations().filter(|[left, right]| left > right).count() % 2 == 1
}

//! The symmetries of tensors, on plain numbers. This crate knows nothing of expressions.
//!
//! # The standard order of indices
//!
//! One term can be written in many ways: `F_{b a} u_{b}` is also `-F_{a c} u_{c}` if `F` is
//! antisymmetric. To tell that two terms are equal, each is brought to the least of its forms.
//!
//! The index positions of a term are its *slots*, here 0, 1 and 2. Each index gets a number, its
//! *label*: 0 for the free `a`, and 1 and 2 for the two ends of the dummy `b`. So the term is the
//! *word* `[1, 0, 2]`. Two things can change a word and keep the value, up to a sign:
//!
//! - A [`SlotGroup`] permutes the slots: those of one tensor by its symmetry, and those of equal
//!   factors as a whole.
//! - [`Labels`] says how dummies may be renamed, and whether the ends of a pair may trade places.
//!
//! The [`Minimiser`] finds the least word that the two can reach together. Here, swapping slots 0
//! and 1 costs a sign and gives `[0, 1, 2]`, so the answer is `-F_{a b} u_{b}`:
//!
//! ```
//! use cdbls_symmetry::{Flip, Labels, Minimiser, Outcome, PairClass, SlotGroup, Symmetry};
//!
//! let antisymmetric = Symmetry::total([0, 1], true);
//! let group = SlotGroup::new(3, &antisymmetric);
//! let labels = Labels { fixed: 1, pairs: vec![PairClass { set: 0, flip: Flip::Even }] };
//! let mut word = [1, 0, 2];
//! let never_stop = || Ok::<_, cdbls_symmetry::TooManyArrangements>(());
//!
//! let outcome = Minimiser::default().minimise(&group, &labels, &mut word, &never_stop);
//! assert_eq!(outcome, Ok(Outcome::Minus));
//! assert_eq!(word, [0, 1, 2]);
//! ```
//!
//! Had both signs led to that word, as for `F_{a b} u_{a} u_{b}`, the term would be zero.
//!
//! In the literature this is the least element of a double coset. The search fills the slots from
//! left to right and keeps every arrangement that ties; `minimise.rs` tells how that list is kept
//! short. The groups of tensors are nested sets of interchangeable parts (`group.rs`), so their
//! orbits can be read off with no Schreier-Sims step.
//!
//! # Identities with more than two terms
//!
//! No permutation turns `R_{a b c d} + R_{a c d b} + R_{a d b c}` into zero. Such identities follow
//! from a tensor's [`Young`] tableau. Its projector symmetrises in each row and then
//! antisymmetrises in each column, which leaves the tensor as it is but makes every identity
//! explicit: once each `R` is projected and each term minimised, the sum cancels term by term.
//!
//! # Papers
//!
//! - L. R. U. Manssur, R. Portugal and B. F. Svaiter, "Group-theoretic approach for symbolic tensor
//!   manipulation: II. Dummy indices", arXiv:math-ph/0107032. The double coset, and Butler's
//!   search.
//! - B. E. Niehoff, "Faster tensor canonicalization", arXiv:1702.08114. Avoids the factorial cost
//!   of totally symmetric slots.
//! - D. Price, K. Peeters and M. Zamaklar, "Hiding canonicalisation in tensor computer algebra",
//!   arXiv:2208.11946. Compares terms by their Young projections, as `meld` does.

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
pub use young::{BoxPlace, Permuted, Young};

use itertools::Itertools;

/// The search for a standard order would not fit in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyArrangements;

/// Whether sorting `permutation` takes an odd number of exchanges.
pub fn is_odd(permutation: &[usize]) -> bool {
    permutation.iter().array_combinations().filter(|[left, right]| left > right).count() % 2 == 1
}

//! Components and scalars: giving indices values, and the algebra of what is left.
//!
//! `scalars` hands expressions without open indices to the scalar algebra, `sympy` hands them to SymPy, and
//! `tables` holds the sparse tables of components that `evaluate` works with.

mod collect_components;
mod complete;
mod entries;
mod evaluate;
mod expand_dummies;
mod map_sympy;
mod scalars;
mod simplify;
pub mod sympy;
mod tables;
#[cfg(test)]
mod tests;

pub use entries::{component, entries_as_rules, without_zero_entries};
pub use sympy::{Sympy, mma_form, sympy_form};

use super::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &collect_components::ALGORITHM,
    &complete::ALGORITHM,
    &evaluate::ALGORITHM,
    &expand_dummies::ALGORITHM,
    &map_sympy::ALGORITHM,
    &simplify::ALGORITHM,
];

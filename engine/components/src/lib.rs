//! Components and scalars: giving indices values, and the algebra of what is left.
//!
//! `scalars` hands expressions without open indices to the scalar algebra, `sympy` hands them to
//! SymPy, and `tables` holds the sparse tables of components that `evaluate` works with.

mod collect_components;
mod complete;
mod entries;
mod evaluate;
mod expand_dummies;
mod map_sympy;
pub mod numeric;
mod scalars;
mod simplify;
pub mod sympy;
mod tables;
#[cfg(test)]
mod tests;

pub use entries::{component, entries_as_rules, without_zero_entries};
pub use evaluate::{Options, evaluate};
pub use scalars::check_assumptions;
pub use sympy::{mma_form, sympy_form};

use cdbls_tensor::Algorithm;

pub static ALGORITHMS: &[&Algorithm] = &[
    &collect_components::ALGORITHM,
    &complete::ALGORITHM,
    &evaluate::ALGORITHM,
    &expand_dummies::ALGORITHM,
    &map_sympy::ALGORITHM,
    &numeric::first_order::ALGORITHM,
    &simplify::ALGORITHM,
];

#[cfg(test)]
mod testing {
    use cdbls_tensor::Algorithm;
    use cdbls_tensor::testing::{Catalogue, SessionWith};

    pub struct Ours;

    impl Catalogue for Ours {
        fn algorithms() -> Vec<&'static Algorithm> {
            [crate::ALGORITHMS, &cdbls_algorithms::all()].concat()
        }
    }

    pub type Session = SessionWith<Ours>;
}

//! The algorithms on tensors with abstract indices, one file each. They know nothing of the
//! algebra of scalars, nor of SymPy.

pub mod arithmetic;
mod calculus;
mod indices;
mod matrices;
pub mod patterns;
mod spinors;
pub mod symmetries;

use cdbls_tensor::Algorithm;

/// Every algorithm of this crate.
pub fn all() -> Vec<&'static Algorithm> {
    [
        arithmetic::ALGORITHMS,
        calculus::ALGORITHMS,
        indices::ALGORITHMS,
        matrices::ALGORITHMS,
        patterns::ALGORITHMS,
        spinors::ALGORITHMS,
        symmetries::ALGORITHMS,
    ]
    .concat()
}

#[cfg(test)]
mod testing {
    use cdbls_tensor::Algorithm;
    use cdbls_tensor::testing::{Catalogue, SessionWith};

    pub struct Ours;

    impl Catalogue for Ours {
        fn algorithms() -> Vec<&'static Algorithm> {
            crate::all()
        }
    }

    pub type Session = SessionWith<Ours>;
}

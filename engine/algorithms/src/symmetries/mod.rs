//! Algorithms that use the symmetries of tensors. The group theory is in [`cdbls_symmetry`].

mod canonicalise;
mod catalogue;
mod decompose;
mod decompose_product;
mod exchange;
mod indexsort;
mod lr_tensor;
mod meld;
mod monomial;
mod projections;
mod span;
mod symmetrise;
mod tab_dimension;
mod tableaux;
#[cfg(test)]
mod tests;
mod traces;
mod young_project;
mod young_project_product;
mod young_project_tensor;

pub use tableaux::{Bianchi, tableaux};

use cdbls_tensor::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &canonicalise::ALGORITHM,
    &decompose::ALGORITHM,
    &decompose_product::ALGORITHM,
    &indexsort::ALGORITHM,
    &lr_tensor::ALGORITHM,
    &meld::ALGORITHM,
    &symmetrise::ASYM,
    &symmetrise::SLOT_ASYM,
    &symmetrise::SLOT_SYM,
    &symmetrise::SYM,
    &tab_dimension::ALGORITHM,
    &young_project::ALGORITHM,
    &young_project_product::ALGORITHM,
    &young_project_tensor::ALGORITHM,
];

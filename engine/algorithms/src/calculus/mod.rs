//! Derivatives, variations and integrals.

mod integrate_by_parts;
mod limits;
mod product_rule;
mod unwrap;
mod vary;
mod wedges;

pub use limits::Limits;

use cdbls_tensor::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &integrate_by_parts::ALGORITHM,
    &product_rule::ALGORITHM,
    &unwrap::ALGORITHM,
    &vary::ALGORITHM,
];

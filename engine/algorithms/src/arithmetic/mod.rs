//! Sums, products and powers: expanding, sorting, collecting and factoring.

mod collect_factors;
mod collect_terms;
mod distribute;
mod expand_power;
mod factor_in;
mod factor_out;
mod order;
mod sort_product;
mod sort_sum;

pub use distribute::distribute;
pub use sort_product::sort_factors;

use cdbls_tensor::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &collect_factors::ALGORITHM,
    &collect_terms::ALGORITHM,
    &distribute::ALGORITHM,
    &expand_power::ALGORITHM,
    &factor_in::ALGORITHM,
    &factor_out::ALGORITHM,
    &order::ALGORITHM,
    &sort_product::ALGORITHM,
    &sort_sum::ALGORITHM,
];

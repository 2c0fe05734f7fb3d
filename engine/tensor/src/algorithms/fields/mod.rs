//! The algorithms of field theory: variations, integrals, deltas, and changes of index notation.

mod combine;
mod einsteinify;
mod epsilon_to_delta;
mod expand;
mod expand_delta;
mod explicit_indices;
mod free_indices;
mod integrate_by_parts;
mod order;
mod reduce_delta;
mod rewrite_indices;
mod split_index;
mod untrace;
mod vary;

pub(super) use split_index::is_in_every_term;

use super::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &combine::ALGORITHM,
    &einsteinify::ALGORITHM,
    &epsilon_to_delta::ALGORITHM,
    &expand::ALGORITHM,
    &expand_delta::ALGORITHM,
    &explicit_indices::ALGORITHM,
    &free_indices::LOWER,
    &free_indices::RAISE,
    &integrate_by_parts::ALGORITHM,
    &order::ALGORITHM,
    &reduce_delta::ALGORITHM,
    &rewrite_indices::ALGORITHM,
    &split_index::ALGORITHM,
    &untrace::ALGORITHM,
    &vary::ALGORITHM,
];

pub(super) fn factorial(count: usize) -> crate::Number {
    (1..=count as i64).fold(crate::Number::ONE, |product, factor| &product * &factor.into())
}

//! Renaming, raising, lowering and contracting indices, with metrics, deltas and epsilons.

mod einsteinify;
mod eliminate_converter;
mod eliminate_kronecker;
mod epsilon_to_delta;
mod expand_delta;
mod free_indices;
mod reduce_delta;
mod rename_dummies;
mod rewrite_indices;
mod split_index;

use cdbls_tensor::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &einsteinify::ALGORITHM,
    &eliminate_converter::METRIC,
    &eliminate_converter::VIELBEIN,
    &eliminate_kronecker::ALGORITHM,
    &epsilon_to_delta::ALGORITHM,
    &expand_delta::ALGORITHM,
    &free_indices::LOWER,
    &free_indices::RAISE,
    &reduce_delta::ALGORITHM,
    &rename_dummies::ALGORITHM,
    &rewrite_indices::ALGORITHM,
    &split_index::ALGORITHM,
];

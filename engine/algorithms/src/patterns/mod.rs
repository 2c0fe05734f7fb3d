//! Finding parts of an expression, to replace them or to work on them alone.

mod bound;
mod grading;
#[cfg(test)]
mod matching_tests;
#[cfg(test)]
mod repetition_tests;
mod substitute;
mod take_match;
mod terms;
mod weight;
mod zoom;

pub use take_match::SetAside;

use cdbls_tensor::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &substitute::ALGORITHM,
    &take_match::TAKE_MATCH,
    &take_match::REPLACE_MATCH,
    &terms::KEEP_TERMS,
    &terms::FLATTEN_SUM,
    &weight::KEEP,
    &weight::DROP,
    &zoom::ZOOM,
    &zoom::UNZOOM,
];

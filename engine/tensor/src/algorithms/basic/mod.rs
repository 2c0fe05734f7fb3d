//! The algorithms of everyday tensor algebra: substituting, expanding, sorting and collecting.

mod collect_terms;
mod distribute;
mod substitute;

pub use collect_terms::{collect, collect_terms};
pub use distribute::distribute;

use super::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] =
    &[&collect_terms::ALGORITHM, &distribute::ALGORITHM, &substitute::ALGORITHM];

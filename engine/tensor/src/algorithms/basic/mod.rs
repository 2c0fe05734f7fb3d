//! The algorithms of everyday tensor algebra: substituting, expanding, sorting and collecting.

mod collect_terms;
mod distribute;
mod substitute;
mod take_match;

pub use collect_terms::{collect, collect_terms};
pub use distribute::distribute;
pub use take_match::SetAside;

use super::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &collect_terms::ALGORITHM,
    &distribute::ALGORITHM,
    &substitute::ALGORITHM,
    &take_match::TAKE_MATCH,
    &take_match::REPLACE_MATCH,
];

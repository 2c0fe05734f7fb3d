//! The algorithms of everyday tensor algebra: substituting, expanding, sorting and collecting.

mod collect_factors;
mod collect_terms;
mod distribute;
mod eliminate_converter;
mod eliminate_kronecker;
mod expand_power;
mod factor_in;
mod factor_out;
mod product_rule;
mod rename_dummies;
mod sort_product;
mod sort_sum;
mod substitute;
mod symmetrise;
mod take_match;
mod terms;
mod unwrap;
mod weight;
mod zoom;

pub use collect_terms::{collect, collect_terms};
pub use distribute::distribute;
pub use sort_product::sorted_factors;
pub use take_match::SetAside;

use super::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &collect_factors::ALGORITHM,
    &collect_terms::ALGORITHM,
    &distribute::ALGORITHM,
    &eliminate_converter::METRIC,
    &eliminate_converter::VIELBEIN,
    &eliminate_kronecker::ALGORITHM,
    &expand_power::ALGORITHM,
    &factor_in::ALGORITHM,
    &factor_out::ALGORITHM,
    &product_rule::ALGORITHM,
    &rename_dummies::ALGORITHM,
    &sort_product::ALGORITHM,
    &sort_sum::ALGORITHM,
    &substitute::ALGORITHM,
    &symmetrise::ASYM,
    &symmetrise::SLOT_ASYM,
    &symmetrise::SLOT_SYM,
    &symmetrise::SYM,
    &take_match::REPLACE_MATCH,
    &take_match::TAKE_MATCH,
    &terms::FLATTEN_SUM,
    &terms::KEEP_TERMS,
    &unwrap::ALGORITHM,
    &weight::DROP,
    &weight::KEEP,
    &zoom::UNZOOM,
    &zoom::ZOOM,
];

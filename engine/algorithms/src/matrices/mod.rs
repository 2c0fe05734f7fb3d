//! Going between written indices and matrix notation, and taking traces apart.

mod combine;
mod expand;
mod explicit_indices;
mod untrace;

use cdbls_tensor::Algorithm;

pub(super) static ALGORITHMS: &[&Algorithm] =
    &[&combine::ALGORITHM, &expand::ALGORITHM, &explicit_indices::ALGORITHM, &untrace::ALGORITHM];

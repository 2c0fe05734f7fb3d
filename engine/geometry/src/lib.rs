//! Covariant derivatives and curvature that know their metric.

use cdbls_tensor::Algorithm;

pub static ALGORITHMS: &[&Algorithm] = &[];

//! Covariant derivatives and curvature that know their metric.

mod declare;

use cdbls_tensor::Algorithm;

pub use declare::{Statement, declarations, declare};

pub static ALGORITHMS: &[&Algorithm] = &[];

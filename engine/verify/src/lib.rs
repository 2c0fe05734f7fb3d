//! Exact values of tensor expressions at random points. It shares no code with the algorithms
//! that it judges.

use cdbls_tensor::Algorithm;

pub static ALGORITHMS: &[&Algorithm] = &[];

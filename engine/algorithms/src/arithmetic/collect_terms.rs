//! Adding up equal terms.

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::collect::collect_in;

pub static ALGORITHM: Algorithm = Algorithm {
    name: "collect_terms",
    help: "Adds up terms that are literally equal, at the place of the first. The default `post_process` does this after every step.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Tensors,
    facts: &[],
    example: Example(
        &["def post_process(ex): pass", "ex := u v + w + 2 u v.", "collect_terms(ex);"],
        "3u v + w",
    ),
    apply: |call| collect_in(call.cx, call.expr, call.sweep),
};

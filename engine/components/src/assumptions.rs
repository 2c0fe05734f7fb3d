//! The conditions that `assume` has declared.

use cdbls_tensor::{Context, Error, Result};

/// Fails if the assumptions in force are malformed or contradict each other.
pub fn check_assumptions(_: &Context) -> Result<()> {
    Err(Error::not_implemented("assume is not implemented."))
}

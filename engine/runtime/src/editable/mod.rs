//! Mutable views of an immutable expression, for the edits that would take quadratic time by copying.

mod sum;
mod tree;
mod walk;

pub use sum::GrowingSum;
pub use tree::{NodeId, Tree};
pub use walk::Walk;

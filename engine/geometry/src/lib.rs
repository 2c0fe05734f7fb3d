//! Covariant derivatives and curvature that know their metric. The signs are those of Misner,
//! Thorne and Wheeler.
//!
//! A geometry is nothing but declarations (`declare`), which each step reads back (`space`). So its
//! steps are cached like any other, and work on ordinary expressions.
//!
//! | Module | Job |
//! |---|---|
//! | `covariant` | `simplify`, `perturb` and `field_equation`, on terms with the metrics absorbed |
//! | `steps` | Commuting two derivatives, and writing out definitions |
//! | `components` | `evaluate` |

mod algorithms;
mod components;
mod covariant;
mod declare;
mod scalars;
mod space;
mod steps;

pub use algorithms::ALGORITHMS;
pub use declare::{Statement, declarations, declare};

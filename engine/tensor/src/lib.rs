//! Tensor expressions, with their declarations, matching and printers. No algorithms, no I/O.
//!
//! An [`Expr`] is an immutable tree. A [`Scope`] holds declarations. Everything that computes
//! takes a [`Context`], which reads a scope and records what was read, so that a step can be
//! cached.

pub mod algorithm;
mod build;
pub mod clean;
mod codec;
pub mod collect;
pub mod commute;
mod context;
pub mod dependence;
mod digest;
pub mod elementary;
mod error;
mod expr;
pub mod implicit;
pub mod indices;
pub mod matching;
mod name;
mod notation;
mod number;
pub mod order;
pub mod print;
pub mod properties;
mod repetition;
#[cfg(test)]
mod round_trip;
pub mod sympy;
#[doc(hidden)]
pub mod testing;
pub mod walk;

pub use algorithm::{Algorithm, Value};
pub use build::{as_written, build, build_written, parse, pulled_names};
pub use cdbls_syntax::maths::Role;
pub use codec::{decode, encode};
pub use context::{Context, Limits, STACK_BYTES};
pub use digest::Digest;
pub use error::{Error, ErrorKind, Result};
pub use expr::Expr;
pub use name::{Name, Wildcard};
pub use number::Number;
pub use properties::{Kind, Kinds, Lookup, PROPERTIES, Property, Scope};
pub use repetition::Growth;

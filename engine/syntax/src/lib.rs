//! Statements and maths of Cadabra files, with spans.
//!
//! [`source`] decodes a file, [`statements`] splits it, [`maths`] reads each expression, and
//! [`lower`] turns the statements into Python. Nothing here knows what a declaration means.

pub mod lines;
pub mod lower;
pub mod maths;
mod printable;
pub mod source;
pub mod statements;
pub mod tags;

pub use maths::{Span, SyntaxError};
pub use printable::printable;

/// The names that a script starts with, apart from the algorithms, the properties and Python's own.
pub fn predefined_names() -> impl Iterator<Item = &'static str> {
    include_str!("predefined.txt").lines()
}

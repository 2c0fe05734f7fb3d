//! Statements and maths of Cadabra files, with spans.

pub mod maths;

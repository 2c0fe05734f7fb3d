//! Exact arithmetic on numbers and arrays. Nothing here knows of expressions or declarations.

pub mod dense;
pub mod linear;
pub mod residue;
pub mod work;

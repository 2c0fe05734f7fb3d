//! Exact numbers that stay in a machine word until they outgrow it.

mod integer;
mod rational;

pub use dashu_int::IBig as BigInt;
pub use integer::Integer;
pub use num_complex::Complex64 as Complex;
pub use rational::Rational;

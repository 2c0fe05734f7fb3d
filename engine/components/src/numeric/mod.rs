//! Floating-point work on scalar expressions: values, integrals and ordinary differential
//! equations.

mod arithmetic;
mod features;
pub(crate) mod first_order;
mod formula;
mod interpolation;
mod ode;
mod quadrature;
mod values;

pub use cdbls_number::Complex;
pub use interpolation::domains;
pub use ode::{Problem, solve};
pub use quadrature::integrate;
pub use values::{on_grid, with_numbers};

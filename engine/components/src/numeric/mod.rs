//! Floating-point work on scalar expressions: values, integrals and ordinary differential equations.

pub(crate) mod first_order;
mod formula;
mod functions;
mod interpolation;
mod ode;
mod quadrature;
mod values;

pub use interpolation::domains;
pub use num_complex::Complex64 as Complex;
pub use ode::{Problem, solve};
pub use quadrature::integrate;
pub use values::{on_grid, with_numbers};

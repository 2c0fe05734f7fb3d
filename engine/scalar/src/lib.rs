//! Exact commutative algebra. It knows no tensors.
//!
//! An [`Algebra`] reads an [`Expr`] tree into a [`Value`], calculates with values, and writes each
//! back as a compact tree. A value is a product of powers of polynomials in *generators*: symbols,
//! sines, roots and so on. The generators are chosen so that their only relations are of the kind
//! `g**n = polynomial`, and every sum is reduced by those, so a zero is seen as soon as it arises.
//!
//! Symbols may be negative or complex: `sqrt(x**2)` and `log(x y)` stay as they are, unless
//! [`Algebra::assume`] says more. The module `algebra` explains the method.

mod algebra;
mod expr;
mod matrix;
mod poly;
mod value;
mod write;

pub use algebra::{Algebra, Condition, Domain};
pub use cdbls_number::{Integer, Rational};
pub use expr::{Bessel, Depends, Expr, Function, Symbol};
pub use value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Interrupted,
    DivisionByZero,
    SingularMatrix,
    /// An exponent, or a multiple of an angle, is too high to be multiplied out. Other algebras may
    /// cope.
    HighPower,
    /// An expansion or a matrix is beyond what could be finished.
    TooLarge,
    /// This algebra does not know the value or the derivative of a function. Others may.
    Unsupported,
    Contradiction,
    /// A derivative by a variable that an assumed equation does not leave free.
    BoundVariable,
    /// A pole or a branch point where the small variables are zero.
    NoSeries,
    /// The generators had to change. Pass it on: [`Algebra::run`] then starts the work again.
    Restart,
}

/// Asked in every long loop, on any thread.
pub type Interrupt<'a> = &'a (dyn Fn() -> bool + Sync);

pub type Result<T> = std::result::Result<T, Error>;

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Error::Interrupted => "Interrupted.",
            Error::DivisionByZero => "Division by zero encountered.",
            Error::SingularMatrix => "The matrix has determinant zero, so it has no inverse.",
            Error::HighPower => "A power in a scalar expression is too high to expand.",
            Error::TooLarge => "A scalar expression is too large to expand.",
            Error::Unsupported => "A function in a scalar expression has no known value here.",
            Error::Contradiction => "The assumptions contradict each other.",
            Error::BoundVariable => {
                "Cannot differentiate by a variable that an assumed equation ties down."
            }
            Error::NoSeries => "An expression has no power series in what is assumed to be small.",
            Error::Restart => "The calculation has to start again.",
        })
    }
}

impl std::error::Error for Error {}

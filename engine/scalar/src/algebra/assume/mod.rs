//! What the user has assumed of the symbols.
//!
//! - Inequalities give factors a sign (`sign`), so that they can leave a root or a logarithm.
//! - Equations reduce every sum to a normal form (`equations`).
//! - An equation such as `e**3 = 0` makes `e` *small*: quotients and functions that hold it become
//!   polynomials in it (`series`).

mod cone;
mod equations;
mod series;
mod sign;

use super::Algebra;
use crate::{Error, Result, Value};

pub(super) use sign::Sign;

/// What is assumed of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Zero,
    Positive,
    NonZero,
}

/// What follows from the assumptions for one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Positive,
    Negative,
    Real,
    Complex,
}

#[derive(Default)]
pub(super) struct Assumptions {
    equations: equations::Equations,
    signs: sign::Signs,
    series: series::Series,
}

impl Algebra<'_> {
    /// Holds for all that is read from now on, until the work starts again. Give the equations
    /// first, and read each value only after the conditions before it have been given.
    pub fn assume(&mut self, value: &Value, condition: Condition) -> Result<()> {
        match condition {
            Condition::Zero => self.assume_zero(&value.exact)?,
            Condition::Positive => self.assume_positive(&value.exact)?,
            Condition::NonZero if self.canonical(&value.exact)?.is_zero() => {
                return Err(Error::Contradiction);
            }
            Condition::NonZero => {}
        }
        self.forget_results();
        self.check_equations_against_signs()
    }

    /// Zero may count as either sign: it is no value that a symbol has in general.
    pub fn domain(&mut self, value: &Value) -> Result<Domain> {
        let scalar = self.canonical(&value.exact)?;
        Ok(match self.sign(&scalar)? {
            Some(Sign::Plus) => Domain::Positive,
            Some(Sign::Minus) => Domain::Negative,
            None if self.is_real(&scalar)? => Domain::Real,
            None => Domain::Complex,
        })
    }

    pub(super) fn has_equations(&self) -> bool {
        self.assumptions.equations.exist()
    }

    pub(super) fn forget_assumptions(&mut self) {
        if self.has_equations() || self.has_inequalities() {
            self.assumptions = Assumptions::default();
            self.forget_results();
        }
    }

    /// Drops what was worked out under other assumptions, or before sums were deferred.
    pub(super) fn forget_results(&mut self) {
        self.expansions = Default::default();
        self.derivatives.forget();
        self.conjugations.clear();
        self.given_sums.clear();
        self.written.clear();
        self.assumptions.series = Default::default();
    }
}

//! Splitting an angle or an exponent into the terms that get generators of their own.
//!
//! Generators count as independent, so no term should be a combination of others. Dividing each
//! numerator as far as it goes sees to that where denominators are alike: `p/(p + 1)` is
//! `1 - 1/(p + 1)`.

use std::collections::BTreeMap;

use super::{Algebra, Scalar};
use crate::poly::{Monomial, Poly, Term};
use crate::{Rational, Result};

/// A polynomial with fractions for coefficients.
type Numerator = BTreeMap<Monomial, Rational>;

impl Algebra<'_> {
    /// Each term of `scalar` as a number, and a monomial over a part of the denominator.
    pub(super) fn terms(&mut self, scalar: &Scalar) -> Result<Vec<(Rational, Scalar)>> {
        if let Some(parts) = self.opened(scalar) {
            let terms = parts.iter().map(|part| self.terms(part)).collect::<Result<Vec<_>>>()?;
            return Ok(terms.concat());
        }
        let scalar = self.canonical(scalar)?;
        if scalar.is_zero() {
            return Ok(Vec::new());
        }
        let expanded = self.expand(&scalar.numerator().powers)?;
        let scaled = |(monomial, number): &Term| {
            (monomial.clone(), &scalar.coefficient * &number.clone().into())
        };
        let mut numerator: Numerator = expanded.terms().iter().map(scaled).collect();
        let mut denominator = scalar.denominator();
        let mut fractions = Vec::new();
        for (id, count) in denominator.powers.clone() {
            let factor = self.factor(id);
            // A remainder could hold a power that a relation reduces.
            if factor.generator.is_some() || self.has_relation(id) {
                continue;
            }
            for _ in 0..count {
                let [quotient, remainder] = self.divide(numerator, &factor.poly)?;
                fractions.push((remainder, denominator.clone()));
                numerator = quotient;
                denominator = denominator.times_power(&Scalar::of(id), -1);
            }
        }
        fractions.push((numerator, denominator));
        let mut terms = Vec::new();
        for (numerator, denominator) in fractions.into_iter().rev() {
            terms.extend(numerator.into_iter().rev().map(|(monomial, amount)| {
                (amount, Scalar::monomial(&monomial, 1.into()).times_power(&denominator, -1))
            }));
        }
        Ok(terms)
    }

    /// The quotient, and a remainder of which no term is a multiple of the leading term of
    /// `divisor`.
    fn divide(&self, mut rest: Numerator, divisor: &Poly) -> Result<[Numerator; 2]> {
        let ((leading, leading_number), others) =
            divisor.terms().split_first().expect("a factor has terms");
        let mut quotient = Numerator::new();
        let mut remainder = Numerator::new();
        while let Some((monomial, amount)) = rest.pop_last() {
            self.check_interrupt()?;
            if amount.is_zero() {
                continue;
            }
            let Some(multiple) = monomial.div(leading) else {
                remainder.insert(monomial, amount);
                continue;
            };
            let amount = &amount / &leading_number.clone().into();
            for (other, number) in others {
                let total = rest.entry(other.mul(&multiple)).or_insert(Rational::ZERO);
                *total = &*total + &(&amount * &(-number).into());
            }
            quotient.insert(multiple, amount);
        }
        Ok([quotient, remainder])
    }
}

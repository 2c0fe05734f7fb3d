//! Regroups the factors of a scalar for reading. The results ignore the relations between
//! generators, so they are fit for writing but not for further arithmetic.

use std::rc::Rc;

use super::LONGEST_REARRANGED;
use crate::algebra::{Generator, Id, Scalar};
use crate::poly::{Monomial, Poly};
use crate::{Algebra, Expr, Integer, Rational, Result};

impl Algebra<'_> {
    pub(super) fn gathered(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let mut scalar = scalar.clone();
        for (id, _) in scalar.powers.clone() {
            if let Some(parts) = self.with_root_taken_out(id)? {
                scalar = scalar.replaced(id, &parts);
            }
        }
        scalar = self.with_plain_roots(scalar)?;
        for (id, _) in scalar.powers.clone() {
            let degrees = self.factor(id).degrees.clone();
            for [sine, _] in self.angles_in(&degrees)? {
                let Some(square) =
                    self.factor(sine).relation.as_ref().map(|relation| &relation.value)
                else {
                    continue;
                };
                let count;
                (scalar, count) = self.take_powers(scalar, square);
                scalar = scalar.times_power(&Scalar::of(sine), 2 * count);
            }
        }
        self.with_short_products(scalar)
    }

    /// Writes the powers that can take in further factors, and returns what is left with them:
    /// `t**p / t` becomes `t**(p - 1)`, and a sine over its cosine a tangent.
    pub(super) fn take_bases_and_tangents(
        &mut self,
        scalar: &Scalar,
    ) -> Result<(Scalar, Vec<Expr>)> {
        let mut rest = scalar.clone();
        let mut written = Vec::new();
        for &(id, count) in &scalar.powers {
            match self.factor(id).generator.clone() {
                Some(Generator::Power { base, exponent }) if !base.is_zero() => {
                    let whole;
                    (rest, whole) = self.take_powers(rest.without(id), &base);
                    let exponent = self.write_exact(&exponent)?.scaled(&i64::from(count).into());
                    let exponent = Expr::sum([exponent, Expr::integer(whole.into())]);
                    written.push(Expr::power(self.write_exact(&base)?, exponent));
                }
                Some(Generator::Sine(family, angle)) => {
                    let [_, cosine] = self.angle_generators(family, &angle)?;
                    if rest.exponent(cosine) == -count {
                        rest = rest.without(id).without(cosine);
                        let tangent =
                            Expr::Call(family.functions()[2], Rc::new(self.write_exact(&angle)?));
                        written.push(Expr::power(tangent, Expr::integer(count.into())));
                    }
                }
                _ => {}
            }
        }
        Ok((rest, written))
    }

    /// Divides by the power of `base` that leaves least behind, and returns its exponent too.
    pub(crate) fn take_powers(&self, mut scalar: Scalar, base: &Scalar) -> (Scalar, i32) {
        let degree = |scalar: &Scalar| -> usize {
            scalar
                .powers
                .iter()
                .map(|&(id, count)| self.factor(id).poly.len() * count.unsigned_abs() as usize)
                .sum()
        };
        let mut taken = 0;
        for step in [1, -1] {
            while let Some(rest) =
                Some(scalar.times_power(base, -step)).filter(|rest| degree(rest) < degree(&scalar))
            {
                scalar = rest;
                taken += step;
            }
        }
        (scalar, taken)
    }

    /// `x + sqrt(x) y` as `sqrt(x) (sqrt(x) + y)`, if that is shorter.
    fn with_root_taken_out(&mut self, id: Id) -> Result<Option<Scalar>> {
        let Some(var) = self.square_root_in(id) else { return Ok(None) };
        let poly = &self.factor(id).poly;
        let multiple = self.reduce(poly.scale(&Monomial::power(var, 1), &Integer::ONE))?;
        let quotient = self
            .factor(var)
            .relation
            .as_ref()
            .and_then(|relation| multiple.div(&relation.expanded));
        let Some(quotient) = quotient.filter(|quotient| quotient.size() + 1 < poly.size()) else {
            return Ok(None);
        };
        let quotient = self.scalar_of(quotient);
        Ok(Some(self.factorised(&quotient)?.times_power(&Scalar::of(var), 1)))
    }

    /// Replaces each root generator by the plain root times the denominator that it stands for.
    fn with_plain_roots(&mut self, mut scalar: Scalar) -> Result<Scalar> {
        let degrees = Monomial::lcm(scalar.powers.iter().map(|&(id, _)| &self.factor(id).degrees));
        for var in degrees.vars() {
            let Some(Generator::Root { base, order }) = self.factor(var).generator.clone() else {
                continue;
            };
            let denominator = self.expand(&base.denominator().powers)?;
            let exponent = Scalar::number(Rational::new(1, i64::from(order)));
            let plain =
                Poly::var(self.generator(Generator::Power { base, exponent })).mul(&denominator);
            for (id, _) in scalar.powers.clone() {
                if self.factor(id).degrees.exponent(var) == 0 {
                    continue;
                }
                let mut substituted = Poly::default();
                for (power, coefficient) in self.factor(id).poly.coefficients(|own| own == var) {
                    let term = (0..power.exponent(var))
                        .try_fold(coefficient, |term, _| self.multiply(&term, &plain))?;
                    substituted = substituted.add(&term);
                }
                let parts = self.scalar_of(substituted);
                scalar = scalar.replaced(id, &self.factorised(&parts)?);
            }
        }
        Ok(scalar)
    }

    /// Multiplies out pairs such as `(r - a) (r + a)`.
    fn with_short_products(&mut self, scalar: Scalar) -> Result<Scalar> {
        let sums = scalar
            .part(|id, _| (2..LONGEST_REARRANGED).contains(&self.factor(id).poly.len()))
            .powers;
        for (at, &(first, exponent)) in sums.iter().enumerate() {
            for &(second, _) in sums[..at].iter().filter(|other| other.1 == exponent) {
                let a = self.factor(first).poly.clone();
                let b = self.factor(second).poly.clone();
                let product = a.mul(&b);
                let written = self.in_sines_or_cosines(&product)?;
                if written.len() < a.len() + b.len() - 1 && written.size() <= a.size() + b.size() {
                    let product = Scalar::of(self.intern(product));
                    return self
                        .with_short_products(scalar.without(first).replaced(second, &product));
                }
            }
        }
        Ok(scalar)
    }
}

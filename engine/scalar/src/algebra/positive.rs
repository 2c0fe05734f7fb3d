//! Taking the positive factors out of a base or a logarithm, and absolute values.
//!
//! `(p z)**a` is `p**a z**a`, and `log(p z)` is `log(p) + log(z)`, for any `z` as long as `p` is
//! positive. Without inequalities, only numbers are known to be.

use super::assume::Sign;
use super::{Algebra, Generator, Id, Scalar};
use crate::{Function, Rational, Result};

/// `base**exponent`
pub(super) struct Power {
    pub base: Scalar,
    pub exponent: Scalar,
}

impl Algebra<'_> {
    /// A canonical, non-zero scalar as real powers of primes, of `e` and of other positive factors,
    /// and the first power of whatever else it holds.
    pub(super) fn separate_positive(&mut self, scalar: &Scalar) -> Result<Vec<Power>> {
        let of_prime = |(prime, count)| Power {
            base: Scalar::number(Rational::from(prime)),
            exponent: Scalar::integer(count),
        };
        let mut powers: Vec<Power> =
            scalar.coefficient.prime_powers().into_iter().map(of_prime).collect();
        let scalar = self.with_real_sines(scalar)?;
        let mut rest = scalar.clone().scaled(&scalar.coefficient.abs().pow(-1));
        for &(id, count) in &scalar.powers {
            let power = match self.as_positive_power(id)? {
                Some(power) => power,
                None if !self.has_inequalities() => continue,
                None => {
                    let sign = self.sign_of_factor(id)?;
                    if sign.is_none() && (count % 2 != 0 || !self.is_real(&Scalar::of(id))?) {
                        continue;
                    }
                    rest = rest.scaled(&sign.unwrap_or(Sign::Plus).number().pow(count));
                    Power { base: self.abs_of_factor(id)?, exponent: Scalar::integer(1) }
                }
            };
            powers
                .push(Power { exponent: power.exponent.scaled(&i64::from(count).into()), ..power });
            rest = rest.without(id);
        }
        if rest != Scalar::integer(1) {
            powers.push(Power { base: self.reduced(rest), exponent: Scalar::integer(1) });
        }
        Ok(powers)
    }

    pub(super) fn abs(&mut self, argument: &Scalar) -> Result<Scalar> {
        let argument = self.canonical(argument)?;
        let argument = self.with_real_sines(&argument)?;
        if let Some(sign) = self.sign(&argument)? {
            return Ok(self.reduced(argument.scaled(&sign.number())));
        }
        let mut product = Scalar::number(argument.coefficient.abs());
        for &(id, count) in &argument.powers {
            let factor = self.abs_of_factor(id)?;
            let power = self.pow(&factor, count)?;
            product = self.mul(&product, &power);
        }
        Ok(product)
    }

    /// `x/abs(x)`, and zero for zero.
    pub(super) fn signum(&mut self, argument: &Scalar) -> Result<Scalar> {
        let size = self.abs(argument)?;
        if size.is_zero() { Ok(size) } else { self.div(argument, &size) }
    }

    fn abs_of_factor(&mut self, id: Id) -> Result<Scalar> {
        let factor = Scalar::of(id);
        if self.factor(id).generator == Some(Generator::ImaginaryUnit) {
            return Ok(Scalar::integer(1));
        }
        if let Some(sign) = self.sign_of_factor(id)? {
            return Ok(factor.scaled(&sign.number()));
        }
        let generator = Generator::Call(Function::Abs, factor.clone());
        if !self.is_real(&factor)? {
            return Ok(Scalar::of(self.generator(generator)));
        }
        let square = self.pow(&factor, 2)?;
        Ok(Scalar::of(self.algebraic_generator(generator, 2, &square)?))
    }

    /// A generator that is a real power of something positive, as that power.
    fn as_positive_power(&mut self, id: Id) -> Result<Option<Power>> {
        let is_known = match &self.factor(id).generator {
            Some(Generator::Root { base, .. }) if base.powers.is_empty() => {
                !base.coefficient.is_negative()
            }
            Some(Generator::Call(Function::Exp, exponent)) if exponent.powers.is_empty() => true,
            _ => false,
        };
        let power = match self.factor(id).generator.clone() {
            Some(Generator::Root { base, order }) if base.denominator().powers.is_empty() => {
                Power { base, exponent: Scalar::number(Rational::new(1, i64::from(order))) }
            }
            Some(Generator::Power { base, exponent }) if !base.is_zero() => {
                Power { base, exponent }
            }
            Some(Generator::Call(Function::Exp, exponent)) => {
                let e = self.generator(Generator::Call(Function::Exp, Scalar::integer(1)));
                Power { base: Scalar::of(e), exponent }
            }
            _ => return Ok(None),
        };
        let is_positive = is_known
            || (self.has_inequalities()
                && self.sign(&power.base)? == Some(Sign::Plus)
                && self.is_real(&power.exponent)?);
        Ok(is_positive.then_some(power))
    }

    /// Gathers `(1 - cos(x)) (1 + cos(x))` into `sin(x)**2` where the sine is real, so that the
    /// root of `r**4 sin(x)**2` can be taken. The result is not reduced.
    fn with_real_sines(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let mut scalar = scalar.clone();
        if !self.has_inequalities() {
            return Ok(scalar);
        }
        for (id, _) in scalar.powers.clone() {
            for [sine, _] in self.angles_in(&self.factor(id).degrees.clone())? {
                let Some(relation) = self.factor(sine).relation.clone() else { continue };
                if self.is_real(&Scalar::of(sine))? {
                    let (rest, count) = self.take_powers(scalar, &relation.value);
                    scalar = rest.times_power(&Scalar::of(sine), 2 * count);
                }
            }
        }
        Ok(scalar)
    }
}

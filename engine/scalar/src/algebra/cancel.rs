//! Factorisation, and the cancellation that sums and products leave undone.

use super::{Algebra, Divisor, Generator, Id, Powers, Scalar};
use crate::poly::{Image, Poly};
use crate::{Error, Result};

/// A factor above the line and one below it, and a divisor of both.
struct Shared {
    factors: [Id; 2],
    divisor: Poly,
}

impl Algebra<'_> {
    /// The scalar in lowest terms, and factored.
    pub(crate) fn cancelled(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let factorised = self.factorised(scalar)?;
        if self.vanishes(&factorised.denominator())? {
            return Err(Error::DivisionByZero);
        }
        if self.vanishes(&factorised.numerator())? {
            return Ok(Scalar::integer(0));
        }
        let mut scalar = self.cancel_algebraic_denominators(factorised)?;
        while let Some(Shared { factors, divisor }) = self.common_divisor(&scalar)? {
            for id in factors {
                let parts = self.split(id, &divisor)?;
                scalar = scalar.replaced(id, &parts);
            }
        }
        self.factorised(&scalar)
    }

    /// A form that equal arguments of a function share.
    pub(crate) fn canonical(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let scalar = self.constrained(scalar)?;
        let scalar = self.cancelled(&scalar)?;
        let mut canonical = Scalar::number(scalar.coefficient.clone());
        for (half, exponent) in [(scalar.numerator(), 1), (scalar.denominator(), -1)] {
            let ((monomial, number), rest) = self.expand(&half.powers)?.primitive();
            canonical = canonical.times_power(&Scalar::monomial(&monomial, number), exponent);
            if !rest.is_constant() {
                let id = self.intern(rest);
                canonical = canonical.times_power(&self.parts(id)?, exponent);
            }
        }
        Ok(canonical)
    }

    pub(crate) fn factorised(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let mut product = Scalar::number(scalar.coefficient.clone());
        for &(id, exponent) in &scalar.powers {
            product = product.times_power(&self.parts(id)?, exponent);
        }
        Ok(product)
    }

    /// Factorises, and has later sums tried against the factors.
    pub(super) fn factorised_as_divisor(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let scalar = self.factorised(scalar)?;
        for &(id, _) in &scalar.powers {
            let factor = self.factor(id);
            if factor.generator.is_none()
                && self.divisors.iter().all(|divisor| divisor.id != id)
                && let Some(var) = factor.degrees.vars().min()
            {
                let image = Image::new(&factor.poly, var);
                self.divisors.push(Divisor { id, var, image });
            }
        }
        Ok(scalar)
    }

    /// Roots make products of non-zero factors that are zero, such as
    /// `(sqrt(x**2) - x) (sqrt(x**2) + x)`.
    fn vanishes(&mut self, product: &Scalar) -> Result<bool> {
        let is_root = |var| matches!(self.factor(var).generator, Some(Generator::Root { .. }));
        let sums = product
            .powers
            .iter()
            .filter(|&&(id, _)| !is_root(id) && self.factor(id).degrees.vars().any(is_root));
        let sums: Powers = sums.map(|&(id, _)| (id, 1)).collect();
        Ok(sums.len() > 1 && self.expand(&sums)?.is_zero())
    }

    fn parts(&mut self, id: Id) -> Result<Scalar> {
        let factor = self.factor(id);
        if factor.generator.is_some() {
            return Ok(Scalar::of(id));
        }
        if let Some(parts) = &factor.parts {
            return Ok(parts.clone());
        }
        self.check_interrupt()?;
        let poly = factor.poly.clone();
        let known = self.scalar_of((*poly).clone());
        let parts = if known != Scalar::of(id) {
            self.factorised(&known)?
        } else if let Some(divisor) = poly.divisor() {
            self.split(id, &divisor)?
        } else {
            known
        };
        self.factors[id as usize].parts = Some(parts.clone());
        Ok(parts)
    }

    /// The factorisation of a factor, given one of its primitive divisors.
    fn split(&mut self, id: Id, divisor: &Poly) -> Result<Scalar> {
        let Some(quotient) =
            self.factor(id).poly.div(divisor).filter(|quotient| !quotient.is_constant())
        else {
            return Ok(Scalar::of(id));
        };
        let halves = [divisor.clone(), quotient].map(|half| Scalar::of(self.intern(half)));
        let parts = self.factorised(&halves[0].times_power(&halves[1], 1))?;
        self.factors[id as usize].parts = Some(parts.clone());
        Ok(parts)
    }

    fn common_divisor(&self, scalar: &Scalar) -> Result<Option<Shared>> {
        let polys = scalar.part(|id, _| self.factor(id).generator.is_none());
        for &(above, _) in &polys.numerator().powers {
            for &(below, _) in &polys.denominator().powers {
                self.check_interrupt()?;
                let common = self.factor(above).poly.gcd(&self.factor(below).poly);
                if !common.is_constant() {
                    return Ok(Some(Shared { factors: [above, below], divisor: common }));
                }
            }
        }
        Ok(None)
    }
}

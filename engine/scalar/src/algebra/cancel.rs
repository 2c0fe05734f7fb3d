//! Factorisation, and the cancellation that sums and products leave undone.

use super::{Algebra, Divisor, Generator, Id, Powers, Scalar};
use crate::poly::{Image, Monomial, Poly, Var};
use crate::{Error, Rational, Result};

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
        while let Some((ids, common)) = self.common_divisor(&scalar)? {
            for id in ids {
                let parts = self.split(id, &common)?;
                scalar = scalar.replaced(id, &parts);
            }
        }
        self.factorised(&scalar)
    }

    /// A form that equal arguments of a function share.
    pub(crate) fn canonical(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let scalar = self.cancelled(scalar)?;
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

    /// Divides by denominators such as `1 + sin(x)`, whose multiples a relation may have disguised.
    pub(super) fn cancel_algebraic_denominators(&mut self, mut scalar: Scalar) -> Result<Scalar> {
        for (id, _) in scalar.denominator().powers {
            let Some(var) = self.square_root_in(id) else { continue };
            let divisor = self.factor(id).poly.clone();
            let conjugate = divisor.conjugate(var);
            let norm = self.reduce(self.multiply(&divisor, &conjugate)?)?;
            if norm.is_zero() {
                continue;
            }
            let involved = Monomial::lcm([&norm.degrees(), &self.factor(id).degrees]);
            let ((monomial, number), norm) = norm.primitive();
            let (norm, scale) = (norm.scale(&monomial, &1.into()), Rational::new(1, number));
            while scalar.exponent(id) < 0 {
                let is_involved = |own| !self.factor(own).degrees.gcd(&involved).is_one();
                let dividend = scalar.part(|own, exponent| exponent > 0 && is_involved(own));
                let expanded = self.expand(&dividend.powers)?;
                let Some(quotient) = self.reduce(self.multiply(&expanded, &conjugate)?)?.div(&norm)
                else {
                    break;
                };
                let rest = scalar
                    .times_power(&dividend, -1)
                    .times_power(&Scalar::of(id), 1)
                    .scaled(&scale);
                let quotient = self.scalar_of(quotient);
                scalar = self.mul(&rest, &quotient);
            }
        }
        Ok(scalar)
    }

    /// The last generator of a polynomial factor that has a quadratic relation.
    pub(crate) fn square_root_in(&self, id: Id) -> Option<Var> {
        let factor = self.factor(id);
        let is_square_root =
            |&var: &Var| self.factor(var).relation.as_ref().is_some_and(|found| found.order == 2);
        factor.degrees.vars().filter(is_square_root).last().filter(|_| factor.generator.is_none())
    }

    /// Roots make products of non-zero factors that are zero, such as `(sqrt(x**2) - x) (sqrt(x**2) + x)`.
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

    /// A factor above the line and one below it that share a divisor, and that divisor.
    fn common_divisor(&self, scalar: &Scalar) -> Result<Option<([Id; 2], Poly)>> {
        let polys = scalar.part(|id, _| self.factor(id).generator.is_none());
        for &(above, _) in &polys.numerator().powers {
            for &(below, _) in &polys.denominator().powers {
                self.check_interrupt()?;
                let common = self.factor(above).poly.gcd(&self.factor(below).poly);
                if !common.is_constant() {
                    return Ok(Some(([above, below], common)));
                }
            }
        }
        Ok(None)
    }
}

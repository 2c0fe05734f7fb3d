//! Polynomial equations, kept as a Gröbner basis.
//!
//! Each element of the basis is a rule that replaces its leading term. `p + q + s = 1` replaces `p`
//! by `1 - q - s`, and `p**2 + q**2 + s**2 = 1` then replaces `q**2`. Buchberger's algorithm adds
//! rules until the order in which they are used does not matter, so whatever vanishes by the
//! equations is reduced to zero.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::algebra::{Algebra, Generator, Id, Scalar};
use crate::poly::{Monomial, Poly, Var};
use crate::{Error, Integer, Rational, Result, Symbol};

const MOST_RULES: usize = 200;

#[derive(Default)]
pub(super) struct Equations {
    /// As they were given.
    pub given: Vec<Poly>,
    basis: Vec<Poly>,
    vars: FxHashSet<Var>,
    /// The elements of the basis that are single terms.
    vanishing: Vec<Monomial>,
    /// The variables of which a power vanishes.
    small: Vec<Var>,
}

impl Equations {
    pub fn exist(&self) -> bool {
        !self.basis.is_empty()
    }
}

impl Algebra<'_> {
    pub(super) fn assume_zero(&mut self, scalar: &Scalar) -> Result<()> {
        let scalar = self.canonical(scalar)?;
        if scalar.is_zero() {
            return Ok(());
        }
        let poly = self.expand(&scalar.numerator().powers)?;
        let is_constant = |var| {
            self.factor(var).generator == Some(Generator::Pi)
                || self.is_algebraic_number(&Scalar::of(var))
        };
        if poly.degrees().vars().all(is_constant) {
            return Err(Error::Contradiction);
        }
        self.assumptions.equations.vars.extend(poly.degrees().vars());
        self.assumptions.equations.given.push(poly.clone());
        let mut pending = vec![poly];
        // The least first, which keeps the basis small.
        while let Some(poly) = pending.pop() {
            let (_, rule) = self.remainder(poly)?;
            if !rule.is_zero() {
                pending.extend(self.add_rule(rule)?);
                pending.sort_by(|a, b| b.terms().first().cmp(&a.terms().first()));
            }
        }
        Ok(())
    }

    /// Whether a factor holds a variable of which a power vanishes.
    pub(crate) fn is_small(&self, id: Id) -> bool {
        let degrees = &self.factor(id).degrees;
        self.assumptions.equations.small.iter().any(|&var| degrees.exponent(var) > 0)
    }

    pub(crate) fn holds_small(&self, scalar: &Scalar) -> bool {
        scalar.powers.iter().any(|&(id, _)| self.is_small(id))
    }

    /// Whether the generators among the factors make a monomial that vanishes.
    pub(in crate::algebra) fn has_vanishing_monomial(&self, scalar: &Scalar) -> bool {
        let divides = |monomial: &Monomial| {
            monomial.iter().all(|(var, exponent)| scalar.exponent(var) >= exponent as i32)
        };
        self.assumptions.equations.vanishing.iter().any(divides)
    }

    /// Without the terms that vanish.
    pub(in crate::algebra) fn truncated(&self, mut poly: Poly) -> Poly {
        for vanishing in &self.assumptions.equations.vanishing {
            poly.retain(|monomial| !vanishing.divides(monomial));
        }
        poly
    }

    /// A polynomial as a scalar in normal form.
    pub(in crate::algebra) fn normal_scalar_of(&mut self, poly: Poly) -> Result<Scalar> {
        if !self.assumptions.equations.exist() {
            return Ok(self.scalar_of(poly));
        }
        let (scale, poly) = self.remainder(self.truncated(poly))?;
        let poly = self.reduce(poly)?;
        Ok(self.scalar_of(poly).scaled(&scale))
    }

    /// The scalar with the factors that the equations bear on multiplied out, and in normal form.
    /// Only sums are reduced as they arise.
    pub(crate) fn constrained(&mut self, scalar: &Scalar) -> Result<Scalar> {
        if !self.assumptions.equations.exist() {
            return Ok(scalar.clone());
        }
        let vars = &self.assumptions.equations.vars;
        let bound =
            scalar.part(|id, _| self.factor(id).degrees.vars().any(|var| vars.contains(&var)));
        let mut result = scalar.times_power(&bound, -1);
        for (half, exponent) in [(bound.numerator(), 1), (bound.denominator(), -1)] {
            let poly = self.expand(&half.powers)?;
            let normal = self.normal_scalar_of(poly)?;
            let power = self.pow(&normal, exponent)?;
            result = self.mul(&result, &power);
        }
        Ok(result)
    }

    /// With `x**2 + y**2 = 1`, the derivative of the two sides by `x` is not the same. Then neither
    /// is that of a value and its normal form. An equation between fields holds everywhere.
    pub(crate) fn check_free_to_vary(&mut self, by: &Symbol) -> Result<()> {
        for at in 0..self.assumptions.equations.given.len() {
            let mut is_moved = false;
            let mut has_field = false;
            for var in self.assumptions.equations.given[at].degrees().vars() {
                let slope = self.differentiate(&Scalar::of(var), by)?;
                let mut vars =
                    slope.powers.iter().flat_map(|&(id, _)| self.factor(id).degrees.vars());
                is_moved |= !slope.is_zero();
                has_field |= vars.any(|var| {
                    matches!(self.factor(var).generator, Some(Generator::Derivative(..)))
                });
            }
            if is_moved && !has_field {
                return Err(Error::BoundVariable);
            }
        }
        Ok(())
    }

    /// Adds a reduced polynomial to the basis, and returns what must also reduce to zero: for each
    /// earlier rule, the difference between the two ways to reduce a term that both apply to.
    fn add_rule(&mut self, rule: Poly) -> Result<Vec<Poly>> {
        let equations = &mut self.assumptions.equations;
        if rule.is_constant() {
            return Err(Error::Contradiction);
        }
        if equations.basis.len() >= MOST_RULES {
            return Err(Error::TooLarge);
        }
        let ((monomial, _), rule) = rule.primitive();
        let rule = rule.scale(&monomial, &Integer::ONE);
        let (leading, number) = &rule.terms()[0];
        let mut overlaps = Vec::new();
        for other in &equations.basis {
            let (other_leading, other_number) = &other.terms()[0];
            let common = leading.gcd(other_leading);
            if let Some(own_rest) = leading.div(&common).filter(|_| !common.is_one())
                && let Some(other_rest) = other_leading.div(&common)
            {
                overlaps.push(
                    rule.scale(&other_rest, other_number).add(&other.scale(&own_rest, &-number)),
                );
            }
        }
        if rule.len() == 1 {
            equations.vanishing.push(leading.clone());
            equations.small.extend(leading.vars().filter(|_| leading.vars().count() == 1));
        }
        equations.basis.push(rule);
        Ok(overlaps)
    }

    /// What is left when no rule applies any more, as a number times a polynomial.
    fn remainder(&self, poly: Poly) -> Result<(Rational, Poly)> {
        let basis = &self.assumptions.equations.basis;
        let rule_for = |monomial: &Monomial| {
            basis.iter().find_map(|rule| Some((rule, monomial.div(&rule.terms()[0].0)?)))
        };
        if poly.terms().iter().all(|(monomial, _)| rule_for(monomial).is_none()) {
            return Ok((Rational::ONE, poly));
        }
        let mut rest: BTreeMap<Monomial, Rational> = poly
            .terms()
            .iter()
            .map(|(monomial, number)| (monomial.clone(), number.clone().into()))
            .collect();
        let mut left = Vec::new();
        while let Some((monomial, amount)) = rest.pop_last() {
            self.check_interrupt()?;
            if amount.is_zero() {
                continue;
            }
            let Some((rule, multiple)) = rule_for(&monomial) else {
                left.push((monomial, amount));
                continue;
            };
            let amount = &amount / &rule.terms()[0].1.clone().into();
            for (other, number) in &rule.terms()[1..] {
                let total = rest.entry(other.mul(&multiple)).or_insert(Rational::ZERO);
                *total = &*total - &(&amount * &number.clone().into());
            }
        }
        let scale = left.iter().fold(Rational::ZERO, |common, (_, amount)| common.gcd(amount));
        let whole =
            left.into_iter().map(|(monomial, amount)| (monomial, (&amount / &scale).numerator()));
        let whole = whole.collect();
        Ok((scale, whole))
    }
}

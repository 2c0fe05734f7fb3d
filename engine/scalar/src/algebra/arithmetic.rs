//! Sums, products and whole powers.
//!
//! A sum keeps the factors that its terms share, expands only the rest, and splits from the result
//! every polynomial that has been a denominator. So the usual cancellation needs no greatest common
//! divisor.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scalar::merge;
use super::{Algebra, Id, Powers, Scalar};
use crate::poly::{Image, MOST_TERMS, Monomial, Poly, Product, Var};
use crate::{Error, Integer, Rational, Result};

const HIGHEST_EXPONENT: u32 = 10_000;
const MOST_BITS: u64 = 1 << 24;
const MOST_CACHED_TERMS: usize = 500_000;

/// Expanded products, which the symmetries of a tensor make recur.
#[derive(Default)]
pub(super) struct Expansions {
    products: FxHashMap<Powers, Rc<Poly>>,
    terms: usize,
}

impl Algebra<'_> {
    pub(crate) fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        self.reduced(a.times_power(b, 1))
    }

    pub(crate) fn div(&mut self, a: &Scalar, b: &Scalar) -> Result<Scalar> {
        let inverse = self.pow(b, -1)?;
        Ok(self.mul(a, &inverse))
    }

    pub(crate) fn pow(&mut self, base: &Scalar, exponent: i32) -> Result<Scalar> {
        let times = u64::from(exponent.unsigned_abs());
        let highest = base.powers.iter().map(|(_, own)| own.unsigned_abs()).max().unwrap_or(0);
        let bits = base.coefficient.numerator().bits() + base.coefficient.denominator().bits();
        if u64::from(highest) * times > HIGHEST_EXPONENT.into() || (bits - 1) * times > MOST_BITS {
            return Err(self.refusal_of_power(base, &i64::from(exponent).into()));
        }
        if exponent < 0 && base.is_zero() {
            return Err(Error::DivisionByZero);
        }
        if exponent < 0 && self.holds_small(base) {
            let reciprocal = self.reciprocal_series(base)?;
            return self.pow(&reciprocal, exponent.saturating_neg());
        }
        let base = if exponent < 0 { &self.factorised_as_divisor(base)? } else { base };
        Ok(self.reduced(Scalar::integer(1).times_power(base, exponent)))
    }

    /// The error for a power that is too high here. No other algebra could expand such a power of a
    /// sum either.
    pub(super) fn refusal_of_power(&self, base: &Scalar, exponent: &Integer) -> Error {
        let holds_sum = base
            .powers
            .iter()
            .any(|&(id, _)| self.factor(id).generator.is_none() && !self.has_relation(id));
        let is_hopeless = holds_sum && exponent.abs() > (MOST_TERMS as i64).into();
        if is_hopeless { Error::TooLarge } else { Error::HighPower }
    }

    pub(crate) fn add(&mut self, a: Scalar, b: Scalar) -> Result<Scalar> {
        self.add_all(vec![a, b])
    }

    pub(crate) fn add_all(&mut self, mut terms: Vec<Scalar>) -> Result<Scalar> {
        self.check_interrupt()?;
        terms.sort_unstable_by(|a, b| a.powers.cmp(&b.powers));
        terms.dedup_by(|later, kept| {
            let is_alike = later.powers == kept.powers;
            if is_alike {
                kept.coefficient = &kept.coefficient + &later.coefficient;
            }
            is_alike
        });
        terms.retain(|term| !term.is_zero());
        if terms.len() < 2 {
            return Ok(terms.pop().unwrap_or_else(|| Scalar::integer(0)));
        }
        let mut common = terms[0].clone();
        for term in &terms {
            common.coefficient = common.coefficient.gcd(&term.coefficient);
            common.powers = merge(&common.powers, &term.powers, i32::min);
        }
        // Inside the sum, they let its terms be cut.
        common.powers.retain(|&mut (id, _)| !self.is_small(id));
        let rests: Vec<Scalar> = terms.iter().map(|term| term.times_power(&common, -1)).collect();
        self.add_unlike(terms, &common, &rests)
    }

    /// The terms have whole coefficients, and nothing below the line.
    pub(super) fn expand_sum(&mut self, terms: &[Scalar]) -> Result<Poly> {
        let mut expanded = Vec::with_capacity(terms.len());
        for term in terms {
            self.check_interrupt()?;
            let (monomial, poly) = self.expand_apart(&term.powers)?;
            expanded.push(((monomial, term.coefficient.numerator()), poly));
        }
        let one = Poly::one();
        let products: Vec<Product> = expanded
            .iter()
            .map(|(factor, poly)| Product { factor: factor.clone(), left: &one, right: poly })
            .collect();
        self.reduce(self.multiply_out(&products)?)
    }

    /// Brings the exponent of each generator with a relation below its order, and above -1.
    pub(super) fn reduced(&self, mut scalar: Scalar) -> Scalar {
        let excess = |&(id, exponent): &(Id, i32)| {
            let relation = self.factor(id).relation.as_ref()?;
            Some((id, relation, exponent.div_euclid(relation.order as i32)))
                .filter(|&(_, _, turns)| turns != 0)
        };
        while let Some((id, relation, turns)) = scalar.powers.iter().rev().find_map(excess) {
            let one = relation.value.times_power(&Scalar::of(id), -(relation.order as i32));
            scalar = scalar.times_power(&one, turns);
        }
        if self.has_vanishing_monomial(&scalar) { Scalar::integer(0) } else { scalar }
    }

    /// The same for a polynomial.
    pub(crate) fn reduce(&self, mut poly: Poly) -> Result<Poly> {
        let excess = |(var, degree): (Var, u32)| {
            self.factor(var)
                .relation
                .as_ref()
                .filter(|relation| degree >= relation.order)
                .map(|found| (var, found))
        };
        loop {
            let Some((var, relation)) = poly.degrees().iter().rev().find_map(excess) else {
                return Ok(poly);
            };
            let coefficients = poly.coefficients(|own| own == var);
            let highest = coefficients.keys().map(|power| power.exponent(var)).max().unwrap_or(0);
            let mut values = vec![Poly::one()];
            for turns in 0..highest / relation.order {
                values.push(self.multiply(&values[turns as usize], &relation.expanded)?);
            }
            let mut products = Vec::new();
            for (power, coefficient) in &coefficients {
                let exponent = power.exponent(var);
                products.push(Product {
                    factor: (Monomial::power(var, exponent % relation.order), Integer::ONE),
                    left: coefficient,
                    right: &values[(exponent / relation.order) as usize],
                });
            }
            poly = self.multiply_out(&products)?;
        }
    }

    /// Multiplies out positive powers.
    pub(crate) fn expand(&mut self, powers: &[(Id, i32)]) -> Result<Poly> {
        let (monomial, poly) = self.expand_apart(powers)?;
        self.reduce(poly.scale(&monomial, &Integer::ONE))
    }

    /// The product of the generators among positive powers, and the expanded product of the others.
    fn expand_apart(&mut self, powers: &[(Id, i32)]) -> Result<(Monomial, Rc<Poly>)> {
        if powers.iter().any(|&(_, exponent)| exponent.unsigned_abs() > HIGHEST_EXPONENT) {
            return Err(Error::HighPower);
        }
        let (generators, mut polys): (Powers, Powers) =
            powers.iter().copied().partition(|&(id, _)| self.factor(id).generator.is_some());
        // Short factors come first, as their products are the ones that recur.
        polys.sort_by_key(|&(id, _)| self.factor(id).poly.len());
        let monomial =
            generators.iter().map(|&(id, exponent)| (id, exponent.unsigned_abs())).collect();
        Ok((monomial, self.expand_polys(&polys)?))
    }

    fn expand_polys(&mut self, powers: &[(Id, i32)]) -> Result<Rc<Poly>> {
        if let Some(known) = self.expansions.products.get(powers) {
            return Ok(known.clone());
        }
        let product = match *powers {
            [] => Poly::one(),
            [(id, 1)] => return Ok(self.factor(id).poly.clone()),
            [(id, exponent)] => {
                let base = &self.factor(id).poly;
                // Multiplying up to the limit would take minutes.
                if base.fewest_terms_in_power(exponent.unsigned_abs()) > MOST_TERMS as f64
                    && !self.has_relation(id)
                    && !self.is_small(id)
                {
                    return Err(Error::TooLarge);
                }
                (0..exponent)
                    .try_fold(Poly::one(), |power, _| self.reduce(self.multiply(&power, base)?))?
            }
            [ref first @ .., last] => {
                let first = self.expand_polys(first)?;
                let last = self.expand_polys(&[last])?;
                self.multiply(&first, &last)?
            }
        };
        if self.expansions.terms > MOST_CACHED_TERMS {
            self.expansions = Expansions::default();
        }
        let product = Rc::new(product);
        self.expansions.terms += product.len();
        self.expansions.products.insert(powers.into(), product.clone());
        Ok(product)
    }

    pub(crate) fn multiply(&self, left: &Poly, right: &Poly) -> Result<Poly> {
        let product = Product { factor: (Monomial::default(), Integer::ONE), left, right };
        Ok(self.truncated(self.multiply_out(&[product])?))
    }

    /// A reduced polynomial as a product of its content, of known divisors, and of one further
    /// factor.
    pub(crate) fn scalar_of(&mut self, poly: Poly) -> Scalar {
        if poly.is_zero() {
            return Scalar::integer(0);
        }
        let ((monomial, number), mut rest) = poly.primitive();
        let mut scalar = Scalar::monomial(&monomial, number);
        let degrees = rest.degrees();
        let mut images: FxHashMap<Var, Image> = FxHashMap::default();
        for divisor in &self.divisors {
            let factor = self.factor(divisor.id);
            while factor.degrees.divides(&degrees)
                && divisor.image.divides(
                    images.entry(divisor.var).or_insert_with(|| Image::new(&rest, divisor.var)),
                )
                && let Some(quotient) = rest.div(&factor.poly)
            {
                rest = quotient;
                images.clear();
                scalar = scalar.times_power(&Scalar::of(divisor.id), 1);
            }
        }
        if rest.is_constant() {
            scalar
        } else {
            scalar.times_power(&Scalar::of(self.intern(rest)), 1)
        }
    }
}

impl Scalar {
    pub(crate) fn monomial(monomial: &Monomial, number: Integer) -> Scalar {
        let powers = monomial.iter().map(|(var, exponent)| (var, exponent as i32)).collect();
        Scalar { coefficient: Rational::from(number), powers }
    }
}

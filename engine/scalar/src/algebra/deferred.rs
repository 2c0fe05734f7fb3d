//! Sums that are left as they are, because several roots would make them swell.
//!
//! Over a common denominator, `1 + M/R + N/S + Q/T` with three distances has hundreds of terms, and
//! a curvature made from it has millions. So once such a sum swells, the work starts again, and
//! from then on any sum that would multiply out to much gets a generator of its own. Such a
//! generator has a derivative, and can be written, but its relation to the others is not used.
//! Zeros and constants are found by [`super::sample`] instead.

use std::cell::Cell;

use super::scalar::merge;
use super::{Algebra, Generator, Id, Scalar};
use crate::poly::{Monomial, Poly, Product, sum_of_products};
use crate::{Error, Rational, Result};

/// The products of terms that sums with two roots may take in all: about a second's worth.
const MOST_WORK: usize = 60_000_000;
/// How much more the work counts in sums with three roots or more.
const WEIGHT_OF_MANY_ROOTS: usize = 10;
/// Such a sum has swollen if it has more terms than this, and has grown by this factor.
const MOST_TERMS: usize = 150;
const MOST_GROWTH: usize = 5;
/// Once sums are deferred, those that may multiply out to more terms are.
const MOST_EXPANDED: usize = 40;

#[derive(Default)]
pub(super) struct Deferral {
    is_on: bool,
    is_due: Cell<bool>,
    work: Cell<usize>,
    /// What work counts for in the sum that is being multiplied out.
    weight: usize,
}

impl Deferral {
    /// Whether the work has to start again, now with deferred sums.
    pub fn begins(&mut self) -> bool {
        self.is_on |= self.is_due.get();
        self.weight = 0;
        self.is_due.take()
    }

    fn demand<T>(&self) -> Result<T> {
        self.is_due.set(true);
        Err(Error::Restart)
    }
}

impl Algebra<'_> {
    /// Every product of polynomials goes through here, so that the work can be counted.
    pub(super) fn multiply_out(&self, products: &[Product]) -> Result<Poly> {
        let deferral = &self.deferral;
        let work: usize =
            products.iter().map(|product| product.left.len() * product.right.len()).sum();
        deferral.work.set(deferral.work.get().saturating_add(work.saturating_mul(deferral.weight)));
        if deferral.weight > 0 && deferral.work.get() > MOST_WORK {
            return deferral.demand();
        }
        sum_of_products(products, self.is_interrupted)
    }

    /// The sum of two or more unlike terms, multiplied out or deferred. `rests` are the terms over
    /// what they have in `common`.
    pub(super) fn add_unlike(
        &mut self,
        terms: Vec<Scalar>,
        common: &Scalar,
        rests: &[Scalar],
    ) -> Result<Scalar> {
        if self.deferral.is_on {
            let most =
                rests.iter().map(|rest| self.most_terms(rest)).fold(0, usize::saturating_add);
            let is_deferred = most > MOST_EXPANDED.max(2 * terms.len());
            if (is_deferred || terms.iter().any(|term| self.holds_deferred(term)))
                && let Some(monomial) = self.as_monomial(&terms)?
            {
                return Ok(monomial);
            }
            if is_deferred {
                return Ok(self.deferred(terms));
            }
        }
        // Assumed equations need every sum in its normal form.
        let may_defer = !self.deferral.is_on && !self.has_equations();
        let roots = if may_defer { self.count_roots(rests) } else { 0 };
        self.deferral.weight = [0, 0, 1, WEIGHT_OF_MANY_ROOTS][roots.min(3)];
        let total = self.expand_sum(rests);
        self.deferral.weight = 0;
        let total = total?;
        let size: usize = terms.iter().map(|term| self.size(term)).fold(0, usize::saturating_add);
        let total = self.normal_scalar_of(total)?;
        if roots > 2
            && self.longest_factor(&total) > MOST_TERMS
            && self.size(&total) > MOST_GROWTH.saturating_mul(size)
        {
            return self.deferral.demand();
        }
        self.cancel_algebraic_denominators(self.mul(common, &total))
    }

    /// The terms of a scalar that has deferred sums as simple factors. An exponent has to be taken
    /// apart so, as `exp(a + b)` must be seen to be `exp(a) exp(b)`.
    pub(super) fn opened(&mut self, scalar: &Scalar) -> Option<Vec<Scalar>> {
        let is_sum =
            |&&(id, count): &&(Id, i32)| count == 1 && self.holds_deferred(&Scalar::of(id));
        let &(id, _) = scalar.powers.iter().filter(|_| self.deferral.is_on).find(is_sum)?;
        let factor = self.factor(id);
        let terms = match &factor.generator {
            Some(Generator::Sum(terms)) => terms.clone(),
            _ => factor
                .poly
                .terms()
                .iter()
                .map(|(monomial, number)| Scalar::monomial(monomial, number.clone()))
                .collect(),
        };
        Some(terms.iter().map(|term| self.reduced(scalar.replaced(id, term))).collect())
    }

    /// An upper bound on the terms of the expanded numerator.
    pub(super) fn most_terms(&self, scalar: &Scalar) -> usize {
        let terms = |&(id, count): &(Id, i32)| {
            self.factor(id).poly.len().saturating_pow(count.max(0).unsigned_abs())
        };
        scalar.powers.iter().map(terms).fold(1, usize::saturating_mul)
    }

    /// The roots of something other than numbers.
    pub(super) fn count_roots(&self, scalars: &[Scalar]) -> usize {
        let powers = scalars.iter().flat_map(|scalar| &scalar.powers);
        let degrees = Monomial::lcm(powers.map(|&(id, _)| &self.factor(id).degrees));
        let is_root = |&var: &Id| matches!(&self.factor(var).generator, Some(Generator::Root { base, .. }) if !base.powers.is_empty());
        degrees.vars().filter(is_root).count()
    }

    /// What all terms have above or below the line stays outside the generator.
    fn deferred(&mut self, terms: Vec<Scalar>) -> Scalar {
        let nearer_zero = |a: i32, b: i32| {
            if a.signum() == b.signum() { a.signum() * a.abs().min(b.abs()) } else { 0 }
        };
        let mut shared = terms[0].clone();
        for term in &terms {
            shared.coefficient = shared.coefficient.gcd(&term.coefficient);
            shared.powers = merge(&shared.powers, &term.powers, nearer_zero);
        }
        let mut rests: Vec<Scalar> =
            terms.iter().map(|term| term.times_power(&shared, -1)).collect();
        rests.sort_unstable_by(|a, b| a.powers.cmp(&b.powers));
        let sign = Rational::sign(rests[0].coefficient.is_negative());
        let size = rests.iter().map(|rest| self.size(rest)).fold(0, usize::saturating_add);
        let id =
            self.generator(Generator::Sum(rests.iter().map(|rest| rest.scaled(&sign)).collect()));
        self.factors[id as usize].size = size;
        shared.scaled(&sign).times_power(&Scalar::of(id), 1)
    }

    fn holds_deferred(&self, scalar: &Scalar) -> bool {
        let mut vars = scalar.powers.iter().flat_map(|&(id, _)| self.factor(id).degrees.vars());
        vars.any(|var| matches!(self.factor(var).generator, Some(Generator::Sum(_))))
    }

    fn longest_factor(&self, scalar: &Scalar) -> usize {
        scalar.powers.iter().map(|&(id, _)| self.factor(id).poly.len()).max().unwrap_or(0)
    }
}

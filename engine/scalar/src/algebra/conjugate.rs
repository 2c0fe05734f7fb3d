//! Division by sums that hold square roots, with the help of their conjugates.
//!
//! The conjugate of `1 + sin(x)` is `1 - sin(x)`, and their product, the *norm*, is `cos(x)**2`. It
//! has one root less. To divide by a sum is to multiply by its conjugate and divide by its norm.

use std::rc::Rc;

use super::{Algebra, Id, Scalar};
use crate::poly::{Monomial, Poly, Var};
use crate::{Rational, Result};

/// With several roots a trial seldom succeeds, so it may take only so many products of terms.
const MOST_SPECULATIVE_WORK: usize = 20_000;

#[derive(Clone)]
pub(super) struct Conjugation {
    conjugate: Rc<Poly>,
    norm: Rc<Poly>,
}

impl Algebra<'_> {
    /// Divides by denominators such as `1 + sin(x)`, whose multiples a relation may have disguised.
    pub(super) fn cancel_algebraic_denominators(&mut self, mut scalar: Scalar) -> Result<Scalar> {
        for (id, _) in scalar.denominator().powers {
            let Some(Conjugation { conjugate, norm }) = self.conjugation(id)? else { continue };
            let involved = Monomial::lcm([&norm.degrees(), &self.factor(id).degrees]);
            let ((monomial, number), norm) = (*norm).clone().primitive();
            let norm = norm.scale(&monomial, &1.into());
            let scale = Rational::new(1, number);
            while scalar.exponent(id) < 0 {
                let is_involved = |own| !self.factor(own).degrees.gcd(&involved).is_one();
                let dividend = scalar.part(|own, exponent| exponent > 0 && is_involved(own));
                let work = self.most_terms(&dividend).saturating_mul(conjugate.len());
                if self.has_several_roots(id) && work > MOST_SPECULATIVE_WORK {
                    break;
                }
                let expanded = self.expand(&dividend.powers)?;
                let Some(quotient) = self.reduce(self.multiply(&expanded, &conjugate)?)?.div(&norm)
                else {
                    break;
                };
                let rest = scalar.times_power(&dividend, -1).times_power(&Scalar::of(id), 1);
                let quotient = self.scalar_of(quotient);
                scalar = self.mul(&rest.scaled(&scale), &quotient);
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

    /// By the last square root. `None` if there is none, or the norm is zero or out of reach.
    fn conjugation(&mut self, id: Id) -> Result<Option<Conjugation>> {
        let Some(var) = self.square_root_in(id) else { return Ok(None) };
        let poly = self.factor(id).poly.clone();
        if self.has_several_roots(id) && poly.len() * poly.len() > MOST_SPECULATIVE_WORK {
            return Ok(None);
        }
        if !self.conjugations.contains_key(&id) {
            let conjugate = Rc::new(poly.conjugate(var));
            let norm = Rc::new(self.reduce(self.multiply(&poly, &conjugate)?)?);
            self.conjugations.insert(id, Conjugation { conjugate, norm });
        }
        Ok(self.conjugations.get(&id).filter(|found| !found.norm.is_zero()).cloned())
    }

    fn has_several_roots(&self, id: Id) -> bool {
        self.count_roots(&[Scalar::of(id)]) > 1
    }
}

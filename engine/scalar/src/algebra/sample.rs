//! Whether a sum is zero, from its exact value at one random point modulo a random prime.
//!
//! A non-zero polynomial of degree `d` vanishes at a random point with a chance of at most `d/p`
//! (Schwartz and Zippel), and `p` is above `10**18`. Generators with a relation get no number but
//! stay as they are, so a sum counts as zero only if it is so for every sign of every root.

use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use super::{Algebra, Generator, Id, Scalar};
use crate::poly::Tower;
use crate::{Error, Result};

/// The value of a factor. Dividing in the tower would cost more than keeping a denominator.
#[derive(Clone)]
struct Fraction {
    above: Vec<u64>,
    below: Vec<u64>,
}

pub(super) struct Sample {
    random: RandomState,
    tower: Tower,
    values: FxHashMap<Id, Fraction>,
}

impl Sample {
    fn new() -> Sample {
        let random = RandomState::new();
        Sample { tower: Tower::new(random.hash_one(())), random, values: FxHashMap::default() }
    }

    fn sum(&mut self, algebra: &Algebra, terms: impl Iterator<Item = Scalar>) -> Result<Fraction> {
        let mut total = Fraction { above: Vec::new(), below: vec![1] };
        for term in terms {
            algebra.check_interrupt()?;
            let term = self.product(algebra, &term)?;
            let tower = &self.tower;
            let above = tower
                .add(tower.mul(&total.above, &term.below), &tower.mul(&term.above, &total.below));
            total = Fraction { above, below: tower.mul(&total.below, &term.below) };
        }
        Ok(total)
    }

    fn product(&mut self, algebra: &Algebra, scalar: &Scalar) -> Result<Fraction> {
        let mut above = self.tower.number(&scalar.coefficient.numerator());
        let mut below = self.tower.number(&scalar.coefficient.denominator());
        for &(id, count) in &scalar.powers {
            let mut factor = self.factor(algebra, id)?;
            if count < 0 {
                std::mem::swap(&mut factor.above, &mut factor.below);
            }
            for _ in 0..count.unsigned_abs() {
                above = self.tower.mul(&above, &factor.above);
                below = self.tower.mul(&below, &factor.below);
            }
        }
        Ok(Fraction { above, below })
    }

    fn factor(&mut self, algebra: &Algebra, id: Id) -> Result<Fraction> {
        if let Some(known) = self.values.get(&id) {
            return Ok(known.clone());
        }
        let factor = algebra.factor(id);
        let value = match (&factor.generator, &factor.relation) {
            (None, _) => {
                let terms = factor.poly.terms().iter();
                self.sum(
                    algebra,
                    terms.map(|(monomial, number)| Scalar::monomial(monomial, number.clone())),
                )?
            }
            (Some(Generator::Sum(terms)), _) => self.sum(algebra, terms.iter().cloned())?,
            // The root of `a/b` is that of `a b**(order - 1)`, over `b`.
            (_, Some(relation)) => {
                let Fraction { above, below } = self.product(algebra, &relation.value)?;
                let base = (1..relation.order).fold(above, |base, _| self.tower.mul(&base, &below));
                Fraction {
                    above: self.tower.adjoin(relation.order, base).ok_or(Error::TooLarge)?,
                    below,
                }
            }
            _ => {
                let number = (self.random.hash_one(id) >> 1) as i64;
                Fraction { above: self.tower.number(&number.into()), below: vec![1] }
            }
        };
        self.values.insert(id, value.clone());
        Ok(value)
    }
}

impl Algebra<'_> {
    pub(super) fn adds_up_to_zero(&mut self, terms: &[Scalar]) -> Result<bool> {
        let mut sample = self.sample.take().unwrap_or_else(Sample::new);
        let total = sample.sum(self, terms.iter().cloned())?;
        self.sample = Some(sample);
        if total.below.is_empty() { Err(Error::DivisionByZero) } else { Ok(total.above.is_empty()) }
    }
}

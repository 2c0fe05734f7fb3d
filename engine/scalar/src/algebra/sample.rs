//! Whether a sum is zero or a monomial, from its exact values at random points modulo a random
//! prime.
//!
//! A non-zero polynomial of degree `d` vanishes at a random point with a chance of at most `d/p`
//! (Schwartz and Zippel), and `p` is above `10**18`. Generators with a relation get no number but
//! stay as they are, so a sum counts as zero only if it is so for every sign of every root.

use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use super::{Algebra, Generator, Id, Scalar};
use crate::poly::Tower;
use crate::{Error, Rational, Result};

/// The highest power of a generator that is looked for in a monomial.
const HIGHEST_POWER: i32 = 16;

/// The value of a factor. Dividing in the tower would cost more than keeping a denominator.
#[derive(Clone)]
struct Fraction {
    above: Vec<u64>,
    below: Vec<u64>,
}

/// The values of the factors at one point.
struct Sample {
    random: RandomState,
    /// The generator that has twice the number that `random` gives it.
    doubled: Option<Id>,
    tower: Tower,
    values: FxHashMap<Id, Fraction>,
}

/// A point, and its neighbours with one generator doubled.
pub(super) struct Samples {
    centre: Sample,
    neighbours: FxHashMap<Id, Sample>,
}

impl Sample {
    fn new(random: RandomState, doubled: Option<Id>) -> Sample {
        let tower = Tower::new(random.hash_one(()));
        Sample { random, doubled, tower, values: FxHashMap::default() }
    }

    /// The value of a sum, if no root is left in it.
    fn number(&mut self, algebra: &Algebra, terms: &[Scalar]) -> Result<Option<u64>> {
        let total = self.sum(algebra, terms.iter().cloned())?;
        if total.below.is_empty() {
            return Err(Error::DivisionByZero);
        }
        Ok(self.tower.ratio(&total.above, &total.below))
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
                let number =
                    (self.random.hash_one(id) >> 2 << u8::from(self.doubled == Some(id))) as i64;
                Fraction { above: self.tower.number(&number.into()), below: vec![1] }
            }
        };
        self.values.insert(id, value.clone());
        Ok(value)
    }
}

impl Samples {
    /// A value that grows eightfold when `x` is doubled has `x**3` in it. What is left without all
    /// such powers must be a small fraction. The guess is checked at a new point with a new prime.
    fn monomial(
        &mut self,
        algebra: &Algebra,
        terms: &[Scalar],
        value: u64,
    ) -> Result<Option<Scalar>> {
        let is_free = |&id: &Id| {
            let factor = algebra.factor(id);
            factor.relation.is_none() && !matches!(factor.generator, None | Some(Generator::Sum(_)))
        };
        let mut generators: Vec<Id> = self.centre.values.keys().copied().filter(is_free).collect();
        generators.sort_unstable();
        let mut monomial = Scalar::integer(1);
        for id in generators {
            let new = || Sample::new(self.centre.random.clone(), Some(id));
            let other = self.neighbours.entry(id).or_insert_with(new).number(algebra, terms)?;
            let tower = &self.centre.tower;
            let growth = other.and_then(|other| tower.small_fraction(other, value));
            let is_it = |&power: &i32| Some(Rational::integer(2).pow(power)) == growth;
            let Some(power) = (-HIGHEST_POWER..=HIGHEST_POWER).find(is_it) else { return Ok(None) };
            monomial = monomial.times_power(&Scalar::of(id), power);
        }
        let unit = self.centre.number(algebra, std::slice::from_ref(&monomial))?;
        let Some(coefficient) = unit.and_then(|unit| self.centre.tower.small_fraction(value, unit))
        else {
            return Ok(None);
        };
        let guess = monomial.scaled(&coefficient);
        let difference = [terms, &[guess.negated()]].concat();
        let check = Sample::new(RandomState::new(), None).number(algebra, &difference)?;
        Ok((check == Some(0)).then_some(guess))
    }
}

impl Algebra<'_> {
    /// The sum, if it is zero, or a number times powers of generators that have no relation.
    pub(super) fn as_monomial(&mut self, terms: &[Scalar]) -> Result<Option<Scalar>> {
        let mut samples = self.samples.take().unwrap_or_else(|| Samples {
            centre: Sample::new(RandomState::new(), None),
            neighbours: FxHashMap::default(),
        });
        let found = match samples.centre.number(self, terms)? {
            None => None,
            Some(0) => Some(Scalar::integer(0)),
            Some(value) => samples.monomial(self, terms, value)?,
        };
        self.samples = Some(samples);
        Ok(found)
    }
}

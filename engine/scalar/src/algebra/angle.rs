//! Circular and hyperbolic functions.
//!
//! Each is written in the sines and cosines of a few independent angles, with the square of a sine
//! replaced by a polynomial in the cosine. A sum such as `k x - w t` stays one angle until it turns
//! out to be a combination of others; then its terms become angles of their own.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Algebra, Generator, Id, Place, Scalar};
use crate::{Error, Function, Rational, Result};

const HIGHEST_MULTIPLE: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Circular,
    Hyperbolic,
}

impl Family {
    /// The sign in `cosine**2 + sign sine**2 = 1`.
    pub fn sign(self) -> Rational {
        Rational::from(if self == Family::Circular { 1 } else { -1 })
    }

    /// Sine, cosine and tangent.
    pub fn functions(self) -> [Function; 3] {
        match self {
            Family::Circular => [Function::Sin, Function::Cos, Function::Tan],
            Family::Hyperbolic => [Function::Sinh, Function::Cosh, Function::Tanh],
        }
    }

    fn other(self) -> Family {
        if self == Family::Circular { Family::Hyperbolic } else { Family::Circular }
    }
}

/// The sine and cosine of one angle.
#[derive(Clone)]
pub struct Rotation {
    pub sine: Scalar,
    pub cosine: Scalar,
}

/// What is known of the angles of one family.
#[derive(Default)]
pub(super) struct Angles {
    /// The terms of all angles.
    pub seen: FxHashSet<Scalar>,
    /// The terms that are angles of their own.
    separate: FxHashSet<Scalar>,
    /// The other angles, such as `k x - w t`, each divided by its first coefficient.
    directions: FxHashSet<Scalar>,
    /// The directions in echelon form. The first term of each row has coefficient 1.
    rows: Vec<IndexMap<Scalar, Rational>>,
}

impl Angles {
    /// Adds a direction, unless it is a combination of those before it.
    fn admit(&mut self, direction: &Scalar, terms: &[(Rational, Scalar)]) -> bool {
        if self.directions.contains(direction) {
            return true;
        }
        let mut rest: IndexMap<_, _> =
            terms.iter().map(|(amount, term)| (term.clone(), amount.clone())).collect();
        for row in &self.rows {
            let Some(multiple) =
                row.first().and_then(|(pivot, _)| rest.get(pivot)).map(|amount| -amount)
            else {
                continue;
            };
            for (term, amount) in row {
                let total = rest.entry(term.clone()).or_insert(Rational::ZERO);
                *total = &*total + &(amount * &multiple);
            }
            rest.retain(|_, amount| !amount.is_zero());
        }
        let Some(leading) = rest.first().map(|(_, amount)| amount.clone()) else { return false };
        rest.values_mut().for_each(|amount| *amount = &*amount / &leading);
        self.rows.push(rest);
        self.directions.insert(direction.clone())
    }
}

impl Algebra<'_> {
    pub(crate) fn rotation(&mut self, family: Family, angle: &Scalar) -> Result<Rotation> {
        let mut total = Rotation { sine: Scalar::integer(0), cosine: Scalar::integer(1) };
        let mut compound = Vec::new();
        for (mut amount, term) in self.terms(angle)? {
            if family == Family::Circular && self.as_generator(&term) == Some(&Generator::Pi) {
                // Half a turn only changes signs.
                let half_turns = &amount.numerator() / &amount.denominator();
                let sign = Rational::from(if (&half_turns % &2.into()).is_zero() { 1 } else { -1 });
                total =
                    Rotation { sine: total.sine.scaled(&sign), cosine: total.cosine.scaled(&sign) };
                amount = &amount + &(-&half_turns).into();
            }
            let rotation = match self.known_rotation(family, &amount, &term)? {
                Some(rotation) => rotation,
                None if self.note_term(family, &term)? => {
                    self.generated_rotation(family, &amount, &term)?
                }
                None => {
                    compound.push((amount, term));
                    continue;
                }
            };
            total = self.compose(family, &total, &rotation)?;
        }
        let Some((leading, _)) = compound.first().cloned() else { return Ok(total) };
        let sum = self.add_all(
            compound.iter().map(|(amount, term)| term.scaled(&(amount / &leading))).collect(),
        )?;
        let direction = self.canonical(&sum)?;
        let angles = &mut self.angles[family as usize];
        if !angles.admit(&direction, &compound) {
            angles.separate.extend(compound.into_iter().map(|(_, term)| term));
            angles.directions.clear();
            angles.rows.clear();
            return self.restart();
        }
        let rotation = self.generated_rotation(family, &leading, &direction)?;
        self.compose(family, &total, &rotation)
    }

    /// The generators of the sine and cosine of an angle.
    pub(crate) fn angle_generators(&mut self, family: Family, angle: &Scalar) -> Result<[Id; 2]> {
        let cosine = self.generator(Generator::Cosine(family, angle.clone()));
        let sine = Generator::Sine(family, angle.clone());
        if let Some(&sine) = self.ids_of_generators.get(&sine) {
            return Ok([sine, cosine]);
        }
        let square = self
            .add(Scalar::integer(1), Scalar::power(cosine, 2).negated())?
            .scaled(&family.sign());
        Ok([self.algebraic_generator(sine, 2, &square)?, cosine])
    }

    /// Records a term of an angle, and tells whether it is an angle of its own.
    fn note_term(&mut self, family: Family, term: &Scalar) -> Result<bool> {
        if self.angles[family as usize].seen.insert(term.clone()) && family == Family::Circular {
            let unit = self.imaginary_unit()?;
            if self.grains.contains_key(&(Place::Exponential, self.mul(term, &unit))) {
                return self.restart();
            }
        }
        Ok(self.angles[family as usize].separate.contains(term))
    }

    fn generated_rotation(
        &mut self,
        family: Family,
        amount: &Rational,
        direction: &Scalar,
    ) -> Result<Rotation> {
        let (count, grain) = self.in_grains(Place::Angle(family), direction, amount)?;
        let [sine, cosine] =
            self.angle_generators(family, &direction.scaled(&grain))?.map(Scalar::of);
        self.repeat(family, Rotation { sine, cosine }, count)
    }

    /// The rotation by a term that needs no generators of this family.
    fn known_rotation(
        &mut self,
        family: Family,
        amount: &Rational,
        term: &Scalar,
    ) -> Result<Option<Rotation>> {
        let unit = self.imaginary_unit()?;
        if term.exponent(unit.powers[0].0) == 1 {
            let real =
                self.rotation(family.other(), &term.times_power(&unit, -1).scaled(amount))?;
            return Ok(Some(Rotation { sine: self.mul(&unit, &real.sine), cosine: real.cosine }));
        }
        let is_exponent = self.grains.contains_key(&(Place::Exponential, term.clone()));
        if family == Family::Hyperbolic && (is_exponent || self.logarithm_in(term).is_some()) {
            let growing = self.exp(&term.scaled(amount))?;
            let fading = self.pow(&growing, -1)?;
            let sine = self.add(growing.clone(), fading.negated())?.scaled(&Rational::new(1, 2));
            return Ok(Some(Rotation {
                sine,
                cosine: self.add(growing, fading)?.scaled(&Rational::new(1, 2)),
            }));
        }
        match (self.as_generator(term).cloned(), amount.to_i32()) {
            (Some(Generator::Pi), _) if family == Family::Circular => self.rotation_by_pi(amount),
            (Some(Generator::Call(function, argument)), Some(count)) => {
                let once = self.rotation_by_inverse(family, function, argument)?;
                once.map(|once| self.repeat(family, once, count)).transpose()
            }
            _ => Ok(None),
        }
    }

    /// Multiples of `pi/12`, which is `pi/4 - pi/6`.
    pub(super) fn rotation_by_pi(&mut self, amount: &Rational) -> Result<Option<Rotation>> {
        let Some(count) = (amount * &12.into()).to_i32() else { return Ok(None) };
        let half = Rational::new(1, 2);
        let root_two = self.sqrt(&Scalar::integer(2))?.scaled(&half);
        let root_three = self.sqrt(&Scalar::integer(3))?.scaled(&half);
        let quarter = Rotation { sine: root_two.clone(), cosine: root_two };
        let sixth = Rotation { sine: Scalar::number(half), cosine: root_three };
        let forward = self.repeat(Family::Circular, quarter, count % 8)?;
        let back = self.repeat(Family::Circular, sixth, -(count % 12))?;
        self.compose(Family::Circular, &forward, &back).map(Some)
    }

    pub(super) fn rotation_by_inverse(
        &mut self,
        family: Family,
        function: Function,
        argument: Scalar,
    ) -> Result<Option<Rotation>> {
        let square = self.pow(&argument, 2)?.scaled(&family.sign());
        let mut root = |offset: i64, rest: Scalar| {
            let sum = self.add(Scalar::integer(offset), rest)?;
            self.sqrt(&sum)
        };
        let (sine, cosine) = match (family, function) {
            (Family::Circular, Function::Asin) | (Family::Hyperbolic, Function::Asinh) => {
                (argument, root(1, square.negated())?)
            }
            (Family::Circular, Function::Acos) => (root(1, square.negated())?, argument),
            (Family::Hyperbolic, Function::Acosh) => {
                let below = root(-1, argument.clone())?;
                let above = root(1, argument.clone())?;
                (self.mul(&below, &above), argument)
            }
            (Family::Circular, Function::Atan) | (Family::Hyperbolic, Function::Atanh) => {
                let length = root(1, square)?;
                (self.div(&argument, &length)?, self.pow(&length, -1)?)
            }
            _ => return Ok(None),
        };
        Ok(Some(Rotation { sine, cosine }))
    }

    fn repeat(&mut self, family: Family, once: Rotation, count: i32) -> Result<Rotation> {
        match count {
            _ if count.unsigned_abs() > HIGHEST_MULTIPLE => Err(Error::HighPower),
            ..0 => self.repeat(
                family,
                Rotation { sine: once.sine.negated(), cosine: once.cosine },
                -count,
            ),
            0 => Ok(Rotation { sine: Scalar::integer(0), cosine: Scalar::integer(1) }),
            1 => Ok(once),
            _ => {
                let half = self.repeat(family, once.clone(), count / 2)?;
                let even = self.compose(family, &half, &half)?;
                if count % 2 == 0 { Ok(even) } else { self.compose(family, &even, &once) }
            }
        }
    }

    fn compose(&mut self, family: Family, a: &Rotation, b: &Rotation) -> Result<Rotation> {
        let sines = self.mul(&a.sine, &b.sine).scaled(&-&family.sign());
        Ok(Rotation {
            sine: self.add(self.mul(&a.sine, &b.cosine), self.mul(&a.cosine, &b.sine))?,
            cosine: self.add(self.mul(&a.cosine, &b.cosine), sines)?,
        })
    }
}

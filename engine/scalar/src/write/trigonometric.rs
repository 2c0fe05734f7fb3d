//! Other ways to write a polynomial in sines and cosines.

use std::rc::Rc;

use indexmap::IndexMap;

use super::LONGEST_REARRANGED;
use crate::algebra::{Family, Generator, Id, Scalar};
use crate::poly::{Monomial, Poly};
use crate::{Algebra, Expr, Integer, Rational, Result};

/// Multiple angles are not tried for a higher total degree, as the number of terms may double with
/// each.
const HIGHEST_DEGREE: u32 = 8;

/// The sine or cosine of a sum of whole multiples of angles.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Wave {
    is_sine: bool,
    multiples: Vec<i64>,
}

impl Algebra<'_> {
    /// The sine and cosine generators of each angle that occurs.
    pub(crate) fn angles_in(&mut self, degrees: &Monomial) -> Result<Vec<[Id; 2]>> {
        let mut pairs = Vec::new();
        for var in degrees.vars() {
            if let Some((family, angle)) = self.angle_of(var) {
                pairs.push(self.angle_generators(family, &angle)?);
            }
        }
        pairs.dedup();
        Ok(pairs)
    }

    /// Turns squared cosines into squared sines wherever that saves terms.
    pub(super) fn in_sines_or_cosines(&mut self, poly: &Poly) -> Result<Poly> {
        let mut poly = poly.clone();
        let degrees = poly.degrees();
        for [sine, cosine] in self.angles_in(&degrees)? {
            if degrees.exponent(cosine) < 2 {
                continue;
            }
            let sign = self.angle_of(sine).map_or(Rational::ONE, |(family, _)| family.sign());
            let square = Poly::one().add(&Poly::term(Monomial::power(sine, 2), -&sign.numerator()));
            let mut terms = Vec::new();
            for (cofactor, in_cosines) in poly.coefficients(|var| var != cosine) {
                self.check_interrupt()?;
                for parity in [0, 1] {
                    let alike = in_cosines
                        .terms()
                        .iter()
                        .filter(|(power, _)| power.exponent(cosine) % 2 == parity);
                    let best = shorter_in_sines(alike.cloned().collect(), cosine, &square);
                    terms.extend_from_slice(best.scale(&cofactor, &Integer::ONE).terms());
                }
            }
            poly = terms.into_iter().collect();
        }
        Ok(poly)
    }

    /// The scalar with the trigonometric factors above the line multiplied out, and those below it
    /// too, for only then can they be seen as a multiple angle.
    pub(super) fn with_angles_joined(&mut self, scalar: &Scalar) -> Result<Option<Scalar>> {
        let mut joined = scalar.clone();
        for (half, side) in [(scalar.numerator(), 1), (scalar.denominator(), -1)] {
            let waves = half.part(|id, _| {
                self.factor(id).degrees.vars().any(|var| self.angle_of(var).is_some())
            });
            let terms = |&(id, count): &(Id, i32)| {
                self.factor(id).poly.len().saturating_pow(count.unsigned_abs())
            };
            if waves.powers.len() < 2
                || waves.powers.iter().map(|(_, count)| count.unsigned_abs()).sum::<u32>()
                    > HIGHEST_DEGREE
                || waves.powers.iter().map(terms).fold(1, usize::saturating_mul)
                    > LONGEST_REARRANGED
            {
                continue;
            }
            let product = self.expand(&waves.powers)?;
            if !product.is_constant() {
                let product = Scalar::of(self.intern(product));
                joined = joined.times_power(&waves, -side).times_power(&product, side);
            }
        }
        Ok((joined != *scalar).then_some(joined))
    }

    /// The polynomial as a sum of sines and cosines of multiple angles.
    pub(super) fn in_multiple_angles(&mut self, poly: &Poly) -> Result<Option<Expr>> {
        let degrees = poly.degrees();
        let Some((family, _)) = degrees.vars().find_map(|var| self.angle_of(var)) else {
            return Ok(None);
        };
        let of_family =
            degrees.filter(|var| self.angle_of(var).is_some_and(|(own, _)| own == family));
        if poly.len() > LONGEST_REARRANGED
            || of_family.iter().map(|(_, degree)| degree).sum::<u32>() > HIGHEST_DEGREE
        {
            return Ok(None);
        }
        let pairs = self.angles_in(&of_family)?;
        let mut angles = Vec::new();
        for (_, angle) in
            pairs.iter().filter_map(|&[sine, _]| self.angle_of(sine)).collect::<Vec<_>>()
        {
            angles.push(self.write_exact(&angle)?);
        }
        let mut terms = Vec::new();
        for (cofactor, trigonometric) in poly.coefficients(|var| of_family.exponent(var) == 0) {
            let cofactor = self.write_polynomial(&Poly::term(cofactor, Integer::ONE))?;
            for (wave, amount) in waves(&trigonometric, &pairs, family) {
                let multiples = angles
                    .iter()
                    .zip(&wave.multiples)
                    .map(|(angle, &count)| angle.scaled(&count.into()));
                let function = family.functions()[usize::from(!wave.is_sine)];
                let wave = match Expr::sum(multiples) {
                    angle if angle == Expr::integer(0) => Expr::integer(1),
                    angle => Expr::Call(function, Rc::new(angle)),
                };
                terms.push(Expr::product([Expr::Number(amount), cofactor.clone(), wave]));
            }
        }
        Ok(Some(Expr::sum(terms)))
    }

    fn angle_of(&self, id: Id) -> Option<(Family, Scalar)> {
        match &self.factor(id).generator {
            Some(Generator::Sine(family, angle) | Generator::Cosine(family, angle)) => {
                Some((*family, angle.clone()))
            }
            _ => None,
        }
    }
}

/// `cos(x) - cos(x)**3` as `cos(x) sin(x)**2`, if that has fewer terms. The exponents are all even
/// or all odd, and `square` is the square of the cosine in terms of the sine.
fn shorter_in_sines(in_cosines: Poly, cosine: Id, square: &Poly) -> Poly {
    let [(highest, _), .., (lowest, _)] = in_cosines.terms() else { return in_cosines };
    let mut in_sines = Poly::default();
    for exponent in (lowest.exponent(cosine)..=highest.exponent(cosine)).rev().step_by(2) {
        let term = in_cosines.terms().iter().find(|(power, _)| power.exponent(cosine) == exponent);
        let term = term.map(|(_, number)| Poly::term(lowest.clone(), number.clone()));
        in_sines = in_sines.mul(square).add(&term.unwrap_or_default());
    }
    if (in_sines.len(), in_sines.size()) < (in_cosines.len(), in_cosines.size()) {
        in_sines
    } else {
        in_cosines
    }
}

/// Turns products into sums, one factor at a time.
fn waves(poly: &Poly, pairs: &[[Id; 2]], family: Family) -> IndexMap<Wave, Rational> {
    let mut total = IndexMap::new();
    for (monomial, number) in poly.terms() {
        let constant = Wave { is_sine: false, multiples: vec![0; pairs.len()] };
        let mut product = vec![(constant, Rational::from(number.clone()))];
        for (angle, &[sine, cosine]) in pairs.iter().enumerate() {
            for (var, is_sine) in [(sine, true), (cosine, false)] {
                for _ in 0..monomial.exponent(var) {
                    let times = |(wave, amount): &(Wave, Rational)| {
                        wave.times(amount, angle, is_sine, family)
                    };
                    product = product.iter().flat_map(times).collect();
                }
            }
        }
        for (mut wave, mut amount) in product {
            match wave.multiples.iter().find(|&&count| count != 0) {
                None if wave.is_sine => continue,
                Some(..0) => {
                    wave.multiples.iter_mut().for_each(|count| *count = -*count);
                    amount = if wave.is_sine { -&amount } else { amount };
                }
                _ => {}
            }
            let sum = total.entry(wave).or_insert(Rational::ZERO);
            *sum = &*sum + &amount;
        }
    }
    total
}

impl Wave {
    fn times(
        &self,
        amount: &Rational,
        angle: usize,
        is_sine: bool,
        family: Family,
    ) -> [(Wave, Rational); 2] {
        [1, -1].map(|step| {
            let mut wave =
                Wave { is_sine: self.is_sine != is_sine, multiples: self.multiples.clone() };
            wave.multiples[angle] += step;
            let share = match (self.is_sine, is_sine) {
                (_, false) => Rational::new(1, 2),
                (false, true) => Rational::new(step, 2),
                (true, true) => &Rational::new(-step, 2) * &family.sign(),
            };
            (wave, amount * &share)
        })
    }
}

//! Whole numbers modulo a prime of 61 bits: arithmetic that is exact, and never grows.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub};

use cdbls_tensor::Number;

/// The prime is this far below 2^61, which makes a remainder two multiplications.
const GAP: u64 = 168_343;
const LOW_BITS: u64 = (1 << 61) - 1;

/// One more than 24 times another prime, which makes roots easy; see [`Residue::root`].
/// The numbers -1, 2, 3, 5, 7, 11 and 13 all have square roots.
const PRIME: u64 = (1 << 61) - GAP;

/// The largest numerator and denominator that [`Residue::as_ratio`] believes.
const LARGEST_PART: i128 = 1 << 26;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Residue(u64);

/// The state of a pseudo-random choice. Equal words, folded in in the same order, give equal
/// values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(pub u64);

impl Seed {
    /// Folds in one more word, with the mixing function of SplitMix64.
    #[inline]
    pub fn and(self, word: u64) -> Self {
        let mut state = (self.0.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(state ^ (state >> 31))
    }

    pub fn and_text(self, text: &str) -> Self {
        text.bytes().map(u64::from).fold(self.and(text.len() as u64), Self::and)
    }

    pub fn and_residue(self, residue: Residue) -> Self {
        self.and(residue.0)
    }

    #[inline]
    pub fn residue(self) -> Residue {
        Residue::reduced(self.0.into())
    }
}

impl Residue {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const HALF: Self = Self(PRIME.div_ceil(2));
    /// A square root of -1.
    pub const I: Self = Self(1_502_958_796_506_115_401);
    /// Its powers are the 24 roots of unity whose order divides 24. The sixth is [`Self::I`].
    pub const TURN: Self = Self(1_515_937_223_469_079_713);

    pub fn integer(value: i64) -> Self {
        Self(value.rem_euclid(PRIME as i64) as u64)
    }

    pub fn sign(is_negative: bool) -> Self {
        if is_negative { -Self::ONE } else { Self::ONE }
    }

    /// A float counts as the decimal that it is printed as. `None` if there is no such residue.
    pub fn of(number: &Number) -> Option<Self> {
        if let Some(whole) = number.to_i64() {
            return Some(Self::integer(whole));
        }
        if number.is_float() {
            return Self::of_decimal(&number.to_f64().to_string());
        }
        let (above, below) = number.as_fraction();
        let whole = |part: Number| match part.to_i64() {
            Some(small) => Some(Self::integer(small)),
            None => Self::of_decimal(&part.to_string()),
        };
        Some(whole(above)? * whole(below)?.inverse()?)
    }

    fn of_decimal(text: &str) -> Option<Self> {
        let ten = Self::integer(10);
        let places = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let mut digits = text.chars().filter(|symbol| !matches!(symbol, '-' | '.'));
        let whole = digits.try_fold(Self::ZERO, |sum, digit| {
            Some(sum * ten + Self(digit.to_digit(10)?.into()))
        })?;
        Some(Self::sign(text.starts_with('-')) * whole * ten.power(-(places as i64))?)
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    /// `None` for a negative power of zero.
    pub fn power(self, exponent: i64) -> Option<Self> {
        let base = if exponent < 0 { self.inverse()? } else { self };
        Some(base.natural_power(exponent.unsigned_abs()))
    }

    pub fn natural_power(self, exponent: u64) -> Self {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(Self::ONE, |result, bit| match exponent >> bit & 1 {
            1 => result * result * self,
            _ => result * result,
        })
    }

    pub fn inverse(self) -> Option<Self> {
        (!self.is_zero()).then(|| Self::integer(inverse_modulo(self.0, PRIME)))
    }

    /// One of the roots of this order, chosen by `seed`; `None` if there is none.
    ///
    /// The multiplicative group has 24 m elements, with m prime. Raising to the inverse of the
    /// order modulo m gives a root up to one of 24 factors, which are tried in turn.
    pub fn root(self, order: u64, seed: Seed) -> Option<Self> {
        const M: u64 = (PRIME - 1) / 24;
        let exponent = inverse_modulo(order, M).rem_euclid(M as i64);
        let near = self.natural_power(exponent as u64);
        let candidates = (0..24).map(|turns| near * Self::TURN.natural_power(turns));
        let roots: Vec<_> = candidates.filter(|root| root.natural_power(order) == self).collect();
        let choice = seed.and_residue(self).0.checked_rem(roots.len() as u64)?;
        Some(roots[choice as usize])
    }

    /// The small fraction that has this residue, if there is one.
    ///
    /// Euclid's algorithm on the prime and the residue keeps `remainder = factor * self`.
    pub fn as_ratio(self) -> Option<Number> {
        let small = Euclid::new(self.0, PRIME).find(|row| row.remainder <= LARGEST_PART)?;
        let numerator = small.remainder * small.factor.signum();
        let denominator = small.factor.abs();
        (denominator <= LARGEST_PART).then(|| Number::ratio(numerator as i64, denominator as i64))
    }

    /// The sum of the products of the entries of two rows.
    #[inline]
    pub fn dot(left: &[Self], right: &[Self]) -> Self {
        // So many products fit into 128 bits, and need only one remainder.
        const AT_ONCE: usize = 32;
        let mut total = Self::ZERO;
        for (these, those) in left.chunks(AT_ONCE).zip(right.chunks(AT_ONCE)) {
            let mut wide = u128::from(total.0);
            for (this, that) in these.iter().zip(those) {
                wide += u128::from(this.0) * u128::from(that.0);
            }
            total = Self::reduced(wide);
        }
        total
    }

    /// Uses that 2^61 leaves the remainder [`GAP`].
    #[inline]
    fn reduced(wide: u128) -> Self {
        let folded = (wide >> 61) * u128::from(GAP) + (wide & u128::from(LOW_BITS));
        Self::below_twice((folded >> 61) as u64 * GAP + (folded as u64 & LOW_BITS))
    }

    #[inline]
    fn below_twice(value: u64) -> Self {
        Self(if value >= PRIME { value - PRIME } else { value })
    }
}

/// A row of the extended algorithm of Euclid: `remainder = factor * value`, modulo the modulus.
#[derive(Clone, Copy)]
struct Row {
    remainder: i128,
    factor: i128,
}

struct Euclid {
    previous: Row,
    current: Option<Row>,
}

impl Euclid {
    fn new(value: u64, modulus: u64) -> Self {
        Self {
            previous: Row { remainder: modulus.into(), factor: 0 },
            current: Some(Row { remainder: value.into(), factor: 1 }),
        }
    }
}

impl Iterator for Euclid {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        let row = self.current?;
        let quotient = (self.previous.remainder as u64).checked_div(row.remainder as u64);
        self.current = quotient.map(i128::from).map(|quotient| Row {
            remainder: self.previous.remainder - quotient * row.remainder,
            factor: self.previous.factor - quotient * row.factor,
        });
        self.previous = row;
        Some(row)
    }
}

/// The modulus is a prime that does not divide `value`.
fn inverse_modulo(value: u64, modulus: u64) -> i64 {
    Euclid::new(value, modulus).find(|row| row.remainder == 1).map_or(0, |row| row.factor as i64)
}

impl Add for Residue {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::below_twice(self.0 + other.0)
    }
}

impl Neg for Residue {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::below_twice(PRIME - self.0)
    }
}

impl Sub for Residue {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::below_twice(self.0 + PRIME - other.0)
    }
}

impl Mul for Residue {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::reduced(u128::from(self.0) * u128::from(other.0))
    }
}

impl AddAssign for Residue {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Residue {
    #[inline]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Sum for Residue {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Product for Residue {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_constants_are_what_they_claim() {
        assert_eq!(Residue::I * Residue::I, -Residue::ONE);
        assert_eq!(Residue::TURN.natural_power(6), Residue::I);
        assert_eq!(Residue::HALF + Residue::HALF, Residue::ONE);
    }

    #[test]
    fn fractions_come_back_and_random_numbers_do_not() {
        for ratio in [Number::ratio(-355, 113), Number::ZERO, Number::ratio(1, 5040)] {
            assert_eq!(Residue::of(&ratio).unwrap().as_ratio(), Some(ratio));
        }
        assert_eq!(Residue::I.as_ratio(), None);
        assert_eq!(Residue::of(&Number::float(-0.25)), Residue::of(&Number::ratio(-1, 4)));
        let large = Number::from(3).pow(90).unwrap();
        assert_eq!(Residue::of(&large), Residue::integer(3).power(90));
    }

    #[test]
    fn roots_are_roots() {
        let value = Seed(1).and(2).residue().natural_power(60);
        for order in [2, 3, 4, 5, 12] {
            assert_eq!(value.root(order, Seed(0)).unwrap().natural_power(order), value);
        }
        assert_eq!(Residue::TURN.root(2, Seed(0)), None);
    }
}

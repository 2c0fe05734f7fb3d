//! Fractions in lowest terms.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

use crate::{BigInt, Integer};

/// It takes 16 bytes, as every node of an expression holds one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Width);

/// `Big` never holds a value that fits `Small`, so derived equality is equality of values.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Width {
    /// Numerator and denominator.
    Small(i64, u32),
    Big(Arc<RBig>),
}

impl Rational {
    pub const ZERO: Rational = Rational::integer(0);
    pub const ONE: Rational = Rational::integer(1);

    pub const fn integer(value: i64) -> Rational {
        Rational(Width::Small(value, 1))
    }

    /// -1 if `negative`, otherwise 1.
    pub fn sign(negative: bool) -> Rational {
        Rational::integer(if negative { -1 } else { 1 })
    }

    /// The denominator must not be zero.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Rational {
        let numerator = numerator.into();
        let denominator = denominator.into();
        match numerator.to_i64().zip(denominator.to_i64()) {
            Some((top, bottom)) => {
                Self::reduced(i128::from(top) * i128::from(bottom.signum()), bottom.unsigned_abs())
            }
            None => {
                Self::from_big(RBig::from_parts_signed(numerator.to_big(), denominator.to_big()))
            }
        }
    }

    /// Reads `3` or `-1/2`.
    pub fn parse(text: &str) -> Option<Rational> {
        let integer = |digits: &str| match digits.parse::<i64>() {
            Ok(small) => Some(Integer::from(small)),
            Err(_) => digits.parse::<BigInt>().ok().map(Integer::from),
        };
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        Some(Rational::new(integer(top)?, integer(bottom).filter(|bottom| !bottom.is_zero())?))
    }

    pub fn numerator(&self) -> Integer {
        match &self.0 {
            Width::Small(top, _) => (*top).into(),
            Width::Big(value) => value.numerator().clone().into(),
        }
    }

    /// Always positive.
    pub fn denominator(&self) -> Integer {
        match &self.0 {
            Width::Small(_, bottom) => i64::from(*bottom).into(),
            Width::Big(value) => BigInt::from(value.denominator().clone()).into(),
        }
    }

    /// Numerator and denominator, if they are short enough to need no allocation.
    #[inline]
    pub fn small_parts(&self) -> Option<(i64, u32)> {
        if let Width::Small(top, bottom) = self.0 { Some((top, bottom)) } else { None }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Width::Small(0, _))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Width::Small(1, 1))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Width::Small(top, _) => *top < 0,
            Width::Big(value) => *value.numerator() < BigInt::ZERO,
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Width::Small(_, bottom) => *bottom == 1,
            Width::Big(value) => value.denominator().is_one(),
        }
    }

    /// The value, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Width::Small(value, 1) = self.0 { Some(value) } else { None }
    }

    pub fn to_i32(&self) -> Option<i32> {
        self.to_i64()?.try_into().ok()
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Width::Small(top, bottom) => *top as f64 / f64::from(*bottom),
            Width::Big(value) => value.to_f64().value(),
        }
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Width::Small(..) => self.numerator().bits().max(self.denominator().bits()),
            Width::Big(value) => {
                value.numerator().bit_len().max(value.denominator().bit_len()) as u64
            }
        }
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number must not be zero.
    pub fn reciprocal(&self) -> Rational {
        match &self.0 {
            Width::Small(top, bottom) => Rational::new(i64::from(*bottom), *top),
            Width::Big(value) => Self::from_big(RBig::ONE / value.as_ref()),
        }
    }

    /// The base of a negative power must not be zero.
    pub fn pow(&self, exponent: i32) -> Rational {
        let base = if exponent < 0 { self.reciprocal() } else { self.clone() };
        let exponent = exponent.unsigned_abs();
        let small = base.small_parts().and_then(|(top, bottom)| {
            Some(Width::Small(top.checked_pow(exponent)?, bottom.checked_pow(exponent)?))
        });
        small.map_or_else(|| Self::from_big(base.to_big().pow(exponent as _)), Rational)
    }

    pub fn exact_sqrt(&self) -> Option<Rational> {
        Some(Rational::new(self.numerator().exact_sqrt()?, self.denominator().exact_sqrt()?))
    }

    /// The largest number of which both are whole multiples.
    pub fn gcd(&self, other: &Rational) -> Rational {
        Rational::new(
            self.numerator().gcd(&other.numerator()),
            self.denominator().lcm(&other.denominator()),
        )
    }

    /// The prime powers of the absolute value, which must not be zero.
    pub fn prime_powers(&self) -> Vec<(Integer, i64)> {
        let mut powers = self.numerator().abs().prime_powers();
        let below = self.denominator().prime_powers();
        powers.extend(below.into_iter().map(|(prime, count)| (prime, -count)));
        powers
    }

    fn reduced(numerator: i128, denominator: u64) -> Rational {
        if let Ok(top) = i64::try_from(numerator) {
            if denominator == 1 {
                return Rational::integer(top);
            }
            let divisor = num_integer::gcd(top.unsigned_abs(), denominator);
            if let Ok(bottom) = u32::try_from(denominator / divisor)
                && let Ok(divisor) = i64::try_from(divisor)
            {
                return Rational(Width::Small(top / divisor, bottom));
            }
        }
        Self::from_big(RBig::from_parts(numerator.into(), denominator.into()))
    }

    fn from_big(value: RBig) -> Rational {
        match (i64::try_from(value.numerator()), u32::try_from(value.denominator())) {
            (Ok(top), Ok(bottom)) => Rational(Width::Small(top, bottom)),
            _ => Rational(Width::Big(Arc::new(value))),
        }
    }

    #[cold]
    fn to_big(&self) -> Arc<RBig> {
        match &self.0 {
            Width::Small(top, bottom) => {
                Arc::new(RBig::from_parts((*top).into(), (*bottom).into()))
            }
            Width::Big(value) => Arc::clone(value),
        }
    }
}

impl<T: Into<Integer>> From<T> for Rational {
    fn from(value: T) -> Rational {
        let value = value.into();
        value.to_i64().map_or_else(|| Self::from_big(value.to_big().into()), Rational::integer)
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: &Rational) -> Rational {
        match (&self.0, &other.0) {
            (&Width::Small(a, b), &Width::Small(c, d)) => Rational::reduced(
                i128::from(a) * i128::from(d) + i128::from(c) * i128::from(b),
                u64::from(b) * u64::from(d),
            ),
            _ => Rational::from_big(self.to_big().as_ref() + other.to_big().as_ref()),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: &Rational) -> Rational {
        match (&self.0, &other.0) {
            (_, Width::Small(1, 1)) => self.clone(),
            (Width::Small(1, 1), _) => other.clone(),
            (&Width::Small(a, b), &Width::Small(c, d)) => {
                Rational::reduced(i128::from(a) * i128::from(c), u64::from(b) * u64::from(d))
            }
            _ => Rational::from_big(self.to_big().as_ref() * other.to_big().as_ref()),
        }
    }
}

impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: &Rational) -> Rational {
        self.mul(&other.reciprocal())
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        self * &Rational::integer(-1)
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Rational) -> Ordering {
        match (&self.0, &other.0) {
            (&Width::Small(a, b), &Width::Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `3` or `-1/2`.
impl fmt::Display for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Width::Small(top, 1) => write!(formatter, "{top}"),
            Width::Small(top, bottom) => write!(formatter, "{top}/{bottom}"),
            Width::Big(value) => write!(formatter, "{value}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_fractions_stay_in_lowest_terms() {
        let long = Rational::new(-10, 21).pow(41);
        assert_eq!(&long * &Rational::new(21, 10).pow(40), Rational::new(-10, 21));
        assert_eq!(&(&long + &Rational::new(1, 3)) - &long, Rational::new(1, 3));
        assert_eq!(&long / &long, Rational::ONE);
        assert_eq!(Rational::new(i64::MIN, -1).to_string(), "9223372036854775808");
    }

    #[test]
    fn text_is_read_back() {
        for value in [Rational::ZERO, Rational::new(-3, 4), Rational::new(-7, 9).pow(55)] {
            assert_eq!(Rational::parse(&value.to_string()), Some(value));
        }
        assert_eq!(["1/0", "1.5", ""].map(Rational::parse), [None, None, None]);
    }
}

//! Coefficients: machine-word rationals that overflow into big ones, and floats.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::expr::mix;
use crate::{Error, ErrorKind, Result, bail};

/// An exact power or product may have about this many bits; a slip such as `9**9**9` must not fill the memory.
const MAX_BITS: u64 = 1 << 24;
/// Reducing a product of long fractions takes quadratic time, and cannot be interrupted.
const MAX_FRACTION_BITS: u64 = 1 << 18;

/// An exact rational, or a float. Floats are contagious.
#[derive(Clone)]
pub struct Number(Form);

/// A rational is in lowest terms, and `Big` only if it does not fit `Small`.
#[derive(Clone)]
enum Form {
    Small(i64, u32),
    Big(Arc<BigRational>),
    Float(f64),
}

impl Number {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);
    pub const MINUS_ONE: Self = Self::integer(-1);

    pub const fn integer(value: i64) -> Self {
        Self(Form::Small(value, 1))
    }

    /// `denominator` must not be zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::reduced(
            i128::from(numerator) * i128::from(denominator.signum()),
            denominator.unsigned_abs(),
        )
    }

    pub fn float(value: f64) -> Self {
        Self(Form::Float(value))
    }

    /// -1 if `negative`, otherwise 1.
    pub fn sign(negative: bool) -> Self {
        Self::integer(if negative { -1 } else { 1 })
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.is(0)
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.is(1)
    }

    pub fn is_minus_one(&self) -> bool {
        self.is(-1)
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Small(numerator, _) => *numerator < 0,
            Form::Big(value) => value.is_negative(),
            Form::Float(value) => *value < 0.0,
        }
    }

    #[inline]
    pub fn is_float(&self) -> bool {
        matches!(self.0, Form::Float(_))
    }

    /// An exact integer of any size.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Form::Small(_, denominator) => *denominator == 1,
            Form::Big(value) => value.is_integer(),
            Form::Float(_) => false,
        }
    }

    /// The value, if it is an exact integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Form::Small(value, 1) => Some(value),
            _ => None,
        }
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Form::Small(numerator, denominator) => *numerator as f64 / f64::from(*denominator),
            Form::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Form::Float(value) => *value,
        }
    }

    /// `None` for a float.
    pub fn to_rational(&self) -> Option<BigRational> {
        match &self.0 {
            Form::Small(numerator, denominator) => {
                Some(BigRational::new_raw((*numerator).into(), (*denominator).into()))
            }
            Form::Big(value) => Some((**value).clone()),
            Form::Float(_) => None,
        }
    }

    /// Numerator and denominator; a float is over 1.
    pub fn as_fraction(&self) -> (Self, Self) {
        match &self.0 {
            Form::Small(numerator, denominator) => {
                (Self::integer(*numerator), Self::integer((*denominator).into()))
            }
            Form::Big(value) => (value.numer().clone().into(), value.denom().clone().into()),
            Form::Float(_) => (self.clone(), Self::ONE),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn reciprocal(&self) -> Result<Self> {
        if self.is_zero() {
            bail!("Division by zero encountered.");
        }
        Ok(match &self.0 {
            Form::Small(numerator, denominator) => Self::ratio((*denominator).into(), *numerator),
            Form::Big(value) => value.recip().into(),
            Form::Float(value) => Self::float(value.recip()),
        })
    }

    pub fn divided_by(&self, divisor: &Self) -> Result<Self> {
        Ok(self * &divisor.reciprocal()?)
    }

    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let base = if exponent < 0 { self.reciprocal()? } else { self.clone() };
        let exponent = exponent.unsigned_abs();
        let Some(exact) = base.to_rational() else {
            return Ok(Self::float(base.to_f64().powf(exponent as f64)));
        };
        if (bits(&exact) - 1).saturating_mul(exponent) > MAX_BITS {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("The number {base}**{exponent} is too large."),
            ));
        }
        Ok(num_traits::Pow::pow(exact, exponent).into())
    }

    /// As `*`, for where a number can be squared over and over.
    #[inline]
    pub(crate) fn checked_mul(&self, other: &Self) -> Result<Self> {
        if let (Form::Big(this), Form::Big(that)) = (&self.0, &other.0)
            && bits(this) + bits(that)
                > if this.is_integer() && that.is_integer() { MAX_BITS } else { MAX_FRACTION_BITS }
        {
            return Err(Error::new(ErrorKind::Limit, "A product of numbers is too large."));
        }
        Ok(self * other)
    }

    /// The same for equal numbers, and in every process.
    #[inline]
    pub(crate) fn stable_hash(&self) -> u64 {
        match &self.0 {
            Form::Small(numerator, 1) => *numerator as u64,
            Form::Small(numerator, denominator) => mix(*numerator as u64, (*denominator).into()),
            Form::Big(value) => {
                let digits = value.numer().iter_u64_digits().chain(value.denom().iter_u64_digits());
                digits.fold(value.numer().bits() * 2 + u64::from(value.is_negative()), mix)
            }
            Form::Float(value) => whole(*value).map_or(value.to_bits(), |whole| whole as u64),
        }
    }

    #[inline]
    fn is(&self, wanted: i64) -> bool {
        match self.0 {
            Form::Small(numerator, denominator) => numerator == wanted && denominator == 1,
            Form::Big(_) => false,
            Form::Float(value) => value == wanted as f64,
        }
    }

    fn reduced(numerator: i128, denominator: u64) -> Self {
        if let Ok(small) = i64::try_from(numerator) {
            let divisor = small.unsigned_abs().gcd(&denominator);
            if let (Ok(denominator), Ok(divisor)) =
                (u32::try_from(denominator / divisor), i64::try_from(divisor))
            {
                return Self(Form::Small(small / divisor, denominator));
            }
        }
        BigRational::new(numerator.into(), denominator.into()).into()
    }

    #[cold]
    fn combine(
        &self,
        other: &Self,
        integer: fn(BigInt, BigInt) -> BigInt,
        exact: fn(BigRational, BigRational) -> BigRational,
        float: fn(f64, f64) -> f64,
    ) -> Self {
        match self.to_rational().zip(other.to_rational()) {
            // Reducing a fraction takes time that is quadratic in its length, even if it is over 1.
            Some((left, right)) if left.is_integer() && right.is_integer() => {
                integer(left.into_raw().0, right.into_raw().0).into()
            }
            Some((left, right)) => exact(left, right).into(),
            None => Self::float(float(self.to_f64(), other.to_f64())),
        }
    }
}

/// As `*`, but in linear time if one of the two is short.
fn product_of_fractions(left: BigRational, right: BigRational) -> BigRational {
    let cancelled = |numerator: BigInt, denominator: BigInt| {
        // The library's algorithm is quadratic in the longer number, so one division goes first.
        let divisor = match numerator.bits() < denominator.bits() && numerator.bits() > 0 {
            true => (&denominator % &numerator).gcd(&numerator),
            false => (&numerator % &denominator).gcd(&denominator),
        };
        (numerator / &divisor, denominator / divisor)
    };
    let ((a, b), (c, d)) = (left.into_raw(), right.into_raw());
    let ((a, d), (c, b)) = (cancelled(a, d), cancelled(c, b));
    BigRational::new_raw(a * c, b * d)
}

fn bits(value: &BigRational) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// The integer that a float stands for exactly, if any.
fn whole(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() < 1e15).then_some(value as i64)
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::integer(value)
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        BigRational::from_integer(value).into()
    }
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Self {
        match value.numer().to_i64().zip(value.denom().to_u32()) {
            Some((numerator, denominator)) => Self(Form::Small(numerator, denominator)),
            None => Self(Form::Big(Arc::new(value))),
        }
    }
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (&Form::Small(a, b), &Form::Small(c, d)) => Number::reduced(
                i128::from(a) * i128::from(d) + i128::from(c) * i128::from(b),
                u64::from(b) * u64::from(d),
            ),
            _ => self.combine(other, Add::add, Add::add, Add::add),
        }
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (_, Form::Small(1, 1)) => self.clone(),
            (Form::Small(1, 1), _) => other.clone(),
            (&Form::Small(a, b), &Form::Small(c, d)) => {
                Number::reduced(i128::from(a) * i128::from(c), u64::from(b) * u64::from(d))
            }
            _ => self.combine(other, Mul::mul, product_of_fractions, Mul::mul),
        }
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        self * &Number::MINUS_ONE
    }
}

impl Sub for &Number {
    type Output = Number;

    fn sub(self, other: &Number) -> Number {
        self + &-other
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Form::Small(a, b), Form::Small(c, d)) => a == c && b == d,
            (Form::Big(a), Form::Big(b)) => a == b,
            (Form::Float(a), Form::Float(b)) => a == b || a.to_bits() == b.to_bits(),
            (&Form::Float(a), &Form::Small(b, 1)) | (&Form::Small(b, 1), &Form::Float(a)) => {
                whole(a) == Some(b)
            }
            _ => false,
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.stable_hash());
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Form::Small(a, b), &Form::Small(c, d)) = (&self.0, &other.0) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        match self.to_rational().zip(other.to_rational()) {
            Some((left, right)) => left.cmp(&right),
            None => self.to_f64().total_cmp(&other.to_f64()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `3`, `-1/2`, or a float with six significant digits, as C's `%g` writes it.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Small(numerator, 1) => write!(formatter, "{numerator}"),
            Form::Small(numerator, denominator) => write!(formatter, "{numerator}/{denominator}"),
            Form::Big(value) => write!(formatter, "{value}"),
            Form::Float(value) => formatter.write_str(&six_digits(*value)),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

fn six_digits(value: f64) -> String {
    let trimmed = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    let scientific = format!("{value:.5e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return scientific.to_lowercase();
    };
    match exponent.parse::<i32>().expect("Rust writes an integer exponent") {
        exponent @ -4..=5 => trimmed(&format!("{value:.*}", (5 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overflow_goes_to_big_numbers_and_back() {
        let large = &Number::integer(i64::MAX) * &Number::integer(6);
        assert_eq!(large.to_string(), "55340232221128654842");
        assert_eq!(&large * &Number::ratio(1, 6), Number::integer(i64::MAX));
        assert_eq!((-&Number::integer(i64::MIN)).to_string(), "9223372036854775808");
        assert_eq!(&Number::ratio(1, 1 << 40) + &Number::ratio(-1, 1 << 40), Number::ZERO);
    }

    #[test]
    fn floats_are_contagious_and_print_six_digits() {
        assert_eq!((&Number::float(2.0) * &Number::ratio(1, 3)).to_string(), "0.666667");
        assert_eq!(Number::float(0.00002).to_string(), "2e-05");
        assert_eq!(Number::float(-1234567.0).to_string(), "-1.23457e+06");
        assert_eq!(Number::float(100.0).to_string(), "100");
    }

    #[test]
    fn powers_are_exact_and_bounded() {
        assert_eq!(Number::ratio(-2, 3).pow(-3).unwrap(), Number::ratio(-27, 8));
        assert_eq!(Number::MINUS_ONE.pow(1 << 40).unwrap(), Number::ONE);
        assert_eq!(*Number::integer(9).pow(1 << 40).unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn products_are_bounded_too() {
        let large = Number::from(BigInt::from(1) << (MAX_BITS / 2));
        assert_eq!(*large.checked_mul(&large).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(large.checked_mul(&2.into()).unwrap(), &large + &large);
        let fraction = Number::ratio(1, 2).pow(MAX_FRACTION_BITS as i64 / 2).unwrap();
        assert_eq!(*fraction.checked_mul(&fraction).unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn products_of_long_fractions_are_in_lowest_terms() {
        let long = Number::ratio(-10, 21).pow(41).unwrap();
        let others =
            [Number::ZERO, Number::ratio(-7, 4), 9.into(), Number::ratio(-3, 5).pow(51).unwrap()];
        for other in others {
            let expected = Number::from(long.to_rational().unwrap() * other.to_rational().unwrap());
            assert_eq!((&long * &other).to_string(), expected.to_string());
            assert_eq!((&other * &long).to_string(), expected.to_string());
        }
    }
}

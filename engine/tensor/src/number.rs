//! Coefficients: exact fractions, and floats.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

use cdbls_number::{BigInt, Rational};

use crate::expr::mix;
use crate::{Digest, Error, ErrorKind, Result, bail};

/// An exact power or product may have about this many bits; a slip such as `9**9**9` must not fill
/// the memory.
const MAX_BITS: u64 = 1 << 24;
/// Reducing a product of long fractions takes quadratic time, and cannot be interrupted.
const MAX_FRACTION_BITS: u64 = 1 << 18;

/// An exact rational, or a float. Floats are contagious.
#[derive(Clone)]
pub struct Number(Form);

#[derive(Clone)]
enum Form {
    Exact(Rational),
    Float(f64),
}

impl Number {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);
    pub const MINUS_ONE: Self = Self::integer(-1);

    pub const fn integer(value: i64) -> Self {
        Self(Form::Exact(Rational::integer(value)))
    }

    /// `denominator` must not be zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Rational::new(numerator, denominator).into()
    }

    pub fn float(value: f64) -> Self {
        Self(Form::Float(value))
    }

    /// -1 if `negative`, otherwise 1.
    pub fn sign(negative: bool) -> Self {
        Rational::sign(negative).into()
    }

    pub fn factorial(count: usize) -> Self {
        (1..=count as i64).fold(Self::ONE, |product, factor| &product * &factor.into())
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
            Form::Exact(value) => value.is_negative(),
            Form::Float(value) => *value < 0.0,
        }
    }

    #[inline]
    pub fn is_float(&self) -> bool {
        matches!(self.0, Form::Float(_))
    }

    /// An exact integer of any size.
    pub fn is_integer(&self) -> bool {
        self.to_rational().is_some_and(Rational::is_integer)
    }

    /// The value, if it is an exact integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.to_rational()?.to_i64()
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Form::Exact(value) => value.to_f64(),
            Form::Float(value) => *value,
        }
    }

    /// `None` for a float.
    #[inline]
    pub fn to_rational(&self) -> Option<&Rational> {
        if let Form::Exact(value) = &self.0 { Some(value) } else { None }
    }

    /// Numerator and denominator; a float is over 1.
    pub fn as_fraction(&self) -> (Self, Self) {
        match &self.0 {
            Form::Exact(value) => (
                Rational::from(value.numerator()).into(),
                Rational::from(value.denominator()).into(),
            ),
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
            Form::Exact(value) => value.reciprocal().into(),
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
        if (exact.bits() - 1).saturating_mul(exponent) > MAX_BITS {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("The number {base}**{exponent} is too large."),
            ));
        }
        // Only 0, 1 and -1 get here with a huge exponent, and for those its parity decides.
        Ok(exact.pow(i32::try_from(exponent).unwrap_or(2 + i32::from(exponent % 2 == 1))).into())
    }

    /// As `*`, for where a number can be squared over and over.
    #[inline]
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        if let (Form::Exact(this), Form::Exact(that)) = (&self.0, &other.0)
            && this.small_parts().is_none()
            && that.small_parts().is_none()
        {
            let most =
                if this.is_integer() && that.is_integer() { MAX_BITS } else { MAX_FRACTION_BITS };
            if this.bits() + that.bits() > most {
                return Err(Error::new(ErrorKind::Limit, "A product of numbers is too large."));
            }
        }
        Ok(self * other)
    }

    /// For tables. The same for equal numbers, and in every process.
    #[inline]
    pub(crate) fn stable_hash(&self) -> u64 {
        match &self.0 {
            Form::Exact(value) => match value.small_parts() {
                Some((numerator, 1)) => numerator as u64,
                Some((numerator, denominator)) => mix(numerator as u64, denominator.into()),
                None => Digest::of(value).shortened(),
            },
            Form::Float(value) => whole(*value).map_or(value.to_bits(), |whole| whole as u64),
        }
    }

    #[inline]
    fn is(&self, wanted: i64) -> bool {
        match &self.0 {
            Form::Exact(value) => value.to_i64() == Some(wanted),
            Form::Float(value) => *value == wanted as f64,
        }
    }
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
        Rational::from(value).into()
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        Self(Form::Exact(value))
    }
}

impl Add for &Number {
    type Output = Number;

    #[inline]
    fn add(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Exact(this), Form::Exact(that)) => (this + that).into(),
            _ => Number::float(self.to_f64() + other.to_f64()),
        }
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Exact(this), Form::Exact(that)) => (this * that).into(),
            _ => Number::float(self.to_f64() * other.to_f64()),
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
            (Form::Exact(a), Form::Exact(b)) => a == b,
            (Form::Float(a), Form::Float(b)) => a == b || a.to_bits() == b.to_bits(),
            (Form::Float(a), Form::Exact(b)) | (Form::Exact(b), Form::Float(a)) => {
                whole(*a).is_some_and(|a| b.to_i64() == Some(a))
            }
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
        match self.to_rational().zip(other.to_rational()) {
            Some((left, right)) => left.cmp(right),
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
            Form::Exact(value) => write!(formatter, "{value}"),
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
        let large = Number::from(BigInt::from(1) << (MAX_BITS as usize / 2));
        assert_eq!(*large.checked_mul(&large).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(large.checked_mul(&2.into()).unwrap(), &large + &large);
        let fraction = Number::ratio(1, 2).pow(MAX_FRACTION_BITS as i64 / 2).unwrap();
        assert_eq!(*fraction.checked_mul(&fraction).unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn a_number_is_two_words() {
        assert_eq!(size_of::<Number>(), 16);
    }
}

//! Floats, which the exact algebra takes as the fractions that they stand for.

use cdbls_number::Rational;
use cdbls_tensor::{Number, Result, bail};

/// A float that prints with more digits was not typed, but rounded.
const MOST_TYPED_DIGITS: usize = 13;
/// The bound on numerator times denominator, for a fraction to be recognised in a rounded float.
const SIMPLEST: f64 = 1e11;

/// What the floats of one step have been like.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Floats {
    #[default]
    None,
    /// Each is a short decimal or a simple fraction, such as 0.3 or 3.3333333333333335.
    Exact,
    /// One is the rounded value of something else, so results cannot be exact either.
    Rounded,
}

/// Which fractions in a result become floats, if the input had any.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rounding {
    None,
    /// Those that read back as they were. A metric times its inverse must be the identity.
    Lossless,
    All,
}

impl Floats {
    pub fn read(&mut self, number: &Number) -> Result<Rational> {
        if let Some(exact) = number.to_rational() {
            return Ok(exact.clone());
        }
        let float = number.to_f64();
        let meant = meant_fraction(float);
        *self = (*self).max(if meant.is_some() { Floats::Exact } else { Floats::Rounded });
        match meant.or_else(|| as_printed(float)) {
            Some(fraction) => Ok(fraction),
            None => bail!("Cannot calculate with the number {number}."),
        }
    }
}

impl Rounding {
    pub fn write(self, number: &Rational) -> Number {
        if self == Rounding::None || number.is_integer() {
            return number.clone().into();
        }
        let float = number.to_f64();
        let reads_back =
            || meant_fraction(float).or_else(|| as_printed(float)).as_ref() == Some(number);
        if self == Rounding::All || reads_back() {
            Number::float(float)
        } else {
            number.clone().into()
        }
    }
}

fn as_printed(float: f64) -> Option<Rational> {
    let text = float.to_string();
    let (whole, digits) = text.split_once('.').unwrap_or((&text, ""));
    Rational::parse(&format!("{whole}{digits}/1{}", "0".repeat(digits.len())))
}

/// A short decimal, or else the first simple convergent of the continued fraction that is within
/// rounding error.
fn meant_fraction(float: f64) -> Option<Rational> {
    let digits = format!("{:e}", float.abs()).split('e').next()?.replace('.', "").len();
    if digits <= MOST_TYPED_DIGITS {
        return as_printed(float);
    }
    let size = float.abs();
    let mut rest = size;
    let mut earlier = [0.0, 1.0];
    let mut latest = [1.0, 0.0];
    loop {
        let [top, bottom] = [0, 1].map(|at| rest.floor() * latest[at] + earlier[at]);
        if !(top.max(1.0) * bottom).is_finite() || top.max(1.0) * bottom > SIMPLEST {
            return None;
        }
        if (top / bottom - size).abs() <= 4.0 * f64::EPSILON * size {
            return Some(Rational::new(top.copysign(float) as i64, bottom as i64));
        }
        earlier = latest;
        latest = [top, bottom];
        rest = rest.fract().recip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_stands_for_the_fraction_that_was_meant() {
        assert_eq!(meant_fraction(-0.3), Some(Rational::new(-3, 10)));
        assert_eq!(meant_fraction(-1.0 / 0.3), Some(Rational::new(-10, 3)));
        assert_eq!(meant_fraction(0.1 + 0.2), Some(Rational::new(3, 10)));
        assert_eq!(meant_fraction(0.5_f64.sin()), None);
    }

    #[test]
    fn a_fraction_that_would_not_read_back_stays_exact() {
        assert!(Rounding::Lossless.write(&Rational::new(10, 3)).is_float());
        assert!(!Rounding::Lossless.write(&Rational::new(1_000_000_000, 123_456_789)).is_float());
    }
}

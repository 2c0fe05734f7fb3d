//! Fractions in lowest terms.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg};

use super::Integer;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Integer,
    /// Always positive.
    denominator: Integer,
}

impl Rational {
    pub const ZERO: Rational = Rational { numerator: Integer::ZERO, denominator: Integer::ONE };
    pub const ONE: Rational = Rational { numerator: Integer::ONE, denominator: Integer::ONE };

    /// The denominator must not be zero.
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Rational {
        let (numerator, denominator) = (numerator.into(), denominator.into());
        if denominator.is_one() {
            return Rational { numerator, denominator };
        }
        let common = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -&common } else { common };
        Rational { numerator: &numerator / &common, denominator: &denominator / &common }
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.numerator.is_one() && self.is_integer()
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    pub fn to_i32(&self) -> Option<i32> {
        self.numerator.to_i64().filter(|_| self.is_integer())?.try_into().ok()
    }

    pub(crate) fn abs(&self) -> Rational {
        Rational { numerator: self.numerator.abs(), denominator: self.denominator.clone() }
    }

    /// The base of a negative power must not be zero.
    pub(crate) fn pow(&self, exponent: i32) -> Rational {
        let [top, bottom] =
            [&self.numerator, &self.denominator].map(|n| n.pow(exponent.unsigned_abs()));
        if exponent < 0 { Rational::new(bottom, top) } else { Rational::new(top, bottom) }
    }

    pub(crate) fn exact_sqrt(&self) -> Option<Rational> {
        Some(Rational {
            numerator: self.numerator.exact_sqrt()?,
            denominator: self.denominator.exact_sqrt()?,
        })
    }

    /// The largest number of which both are whole multiples.
    pub(crate) fn gcd(&self, other: &Rational) -> Rational {
        Rational::new(
            self.numerator.gcd(&other.numerator),
            self.denominator.lcm(&other.denominator),
        )
    }

    /// The prime powers of the absolute value, which must not be zero.
    pub(crate) fn prime_powers(&self) -> Vec<(Integer, i64)> {
        let mut powers = self.numerator.abs().prime_powers();
        powers.extend(
            self.denominator.prime_powers().into_iter().map(|(prime, count)| (prime, -count)),
        );
        powers
    }
}

impl<T: Into<Integer>> From<T> for Rational {
    fn from(value: T) -> Rational {
        Rational { numerator: value.into(), denominator: Integer::ONE }
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: &Rational) -> Rational {
        let numerator =
            &(&self.numerator * &other.denominator) + &(&other.numerator * &self.denominator);
        Rational::new(numerator, &self.denominator * &other.denominator)
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: &Rational) -> Rational {
        Rational::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }
}

impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: &Rational) -> Rational {
        Rational::new(&self.numerator * &other.denominator, &self.denominator * &other.numerator)
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

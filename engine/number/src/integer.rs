//! Integers of any size.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use dashu_int::ops::{BitTest, Gcd, SquareRoot, UnsignedAbs};

use crate::BigInt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integer(Width);

/// `Big` never holds a value that fits `Small`, so derived equality is equality of values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Width {
    Small(i64),
    Big(Box<BigInt>),
}

impl Integer {
    pub const ZERO: Integer = Integer(Width::Small(0));
    pub const ONE: Integer = Integer(Width::Small(1));

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Width::Small(value) => Some(value),
            Width::Big(_) => None,
        }
    }

    pub fn to_big(&self) -> BigInt {
        match &self.0 {
            Width::Small(value) => BigInt::from(*value),
            Width::Big(value) => (**value).clone(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Width::Small(0))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Width::Small(1))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Width::Small(value) => *value < 0,
            Width::Big(value) => **value < BigInt::ZERO,
        }
    }

    pub fn abs(&self) -> Integer {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn bits(&self) -> u64 {
        match &self.0 {
            Width::Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Width::Big(value) => value.as_ref().unsigned_abs().bit_len() as u64,
        }
    }

    pub fn pow(&self, exponent: u32) -> Integer {
        let small = self.to_i64().and_then(|value| value.checked_pow(exponent));
        small.map_or_else(|| self.to_big().pow(exponent as usize).into(), Integer::from)
    }

    pub fn gcd(&self, other: &Integer) -> Integer {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) if a != i64::MIN && b != i64::MIN => num_integer::gcd(a, b).into(),
            _ => BigInt::from(self.to_big().gcd(other.to_big())).into(),
        }
    }

    pub fn lcm(&self, other: &Integer) -> Integer {
        &(self / &self.gcd(other)) * other
    }

    /// The remainder in `0..modulus`.
    pub fn modulo(&self, modulus: &Integer) -> Integer {
        let remainder = self % modulus;
        if remainder.is_negative() { &remainder + modulus } else { remainder }
    }

    pub fn exact_sqrt(&self) -> Option<Integer> {
        let root =
            (!self.is_negative()).then(|| Integer::from(BigInt::from(self.to_big().sqrt())))?;
        (&root * &root == *self).then_some(root)
    }

    /// The prime powers of a positive number. A part without small divisors counts as one prime,
    /// and so does a number too long to try them on.
    pub fn prime_powers(&self) -> Vec<(Integer, i64)> {
        const LARGEST_DIVISOR: i64 = 10_000;
        const MOST_BITS: u64 = 10_000;
        if self.bits() > MOST_BITS {
            return vec![(self.clone(), 1)];
        }
        let mut powers = Vec::new();
        let mut rest = self.clone();
        for divisor in (2..LARGEST_DIVISOR).map(Integer::from) {
            if rest.is_one() {
                return powers;
            }
            let mut count = 0;
            while (&rest % &divisor).is_zero() {
                rest = &rest / &divisor;
                count += 1;
            }
            if count > 0 {
                powers.push((divisor, count));
            }
        }
        powers.push(rest.exact_sqrt().map_or((rest, 1), |root| (root, 2)));
        powers
    }
}

impl From<i64> for Integer {
    fn from(value: i64) -> Integer {
        Integer(Width::Small(value))
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Integer {
        Integer(
            i64::try_from(&value).ok().map_or_else(|| Width::Big(Box::new(value)), Width::Small),
        )
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident) => {
        impl $trait for &Integer {
            type Output = Integer;

            #[inline]
            fn $method(self, other: &Integer) -> Integer {
                if let (Width::Small(a), Width::Small(b)) = (&self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    return result.into();
                }
                let result: BigInt = match (&self.0, &other.0) {
                    (Width::Big(a), Width::Big(b)) => a.as_ref().$method(b.as_ref()),
                    (Width::Big(a), Width::Small(b)) => a.as_ref().$method(BigInt::from(*b)),
                    (Width::Small(a), Width::Big(b)) => BigInt::from(*a).$method(b.as_ref()),
                    (Width::Small(a), Width::Small(b)) => {
                        BigInt::from(*a).$method(BigInt::from(*b))
                    }
                };
                result.into()
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);
operator!(Div, div, checked_div);
operator!(Rem, rem, checked_rem);

impl Neg for &Integer {
    type Output = Integer;

    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Integer) -> Ordering {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Integer) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

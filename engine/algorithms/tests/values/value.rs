//! Exact values: matrices over a Grassmann algebra over the integers modulo a prime.

use std::ops::{Add, Mul};

/// One more than a multiple of 4, so that -1 has a square root.
pub const PRIME: u64 = 1_000_000_009;
pub const MINUS_ONE: u64 = PRIME - 1;
pub const MATRIX_SIZE: u8 = 4;

/// Generators below this one commute: they are the infinitesimal steps of derivatives. All square to zero.
pub const FIRST_ODD: u32 = 16;

/// A number has neither row nor column, a spinor only a row, and a barred spinor only a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Basis {
    pub row: Option<u8>,
    pub column: Option<u8>,
    pub generators: u32,
}

/// Sorted, with no zero coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value(Vec<(Basis, u64)>);

pub fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let squared = result * result % PRIME;
        if exponent >> bit & 1 == 1 { squared * base % PRIME } else { squared }
    })
}

pub fn reciprocal(number: u64) -> u64 {
    power(number, PRIME - 2)
}

impl Value {
    pub fn number(number: u64) -> Self {
        Self::from_iter([(Basis::default(), number)])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn scaled(mut self, factor: u64) -> Self {
        self.0.iter_mut().for_each(|(_, coefficient)| *coefficient = *coefficient * factor % PRIME);
        self.0.retain(|(_, coefficient)| *coefficient != 0);
        self
    }

    /// Moves each part to another basis element, or drops it.
    pub fn select(&self, new: impl Fn(Basis) -> Option<Basis>) -> Self {
        self.0.iter().filter_map(|&(basis, coefficient)| Some((new(basis)?, coefficient))).collect()
    }

    /// With numbers as multiples of the unit matrix.
    pub fn as_matrix(&self) -> Self {
        let diagonal = |at| (Basis { row: Some(at), column: Some(at), generators: 0 }, 1);
        self * &(0..MATRIX_SIZE).map(diagonal).collect()
    }

    /// Of a number: all but its body is nilpotent, so the geometric series ends.
    pub fn inverse(&self) -> Self {
        let scale = reciprocal(self.0[0].1);
        let ratio = Self(self.0[1..].to_vec()).scaled(PRIME - scale);
        let series = std::iter::successors(Some(Self::number(scale)), |term| Some(term * &ratio));
        series.take_while(|term| !term.is_zero()).fold(Self::default(), Add::add)
    }
}

impl Basis {
    /// The product, and whether sorting its generators changes the sign.
    fn times(self, other: Self) -> Option<(Self, bool)> {
        let (row, column) = match (self.row, self.column, other.row, other.column) {
            _ if self.generators & other.generators != 0 => return None,
            (None, None, row, column) | (row, column, None, None) => (row, column),
            (row, left, right, column) if left == right => (row, column),
            _ => return None,
        };
        let (mut higher, odd, mut crossings) =
            (self.generators >> FIRST_ODD >> 1, other.generators >> FIRST_ODD, 0);
        while higher != 0 {
            crossings += (higher & odd).count_ones();
            higher >>= 1;
        }
        Some((
            Self { row, column, generators: self.generators | other.generators },
            crossings % 2 == 1,
        ))
    }
}

impl FromIterator<(Basis, u64)> for Value {
    fn from_iter<I: IntoIterator<Item = (Basis, u64)>>(parts: I) -> Self {
        let mut parts = Vec::from_iter(parts);
        parts.sort_unstable_by_key(|(basis, _)| *basis);
        parts.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = (kept.1 + next.1) % PRIME;
            }
            is_same
        });
        parts.retain(|(_, coefficient)| *coefficient != 0);
        Self(parts)
    }
}

impl Add for Value {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.0.into_iter().chain(other.0).collect()
    }
}

impl Mul for &Value {
    type Output = Value;

    fn mul(self, other: Self) -> Value {
        let mut parts = Vec::new();
        for &(left, this) in &self.0 {
            for &(right, that) in &other.0 {
                if let Some((basis, is_negative)) = left.times(right) {
                    parts.push((
                        basis,
                        if is_negative { PRIME - this } else { this } * that % PRIME,
                    ));
                }
            }
        }
        Value::from_iter(parts)
    }
}

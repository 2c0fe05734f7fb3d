//! Images of polynomials in one variable modulo a prime, which rule out a common factor cheaply.

use super::{Poly, Var};

const PRIME: u64 = (1 << 31) - 1;

/// Coefficients from the constant term up, with no leading zero.
#[derive(Clone, Debug)]
pub struct Image(Vec<u64>);

impl Image {
    /// Every variable but `kept` takes a fixed pseudo-random value.
    pub fn new(poly: &Poly, kept: Var) -> Image {
        let mut coefficients = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let small = coefficient
                .to_i64()
                .or_else(|| coefficient.modulo(&(PRIME as i64).into()).to_i64());
            let mut value = small.unwrap_or(0).rem_euclid(PRIME as i64) as u64;
            let mut degree = 0;
            for (var, exponent) in monomial.iter() {
                if var == kept {
                    degree = exponent as usize;
                } else {
                    value = value * power(point(var), exponent.into()) % PRIME;
                }
            }
            coefficients.resize(coefficients.len().max(degree + 1), 0);
            coefficients[degree] = (coefficients[degree] + value) % PRIME;
        }
        let mut image = Image(coefficients);
        image.trim();
        image
    }

    /// False proves that the polynomial behind `self` does not divide the other.
    pub fn divides(&self, other: &Image) -> bool {
        other.clone().remainder(self).0.is_empty()
    }

    pub fn shares_factor(mut self, mut other: Image) -> bool {
        while !other.0.is_empty() {
            let remainder = self.remainder(&other);
            self = std::mem::replace(&mut other, remainder);
        }
        self.0.len() != 1
    }

    /// The remainder up to a constant factor, which spares a modular inverse.
    fn remainder(mut self, divisor: &Image) -> Image {
        let Some((&leading, rest)) = divisor.0.split_last() else { return self };
        while self.0.len() > rest.len() {
            let top = self.0.pop().unwrap_or(0);
            if leading != 1 {
                self.0.iter_mut().for_each(|own| *own = *own * leading % PRIME);
            }
            for (own, other) in self.0.iter_mut().rev().zip(rest.iter().rev()) {
                *own = (*own + (PRIME - top) * other) % PRIME;
            }
            self.trim();
        }
        self
    }

    fn trim(&mut self) {
        while self.0.pop_if(|top| *top == 0).is_some() {}
    }
}

fn point(var: Var) -> u64 {
    let mixed = (u64::from(var) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) % PRIME
}

fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result = 1;
    while exponent > 1 {
        if exponent & 1 == 1 {
            result = result * base % PRIME;
        }
        base = base * base % PRIME;
        exponent >>= 1;
    }
    result * base % PRIME
}

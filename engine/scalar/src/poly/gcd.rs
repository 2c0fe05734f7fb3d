//! Greatest common divisors.
//!
//! Modular images settle the usual case of no common factor, and tell which variables a factor can
//! hold. The rest is the heuristic of Char, Geddes and Gonnet. When that gives up the answer is 1,
//! which can cost compactness but never correctness.

use super::{Image, Monomial, Poly, Var};
use crate::Integer;

const ATTEMPTS: usize = 6;
const MOST_BITS: u64 = 100_000;

impl Poly {
    /// The greatest common divisor of two non-zero polynomials, leaving out numbers and monomials.
    pub fn gcd(&self, other: &Poly) -> Poly {
        if self.len() == 1 || other.len() == 1 {
            return Poly::one();
        }
        let (_, a) = self.clone().primitive();
        let (_, b) = other.clone().primitive();
        if a == b {
            return a;
        }
        let a_degrees = a.degrees();
        let b_degrees = b.degrees();
        let shared = a_degrees
            .gcd(&b_degrees)
            .filter(|var| Image::new(&a, var).shares_factor(Image::new(&b, var)));
        if shared.is_one() {
            return Poly::one();
        }
        let is_absent = |var| shared.exponent(var) == 0;
        if a_degrees.vars().chain(b_degrees.vars()).any(is_absent) {
            return Poly::gcd_of_all(
                [a, b].iter().flat_map(|poly| poly.coefficients(is_absent).into_values()),
            );
        }
        let (small, large) = if a_degrees.divides(&b_degrees) { (a, b) } else { (b, a) };
        if large.div(&small).is_some() {
            return small;
        }
        heuristic(&small, &large).map_or_else(Poly::one, |common| common.primitive().1)
    }

    /// There must be two polynomials or more.
    pub(super) fn gcd_of_all(polys: impl Iterator<Item = Poly>) -> Poly {
        let mut polys: Vec<Poly> = polys.collect();
        polys.sort_by_key(Poly::len);
        polys.into_iter().reduce(|common, poly| common.gcd(&poly)).unwrap_or_else(Poly::one)
    }
}

/// Replaces one variable by a large number, recurses, and reads the answer's digits as
/// coefficients.
fn heuristic(a: &Poly, b: &Poly) -> Option<Poly> {
    let ((a_monomial, a_number), a) = a.clone().primitive();
    let ((b_monomial, b_number), b) = b.clone().primitive();
    let monomial = a_monomial.gcd(&b_monomial);
    let number = a_number.gcd(&b_number);
    if a.is_constant() || b.is_constant() {
        return Some(Poly::term(monomial, number));
    }
    let (var, degree) = Monomial::lcm([&a.degrees(), &b.degrees()]).iter().next()?;
    let height = |poly: &Poly| poly.terms().iter().map(|(_, coefficient)| coefficient.abs()).max();
    let mut base = &(&height(&a).min(height(&b))? * &2.into()) + &29.into();
    for _ in 0..ATTEMPTS {
        if base.bits() * u64::from(degree) > MOST_BITS {
            return None;
        }
        let a_image = substitute(&a, var, &base);
        let b_image = substitute(&b, var, &base);
        if !a_image.is_zero() && !b_image.is_zero() {
            let candidate = digits(&heuristic(&a_image, &b_image)?, var, &base).primitive().1;
            if a.div(&candidate).is_some() && b.div(&candidate).is_some() {
                return Some(candidate.scale(&monomial, &number));
            }
        }
        base = &(&base * &73_794.into()) / &27_011.into();
    }
    None
}

fn substitute(poly: &Poly, var: Var, value: &Integer) -> Poly {
    let terms = poly.terms().iter();
    terms
        .map(|(powers, number)| {
            (powers.filter(|own| own != var), number * &value.pow(powers.exponent(var)))
        })
        .collect()
}

/// Undoes `substitute`, with digits between `-base/2` and `base/2`.
fn digits(poly: &Poly, var: Var, base: &Integer) -> Poly {
    let half = base / &2.into();
    let mut terms = Vec::new();
    for (monomial, coefficient) in poly.terms() {
        let mut rest = coefficient.clone();
        let mut exponent = 0;
        while !rest.is_zero() {
            let digit = &(&rest + &half).modulo(base) - &half;
            rest = &(&rest - &digit) / base;
            terms.push((monomial.mul(&Monomial::power(var, exponent)), digit));
            exponent += 1;
        }
    }
    terms.into_iter().collect()
}

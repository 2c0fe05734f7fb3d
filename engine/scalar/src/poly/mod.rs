//! Sparse polynomials in many variables, over the integers.

mod divide;
mod factor;
mod gcd;
mod image;
mod monomial;
mod packed;
mod product;
mod tower;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub use image::Image;
pub use monomial::{Monomial, Var};
pub use product::{MOST_TERMS, Product, sum_of_products};
pub use tower::Tower;

use crate::Integer;

pub type Term = (Monomial, Integer);

/// Non-zero terms, in descending order of their monomials.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Poly(Vec<Term>);

/// A polynomial that is being added up.
#[derive(Default)]
pub struct Accumulator(FxHashMap<Monomial, Integer>);

impl Accumulator {
    pub fn add(&mut self, monomial: Monomial, coefficient: Integer) {
        self.0
            .entry(monomial)
            .and_modify(|total| *total = &*total + &coefficient)
            .or_insert(coefficient);
    }

    pub fn add_multiple(&mut self, poly: &Poly, monomial: &Monomial, coefficient: &Integer) {
        for (own_monomial, own_coefficient) in poly.terms() {
            self.add(own_monomial.mul(monomial), own_coefficient * coefficient);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn finish(self) -> Poly {
        let mut terms: Vec<Term> =
            self.0.into_iter().filter(|(_, total)| !total.is_zero()).collect();
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        Poly(terms)
    }
}

impl FromIterator<Term> for Poly {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Poly {
        let mut sum = Accumulator::default();
        terms.into_iter().for_each(|(monomial, coefficient)| sum.add(monomial, coefficient));
        sum.finish()
    }
}

impl Poly {
    pub fn term(monomial: Monomial, coefficient: Integer) -> Poly {
        Poly(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    pub fn constant(value: Integer) -> Poly {
        Poly::term(Monomial::default(), value)
    }

    pub fn one() -> Poly {
        Poly::constant(Integer::ONE)
    }

    pub fn var(var: Var) -> Poly {
        Poly::term(Monomial::power(var, 1), Integer::ONE)
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|(leading, _)| leading.is_one())
    }

    /// The highest power of each variable.
    pub fn degrees(&self) -> Monomial {
        Monomial::lcm(self.0.iter().map(|(monomial, _)| monomial))
    }

    /// The highest total degree of a term.
    pub fn degree(&self) -> u32 {
        let of_term = |(monomial, _): &Term| monomial.iter().map(|(_, exponent)| exponent).sum();
        self.0.iter().map(of_term).max().unwrap_or(0)
    }

    pub fn retain(&mut self, keep: impl Fn(&Monomial) -> bool) {
        self.0.retain(|(monomial, _)| keep(monomial));
    }

    /// About the number of operations in the written polynomial.
    pub fn size(&self) -> usize {
        let of_term = |(monomial, coefficient): &Term| {
            let powers: usize =
                monomial.iter().map(|(_, exponent)| 1 + usize::from(exponent > 1)).sum();
            (powers + usize::from(!coefficient.abs().is_one())).max(1)
        };
        self.0.iter().map(of_term).sum()
    }

    /// A lower bound on the number of terms in a power. Terms that have a variable to themselves
    /// multiply out as separate symbols do, and the others together count as one more.
    pub fn fewest_terms_in_power(&self, exponent: u32) -> f64 {
        let mut uses: FxHashMap<Var, usize> = FxHashMap::default();
        for var in self.0.iter().flat_map(|(monomial, _)| monomial.vars()) {
            *uses.entry(var).or_default() += 1;
        }
        let apart = self
            .0
            .iter()
            .filter(|(monomial, _)| monomial.vars().any(|var| uses[&var] == 1))
            .count();
        let symbols = self.len().min(apart + 1);
        (1..symbols).map(|count| 1.0 + f64::from(exponent) / count as f64).product()
    }

    pub fn add(&self, other: &Poly) -> Poly {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn scale(&self, monomial: &Monomial, coefficient: &Integer) -> Poly {
        Poly(self.0.iter().map(|(own, number)| (own.mul(monomial), number * coefficient)).collect())
    }

    pub fn times(&self, number: i64) -> Poly {
        self.scale(&Monomial::default(), &number.into())
    }

    pub fn mul(&self, other: &Poly) -> Poly {
        let mut product = Accumulator::default();
        self.0
            .iter()
            .for_each(|(monomial, coefficient)| product.add_multiple(other, monomial, coefficient));
        product.finish()
    }

    pub fn derivative(&self, var: Var) -> Poly {
        let unit = Monomial::power(var, 1);
        let of_term = |(monomial, coefficient): &Term| {
            Some((monomial.div(&unit)?, coefficient * &i64::from(monomial.exponent(var)).into()))
        };
        Poly(self.0.iter().filter_map(of_term).collect())
    }

    /// The polynomial with `var` replaced by its negative.
    pub fn conjugate(&self, var: Var) -> Poly {
        let of_term = |(monomial, coefficient): &Term| {
            (
                monomial.clone(),
                if monomial.exponent(var) % 2 == 1 { -coefficient } else { coefficient.clone() },
            )
        };
        Poly(self.0.iter().map(of_term).collect())
    }

    /// The coefficient of each monomial in the chosen variables, lowest monomial first.
    pub fn coefficients(&self, chosen: impl Fn(Var) -> bool) -> BTreeMap<Monomial, Poly> {
        let mut groups: BTreeMap<Monomial, Poly> = BTreeMap::new();
        for (monomial, coefficient) in &self.0 {
            let term = (monomial.filter(|var| !chosen(var)), coefficient.clone());
            groups.entry(monomial.filter(&chosen)).or_default().0.push(term);
        }
        groups
    }

    /// Splits a non-zero polynomial into its largest monomial factor, and a rest that leads with a
    /// plus.
    pub fn primitive(mut self) -> (Term, Poly) {
        let (mut monomial, mut number) = self.0[0].clone();
        for (own_monomial, own_number) in self.0.iter().rev() {
            if monomial.is_one() && number.is_one() {
                break;
            }
            monomial = monomial.gcd(own_monomial);
            number = number.gcd(own_number);
        }
        let content = (monomial, if self.0[0].1.is_negative() { -&number } else { number });
        if !content.0.is_one() || !content.1.is_one() {
            self.0 = self.0.iter().filter_map(|term| divide_term(term, &content)).collect();
        }
        (content, self)
    }
}

fn divide_term(term: &Term, divisor: &Term) -> Option<Term> {
    let monomial = term.0.div(&divisor.0)?;
    (&term.1 % &divisor.1).is_zero().then(|| (monomial, &term.1 / &divisor.1))
}

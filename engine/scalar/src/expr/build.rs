//! Constructors that flatten, collect and sort, but never expand or cancel.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Expr, Function, order};
use crate::Rational;

impl Expr {
    pub(crate) fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
        let mut collected: IndexMap<Vec<Expr>, Rational, FxBuildHasher> = IndexMap::default();
        for operand in terms {
            for (coefficient, factors) in operand.terms().iter().map(Expr::factors) {
                let total = collected.entry(factors.to_vec()).or_insert(Rational::ZERO);
                *total = &*total + coefficient;
            }
        }
        collected.retain(|_, total| !total.is_zero());
        let mut terms: Vec<Expr> =
            collected.into_iter().map(|(factors, total)| Expr::term(total, factors)).collect();
        match terms.len() {
            0 => Expr::integer(0),
            1 => terms.remove(0),
            _ => Expr::Sum(order::sorted_terms(terms).into()),
        }
    }

    pub(crate) fn product(operands: impl IntoIterator<Item = Expr>) -> Expr {
        let mut coefficient = Rational::ONE;
        // A list, as there are few bases, and hashing a long one would cost more than comparing it.
        let mut exponents: Vec<(Expr, Vec<Expr>)> = Vec::new();
        let mut exponentials = Vec::new();
        for operand in operands {
            let (number, factors) = operand.factors();
            coefficient = &coefficient * number;
            for factor in factors {
                let (base, exponent) = match factor {
                    Expr::Call(Function::Exp, argument) => {
                        exponentials.push((**argument).clone());
                        continue;
                    }
                    Expr::Power(base, exponent) => (&**base, (**exponent).clone()),
                    base => (base, Expr::integer(1)),
                };
                match exponents.iter_mut().find(|(known, _)| known == base) {
                    Some((_, earlier)) => earlier.push(exponent),
                    None => exponents.push((base.clone(), vec![exponent])),
                }
            }
        }
        let mut factors = Vec::new();
        let powers = exponents.into_iter().map(|(base, exponents)| match &exponents[..] {
            [number @ Expr::Number(_)] => Expr::power(base, number.clone()),
            _ => Expr::power(base, Expr::sum(exponents)),
        });
        for power in powers.chain([exponential(Expr::sum(exponentials))]) {
            let (number, rest) = power.factors();
            coefficient = &coefficient * number;
            rest.iter().for_each(|factor| push_factor(&mut factors, factor));
        }
        factors.sort_by(order::compare);
        match &factors[..] {
            [sum @ Expr::Sum(_)] => sum.scaled(&coefficient),
            _ => Expr::term(coefficient, factors),
        }
    }

    pub(crate) fn power(base: Expr, exponent: Expr) -> Expr {
        let whole = if let Expr::Number(number) = &exponent { number.to_i32() } else { None };
        match (base, whole) {
            (_, Some(0)) => Expr::integer(1),
            (base, Some(1)) => base,
            (Expr::Number(number), Some(whole)) if !number.is_zero() => {
                Expr::Number(number.pow(whole))
            }
            (Expr::Product(factors), Some(_)) => Expr::product(
                factors.iter().map(|factor| Expr::power(factor.clone(), exponent.clone())),
            ),
            (Expr::Power(base, inner), Some(whole)) => {
                Expr::power(Rc::unwrap_or_clone(base), inner.scaled(&i64::from(whole).into()))
            }
            (Expr::Call(Function::Exp, inner), Some(whole)) => {
                exponential(inner.scaled(&i64::from(whole).into()))
            }
            (Expr::ImaginaryUnit, Some(whole)) => {
                let sign = Rational::from(if whole.rem_euclid(4) < 2 { 1 } else { -1 });
                Expr::term(
                    sign,
                    if whole % 2 == 0 { Vec::new() } else { vec![Expr::ImaginaryUnit] },
                )
            }
            (base, _) => Expr::Power(Rc::new(base), Rc::new(exponent)),
        }
    }

    /// Multiplies each term by a number.
    pub(crate) fn scaled(&self, number: &Rational) -> Expr {
        if number.is_one() {
            return self.clone();
        }
        let scale = |own: &Expr| Expr::term(own.factors().0 * number, own.factors().1.to_vec());
        match self {
            // Only the order of two terms depends on their signs.
            Expr::Sum(terms) if terms.len() > 2 && !number.is_zero() => {
                Expr::Sum(terms.iter().map(scale).collect())
            }
            Expr::Sum(terms) => Expr::sum(terms.iter().map(scale)),
            _ => scale(self),
        }
    }

    /// Takes the common number out of a sum, with the sign that leaves fewer minus signs behind.
    pub(crate) fn primitive(&self) -> (Rational, Expr) {
        let terms = self.terms();
        let content =
            terms.iter().fold(Rational::ZERO, |common, term| common.gcd(term.factors().0));
        if content.is_zero() {
            return (content, Expr::integer(1));
        }
        let negatives = 2 * terms.iter().filter(|term| term.is_negative()).count();
        let leading = terms.iter().find(|term| !matches!(term, Expr::Number(_)));
        let flips = negatives > terms.len()
            || (negatives == terms.len() && leading.is_some_and(Expr::is_negative));
        let content = if flips { -&content } else { content };
        let rest = self.scaled(&content.pow(-1));
        (content, rest)
    }

    /// The factors must be in order, and have no number among them.
    pub(crate) fn term(coefficient: Rational, mut factors: Vec<Expr>) -> Expr {
        if factors.is_empty() || coefficient.is_zero() {
            return Expr::Number(coefficient);
        }
        if !coefficient.is_one() {
            factors.insert(0, Expr::Number(coefficient));
        }
        if factors.len() == 1 { factors.remove(0) } else { Expr::Product(factors.into()) }
    }
}

fn exponential(argument: Expr) -> Expr {
    if argument == Expr::integer(0) {
        Expr::integer(1)
    } else {
        Expr::Call(Function::Exp, Rc::new(argument))
    }
}

/// Equal powers of positive numbers share a base: `sqrt(2) sqrt(3)` is `sqrt(6)`.
fn push_factor(factors: &mut Vec<Expr>, factor: &Expr) {
    if let Expr::Power(base, exponent) = factor
        && let Expr::Number(number) = &**base
        && !number.is_negative()
    {
        for earlier in factors.iter_mut() {
            if let Expr::Power(earlier_base, earlier_exponent) = earlier
                && let Expr::Number(earlier_number) = &**earlier_base
                && earlier_exponent == exponent
            {
                *earlier_base = Rc::new(Expr::Number(earlier_number * number));
                return;
            }
        }
    }
    factors.push(factor.clone());
}

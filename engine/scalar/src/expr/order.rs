//! The order of factors and terms. It is the one in which SymPy prints, as scripts compare results
//! with expressions that their authors copied from its output.

use std::cmp::Ordering;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Expr, Symbol};
use crate::Rational;

pub(super) fn compare(a: &Expr, b: &Expr) -> Ordering {
    let one = Expr::integer(1);
    let (a_number, a_factors) = a.factors();
    let (b_number, b_factors) = b.factors();
    let by_factors = match (a_factors, b_factors) {
        ([a], [b]) => {
            let (a_base, a_exponent) = as_power(a, &one);
            let (b_base, b_exponent) = as_power(b, &one);
            compare_bases(a_base, b_base).then_with(|| compare(a_exponent, b_exponent))
        }
        _ => class_of_product(a_factors)
            .cmp(&class_of_product(b_factors))
            .then_with(|| lists(a_factors, b_factors)),
    };
    by_factors.then_with(|| a_number.cmp(b_number))
}

/// Sorts by descending powers, the first base in the order of factors counting most.
pub(super) fn sorted_terms(mut terms: Vec<Expr>) -> Vec<Expr> {
    // `1 - x` reads better than `-x + 1`.
    if let Some(at) =
        terms.iter().position(|term| matches!(term, Expr::Number(_)) && !term.is_negative())
        && terms.len() == 2
        && terms[1 - at].is_negative()
        && terms[1 - at].factors().1.len() == 1
    {
        terms.swap(0, at);
        return terms;
    }
    let mut bases = IndexSet::<_, FxBuildHasher>::default();
    let powers: Vec<Vec<(Expr, Rational)>> =
        terms.iter().map(|term| powers(term.factors().1)).collect();
    bases.extend(powers.iter().flatten().map(|(base, _)| base));
    bases.sort_by(|a, b| compare(a, b));
    let keyed = powers.iter().map(|powers| {
        let mut key: Vec<_> =
            powers.iter().map(|(base, exponent)| (bases.get_index_of(base), exponent)).collect();
        key.sort();
        key
    });
    let mut keyed: Vec<_> = keyed.zip(terms).collect();
    keyed.sort_by(|a, b| compare_exponents(&b.0, &a.0).then_with(|| compare(&a.1, &b.1)));
    keyed.into_iter().map(|(_, term)| term).collect()
}

/// Lexicographic order of sparse lists of exponents.
fn compare_exponents<K: Ord>(a: &[(K, &Rational)], b: &[(K, &Rational)]) -> Ordering {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (a.get(common), b.get(common)) {
        (Some(a), Some(b)) if a.0 == b.0 => a.1.cmp(b.1),
        (Some(a), b) if b.is_none_or(|b| a.0 < b.0) => a.1.cmp(&Rational::ZERO),
        (_, Some(b)) => Rational::ZERO.cmp(b.1),
        _ => Ordering::Equal,
    }
}

/// Whole powers of bases, leaving out constants. `x**(3/2)` is the third power of `x**(1/2)`.
fn powers(factors: &[Expr]) -> Vec<(Expr, Rational)> {
    let of_factor = |factor: &Expr| match factor {
        Expr::Pi | Expr::ImaginaryUnit => None,
        Expr::Power(base, exponent) => match (&**base, &**exponent) {
            (Expr::Number(_) | Expr::Pi, Expr::Number(_)) => None,
            _ => {
                let whole = Rational::from(exponent.factors().0.numerator());
                Some((Expr::power((**base).clone(), exponent.scaled(&whole.pow(-1))), whole))
            }
        },
        Expr::Call(super::Function::Exp, argument) => {
            let whole = Rational::from(argument.factors().0.numerator());
            Some((
                Expr::Call(super::Function::Exp, Rc::new(argument.scaled(&whole.pow(-1)))),
                whole,
            ))
        }
        _ => Some((factor.clone(), Rational::ONE)),
    };
    factors.iter().filter_map(of_factor).collect()
}

fn as_power<'a>(factor: &'a Expr, one: &'a Expr) -> (&'a Expr, &'a Expr) {
    if let Expr::Power(base, exponent) = factor { (base, exponent) } else { (factor, one) }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Number,
    ImaginaryUnit,
    Pi,
    Symbol,
    Product,
    Sum,
    Power,
    Unknown,
    Call,
    Bessel,
    Derivative,
}

fn class(base: &Expr) -> Class {
    match base {
        Expr::Number(_) => Class::Number,
        Expr::ImaginaryUnit => Class::ImaginaryUnit,
        Expr::Pi => Class::Pi,
        Expr::Symbol(symbol) if symbol.0.labels.is_empty() => Class::Symbol,
        Expr::Product(_) => Class::Product,
        Expr::Sum(_) => Class::Sum,
        Expr::Power(..) => Class::Power,
        Expr::Symbol(_) | Expr::Unknown(..) => Class::Unknown,
        Expr::Call(..) => Class::Call,
        Expr::Bessel(..) => Class::Bessel,
        Expr::Derivative(..) => Class::Derivative,
    }
}

fn class_of_product(factors: &[Expr]) -> Class {
    match factors {
        [] => Class::Number,
        [Expr::Power(base, _)] => class(base),
        [factor] => class(factor),
        _ => Class::Product,
    }
}

fn compare_bases(a: &Expr, b: &Expr) -> Ordering {
    class(a).cmp(&class(b)).then_with(|| match (a, b) {
        (Expr::Number(a), Expr::Number(b)) => a.cmp(b),
        (Expr::Sum(a), Expr::Sum(b)) | (Expr::Product(a), Expr::Product(b)) => lists(a, b),
        (Expr::Power(..), Expr::Power(..)) => compare(a, b),
        (Expr::Call(f, a), Expr::Call(g, b)) => f.cmp(g).then_with(|| compare(a, b)),
        (Expr::Bessel(f, a), Expr::Bessel(g, b)) => f.cmp(g).then_with(|| lists(&a[..], &b[..])),
        (Expr::Derivative(a, a_by), Expr::Derivative(b, b_by)) => {
            let distinct = |by: &[Symbol]| by.chunk_by(Symbol::eq).count();
            distinct(a_by)
                .cmp(&distinct(b_by))
                .then_with(|| compare(a, b))
                .then_with(|| a_by.cmp(b_by))
        }
        _ => match (named(a), named(b)) {
            (Some((f, a)), Some((g, b))) => f.cmp(g).then_with(|| lists(a, b)),
            _ => Ordering::Equal,
        },
    })
}

fn named(base: &Expr) -> Option<(&Symbol, &[Expr])> {
    match base {
        Expr::Symbol(symbol) => Some((symbol, &[])),
        Expr::Unknown(symbol, arguments) => Some((symbol, arguments)),
        _ => None,
    }
}

fn lists(a: &[Expr], b: &[Expr]) -> Ordering {
    let first_difference =
        || a.iter().zip(b).map(|(a, b)| compare(a, b)).find(|order| order.is_ne());
    a.len().cmp(&b.len()).then_with(|| first_difference().unwrap_or(Ordering::Equal))
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        let [a, b] =
            [self, other].map(|Symbol(own)| (&own.name, own.labels.len(), &own.labels, own.id));
        a.cmp(&b)
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

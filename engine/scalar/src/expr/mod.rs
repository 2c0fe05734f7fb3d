//! The tree in which scalars enter and leave the algebra.

mod build;
mod function;
mod order;

pub use function::{Bessel, Function};

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use crate::Rational;

/// Subtrees are shared, so a copy is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Number(Rational),
    Pi,
    ImaginaryUnit,
    Symbol(Symbol),
    Sum(Rc<[Expr]>),
    Product(Rc<[Expr]>),
    Power(Rc<Expr>, Rc<Expr>),
    Call(Function, Rc<Expr>),
    /// The order and the argument.
    Bessel(Bessel, Rc<[Expr; 2]>),
    /// A function of which nothing is known, and its arguments.
    Unknown(Symbol, Rc<[Expr]>),
    /// A partial derivative by each of the symbols.
    Derivative(Rc<Expr>, Rc<[Symbol]>),
}

/// Anything that the algebra does not look into.
#[derive(Clone, Debug)]
pub struct Symbol(Rc<SymbolData>);

#[derive(Debug)]
struct SymbolData {
    id: usize,
    name: String,
    labels: Vec<String>,
    depends: Depends,
}

/// The symbols by which the derivative of a symbol is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Depends {
    /// Those with these ids.
    On(Vec<usize>),
    OnAll,
}

impl Symbol {
    /// Symbols are equal when their `id` is. `name` and `labels` (indices, say) only order the
    /// output.
    pub fn new(id: usize, name: String, labels: Vec<String>, depends: Depends) -> Symbol {
        Symbol(Rc::new(SymbolData { id, name, labels, depends }))
    }

    pub fn id(&self) -> usize {
        self.0.id
    }

    pub(crate) fn depends_on(&self, other: &Symbol) -> bool {
        !matches!(&self.0.depends, Depends::On(ids) if !ids.contains(&other.id()))
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.0.depends == Depends::On(Vec::new())
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl Expr {
    pub fn integer(value: i64) -> Expr {
        Expr::Number(value.into())
    }

    /// The numerical coefficient of a term, if it has one, and its other factors.
    pub fn factors(&self) -> (&Rational, &[Expr]) {
        const ONE: &Rational = &Rational::ONE;
        let factors = match self {
            Expr::Product(factors) => &factors[..],
            other => std::slice::from_ref(other),
        };
        match factors {
            [Expr::Number(coefficient), rest @ ..] => (coefficient, rest),
            _ => (ONE, factors),
        }
    }

    /// Whether this is a power with a negative coefficient in its exponent.
    pub fn is_reciprocal(&self) -> bool {
        matches!(self, Expr::Power(_, exponent) if exponent.is_negative())
    }

    pub(crate) fn terms(&self) -> &[Expr] {
        match self {
            Expr::Sum(terms) => terms,
            other => std::slice::from_ref(other),
        }
    }

    /// The order of the factors of a product.
    pub(crate) fn compare(&self, other: &Expr) -> std::cmp::Ordering {
        order::compare(self, other)
    }

    /// What this is a root or the first power of, unless it merges with unlike factors or counts as
    /// a constant in the order of terms.
    pub(crate) fn plain_base(&self) -> Option<&Expr> {
        let base = match self {
            Expr::Power(base, exponent) => match &**exponent {
                Expr::Number(number) if number.numerator().is_one() => base,
                _ => return None,
            },
            Expr::Sum(_) => return None,
            other => other,
        };
        match base {
            Expr::Number(_) | Expr::Pi | Expr::ImaginaryUnit | Expr::Call(Function::Exp, _) => None,
            Expr::Product(_) | Expr::Power(..) => None,
            _ => Some(base),
        }
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.factors().0.is_negative()
    }

    /// The number of operations in the written expression, by which one form is preferred to
    /// another.
    pub(crate) fn operations(&self) -> usize {
        let sign = self.terms().iter().all(Expr::is_negative);
        usize::from(sign)
            + self.terms().iter().map(|term| 1 + term.unsigned_operations()).sum::<usize>()
            - 1
    }

    fn unsigned_operations(&self) -> usize {
        let (coefficient, factors) = self.factors();
        let has_numerator = factors.iter().any(|factor| !factor.is_reciprocal());
        let numbers = usize::from(!has_numerator || !coefficient.numerator().abs().is_one())
            + usize::from(!coefficient.is_integer());
        let inside = |factor: &Expr| match factor {
            Expr::Power(base, exponent) if **exponent == Expr::integer(-1) => base.operations(),
            Expr::Power(base, exponent) => {
                1 + base.operations() + exponent.operations() - usize::from(exponent.is_negative())
            }
            Expr::Call(_, argument) | Expr::Derivative(argument, _) => 1 + argument.operations(),
            Expr::Unknown(_, arguments) => {
                1 + arguments.iter().map(Expr::operations).sum::<usize>()
            }
            Expr::Bessel(_, parts) => 1 + parts.iter().map(Expr::operations).sum::<usize>(),
            Expr::Symbol(symbol) => usize::from(!symbol.0.labels.is_empty()),
            Expr::Sum(_) | Expr::Product(_) => factor.operations(),
            Expr::Number(_) | Expr::Pi | Expr::ImaginaryUnit => 0,
        };
        numbers + factors.iter().map(|factor| 1 + inside(factor)).sum::<usize>() - 1
    }
}

//! Values: exact scalars that also remember how they came about, while that is the shorter way to say them.
//!
//! `1/(x + 1) + 1/(y + 2)` is best left as it is, though only its common denominator can show a cancellation.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::algebra::{Generator, Id, Scalar};
use crate::{Algebra, Expr, Function, Rational, Result, Symbol};

/// Sizes are estimates, so an origin is kept even if it looks longer by this much.
const SLACK: usize = 3;

/// An exact scalar of one [`Algebra`].
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) exact: Scalar,
    origin: Option<Rc<Origin>>,
}

#[derive(Debug)]
struct Origin {
    operation: Operation,
    operands: Vec<Value>,
    size: usize,
    /// Many values may share an operand.
    written: OnceCell<Expr>,
}

#[derive(Debug)]
enum Operation {
    Sum,
    Product,
    Power,
    Call(Function),
}

impl Value {
    pub fn number(number: Rational) -> Value {
        Scalar::number(number).into()
    }

    pub fn is_zero(&self) -> bool {
        self.exact.is_zero()
    }
}

impl From<Scalar> for Value {
    fn from(exact: Scalar) -> Value {
        Value { exact, origin: None }
    }
}

impl Algebra<'_> {
    pub fn read(&mut self, expr: &Expr) -> Result<Value> {
        let generator = match expr {
            Expr::Number(number) => return Ok(Value::number(number.clone())),
            Expr::ImaginaryUnit => return Ok(self.imaginary_unit()?.into()),
            Expr::Sum(terms) => {
                let terms = self.read_all(terms)?;
                let sum = self.sum(terms)?;
                if let ([(id, 1)], Some(_)) = (&sum.exact.powers[..], &sum.origin) {
                    self.given_sums.entry(*id).or_insert_with(|| sum.clone());
                }
                return Ok(sum);
            }
            Expr::Product(factors) => {
                let factors = self.read_all(factors)?;
                return Ok(factors
                    .iter()
                    .fold(Value::number(Rational::ONE), |all, next| self.product(&all, next)));
            }
            Expr::Power(base, exponent) => {
                let (base, exponent) = (self.read(base)?, self.read(exponent)?);
                let exact = self.raise(&base.exact, &exponent.exact)?;
                return Ok(self.value(exact, Operation::Power, vec![base, exponent]));
            }
            Expr::Call(function, argument) => {
                let argument = self.read(argument)?;
                let exact = self.call(*function, &argument.exact)?;
                return Ok(self.value(exact, Operation::Call(*function), vec![argument]));
            }
            Expr::Derivative(of, by) => {
                let of = self.read(of)?;
                return by.iter().try_fold(of, |value, by| self.derivative(&value, by));
            }
            Expr::Pi => Generator::Pi,
            Expr::Symbol(symbol) => Generator::Symbol(symbol.clone()),
            Expr::Unknown(head, arguments) => {
                let arguments = self.read_all(arguments)?;
                let arguments = arguments.iter().map(|argument| self.canonical(&argument.exact));
                Generator::Unknown(head.clone(), arguments.collect::<Result<_>>()?)
            }
        };
        Ok(Scalar::of(self.generator(generator)).into())
    }

    /// The shortest form that was found.
    pub fn write(&mut self, value: &Value) -> Result<Expr> {
        let Some(origin) = &value.origin else { return self.write_exact(&value.exact) };
        if let Some(known) = origin.written.get() {
            return Ok(known.clone());
        }
        let written = self.write_shorter(&value.exact, origin)?;
        Ok(origin.written.get_or_init(|| written).clone())
    }

    /// A polynomial factor in the way that an input had it, such as `(x - a)**2 + y**2`.
    pub(crate) fn write_as_given(&mut self, id: Id) -> Result<Option<Expr>> {
        // It is set aside meanwhile, as one of its own terms may hold it.
        let Some(sum) = self.given_sums.remove(&id) else { return Ok(None) };
        let written = sum.origin.as_ref().map(|origin| self.write_origin(origin)).transpose()?;
        let scale = sum.exact.coefficient.pow(-1);
        self.given_sums.insert(id, sum);
        Ok(written.map(|written| written.scaled(&scale)))
    }

    fn write_origin(&mut self, origin: &Origin) -> Result<Expr> {
        let mut operands: Vec<Expr> =
            origin.operands.iter().map(|operand| self.write(operand)).collect::<Result<_>>()?;
        Ok(match origin.operation {
            Operation::Sum => Expr::sum(operands),
            Operation::Product => Expr::product(operands),
            Operation::Power => Expr::power(operands.remove(0), operands.remove(0)),
            Operation::Call(function) => Expr::Call(function, Box::new(operands.remove(0))),
        })
    }

    fn write_shorter(&mut self, exact: &Scalar, origin: &Origin) -> Result<Expr> {
        let as_given = self.write_origin(origin)?;
        // Factorising a far longer form would take long, and is unlikely to make up the difference.
        if self.size(exact) > 100 + 10 * origin.size {
            return Ok(as_given);
        }
        let exact = self.write_exact(exact)?;
        // A minus in front is the price of having every difference the same way round.
        Ok(if as_given.operations() + usize::from(exact.is_negative()) < exact.operations() {
            as_given
        } else {
            exact
        })
    }

    pub fn sum(&mut self, mut terms: Vec<Value>) -> Result<Value> {
        terms.retain(|term| !term.is_zero());
        if terms.len() == 1 {
            return Ok(terms.remove(0));
        }
        let exact = self.add_all(terms.iter().map(|term| term.exact.clone()).collect())?;
        Ok(self.value(exact, Operation::Sum, terms))
    }

    pub fn product(&self, a: &Value, b: &Value) -> Value {
        let exact = self.mul(&a.exact, &b.exact);
        if a.origin.is_none() && b.origin.is_none() {
            return exact.into();
        }
        self.value(exact, Operation::Product, vec![a.clone(), b.clone()])
    }

    pub fn derivative(&mut self, value: &Value, by: &Symbol) -> Result<Value> {
        // Term by term, the derivative of a sum stays as short as the sum was.
        if let Some(origin) = &value.origin
            && matches!(origin.operation, Operation::Sum)
            && origin.size < self.size(&value.exact)
        {
            let terms = origin
                .operands
                .iter()
                .map(|term| self.derivative(term, by))
                .collect::<Result<_>>()?;
            return self.sum(terms);
        }
        Ok(self.differentiate(&value.exact, by)?.into())
    }

    fn read_all(&mut self, exprs: &[Expr]) -> Result<Vec<Value>> {
        exprs.iter().map(|expr| self.read(expr)).collect()
    }

    fn value(&self, exact: Scalar, operation: Operation, operands: Vec<Value>) -> Value {
        let shortest = |value: &Value| {
            self.size(&value.exact)
                .min(value.origin.as_ref().map_or(usize::MAX, |origin| origin.size))
        };
        let size = operands.iter().map(shortest).sum();
        let is_kept = !self.is_algebraic_number(&exact) && size <= self.size(&exact) + SLACK;
        Value {
            exact,
            origin: is_kept
                .then(|| Rc::new(Origin { operation, operands, size, written: OnceCell::new() })),
        }
    }
}

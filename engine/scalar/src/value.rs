//! Values: exact scalars that also remember how they came about, while that is the shorter way to
//! say them.
//!
//! `1/(x + 1) + 1/(y + 2)` is best left as it is, though only its common denominator can show a
//! cancellation.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::algebra::{Generator, Id, Scalar};
use crate::{Algebra, Bessel, Expr, Function, Rational, Result, Symbol};

/// Sizes are estimates, so an origin is kept even if it looks longer by this much.
const SLACK: usize = 3;
/// A longer sum of plain terms is no shorter than its exact form, which would be written as well.
const LONGEST_PLAIN_ORIGIN: usize = 40;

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
    Bessel(Bessel),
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
        self.read_with(expr, None)
    }

    /// Reads with a scalar in the place of a symbol.
    pub(crate) fn read_with(
        &mut self,
        expr: &Expr,
        binding: Option<(&Symbol, &Scalar)>,
    ) -> Result<Value> {
        let mut read = |expr: &Expr| self.read_with(expr, binding);
        match expr {
            Expr::Number(number) => Ok(Value::number(number.clone())),
            Expr::Pi => Ok(Scalar::of(self.generator(Generator::Pi)).into()),
            Expr::ImaginaryUnit => Ok(self.imaginary_unit()?.into()),
            Expr::Symbol(symbol) => Ok(match binding {
                Some((bound, scalar)) if bound == symbol => scalar.clone().into(),
                _ => self.symbol(symbol),
            }),
            Expr::Sum(terms) => {
                let terms = terms.iter().map(read).collect::<Result<_>>()?;
                self.given_sum(terms)
            }
            Expr::Product(factors) => {
                let factors = factors.iter().map(read).collect::<Result<Vec<_>>>()?;
                Ok(factors
                    .iter()
                    .fold(Value::number(Rational::ONE), |all, next| self.product(&all, next)))
            }
            Expr::Power(base, exponent) => {
                let base = read(base)?;
                let exponent = read(exponent)?;
                self.power(base, exponent)
            }
            Expr::Call(function, argument) => {
                let argument = read(argument)?;
                self.function(*function, argument)
            }
            Expr::Bessel(kind, parts) => {
                let order = read(&parts[0])?;
                let argument = read(&parts[1])?;
                self.bessel(*kind, order, argument)
            }
            Expr::Unknown(head, arguments) => {
                let arguments = arguments.iter().map(read).collect::<Result<Vec<_>>>()?;
                self.unknown(head, &arguments)
            }
            Expr::Derivative(of, by) => {
                let of = read(of)?;
                by.iter().try_fold(of, |value, by| self.derivative(&value, by))
            }
        }
    }

    pub fn symbol(&mut self, symbol: &Symbol) -> Value {
        Scalar::of(self.generator(Generator::Symbol(symbol.clone()))).into()
    }

    /// A sum in the input. Results may write it as it was given, wherever it turns up as a factor.
    pub fn given_sum(&mut self, terms: Vec<Value>) -> Result<Value> {
        let sum = self.sum(terms)?;
        if let [(id, 1)] = sum.exact.powers[..]
            && sum.origin.is_some()
        {
            self.given_sums.entry(id).or_insert_with(|| sum.clone());
        }
        Ok(sum)
    }

    pub fn power(&mut self, base: Value, exponent: Value) -> Result<Value> {
        let exact = self.raise(&base.exact, &exponent.exact)?;
        let is_whole = exponent.exact.as_number().is_some_and(Rational::is_integer);
        // `x**2` has no other form, but `sin(x)**2` becomes `1 - cos(x)**2`.
        if is_whole && self.is_plain(&base) && base.exact.powers.len() == 1 {
            return Ok(exact.into());
        }
        Ok(self.value(exact, Operation::Power, vec![base, exponent]))
    }

    pub fn function(&mut self, function: Function, argument: Value) -> Result<Value> {
        let exact = self.call(function, &argument.exact)?;
        Ok(self.value(exact, Operation::Call(function), vec![argument]))
    }

    pub fn bessel(&mut self, kind: Bessel, order: Value, argument: Value) -> Result<Value> {
        let at = |algebra: &mut Self, point: &Scalar| {
            algebra.cylinder_function(kind, &order.exact, point)
        };
        let exact = match self.holds_small(&argument.exact) {
            true => self.taylor_series(&argument.exact, at)?,
            false => at(self, &argument.exact)?,
        };
        Ok(self.value(exact, Operation::Bessel(kind), vec![order, argument]))
    }

    /// A function of which nothing is known.
    pub fn unknown(&mut self, head: &Symbol, arguments: &[Value]) -> Result<Value> {
        let arguments = arguments.iter().map(|argument| self.canonical(&argument.exact));
        let generator = Generator::Unknown(head.clone(), arguments.collect::<Result<_>>()?);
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
            Operation::Call(function) => Expr::Call(function, Rc::new(operands.remove(0))),
            Operation::Bessel(kind) => {
                Expr::Bessel(kind, Rc::new([operands.remove(0), operands.remove(0)]))
            }
        })
    }

    fn write_shorter(&mut self, exact: &Scalar, origin: &Origin) -> Result<Expr> {
        let as_given = self.write_origin(origin)?;
        // Factorising a far longer form would take long, and is unlikely to make up the difference.
        if self.size(exact) > 100 + 10 * origin.size {
            return Ok(as_given);
        }
        let exact = self.write_exact(exact)?;
        // The exact form writes `2 M - r` and `r - 2 M` alike, so its minus in front is not
        // counted.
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
        if terms.len() > LONGEST_PLAIN_ORIGIN && terms.iter().all(|term| self.is_plain(term)) {
            return Ok(exact.into());
        }
        Ok(self.value(exact, Operation::Sum, terms))
    }

    pub fn product(&self, a: &Value, b: &Value) -> Value {
        if a.exact.as_number().is_some_and(Rational::is_one) {
            return b.clone();
        }
        let exact = self.mul(&a.exact, &b.exact);
        if a.origin.is_none() && b.origin.is_none() {
            return exact.into();
        }
        self.value(exact, Operation::Product, vec![a.clone(), b.clone()])
    }

    pub fn derivative(&mut self, value: &Value, by: &Symbol) -> Result<Value> {
        self.check_free_to_vary(by)?;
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

    /// Whether a value is a number times positive powers of generators that have no relation.
    fn is_plain(&self, value: &Value) -> bool {
        let is_free = |&(id, exponent): &(Id, i32)| {
            let factor = self.factor(id);
            exponent > 0 && factor.generator.is_some() && factor.relation.is_none()
        };
        value.origin.is_none() && value.exact.powers.iter().all(is_free)
    }

    fn value(&self, exact: Scalar, operation: Operation, operands: Vec<Value>) -> Value {
        let shortest = |value: &Value| {
            self.size(&value.exact)
                .min(value.origin.as_ref().map_or(usize::MAX, |origin| origin.size))
        };
        let size = operands.iter().map(shortest).sum();
        let is_series = operands.iter().any(|operand| self.holds_small(&operand.exact));
        let is_kept =
            !is_series && !self.is_algebraic_number(&exact) && size <= self.size(&exact) + SLACK;
        Value {
            exact,
            origin: is_kept
                .then(|| Rc::new(Origin { operation, operands, size, written: OnceCell::new() })),
        }
    }
}

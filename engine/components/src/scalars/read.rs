//! From expressions to the values of the scalar algebra.

use cdbls_scalar::{Expr as Tree, Function, Rational, Value};

use super::functions::{Native, native};
use super::{
    Calculator, Class, Derivative, is_imaginary_unit, partial_parts, without_declared_arguments,
};
use crate::numeric;
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::{Context, Error, ErrorKind, Expr, Kinds, Name, Number};

/// Why an expression has no value. The algebra's own reason may be one to turn to SymPy.
pub enum Failure {
    Algebra(cdbls_scalar::Error),
    Other(Error),
}

type Result<T> = std::result::Result<T, Failure>;

impl Calculator<'_, '_> {
    /// Whatever the algebra does not know becomes a symbol, so `node` only has to commute.
    pub(crate) fn read(&mut self, node: &Expr) -> Result<Value> {
        let coefficient = Value::number(self.objects.floats.read(&node.coefficient)?);
        if node.is_number() {
            return Ok(coefficient);
        }
        // The terms of a long sum differ, but their factors recur.
        if node.name == Name::PRODUCT {
            let mut product = coefficient;
            for factor in node.children() {
                let factor = self.read(factor)?;
                product = self.algebra.product(&product, &factor);
            }
            return Ok(product);
        }
        let bare = node.detached().with_coefficient(Number::ONE);
        let value = match self.values.get(&bare) {
            Some(known) => known.clone(),
            None => {
                let value = self.read_new(&bare)?;
                self.values.insert(bare, value.clone());
                value
            }
        };
        Ok(self.algebra.product(&coefficient, &value))
    }

    /// `node` has no coefficient.
    fn read_new(&mut self, node: &Expr) -> Result<Value> {
        let cx = self.cx;
        if let Some(number) = float_value(cx, node) {
            return Ok(Value::number(self.objects.floats.read(&number)?));
        }
        self.objects.spelling.note(cx, node);
        Ok(match (node.name, node.children()) {
            (Name::SUM, terms) => {
                let terms = self.read_all(terms)?;
                self.algebra.given_sum(terms)?
            }
            (Name::POWER, [base, exponent]) => {
                let base = self.read(base)?;
                let exponent = self.read(exponent)?;
                self.algebra.power(base, exponent)?
            }
            (name, []) if name.text() == r"\pi" => self.algebra.read(&Tree::Pi)?,
            _ if is_imaginary_unit(cx, node) => self.algebra.read(&Tree::ImaginaryUnit)?,
            _ if self.objects.varying.contains(node) => self.symbol(node),
            _ if let Some(call) = native(cx, node) => self.read_call(call)?,
            _ if let Some(Derivative { argument, variables }) = partial_parts(cx, node) => {
                let mut value = self.read(argument)?;
                for variable in &variables {
                    value = self.algebra.derivative(&value, &self.objects.symbol(cx, variable))?;
                }
                value
            }
            _ if is_unknown_function(cx, node) => {
                let arguments = self.read_all(node.arguments())?;
                self.algebra.unknown(&self.objects.head(cx, node), &arguments)?
            }
            _ => self.symbol(node),
        })
    }

    fn read_call(&mut self, call: Native) -> Result<Value> {
        Ok(match call {
            Native::Call(function, argument) => {
                let argument = self.read(argument)?;
                self.algebra.function(function, argument)?
            }
            Native::Root(base) => {
                let base = self.read(base)?;
                self.algebra.power(base, Value::number(Rational::new(1, 2)))?
            }
            Native::Logarithm { base, argument } => {
                let above = self.read_call(Native::Call(Function::Log, argument))?;
                let below = self.read_call(Native::Call(Function::Log, &Expr::number(base)))?;
                let reciprocal = self.algebra.power(below, Value::number(Rational::integer(-1)))?;
                self.algebra.product(&above, &reciprocal)
            }
            Native::Bessel { kind, order, argument } => {
                let order = self.read(order)?;
                let argument = self.read(argument)?;
                self.algebra.bessel(kind, order, argument)?
            }
        })
    }

    fn read_all<'e>(&mut self, nodes: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Value>> {
        nodes.into_iter().map(|node| self.read(node)).collect()
    }

    fn symbol(&mut self, node: &Expr) -> Value {
        self.algebra.symbol(&self.objects.symbol(self.cx, node))
    }
}

/// A head on a field may be an operator, for which the chain rule of functions is wrong.
fn is_unknown_function(cx: &Context, node: &Expr) -> bool {
    let is_plain = |argument: &Expr| {
        Class::of(cx, argument) == Class::Native
            && !Dependence::of(cx, argument).is_declared
            && argument.descendants().all(|part| without_declared_arguments(cx, part).is_none())
    };
    node.arguments().next().is_some()
        && !cx.is(node, Kinds::OPERATOR)
        && node.arguments().all(is_plain)
        && without_declared_arguments(cx, node).is_none()
}

/// The real value of a function or power of numbers, one of which is a float. SymPy works these
/// out too.
fn float_value(cx: &Context, node: &Expr) -> Option<Number> {
    let operands = node.children();
    if !operands.iter().all(Expr::is_number)
        || !operands.iter().any(|number| number.coefficient.is_float())
    {
        return None;
    }
    let value = *numeric::on_grid(cx, node, &[], &[]).ok()?.first()?;
    (value.im == 0.0 && value.re.is_finite()).then(|| Number::float(value.re))
}

impl Failure {
    /// Whether SymPy may succeed where our own algebra has not.
    pub fn is_left_to_sympy(&self) -> bool {
        use cdbls_scalar::Error::{HighPower, Unsupported};
        matches!(self, Failure::Algebra(HighPower | Unsupported))
    }
}

impl From<cdbls_scalar::Error> for Failure {
    fn from(error: cdbls_scalar::Error) -> Failure {
        Failure::Algebra(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Other(error)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        use cdbls_scalar::Error::*;
        let error = match failure {
            Failure::Algebra(error) => error,
            Failure::Other(error) => return error,
        };
        let reported = |kind| Error::new(kind, error.to_string());
        match error {
            Interrupted => reported(ErrorKind::Interrupted),
            HighPower | TooLarge => reported(ErrorKind::Limit),
            BoundVariable => reported(ErrorKind::Runtime).with_hint(
                "differentiate before `assume`, or declare with Depends what varies along with it",
            ),
            NoSeries => reported(ErrorKind::Runtime)
                .with_hint("it has a pole or a branch point where the small symbols are zero"),
            _ => reported(ErrorKind::Runtime),
        }
    }
}

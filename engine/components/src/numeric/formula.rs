//! A scalar expression with its names resolved, ready to be evaluated many times.

use std::f64::consts::PI;

use super::Complex;
use super::arithmetic::{power, times};
use super::interpolation::Table;
use cdbls_tensor::elementary::{Elementary, elementary};
use cdbls_tensor::{Context, Error, Expr, Kind, Name, Result};

pub enum Formula {
    Constant(Complex),
    Variable(usize),
    Sum(Vec<Formula>),
    Product(Vec<Formula>),
    Power(Box<[Formula; 2]>),
    Function(&'static Elementary, Box<Formula>),
    Interpolation(Table, Box<Formula>),
}

impl Formula {
    /// A variable may be any subexpression, such as `A_{1}`, and hides a constant of the same name.
    pub fn new(cx: &Context, expr: &Expr, variables: &[Expr]) -> Result<Self> {
        let coefficient = Self::Constant(expr.coefficient.to_f64().into());
        if expr.is_number() {
            return Ok(coefficient);
        }
        let part = |part: &Expr| Self::new(cx, part, variables);
        let parts = || expr.children().iter().map(part).collect::<Result<Vec<_>>>();
        let formula = match (expr.name, expr.children()) {
            _ if let Some(at) = variables.iter().position(|variable| variable.is_like(expr)) => {
                Self::Variable(at)
            }
            _ if expr.indices().next().is_some() => return Err(unknown(expr)),
            (Name::SUM, _) => Self::Sum(parts()?),
            (Name::PRODUCT, _) => Self::Product(parts()?),
            (Name::POWER, [base, exponent]) => {
                Self::Power(Box::new([part(base)?, part(exponent)?]))
            }
            (_, [argument, _]) if let Some(table) = Table::of(expr) => {
                Self::Interpolation(table, part(argument)?.into())
            }
            (name, [argument]) if let Some(function) = elementary(name.text()) => {
                Self::Function(function, part(argument)?.into())
            }
            (name, []) if name.text() == "\\pi" => Self::Constant(PI.into()),
            (name, []) if name.text() == "\\infty" => Self::Constant(f64::INFINITY.into()),
            (_, []) if cx.is(expr, Kind::ImaginaryI) => Self::Constant(Complex::I),
            _ => return Err(unknown(expr)),
        };
        Ok(if expr.coefficient.is_one() {
            formula
        } else {
            Self::Product(vec![coefficient, formula])
        })
    }

    /// The arguments of functions, the two sides of powers, and the sums that are factors, as far
    /// as they hold the first variable. Outer ones come first.
    pub fn inner_parts(&self) -> Vec<&Formula> {
        let mut parts = Vec::new();
        let mut pending = std::collections::VecDeque::from([self]);
        while let Some(outer) = pending.pop_front() {
            for part in outer.operands().iter().filter(|part| part.is_running()) {
                let is_inner = match outer {
                    Self::Sum(_) => false,
                    Self::Product(_) => matches!(part, Self::Sum(_)),
                    _ => !matches!(part, Self::Variable(_)),
                };
                parts.extend(is_inner.then_some(part));
                pending.push_back(part);
            }
        }
        parts
    }

    fn operands(&self) -> &[Formula] {
        match self {
            Self::Constant(_) | Self::Variable(_) => &[],
            Self::Sum(operands) | Self::Product(operands) => operands,
            Self::Power(operands) => &operands[..],
            Self::Function(_, argument) | Self::Interpolation(_, argument) => {
                std::slice::from_ref(argument)
            }
        }
    }

    fn is_running(&self) -> bool {
        matches!(self, Self::Variable(0)) || self.operands().iter().any(Self::is_running)
    }

    /// `values` are those of the variables, in their order.
    pub fn at(&self, values: &[Complex]) -> Result<Complex> {
        Ok(match self {
            Self::Constant(value) => *value,
            Self::Variable(at) => values[*at],
            Self::Sum(terms) => terms.iter().map(|term| term.at(values)).sum::<Result<_>>()?,
            Self::Product(factors) => {
                let mut product = Complex::ONE;
                for factor in factors {
                    product = times(product, factor.at(values)?);
                }
                product
            }
            Self::Power(parts) => power(parts[0].at(values)?, parts[1].at(values)?),
            Self::Function(function, argument) => function.at(argument.at(values)?),
            Self::Interpolation(table, argument) => table.at(argument.at(values)?)?.into(),
        })
    }
}

fn unknown(expr: &Expr) -> Error {
    let hint = match expr.name {
        Name::LIST | Name::EQUALS | Name::ARROW => {
            "evaluate one entry or one side at a time".into()
        }
        _ => format!("give `{}` a value, or substitute one", expr.detached().without_coefficient()),
    };
    Error::runtime(format!("Value unknown for subtree with head {}.", expr.name.text()))
        .with_hint(hint)
}

//! Partial derivatives.

use rustc_hash::FxHashMap;

use super::{Algebra, Family, Generator, Id, Scalar};
use crate::{Error, Function, Rational, Result, Symbol};

#[derive(Default)]
pub(super) struct Derivatives {
    of_factors: FxHashMap<(Id, Symbol), Scalar>,
    /// For each unknown function of one argument.
    pivots: FxHashMap<Id, Pivot>,
}

/// The first symbol that a function was differentiated by. The chain rule turns every other
/// derivative into that one: if it is `t` for `f(t - x)`, the derivative by `x` is minus that by
/// `t`.
#[derive(Clone)]
struct Pivot {
    by: Symbol,
    /// The derivative of the argument.
    slope: Scalar,
}

impl Derivatives {
    pub fn forget(&mut self) {
        self.of_factors.clear();
    }
}

impl Algebra<'_> {
    pub(crate) fn differentiate(&mut self, scalar: &Scalar, by: &Symbol) -> Result<Scalar> {
        let mut terms = Vec::new();
        for &(id, exponent) in &scalar.powers {
            let inner = self.differentiate_factor(id, by)?;
            if !inner.is_zero() {
                let outer =
                    scalar.times_power(&Scalar::of(id), -1).scaled(&i64::from(exponent).into());
                terms.push(self.mul(&outer, &inner));
            }
        }
        self.add_all(terms)
    }

    fn differentiate_factor(&mut self, id: Id, by: &Symbol) -> Result<Scalar> {
        let key = (id, by.clone());
        if let Some(known) = self.derivatives.of_factors.get(&key) {
            return Ok(known.clone());
        }
        let derivative = match self.factor(id).generator.clone() {
            Some(generator) => self.differentiate_generator(id, generator, by)?,
            None => {
                let mut terms = Vec::new();
                for var in self.factor(id).degrees.clone().vars() {
                    let inner = self.differentiate_factor(var, by)?;
                    if !inner.is_zero() {
                        let outer = self.scalar_of(self.factor(id).poly.derivative(var));
                        terms.push(self.mul(&outer, &inner));
                    }
                }
                self.add_all(terms)?
            }
        };
        self.derivatives.of_factors.insert(key, derivative.clone());
        Ok(derivative)
    }

    fn differentiate_generator(
        &mut self,
        id: Id,
        generator: Generator,
        by: &Symbol,
    ) -> Result<Scalar> {
        let itself = Scalar::of(id);
        let (outer, inner) = match generator {
            Generator::Symbol(symbol) if symbol == *by => return Ok(Scalar::integer(1)),
            Generator::Symbol(symbol) if symbol.depends_on(by) => {
                return Ok(self.unevaluated(id, &[], by));
            }
            Generator::Symbol(_) | Generator::Pi | Generator::ImaginaryUnit => {
                return Ok(Scalar::integer(0));
            }
            Generator::Sum(terms) => {
                let terms =
                    terms.iter().map(|term| self.differentiate(term, by)).collect::<Result<_>>()?;
                return self.add_all(terms);
            }
            Generator::Unknown(head, arguments) => {
                return self.differentiate_unknown(id, &head, &arguments, by);
            }
            Generator::Derivative(of, earlier) => {
                let first = self.differentiate_factor(of, by)?;
                if matches!(self.as_generator(&first), Some(Generator::Derivative(_, only)) if only[0] == *by)
                {
                    return Ok(self.unevaluated(of, &earlier, by));
                }
                return earlier
                    .iter()
                    .try_fold(first, |scalar, by| self.differentiate(&scalar, by));
            }
            Generator::Sine(family, angle) => {
                (Scalar::of(self.angle_generators(family, &angle)?[1]), angle)
            }
            Generator::Cosine(family, angle) => (
                Scalar::of(self.angle_generators(family, &angle)?[0]).scaled(&-&family.sign()),
                angle,
            ),
            Generator::Root { base, order } => {
                let value = self
                    .factor(id)
                    .relation
                    .as_ref()
                    .map_or(base, |relation| relation.value.clone());
                (self.div(&itself, &value)?.scaled(&Rational::new(1, i64::from(order))), value)
            }
            Generator::Power { base, .. } if base.is_zero() => return Ok(base),
            Generator::Power { base, exponent } => {
                let logarithm = self.log(&base)?;
                (itself, self.mul(&exponent, &logarithm))
            }
            Generator::Call(Function::Exp, argument) => (itself, argument),
            Generator::Call(Function::Abs, argument) => {
                if !self.is_real(&argument)? && !self.differentiate(&argument, by)?.is_zero() {
                    return Err(Error::Unsupported);
                }
                (self.div(&itself, &argument)?, argument)
            }
            Generator::Bessel { kind, order, argument } => {
                if !self.differentiate(&order, by)?.is_zero() {
                    return Err(Error::Unsupported);
                }
                (self.slope_of_bessel(id, kind, &order, &argument)?, argument)
            }
            Generator::Call(function, argument) => {
                match self.slope_of_special(function, &argument)? {
                    Some(slope) => (slope, argument),
                    None => (self.slope_of_inverse(function, &argument)?, argument),
                }
            }
        };
        let inner = self.differentiate(&inner, by)?;
        Ok(self.mul(&outer, &inner))
    }

    /// One over the derivative of the function that is inverted.
    fn slope_of_inverse(&mut self, function: Function, argument: &Scalar) -> Result<Scalar> {
        use Function::*;
        let family = if matches!(function, Asin | Acos | Atan) {
            Family::Circular
        } else {
            Family::Hyperbolic
        };
        if matches!(function, Atan | Atanh) {
            let square = self.pow(argument, 2)?.scaled(&family.sign());
            let sum = self.add(Scalar::integer(1), square)?;
            return self.pow(&sum, -1);
        }
        match self.rotation_by_inverse(family, function, argument.clone())? {
            Some(rotation) if matches!(function, Asin | Asinh) => self.pow(&rotation.cosine, -1),
            Some(rotation) => self.pow(&rotation.sine.scaled(&-&family.sign()), -1),
            None => self.pow(argument, -1),
        }
    }

    fn differentiate_unknown(
        &mut self,
        id: Id,
        head: &Symbol,
        arguments: &[Scalar],
        by: &Symbol,
    ) -> Result<Scalar> {
        let slopes: Vec<Scalar> = arguments
            .iter()
            .map(|argument| self.differentiate(argument, by))
            .collect::<Result<_>>()?;
        if !head.depends_on(by) && slopes.iter().all(Scalar::is_zero) {
            return Ok(Scalar::integer(0));
        }
        let slope = match &slopes[..] {
            [slope] if head.is_constant() => slope,
            _ => return Ok(self.unevaluated(id, &[], by)),
        };
        let first = || Pivot { by: by.clone(), slope: slope.clone() };
        let pivot = self.derivatives.pivots.entry(id).or_insert_with(first).clone();
        let derivative = self.unevaluated(id, &[], &pivot.by);
        if pivot.by == *by {
            return Ok(derivative);
        }
        let ratio = self.div(slope, &pivot.slope)?;
        Ok(self.mul(&ratio, &derivative))
    }

    fn unevaluated(&mut self, of: Id, earlier: &[Symbol], by: &Symbol) -> Scalar {
        let mut all = earlier.to_vec();
        all.push(by.clone());
        all.sort();
        Scalar::of(self.generator(Generator::Derivative(of, all)))
    }
}

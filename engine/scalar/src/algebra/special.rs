//! Bessel functions, Lambert's function and the error function.
//!
//! Of the Bessel functions whose orders differ by whole numbers, two get generators, such as `J_0`
//! and `J_1`. The recurrence writes all others in those, so their identities come out by themselves.

use super::{Algebra, Generator, Id, Scalar};
use crate::{Bessel, Error, Function, Rational, Result};

const MOST_STEPS: u32 = 100;

impl Bessel {
    /// The signs in `Z(n + 1) = a 2 n/x Z(n) + b Z(n - 1)`. The derivative of `Z(n)` is
    /// `n/x Z(n) - a Z(n + 1)`.
    fn signs(self) -> [Rational; 2] {
        match self {
            Bessel::J | Bessel::Y => [1, -1],
            Bessel::I => [-1, 1],
            Bessel::K => [1, 1],
        }
        .map(Rational::integer)
    }
}

impl Algebra<'_> {
    pub(crate) fn cylinder_function(
        &mut self,
        kind: Bessel,
        order: &Scalar,
        argument: &Scalar,
    ) -> Result<Scalar> {
        let argument = self.canonical(argument)?;
        if argument.is_zero() {
            return Err(Error::Unsupported);
        }
        let constant = self.terms(order)?.into_iter().find(|(_, term)| term.powers.is_empty());
        let steps = constant.map_or(0.0, |(amount, _)| amount.to_f64().floor()) as i64;
        if steps.unsigned_abs() > MOST_STEPS.into() {
            return Err(Error::HighPower);
        }
        let base = self.add(order.clone(), Scalar::integer(-steps))?;
        let mut lower = self.bessel_generator(kind, &base, 0, &argument)?;
        let mut upper = self.bessel_generator(kind, &base, 1, &argument)?;
        if steps == 1 {
            return Ok(upper);
        }
        let [a, b] = kind.signs();
        let slope = self.div(&Scalar::number(&a * &2.into()), &argument)?;
        for step in 1..=steps {
            let order = self.add(base.clone(), Scalar::integer(step))?;
            let next = self.add(self.mul(&self.mul(&slope, &order), &upper), lower.scaled(&b))?;
            lower = std::mem::replace(&mut upper, next);
        }
        for step in (steps + 1..=0).rev() {
            let order = self.add(base.clone(), Scalar::integer(step))?;
            let previous =
                self.add(upper, self.mul(&self.mul(&slope, &order), &lower).negated())?;
            upper = std::mem::replace(&mut lower, previous.scaled(&b));
        }
        Ok(lower)
    }

    /// The derivative of the Bessel function `id` by its argument.
    pub(super) fn slope_of_bessel(
        &mut self,
        id: Id,
        kind: Bessel,
        order: &Scalar,
        argument: &Scalar,
    ) -> Result<Scalar> {
        let next_order = self.add(order.clone(), Scalar::integer(1))?;
        let next = self.cylinder_function(kind, &next_order, argument)?;
        let ratio = self.div(order, argument)?;
        self.add(self.mul(&ratio, &Scalar::of(id)), next.scaled(&-&kind.signs()[0]))
    }

    pub(super) fn lambert(&mut self, argument: &Scalar) -> Result<Scalar> {
        let argument = self.canonical(argument)?;
        if argument.is_zero() {
            return Ok(argument);
        }
        Ok(Scalar::of(self.generator(Generator::Call(Function::LambertW, argument))))
    }

    /// `W/(x (1 + W))`
    pub(super) fn slope_of_lambert(&mut self, id: Id, argument: &Scalar) -> Result<Scalar> {
        let sum = self.add(Scalar::integer(1), Scalar::of(id))?;
        self.div(&Scalar::of(id), &self.mul(argument, &sum))
    }

    /// `2 exp(-x**2)/sqrt(pi)`
    pub(super) fn slope_of_erf(&mut self, argument: &Scalar) -> Result<Scalar> {
        let square = self.pow(argument, 2)?;
        let bell = self.exp(&square.negated())?;
        let pi = Scalar::of(self.generator(Generator::Pi));
        let root = self.sqrt(&pi)?;
        self.div(&bell.scaled(&2.into()), &root)
    }

    fn bessel_generator(
        &mut self,
        kind: Bessel,
        base: &Scalar,
        step: i64,
        argument: &Scalar,
    ) -> Result<Scalar> {
        let order = self.add(base.clone(), Scalar::integer(step))?;
        let order = self.canonical(&order)?;
        Ok(Scalar::of(self.generator(Generator::Bessel {
            kind,
            order,
            argument: argument.clone(),
        })))
    }
}

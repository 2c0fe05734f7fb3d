//! Special functions: their derivatives, and the recurrence of Bessel functions.
//!
//! Of the Bessel functions whose orders differ by whole numbers, two get generators, such as `J_0`
//! and `J_1`. The recurrence writes all others in those, so their identities come out by
//! themselves.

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

    pub(super) fn special_function(
        &mut self,
        function: Function,
        argument: &Scalar,
    ) -> Result<Scalar> {
        let argument = self.canonical(argument)?;
        match function {
            Function::Erfc => {
                let erf = self.call(Function::Erf, &argument)?;
                self.add(Scalar::integer(1), erf.negated())
            }
            Function::LambertW if argument.is_zero() => Ok(argument),
            _ if argument.is_zero() => Err(Error::Unsupported),
            _ => Ok(Scalar::of(self.generator(Generator::Call(function, argument)))),
        }
    }

    /// The derivative of a function at `x`. `None` if it is an elementary one.
    pub(super) fn slope_of_special(
        &mut self,
        function: Function,
        x: &Scalar,
    ) -> Result<Option<Scalar>> {
        use Function::*;
        let one = Scalar::integer(1);
        let [above, below] = match function {
            Ei => [self.call(Exp, x)?, x.clone()],
            Si => [self.call(Sin, x)?, x.clone()],
            Ci => [self.call(Cos, x)?, x.clone()],
            AiryAi => [self.call(AiryAiPrime, x)?, one],
            AiryBi => [self.call(AiryBiPrime, x)?, one],
            AiryAiPrime => [self.call(AiryAi, x)?, self.pow(x, -1)?],
            AiryBiPrime => [self.call(AiryBi, x)?, self.pow(x, -1)?],
            // `2 exp(-x**2)/sqrt(pi)`, and the same without the minus
            Erf | Erfi => {
                let square = self.pow(x, 2)?.scaled(&Rational::sign(function == Erf));
                let pi = Scalar::of(self.generator(Generator::Pi));
                [self.exp(&square)?.scaled(&2.into()), self.sqrt(&pi)?]
            }
            // `W/(x (1 + W))`
            LambertW => {
                let itself = self.call(LambertW, x)?;
                let sum = self.add(one, itself.clone())?;
                [itself, self.mul(x, &sum)]
            }
            // `(E - K)/(2 x)` and `(E/(1 - x) - K)/(2 x)`
            EllipticE | EllipticK => {
                let divisor = if function == EllipticK { self.add(one, x.negated())? } else { one };
                let second_kind = self.call(EllipticE, x)?;
                let first_kind = self.call(EllipticK, x)?;
                let quotient = self.div(&second_kind, &divisor)?;
                [self.add(quotient, first_kind.negated())?, x.scaled(&2.into())]
            }
            _ => return Ok(None),
        };
        self.div(&above, &below).map(Some)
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

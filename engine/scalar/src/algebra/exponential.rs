//! Exponentials, logarithms, roots and symbolic powers, and the entry point for all known
//! functions.
//!
//! An exponent is split into its terms, and each term gets one generator. Only positive factors
//! leave a base or a logarithm.

use super::angle::Rotation;
use super::positive::Power;
use super::{Algebra, Family, Generator, Id, Place, Scalar};
use crate::{Error, Function, Rational, Result};

impl Algebra<'_> {
    pub(crate) fn call(&mut self, function: Function, argument: &Scalar) -> Result<Scalar> {
        use Function::*;
        if self.holds_small(argument) && !matches!(function, Abs | Sign) {
            return self.taylor_series(argument, |algebra, at| algebra.call(function, at));
        }
        let family = if matches!(function, Sin | Cos | Tan | Cot | Sec | Csc) {
            Family::Circular
        } else {
            Family::Hyperbolic
        };
        let (of_sine, of_cosine) = match function {
            Exp => return self.exp(argument),
            Log => return self.log(argument),
            Abs => return self.abs(argument),
            Sign => return self.signum(argument),
            LambertW | Ei | Ci | Erfc | EllipticE | EllipticK | AiryAi | AiryAiPrime | AiryBi
            | AiryBiPrime => {
                return self.special_function(function, argument);
            }
            Asin | Acos | Atan | Asinh | Acosh | Atanh | Erf | Erfi | Si => {
                return self.plain_call(function, argument);
            }
            Sin | Sinh => (1, 0),
            Cos | Cosh => (0, 1),
            Tan | Tanh => (1, -1),
            Cot | Coth => (-1, 1),
            Csc | Csch => (-1, 0),
            Sec | Sech => (0, -1),
        };
        let rotation = self.rotation(family, argument)?;
        let sines = self.pow(&rotation.sine, of_sine)?;
        let cosines = self.pow(&rotation.cosine, of_cosine)?;
        Ok(self.mul(&sines, &cosines))
    }

    pub(crate) fn raise(&mut self, base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        if let Some(whole) = exponent.as_number().filter(|number| number.is_integer()) {
            return self.pow(
                base,
                whole.to_i32().ok_or_else(|| self.refusal_of_power(base, &whole.numerator()))?,
            );
        }
        if self.holds_small(base) || self.holds_small(exponent) {
            return self.power_series(base, exponent);
        }
        let base = &self.canonical(base)?;
        if base.is_zero() {
            return match exponent.as_number() {
                Some(number) if number.is_negative() => Err(Error::DivisionByZero),
                Some(_) => Ok(base.clone()),
                None => {
                    let exponent = self.canonical(exponent)?;
                    Ok(Scalar::of(
                        self.generator(Generator::Power { base: base.clone(), exponent }),
                    ))
                }
            };
        }
        let mut product = Scalar::integer(1);
        for Power { base, exponent: own } in self.separate_positive(base)? {
            let exponent = self.mul(exponent, &own);
            if self.as_generator(&base) == Some(&Generator::Call(Function::Exp, Scalar::integer(1)))
            {
                let power = self.exp(&exponent)?;
                product = self.mul(&product, &power);
                continue;
            }
            for (amount, term) in self.terms(&exponent)? {
                let power = self.raise_to_term(&base, &amount, &term)?;
                product = self.mul(&product, &power);
            }
        }
        Ok(product)
    }

    pub(super) fn sqrt(&mut self, base: &Scalar) -> Result<Scalar> {
        self.raise(base, &Scalar::number(Rational::new(1, 2)))
    }

    pub(super) fn exp(&mut self, argument: &Scalar) -> Result<Scalar> {
        let mut product = Scalar::integer(1);
        for (amount, term) in self.terms(argument)? {
            let power = self.exp_of_term(&amount, &term)?;
            product = self.mul(&product, &power);
        }
        Ok(product)
    }

    pub(super) fn log(&mut self, argument: &Scalar) -> Result<Scalar> {
        let argument = &self.canonical(argument)?;
        if argument.is_zero() {
            return Err(Error::DivisionByZero);
        }
        let mut terms = Vec::new();
        for Power { base, exponent } in self.separate_positive(argument)? {
            let logarithm = if base == Scalar::integer(-1) {
                self.imaginary_unit()?.times_power(&Scalar::of(self.generator(Generator::Pi)), 1)
            } else if self.as_generator(&base)
                == Some(&Generator::Call(Function::Exp, Scalar::integer(1)))
            {
                Scalar::integer(1)
            } else {
                Scalar::of(self.generator(Generator::Call(Function::Log, base)))
            };
            terms.push(self.mul(&logarithm, &exponent));
        }
        self.add_all(terms)
    }

    /// A logarithm that is a simple factor of a term, and its argument.
    pub(super) fn logarithm_in(&self, term: &Scalar) -> Option<(Id, Scalar)> {
        term.powers.iter().find_map(|&(id, exponent)| match &self.factor(id).generator {
            Some(Generator::Call(Function::Log, argument)) if exponent == 1 => {
                Some((id, argument.clone()))
            }
            _ => None,
        })
    }

    fn raise_to_term(&mut self, base: &Scalar, amount: &Rational, term: &Scalar) -> Result<Scalar> {
        let place = Place::ExponentOf(base.clone());
        if term.as_number().is_none() {
            let (count, grain) = self.in_grains(place, term, amount)?;
            let id = self
                .generator(Generator::Power { base: base.clone(), exponent: term.scaled(&grain) });
            return self.pow(&Scalar::of(id), count);
        }
        if let Some(whole) = amount.to_i32() {
            return self.pow(base, whole);
        }
        if *base == Scalar::integer(-1) {
            let half_turns = self.log(base)?.scaled(amount);
            return self.exp(&half_turns);
        }
        if let Some(root) = self.denested_sqrt(base)? {
            return self.raise(&root, &Scalar::number(amount * &2.into()));
        }
        let (_, grain) = self.in_grains(place, term, &Rational::new(1, amount.denominator()))?;
        let order = grain.pow(-1).to_i32().ok_or(Error::HighPower)?;
        let count = (amount / &grain).to_i32().ok_or(Error::HighPower)?;
        let denominator = base.denominator();
        let cleared = self.pow(&denominator, order)?;
        let generator = Generator::Root { base: base.clone(), order: order.unsigned_abs() };
        let id =
            self.algebraic_generator(generator, order.unsigned_abs(), &self.mul(base, &cleared))?;
        let root = self.div(&Scalar::of(id), &denominator)?;
        self.pow(&root, count)
    }

    /// The root of `a + b sqrt(c)` as a sum of two plain roots, which it is if `a**2 - b**2 c` is a
    /// square.
    fn denested_sqrt(&mut self, base: &Scalar) -> Result<Option<Scalar>> {
        if !self.is_algebraic_number(base) {
            return Ok(None);
        }
        let [(amount, radical), (whole, one)] = &self.terms(base)?[..] else { return Ok(None) };
        let is_positive = |&(id, _): &(Id, i32)| {
            matches!(self.factor(id).generator, Some(Generator::Root { .. }))
        };
        if !one.powers.is_empty() || whole.is_negative() || !radical.powers.iter().all(is_positive)
        {
            return Ok(None);
        }
        let square = self.pow(&radical.scaled(amount), 2)?;
        let Some(gap) =
            square.as_number().and_then(|square| (&whole.pow(2) + &-square).exact_sqrt())
        else {
            return Ok(None);
        };
        let mut root = |gap: &Rational| self.sqrt(&Scalar::number(&(whole + gap) / &2.into()));
        let larger = root(&gap)?;
        let smaller = root(&-&gap)?;
        self.add(larger, if amount.is_negative() { smaller.negated() } else { smaller }).map(Some)
    }

    fn exp_of_term(&mut self, amount: &Rational, term: &Scalar) -> Result<Scalar> {
        if let Some((id, base)) = self.logarithm_in(term) {
            return self.raise(&base, &term.without(id).scaled(amount));
        }
        // Lambert's function is defined by `W(z) exp(W(z)) = z`.
        if let Some(Generator::Call(Function::LambertW, argument)) =
            self.as_generator(term).cloned()
            && let Some(count) = amount.to_i32()
        {
            let ratio = self.div(&argument, term)?;
            return self.pow(&ratio, count);
        }
        let unit = self.imaginary_unit()?;
        if term.exponent(unit.powers[0].0) == 1 {
            let angle = term.times_power(&unit, -1);
            let rotation = if self.angles[Family::Circular as usize].seen.contains(&angle) {
                Some(self.rotation(Family::Circular, &angle.scaled(amount))?)
            } else if self.as_generator(&angle) == Some(&Generator::Pi) {
                self.rotation_by_pi(amount)?
            } else {
                None
            };
            if let Some(rotation) = rotation {
                return self.add(rotation.cosine, self.mul(&unit, &rotation.sine));
            }
        }
        let (count, grain) = self.in_grains(Place::Exponential, term, amount)?;
        // From now on the hyperbolic functions of this term are written as exponentials.
        if self.angles[Family::Hyperbolic as usize].seen.remove(term) {
            return self.restart();
        }
        let id = self.generator(Generator::Call(Function::Exp, term.scaled(&grain)));
        self.pow(&Scalar::of(id), count)
    }

    /// A function that has no identities but its parity and a few special values.
    fn plain_call(&mut self, function: Function, argument: &Scalar) -> Result<Scalar> {
        use Function::*;
        let is_odd = !matches!(function, Acos | Acosh);
        let argument = self.canonical(argument)?;
        if is_odd && argument.is_zero() {
            return Ok(argument);
        }
        if is_odd && argument.coefficient.is_negative() {
            return Ok(self.plain_call(function, &argument.negated())?.negated());
        }
        if function == Acosh && argument == Scalar::integer(1) {
            return Ok(Scalar::integer(0));
        }
        Ok(match self.half_turns_for(function, &argument)? {
            Some(amount) => Scalar::of(self.generator(Generator::Pi)).scaled(&amount),
            None => Scalar::of(self.generator(Generator::Call(function, argument))),
        })
    }

    /// The value of an inverse circular function over `pi`, if that is a number of twelfths.
    fn half_turns_for(
        &mut self,
        function: Function,
        argument: &Scalar,
    ) -> Result<Option<Rational>> {
        let twelfths = match function {
            _ if !self.is_algebraic_number(argument) => return Ok(None),
            Function::Asin | Function::Atan => -6..=6,
            Function::Acos => 0..=12,
            _ => return Ok(None),
        };
        for amount in twelfths.map(|count| Rational::new(count, 12)) {
            let Some(Rotation { sine, cosine }) = self.rotation_by_pi(&amount)? else { continue };
            let (found, wanted) = match function {
                Function::Asin => (sine, argument.clone()),
                Function::Acos => (cosine, argument.clone()),
                _ => (sine, self.mul(&cosine, argument)),
            };
            if self.add(found, wanted.negated())?.is_zero() {
                return Ok(Some(amount));
            }
        }
        Ok(None)
    }
}

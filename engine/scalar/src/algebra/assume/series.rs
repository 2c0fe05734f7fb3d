//! Quotients, powers and functions of what holds a small variable, as series that end.
//!
//! With `e**3 = 0`, `1/(1 + e x)` is `1 - e x + e**2 x**2`. So a small variable is never below the
//! line or inside a generator, and products are cut as they are multiplied out.

use rustc_hash::FxHashMap;

use crate::algebra::{Algebra, Generator, Id, Scalar};
use crate::{Depends, Error, Function, Rational, Result, Symbol};

#[derive(Default)]
pub(super) struct Series {
    reciprocals: FxHashMap<Id, Scalar>,
}

/// A scalar as its value where the small variables are zero, and the rest.
struct Split {
    centre: Scalar,
    shift: Scalar,
}

impl Algebra<'_> {
    /// One over a scalar that holds a small variable.
    pub(in crate::algebra) fn reciprocal_series(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let small = scalar.part(|id, _| self.is_small(id));
        let mut product = self.pow(&scalar.times_power(&small, -1), -1)?;
        for &(id, count) in &small.powers {
            let reciprocal = match self.assumptions.series.reciprocals.get(&id) {
                Some(known) => known.clone(),
                None => self.binomial_series(&Scalar::of(id), &Scalar::integer(-1))?,
            };
            product = self.reduced(product.times_power(&reciprocal, count));
            self.assumptions.series.reciprocals.insert(id, reciprocal);
        }
        Ok(product)
    }

    /// A power with a small variable in its base or its exponent.
    pub(in crate::algebra) fn power_series(
        &mut self,
        base: &Scalar,
        exponent: &Scalar,
    ) -> Result<Scalar> {
        if !self.holds_small(exponent) {
            return self.binomial_series(base, exponent);
        }
        let Split { centre, shift } = self.split_off_small(exponent)?;
        let power = self.raise(base, &centre)?;
        let logarithm = self.call(Function::Log, base)?;
        let correction = self.call(Function::Exp, &self.mul(&shift, &logarithm))?;
        Ok(self.mul(&power, &correction))
    }

    /// Taylor's series of `function` at `argument`. The derivatives are taken at a symbol of their
    /// own, and then written out and read back with the centre in its place.
    pub(crate) fn taylor_series(
        &mut self,
        argument: &Scalar,
        mut function: impl FnMut(&mut Self, &Scalar) -> Result<Scalar>,
    ) -> Result<Scalar> {
        let Split { centre, shift } = self.split_off_small(argument)?;
        let symbol = Symbol::new(usize::MAX, String::new(), Vec::new(), Depends::On(Vec::new()));
        let variable = Scalar::of(self.generator(Generator::Symbol(symbol.clone())));
        let mut derivative = function(self, &variable)?;
        let mut terms = vec![function(self, &centre).map_err(no_series)?];
        for (power, order) in self.powers_of(&shift)?.into_iter().zip(1..) {
            derivative = self.differentiate(&derivative, &symbol)?.scaled(&Rational::new(1, order));
            let written = self.write_exact(&derivative)?;
            let at_centre =
                self.read_with(&written, Some((&symbol, &centre))).map_err(no_series)?;
            terms.push(self.mul(&at_centre.exact, &power));
        }
        self.add_all(terms)
    }

    /// `(c + s)**n` is `c**n (1 + n s/c + n (n - 1)/2 (s/c)**2 + ...)`.
    fn binomial_series(&mut self, base: &Scalar, exponent: &Scalar) -> Result<Scalar> {
        let Split { centre, shift } = self.split_off_small(base)?;
        let ratio = self.div(&shift, &centre).map_err(no_series)?;
        let mut coefficient = self.raise(&centre, exponent)?;
        let mut terms = vec![coefficient.clone()];
        for (power, order) in self.powers_of(&ratio)?.into_iter().zip(1..) {
            let factor = self.add(exponent.clone(), Scalar::integer(1 - order))?;
            coefficient = self.mul(&coefficient, &factor).scaled(&Rational::new(1, order));
            terms.push(self.mul(&coefficient, &power));
        }
        self.add_all(terms)
    }

    /// The powers that do not vanish, from the first.
    fn powers_of(&mut self, shift: &Scalar) -> Result<Vec<Scalar>> {
        let mut powers = Vec::new();
        let mut power = self.constrained(shift)?;
        while !power.is_zero() {
            let next = self.constrained(&self.mul(&power, shift))?;
            powers.push(std::mem::replace(&mut power, next));
        }
        Ok(powers)
    }

    fn split_off_small(&mut self, scalar: &Scalar) -> Result<Split> {
        let small = scalar.part(|id, _| self.is_small(id));
        let mut poly = self.expand(&small.powers)?;
        poly.retain(|monomial| !monomial.vars().any(|var| self.is_small(var)));
        let constant = self.scalar_of(poly);
        let centre = self.mul(&scalar.times_power(&small, -1), &constant);
        let shift = self.add(scalar.clone(), centre.negated())?;
        Ok(Split { centre, shift })
    }
}

fn no_series(error: Error) -> Error {
    if error == Error::DivisionByZero { Error::NoSeries } else { error }
}

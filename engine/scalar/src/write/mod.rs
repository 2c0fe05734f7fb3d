//! Turns an exact scalar into the tree that a physicist would write.
//!
//! The scalar is factored, and the powers that relations had spread out are gathered again. Then a
//! few arrangements are written out, and the one with the fewest operations wins.

mod gather;
mod long;
mod trigonometric;

use std::rc::Rc;

use crate::algebra::{Generator, Id, Scalar};
use crate::poly::Poly;
use crate::{Algebra, Error, Expr, Function, Rational, Result};

/// Longer polynomials are written in one way only.
const LONGEST_REARRANGED: usize = 40;

impl Algebra<'_> {
    pub(crate) fn write_exact(&mut self, scalar: &Scalar) -> Result<Expr> {
        if let Some(number) = scalar.as_number() {
            return Ok(Expr::Number(number.clone()));
        }
        if let Some(known) = self.written.get(scalar) {
            return Ok(known.clone());
        }
        let normal = self.constrained(scalar)?;
        // With `p + q = 1`, `p` stays as it is; but a series is always cut.
        let is_better = self.holds_small(scalar) || self.size(&normal) <= self.size(scalar);
        let cancelled = self.cancelled(if is_better { &normal } else { scalar })?;
        let gathered = self.gathered(&cancelled)?;
        let mut forms = vec![self.write_product(&gathered)?];
        if let Some(joined) = self.with_angles_joined(&gathered)? {
            forms.push(self.write_product(&joined)?);
        }
        forms.extend(distributed(&forms[0]));
        let best =
            forms.into_iter().min_by_key(Expr::operations).unwrap_or_else(|| Expr::integer(0));
        self.written.insert(scalar.clone(), best.clone());
        Ok(best)
    }

    fn write_product(&mut self, scalar: &Scalar) -> Result<Expr> {
        let (rest, mut powers) = self.take_bases_and_tangents(scalar)?;
        let mut coefficient = rest.coefficient.clone();
        let mut sums = Vec::new();
        for &(id, exponent) in &rest.powers {
            if self.factor(id).generator.is_some() {
                powers.push(Expr::power(self.write_generator(id)?, Expr::integer(exponent.into())));
            } else {
                let (content, sum) = self.write_factor(id)?;
                if content.is_zero() && exponent < 0 {
                    return Err(Error::DivisionByZero);
                }
                coefficient = &coefficient * &content.pow(exponent);
                sums.push((sum, exponent));
            }
        }
        // A difference takes over the sign, unless it is a denominator by itself: `(2 M - r) x`,
        // but `-x/(r - 2 M)`.
        let is_alone = scalar.denominator().powers.len() == 1;
        let differences = sums.iter_mut().filter(|(sum, exponent)| {
            let negatives = sum.terms().iter().filter(|term| term.is_negative()).count();
            exponent % 2 != 0 && (*exponent > 0 || !is_alone) && 2 * negatives == sum.terms().len()
        });
        if coefficient.is_negative()
            && let Some((sum, _)) = differences.max_by_key(|(_, exponent)| *exponent > 0)
        {
            *sum = sum.scaled(&(-1).into());
            coefficient = -&coefficient;
        }
        powers.extend(
            sums.into_iter()
                .map(|(sum, exponent)| Expr::power(sum, Expr::integer(exponent.into()))),
        );
        powers.push(Expr::Number(coefficient));
        Ok(Expr::product(powers))
    }

    /// A polynomial factor, apart from a number.
    fn write_factor(&mut self, id: Id) -> Result<(Rational, Expr)> {
        let poly = self.factor(id).poly.clone();
        let rebased = self.in_sines_or_cosines(&poly)?;
        let plain = self.write_polynomial(&rebased)?.primitive();
        let others = [self.in_multiple_angles(&poly)?, self.write_as_given(id)?];
        let best =
            others.iter().flatten().map(Expr::primitive).min_by_key(|(_, sum)| sum.operations());
        Ok(best.filter(|(_, sum)| sum.operations() < plain.1.operations()).unwrap_or(plain))
    }

    fn write_polynomial(&mut self, poly: &Poly) -> Result<Expr> {
        if poly.len() > LONGEST_REARRANGED
            && let Some(written) = self.write_long_polynomial(poly)?
        {
            return Ok(written);
        }
        let mut terms = Vec::with_capacity(poly.len());
        for (monomial, number) in poly.terms() {
            self.check_interrupt()?;
            let mut factors = vec![Expr::Number(number.clone().into())];
            for (var, exponent) in monomial.iter() {
                factors
                    .push(Expr::power(self.write_generator(var)?, Expr::integer(exponent.into())));
            }
            terms.push(Expr::product(factors));
        }
        Ok(Expr::sum(terms))
    }

    fn write_generator(&mut self, id: Id) -> Result<Expr> {
        let Some(generator) = self.factor(id).generator.clone() else {
            return self.write_exact(&Scalar::of(id));
        };
        let mut call =
            |function, argument| Ok(Expr::Call(function, Rc::new(self.write_exact(argument)?)));
        Ok(match &generator {
            Generator::Symbol(symbol) => Expr::Symbol(symbol.clone()),
            Generator::Pi => Expr::Pi,
            Generator::ImaginaryUnit => Expr::ImaginaryUnit,
            Generator::Sine(family, angle) => call(family.functions()[0], angle)?,
            Generator::Cosine(family, angle) => call(family.functions()[1], angle)?,
            Generator::Call(function, argument) => call(*function, argument)?,
            Generator::Power { base, exponent } => {
                Expr::power(self.write_exact(base)?, self.write_exact(exponent)?)
            }
            Generator::Root { base, order } => {
                let root = Expr::power(
                    self.write_exact(base)?,
                    Expr::Number(Rational::new(1, i64::from(*order))),
                );
                Expr::product([root, self.write_exact(&base.denominator())?])
            }
            Generator::Bessel { kind, order, argument } => Expr::Bessel(
                *kind,
                Rc::new([self.write_exact(order)?, self.write_exact(argument)?]),
            ),
            Generator::Sum(terms) => Expr::sum(
                terms.iter().map(|term| self.write_exact(term)).collect::<Result<Vec<_>>>()?,
            ),
            Generator::Unknown(head, arguments) => {
                let arguments = arguments.iter().map(|argument| self.write_exact(argument));
                Expr::Unknown(head.clone(), arguments.collect::<Result<_>>()?)
            }
            Generator::Derivative(of, by) => {
                Expr::Derivative(Rc::new(self.write_generator(*of)?), by[..].into())
            }
        })
    }
}

/// A product with more and more of its other factors multiplied into its only sum.
fn distributed(product: &Expr) -> Vec<Expr> {
    let (coefficient, factors) = product.factors();
    let (sums, others): (Vec<_>, Vec<_>) =
        factors.iter().partition(|factor| matches!(factor, Expr::Sum(_)));
    let [Expr::Sum(terms)] = sums[..] else { return Vec::new() };
    if others.is_empty() || terms.len() > LONGEST_REARRANGED {
        return Vec::new();
    }
    let with_inside = |goes_inside: &dyn Fn(&Expr) -> bool, number: &Rational| {
        let (inside, outside): (Vec<&Expr>, Vec<&Expr>) =
            others.iter().partition(|factor| goes_inside(factor));
        let terms =
            terms.iter().map(|term| Expr::product(inside.iter().copied().chain([term]).cloned()));
        let parts = [Expr::sum(terms).scaled(number), Expr::Number(coefficient / number)];
        Expr::product(outside.into_iter().cloned().chain(parts))
    };
    let is_exponential = |factor: &Expr| matches!(factor, Expr::Call(Function::Exp, _));
    vec![
        with_inside(&|_| true, coefficient),
        with_inside(&Expr::is_reciprocal, &Rational::ONE),
        with_inside(&is_exponential, &Rational::ONE),
        with_inside(&|factor| factor.is_reciprocal() || is_exponential(factor), &Rational::ONE),
    ]
}

//! Signs that follow from inequalities.
//!
//! A polynomial is positive if it is a sum of products of *facts*, which are polynomials known to
//! be so. From `M > 0` and `r - 2 M > 0` follows `r - M > 0`, as it is their sum. The facts are the
//! user's, the squares of what is real, and what is known of each generator, such as `1 - cos(x)`.
//! A sign that is not found leaves a result longer, but never wrong.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cone::combination;
use crate::algebra::{Algebra, Family, Generator, Id, Scalar};
use crate::poly::{Monomial, Poly, Var};
use crate::{Error, Function, Rational, Result};

/// The search for a sign is given up for longer polynomials, and tries no more products of facts.
const MOST_TERMS: usize = 60;
const MOST_PRODUCTS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

impl Sign {
    fn of(number: &Rational) -> Sign {
        if number.is_negative() { Sign::Minus } else { Sign::Plus }
    }

    pub fn number(self) -> Rational {
        Rational::sign(self == Sign::Minus)
    }
}

#[derive(Default)]
pub(super) struct Signs {
    given: Vec<Scalar>,
    facts: Vec<Poly>,
    /// The generators that occur in an inequality.
    real: FxHashSet<Var>,
    known: FxHashMap<Id, Option<Sign>>,
}

/// What a search has shown.
struct Finding {
    sign: Sign,
    /// Whether zero is ruled out as well.
    is_strict: bool,
}

/// A polynomial that is not negative.
#[derive(Clone)]
struct Fact {
    poly: Poly,
    /// Whether it is not zero either.
    is_strict: bool,
}

impl Algebra<'_> {
    pub(in crate::algebra) fn has_inequalities(&self) -> bool {
        !self.assumptions.signs.given.is_empty()
    }

    pub(super) fn assume_positive(&mut self, scalar: &Scalar) -> Result<()> {
        let scalar = self.canonical(scalar)?;
        let degrees = Monomial::lcm(scalar.powers.iter().map(|&(id, _)| &self.factor(id).degrees));
        if scalar.is_zero()
            || degrees
                .vars()
                .any(|var| self.factor(var).generator == Some(Generator::ImaginaryUnit))
        {
            return Err(Error::Contradiction);
        }
        self.assumptions.signs.real.extend(degrees.vars());
        self.assumptions.signs.given.push(scalar);
        // The new one may tell the sign of a factor in an earlier one: `1 - 2 M/r > 0`, then
        // `r > 0`.
        for scalar in self.assumptions.signs.given.clone().iter().rev() {
            self.assumptions.signs.known.clear();
            self.add_fact(scalar)?;
        }
        self.assumptions.signs.known.clear();
        Ok(())
    }

    /// Fails if a polynomial that is assumed to vanish is positive or negative.
    pub(super) fn check_equations_against_signs(&mut self) -> Result<()> {
        for poly in self.assumptions.equations.given.clone() {
            // `e**3 = 0` says where to cut a series, not that `e` is zero.
            if poly.len() > 1 && self.sign_of_poly(&poly)?.is_some_and(|found| found.is_strict) {
                return Err(Error::Contradiction);
            }
        }
        Ok(())
    }

    pub(in crate::algebra) fn sign(&mut self, scalar: &Scalar) -> Result<Option<Sign>> {
        let rest = self.without_known_signs(scalar)?;
        if rest.powers.len() < 2 {
            return Ok(rest.as_number().map(Sign::of));
        }
        // Factors of unknown sign get one together only from a fact such as `x y > 0`.
        let has_products = self.assumptions.signs.facts.iter().any(|fact| fact.degree() > 1);
        if !has_products || !self.is_real(&rest)? {
            return Ok(None);
        }
        let product = self.with_sign_of(&rest)?;
        Ok(self.sign_of_poly(&product)?.map(|found| found.sign))
    }

    pub(in crate::algebra) fn sign_of_factor(&mut self, id: Id) -> Result<Option<Sign>> {
        if let Some(&known) = self.assumptions.signs.known.get(&id) {
            return Ok(known);
        }
        // A search that comes back to the factor learns nothing from it.
        self.assumptions.signs.known.insert(id, None);
        let poly = self.factor(id).poly.clone();
        let sign = match self.sign_of_generator(id)? {
            Some(sign) => Some(sign),
            None => self.sign_of_poly(&poly)?.map(|found| found.sign),
        };
        self.assumptions.signs.known.insert(id, sign);
        Ok(sign)
    }

    pub(in crate::algebra) fn is_real(&mut self, scalar: &Scalar) -> Result<bool> {
        let degrees = Monomial::lcm(scalar.powers.iter().map(|&(id, _)| &self.factor(id).degrees));
        for var in degrees.vars() {
            if !self.is_real_generator(var)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_fact(&mut self, positive: &Scalar) -> Result<()> {
        let rest = self.without_known_signs(positive)?;
        let poly = self.with_sign_of(&rest)?;
        match self.sign_of_poly(&poly)? {
            Some(Finding { sign: Sign::Minus, .. }) => return Err(Error::Contradiction),
            Some(Finding { is_strict: true, .. }) => {}
            _ if self.assumptions.signs.facts.contains(&poly) => {}
            _ => self.assumptions.signs.facts.push(poly),
        }
        Ok(())
    }

    /// A scalar of the same sign, with only the factors whose sign is not known.
    fn without_known_signs(&mut self, scalar: &Scalar) -> Result<Scalar> {
        let mut rest = scalar.clone();
        for &(id, count) in &scalar.powers {
            if count % 2 == 0 && self.is_real(&Scalar::of(id))? {
                rest = rest.without(id);
            } else if let Some(sign) = self.sign_of_factor(id)? {
                rest = rest.replaced(id, &Scalar::number(sign.number()));
            }
        }
        Ok(rest)
    }

    /// A polynomial with the sign of a product of odd powers of real factors.
    fn with_sign_of(&mut self, scalar: &Scalar) -> Result<Poly> {
        let factors: Vec<_> = scalar.powers.iter().map(|&(id, _)| (id, 1)).collect();
        let sign = Sign::of(&scalar.coefficient).number();
        Ok(self.expand(&factors)?.scale(&Monomial::default(), &sign.numerator()))
    }

    fn is_real_generator(&mut self, var: Var) -> Result<bool> {
        use Function::*;
        if self.assumptions.signs.real.contains(&var) {
            return Ok(true);
        }
        match self.factor(var).generator.clone() {
            Some(Generator::Sine(_, argument) | Generator::Cosine(_, argument)) => {
                self.is_real(&argument)
            }
            Some(Generator::Call(Atan | Asinh | Erf, argument)) => self.is_real(&argument),
            Some(Generator::Call(Log, argument)) => self.is_positive(&argument),
            Some(Generator::Sum(terms)) => {
                terms.iter().try_fold(true, |all, term| Ok(all && self.is_real(term)?))
            }
            _ => Ok(self.sign_of_generator(var)?.is_some()),
        }
    }

    fn is_positive(&mut self, scalar: &Scalar) -> Result<bool> {
        let scalar = self.factorised(scalar)?;
        Ok(self.sign(&scalar)? == Some(Sign::Plus))
    }

    /// The sign that a generator has by what it is a function of.
    fn sign_of_generator(&mut self, id: Id) -> Result<Option<Sign>> {
        use Function::{Abs, Asinh, Atan, Erf, Exp, Log};
        let is_positive = match self.factor(id).generator.clone() {
            Some(Generator::Pi | Generator::Call(Abs, _)) => true,
            Some(
                Generator::Call(Exp, argument) | Generator::Cosine(Family::Hyperbolic, argument),
            ) => self.is_real(&argument)?,
            Some(Generator::Root { base, .. }) => {
                self.is_positive(&base)? && self.is_positive(&base.denominator())?
            }
            Some(Generator::Power { base, exponent }) => {
                !base.is_zero() && self.is_positive(&base)? && self.is_real(&exponent)?
            }
            Some(Generator::Sine(Family::Circular, angle)) => self.is_between(&angle, [0, 2])?,
            Some(Generator::Cosine(Family::Circular, angle)) => self.is_between(&angle, [-1, 1])?,
            Some(Generator::Sine(Family::Hyperbolic, argument)) => return self.sign(&argument),
            Some(Generator::Call(Atan | Asinh | Erf, argument)) => return self.sign(&argument),
            Some(Generator::Call(Log, argument)) if self.is_positive(&argument)? => {
                let excess = self.add(argument, Scalar::integer(-1))?;
                return self.sign(&excess);
            }
            Some(Generator::Sum(terms)) => {
                let signs = terms.iter().map(|term| self.sign(term)).collect::<Result<Vec<_>>>()?;
                return Ok(signs[0].filter(|_| signs.iter().all(|sign| *sign == signs[0])));
            }
            _ => false,
        };
        Ok(is_positive.then_some(Sign::Plus))
    }

    /// Whether an angle lies between two multiples of a right angle.
    fn is_between(&mut self, angle: &Scalar, bounds: [i64; 2]) -> Result<bool> {
        let pi = Scalar::of(self.generator(Generator::Pi));
        let [low, high] = bounds.map(|count| pi.scaled(&Rational::new(count, 2)));
        let above = self.add(angle.clone(), low.negated())?;
        let below = self.add(high, angle.negated())?;
        Ok(self.is_positive(&above)? && self.is_positive(&below)?)
    }

    fn sign_of_poly(&mut self, poly: &Poly) -> Result<Option<Finding>> {
        if let [(monomial, number)] = poly.terms()
            && monomial.is_one()
        {
            return Ok(Some(Finding { sign: Sign::of(&number.clone().into()), is_strict: true }));
        }
        let vars = poly.degrees();
        if poly.len() > MOST_TERMS || !self.is_real(&Scalar::monomial(&vars, 1.into()))? {
            return Ok(None);
        }
        let products = self.products_of_facts(poly)?;
        let parts: Vec<&Poly> = products.iter().map(|product| &product.poly).collect();
        for (sign, target) in [(Sign::Plus, poly.clone()), (Sign::Minus, poly.times(-1))] {
            if let Some(used) = combination(&target, &parts, self.is_interrupted)? {
                let is_strict = used.iter().any(|&at| products[at].is_strict);
                return Ok(Some(Finding { sign, is_strict }));
            }
        }
        Ok(None)
    }

    /// The terms of `poly` that have a sign by themselves, and the products of facts up to its
    /// degree, those of fewer factors first.
    fn products_of_facts(&mut self, poly: &Poly) -> Result<Vec<Fact>> {
        let facts = self.facts_near(poly)?;
        let highest = facts.iter().map(|fact| &fact.poly).chain([poly]).map(Poly::degree).max();
        let mut products = vec![Fact { poly: Poly::one(), is_strict: true }];
        // For each product, its last fact. Taking none before that makes each product once.
        let mut last_facts = vec![0];
        let mut next = 0;
        while next < products.len() && products.len() < MOST_PRODUCTS {
            for (at, fact) in facts.iter().enumerate().skip(last_facts[next]) {
                if Some(products[next].poly.degree() + fact.poly.degree()) <= highest {
                    let poly = self.reduce(products[next].poly.mul(&fact.poly))?;
                    products
                        .push(Fact { poly, is_strict: products[next].is_strict && fact.is_strict });
                    last_facts.push(at);
                }
            }
            next += 1;
        }
        for (monomial, _) in poly.terms().iter().filter(|_| poly.len() > 1) {
            let rest = self.without_known_signs(&Scalar::monomial(monomial, 1.into()))?;
            if let Some(sign) = rest.as_number() {
                products.push(Fact {
                    poly: Poly::term(monomial.clone(), sign.numerator()),
                    is_strict: false,
                });
            }
        }
        Ok(products)
    }

    /// The facts that a chain of shared generators ties to `poly`.
    fn facts_near(&mut self, poly: &Poly) -> Result<Vec<Fact>> {
        let mut vars = poly.degrees();
        let mut others = self.assumptions.signs.facts.clone();
        let mut facts = Vec::new();
        while let Some(at) = others.iter().position(|fact| !fact.degrees().gcd(&vars).is_one()) {
            let poly = others.remove(at);
            vars = Monomial::lcm([&vars, &poly.degrees()]);
            facts.push(Fact { poly, is_strict: true });
        }
        for var in vars.vars() {
            facts.extend(
                self.facts_of_generator(var)?
                    .into_iter()
                    .map(|poly| Fact { poly, is_strict: false }),
            );
        }
        Ok(facts)
    }

    fn facts_of_generator(&mut self, var: Var) -> Result<Vec<Poly>> {
        let line =
            |slope, offset: i64| Poly::var(var).times(slope).add(&Poly::constant(offset.into()));
        let mut facts = Vec::new();
        match self.factor(var).generator.clone() {
            // 3.14 < pi < 22/7
            Some(Generator::Pi) => {
                return Ok(vec![line(50, -157), line(-7, 22)]);
            }
            Some(
                Generator::Sine(Family::Circular, angle)
                | Generator::Cosine(Family::Circular, angle),
            ) if self.is_real(&angle)? => {
                facts.extend([line(1, 1), line(-1, 1)]);
            }
            Some(Generator::Cosine(Family::Hyperbolic, argument)) if self.is_real(&argument)? => {
                facts.push(line(1, -1));
            }
            _ => {}
        }
        facts.push(match self.sign_of_generator(var)? {
            Some(Sign::Plus) => line(1, 0),
            Some(Sign::Minus) => line(-1, 0),
            None => Poly::term(Monomial::power(var, 2), 1.into()),
        });
        Ok(facts)
    }
}

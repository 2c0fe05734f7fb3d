//! The tables behind a calculation: its generators, and the polynomials in them that occur as
//! factors.
//!
//! # The method
//!
//! Whatever is no sum, product or whole power gets a variable, a *generator*: each symbol, and also
//! `cos(x)`, `sin(x)`, `exp(x)` or `sqrt(r**2 + a**2)`. They are chosen so that the only relations
//! between them give a power of one as a polynomial in earlier ones, as in
//! `sin(x)**2 = 1 - cos(x)**2`. A polynomial in which no such power is left is zero only if it has
//! no terms, so a zero is seen as soon as it arises.
//!
//! A [`Scalar`] is a number times whole powers of *factors*, which are generators and polynomials
//! in them. To multiply is to add exponents. Only a sum multiplies anything out, and only the
//! factors that its terms do not share.
//!
//! # An example
//!
//! Take `a**2 sin(x)**2/S - (r**2 + a**2)/S`, where `S = r**2 + a**2 cos(x)**2`.
//!
//! 1. Reading it makes the generators `a`, `r`, `c = cos(x)` and `s = sin(x)`. The polynomial `S`
//!    is noted as a *divisor*, since it stands below the line. `s**2` becomes `-(c - 1) (c + 1)`.
//! 2. The terms share `1/S`, which is set aside. The rest is multiplied out: `-r**2 - a**2 c**2`.
//! 3. Each divisor is tried on that. Modulo a prime, with numbers for all variables but one, most
//!    are ruled out at once. `S` is not, and does divide it.
//! 4. So the sum is `-S/S = -1`, and no greatest common divisor was needed. Those, and further
//!    factors, are looked for only when a result is written.
//!
//! Only where several roots would make sums swell is this given up; see [`deferred`].
//!
//! # Literature
//!
//! - W. S. Brown, "On computing with factored rational expressions", SIGSAM Bulletin 8 (1974).
//! - B. W. Char, K. O. Geddes and G. H. Gonnet, "GCDHEU: Heuristic polynomial GCD algorithm based
//!   on integer GCD computation", Journal of Symbolic Computation 7 (1989).
//! - M. Monagan and R. Pearce, "Sparse polynomial division using a heap", Journal of Symbolic
//!   Computation 46 (2011), for packed monomials.
//! - J. T. Schwartz, "Fast probabilistic algorithms for verification of polynomial identities",
//!   Journal of the ACM 27 (1980), for the zeros among deferred sums.
//! - D. Cox, J. Little and D. O'Shea, "Ideals, Varieties, and Algorithms", chapter 2, for the
//!   Gröbner basis of assumed equations.
//! - D. Handelman, "Representing polynomials by positive linear functions on compact convex
//!   polyhedra", Pacific Journal of Mathematics 132 (1988), for signs.

mod angle;
mod arithmetic;
mod assume;
mod cancel;
mod conjugate;
mod deferred;
mod derivative;
mod exponential;
mod positive;
mod sample;
mod scalar;
mod special;
mod terms;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use angle::Family;
pub use assume::{Condition, Domain};
pub(crate) use scalar::{Powers, Scalar};

use crate::poly::{Image, Monomial, Poly, Var};
use crate::{Bessel, Error, Expr, Function, Interrupt, Rational, Result, Symbol, Value};

/// Names a factor. That of a generator is also its variable in polynomials.
pub(crate) type Id = Var;

/// The context of one calculation. Values of different algebras do not mix.
pub struct Algebra<'a> {
    is_interrupted: Interrupt<'a>,
    factors: Vec<Factor>,
    ids_of_polys: FxHashMap<Rc<Poly>, Id>,
    ids_of_generators: FxHashMap<Generator, Id>,
    /// The polynomials seen in a denominator. Every new sum is tried against them.
    divisors: Vec<Divisor>,
    /// For each term of an angle or an exponent, its *grain*: the largest number of which all its
    /// coefficients are whole multiples. With `sin(x/2)` and `sin(3 x)`, that of `x` is 1/2.
    grains: FxHashMap<(Place, Scalar), Rational>,
    angles: [angle::Angles; 2],
    must_restart: bool,
    expansions: arithmetic::Expansions,
    derivatives: derivative::Derivatives,
    conjugations: FxHashMap<Id, conjugate::Conjugation>,
    assumptions: assume::Assumptions,
    deferral: deferred::Deferral,
    samples: Option<sample::Samples>,
    /// The sums in the input that came to a multiple of one factor.
    pub(crate) given_sums: FxHashMap<Id, Value>,
    pub(crate) written: FxHashMap<Scalar, Expr>,
}

/// A generator, or a primitive polynomial of two terms or more that leads with a plus.
pub(crate) struct Factor {
    pub poly: Rc<Poly>,
    pub degrees: Monomial,
    pub size: usize,
    pub generator: Option<Generator>,
    pub relation: Option<Relation>,
    /// The factorisation, once it has been asked for.
    parts: Option<Scalar>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Generator {
    Symbol(Symbol),
    Pi,
    ImaginaryUnit,
    Cosine(Family, Scalar),
    Sine(Family, Scalar),
    Power {
        base: Scalar,
        exponent: Scalar,
    },
    /// The root of `base` times the denominator of `base`, so that its relation is a polynomial:
    /// `sqrt(a/b)` is this generator over `b`, and its square is `a b`.
    Root {
        base: Scalar,
        order: u32,
    },
    /// Any other function of one argument.
    Call(Function, Scalar),
    Bessel {
        kind: Bessel,
        order: Scalar,
        argument: Scalar,
    },
    Unknown(Symbol, Vec<Scalar>),
    Derivative(Id, Vec<Symbol>),
    /// A sum that is not multiplied out; see [`deferred`].
    Sum(Vec<Scalar>),
}

/// `generator**order = value`. The value is a polynomial in earlier generators.
#[derive(Clone)]
pub(crate) struct Relation {
    pub order: u32,
    pub value: Scalar,
    pub expanded: Rc<Poly>,
}

struct Divisor {
    id: Id,
    var: Var,
    image: Image,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    Angle(Family),
    Exponential,
    ExponentOf(Scalar),
}

impl<'a> Algebra<'a> {
    /// Does `work` in a new algebra, asking `is_interrupted` in every long loop.
    ///
    /// `work` runs again whenever it meets an input that calls for other generators, as `sin(x)`
    /// does after `sin(2 x)`. So it must keep no values from one run to the next.
    pub fn run<T>(is_interrupted: Interrupt<'a>, mut work: impl FnMut(&mut Algebra<'a>) -> T) -> T {
        let mut algebra = Algebra {
            is_interrupted,
            factors: Vec::new(),
            ids_of_polys: FxHashMap::default(),
            ids_of_generators: FxHashMap::default(),
            divisors: Vec::new(),
            grains: FxHashMap::default(),
            angles: Default::default(),
            must_restart: false,
            expansions: Default::default(),
            derivatives: Default::default(),
            conjugations: FxHashMap::default(),
            assumptions: Default::default(),
            deferral: Default::default(),
            samples: None,
            given_sums: FxHashMap::default(),
            written: FxHashMap::default(),
        };
        loop {
            let result = work(&mut algebra);
            let begins_to_defer = algebra.deferral.begins();
            if !std::mem::take(&mut algebra.must_restart) && !begins_to_defer {
                return result;
            }
            algebra.forget_assumptions();
            if begins_to_defer {
                algebra.forget_results();
            }
        }
    }

    pub(crate) fn check_interrupt(&self) -> Result<()> {
        if (self.is_interrupted)() { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn factor(&self, id: Id) -> &Factor {
        &self.factors[id as usize]
    }

    /// Whether a factor holds a generator whose powers reduce.
    fn has_relation(&self, id: Id) -> bool {
        self.factor(id).degrees.vars().any(|var| self.factor(var).relation.is_some())
    }

    /// The generator that a scalar is, if it is nothing more.
    fn as_generator(&self, scalar: &Scalar) -> Option<&Generator> {
        match scalar.powers[..] {
            [(id, 1)] if scalar.coefficient.is_one() => self.factor(id).generator.as_ref(),
            _ => None,
        }
    }

    pub(crate) fn generator(&mut self, generator: Generator) -> Id {
        if let Some(&id) = self.ids_of_generators.get(&generator) {
            return id;
        }
        let id = self.intern(Poly::var(self.factors.len() as Id));
        self.ids_of_generators.insert(generator.clone(), id);
        self.factors[id as usize].generator = Some(generator);
        id
    }

    /// A generator with `generator**order = value`.
    fn algebraic_generator(
        &mut self,
        generator: Generator,
        order: u32,
        value: &Scalar,
    ) -> Result<Id> {
        let id = self.generator(generator);
        if self.factor(id).relation.is_none() {
            let expanded = Rc::new(
                self.expand(&value.powers)?
                    .scale(&Monomial::default(), &value.coefficient.numerator()),
            );
            let value = self.factorised_as_divisor(value)?;
            self.factors[id as usize].relation = Some(Relation { order, value, expanded });
        }
        Ok(id)
    }

    pub(crate) fn imaginary_unit(&mut self) -> Result<Scalar> {
        Ok(Scalar::of(self.algebraic_generator(
            Generator::ImaginaryUnit,
            2,
            &Scalar::integer(-1),
        )?))
    }

    pub(crate) fn intern(&mut self, poly: Poly) -> Id {
        if let Some(&id) = self.ids_of_polys.get(&poly) {
            return id;
        }
        let id = self.factors.len() as Id;
        let poly = Rc::new(poly);
        self.ids_of_polys.insert(poly.clone(), id);
        let degrees = poly.degrees();
        let is_deferred =
            |&var: &Var| var != id && matches!(self.factor(var).generator, Some(Generator::Sum(_)));
        let mut size = poly.size();
        if degrees.vars().any(|var| is_deferred(&var)) {
            let uses =
                poly.terms().iter().flat_map(|(monomial, _)| monomial.vars()).filter(is_deferred);
            size = uses.map(|var| self.factor(var).size).fold(size, usize::saturating_add);
        }
        self.factors.push(Factor {
            poly,
            degrees,
            size,
            generator: None,
            relation: None,
            parts: None,
        });
        id
    }

    /// About the number of operations in the written scalar.
    pub(crate) fn size(&self, scalar: &Scalar) -> usize {
        let of_power =
            |&(id, exponent): &(Id, i32)| self.factor(id).size + usize::from(exponent.abs() > 1);
        let number = usize::from(!scalar.coefficient.abs().is_one());
        (number + scalar.powers.iter().map(of_power).sum::<usize>()).max(1)
    }

    /// Whether a scalar holds nothing but numbers and their roots.
    pub(crate) fn is_algebraic_number(&self, scalar: &Scalar) -> bool {
        let is_root = |var| {
            self.factor(var).relation.as_ref().is_some_and(|found| found.expanded.is_constant())
        };
        scalar.powers.iter().all(|&(id, _)| self.factor(id).degrees.vars().all(is_root))
    }

    /// Writes `amount` as a whole multiple of the grain of `term`, and returns both.
    fn in_grains(
        &mut self,
        place: Place,
        term: &Scalar,
        amount: &Rational,
    ) -> Result<(i32, Rational)> {
        let grain = self.grains.entry((place, term.clone())).or_insert_with(|| amount.abs());
        let count = amount / grain;
        if !count.is_integer() {
            *grain = grain.gcd(amount);
            return self.restart();
        }
        Ok((count.to_i32().ok_or(Error::HighPower)?, grain.clone()))
    }

    fn restart<T>(&mut self) -> Result<T> {
        self.must_restart = true;
        Err(Error::Restart)
    }
}

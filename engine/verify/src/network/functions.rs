//! Powers and functions of scalars.
//!
//! Modulo a prime there is no exponential, so one is made up: `exp(2 x + y)` is `E(x)^2 E(y)`,
//! where `E` is a random function. Sines and the like are written through it, which gives all their
//! addition theorems. Logarithms and arcs are random functions with the right derivatives.

use cdbls_tensor::{Expr, Kinds, Name, Number, Result};
use itertools::Itertools;

use super::node::{Function, Inverse, Net, Node, Ratio};
use super::{Builder, Piece};
use crate::arithmetic::dense::Labels;
use crate::arithmetic::residue::Residue;
use crate::model::connection::Primed;
use crate::model::{quoted, refusal};

/// The highest power of something that does not commute.
const HIGHEST_POWER: i64 = 64;

/// The denominator of each coefficient in an exponent must divide this.
pub const COMMON_DENOMINATOR: i64 = 720_720 * 64 * 25;

/// A function that is a quotient of two of: 1, an odd part and an even part of an exponential.
struct Quotient {
    circular: &'static str,
    hyperbolic: &'static str,
    above: Part,
    below: Part,
}

#[derive(Clone, Copy)]
enum Part {
    One,
    Odd,
    Even,
}

const QUOTIENTS: &[Quotient] = &[
    Quotient { circular: "sin", hyperbolic: "sinh", above: Part::Odd, below: Part::One },
    Quotient { circular: "cos", hyperbolic: "cosh", above: Part::Even, below: Part::One },
    Quotient { circular: "tan", hyperbolic: "tanh", above: Part::Odd, below: Part::Even },
    Quotient { circular: "cot", hyperbolic: "coth", above: Part::Even, below: Part::Odd },
    Quotient { circular: "sec", hyperbolic: "sech", above: Part::One, below: Part::Even },
    Quotient { circular: "csc", hyperbolic: "csch", above: Part::One, below: Part::Odd },
];

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma \
                     tau upsilon phi chi psi omega";

/// A sum, with the numbers taken out of its terms.
#[derive(Default)]
struct Exponent {
    ratios: Vec<Ratio>,
    terms: Vec<Net>,
}

impl Builder<'_> {
    pub(super) fn power(&mut self, whole: &Expr, base: &Expr, exponent: &Expr) -> Result<Piece> {
        let piece = self.piece(base)?;
        let is_number = piece.is_plain && piece.openings.is_empty();
        if let Some(times @ 0..=HIGHEST_POWER) = exponent.as_integer()
            && !is_number
            && piece.ends.is_empty()
        {
            return self.multiply(whole, vec![piece; times as usize]);
        }
        let (numbers, symbolic): (Vec<&Expr>, Vec<&Expr>) =
            exponent.terms().iter().partition(|term| term.is_number());
        let mut factors = Vec::new();
        for number in numbers {
            factors.push(self.rational_power(whole, base, ratio(whole, &number.coefficient)?)?);
        }
        if !symbolic.is_empty() {
            if !is_symbol(base) {
                self.model.doubt.note(format_args!("all the laws of {}", quoted(whole)));
            }
            let Exponent { ratios, mut terms } = self.exponent(whole, &symbolic, Residue::ONE)?;
            terms.insert(0, self.scalar(whole, base)?);
            factors.push(Node::function(Function::Raised(ratios), terms));
        }
        Ok(Piece::scalar(Node::times(factors)))
    }

    /// The root of a number is the product of the roots of its primes, so that `4**(1/2)` is 2.
    fn rational_power(&mut self, whole: &Expr, base: &Expr, exponent: Ratio) -> Result<Net> {
        let size = ratio(whole, &base.coefficient.abs())
            .ok()
            .filter(|size| size.above > 0 && exponent.below > 1);
        let Some(size) = size else { return Ok(Node::power(self.scalar(whole, base)?, exponent)) };
        let rest = base.clone().with_coefficient(Number::sign(base.coefficient.is_negative()));
        let mut factors = Vec::new();
        if rest != Expr::one() {
            factors.push(Node::power(self.scalar(whole, &rest)?, exponent));
        }
        for (part, sign) in [(size.above, 1), (size.below, -1)] {
            for (count, prime) in prime_factors(part).into_iter().dedup_with_count() {
                let above = exponent.above.saturating_mul(sign * count as i64);
                factors.push(Node::power(
                    Node::number(Residue::integer(prime)),
                    Ratio { above, ..exponent },
                ));
            }
        }
        Ok(Node::times(factors))
    }

    pub(super) fn function(&mut self, whole: &Expr) -> Result<Piece> {
        let word = whole.name.text().strip_prefix('\\').unwrap_or_default();
        let quotient =
            QUOTIENTS.iter().find(|found| found.circular == word || found.hyperbolic == word);
        let net = match (whole.children(), quotient, inverse(word)) {
            ([argument], Some(quotient), _) => self.quotient(whole, argument, quotient, word)?,
            ([argument], _, Some(inverse)) => {
                let is_independent = is_symbol(argument) && !matches!(inverse, Inverse::Cos);
                let unknown =
                    (!is_independent).then(|| format!("all the laws of {}", quoted(whole)).into());
                Node::function(
                    Function::Inverse(inverse, unknown),
                    vec![self.scalar(whole, argument)?],
                )
            }
            ([argument], ..) if word == "exp" => self.exponential(whole, argument, Residue::ONE)?,
            (arguments, ..) => {
                let primed = Primed::of(whole.name, arguments.len());
                let has_laws = self.cx.may_be(whole.name, Kinds::LINEAR | Kinds::DISTRIBUTABLE);
                if has_laws || !is_users_name(primed.stem) {
                    self.model.doubt.note(format_args!("the laws of {}", quoted(whole)));
                }
                let arguments =
                    arguments.iter().map(|argument| self.scalar(whole, argument)).try_collect()?;
                Node::function(Function::Unknown(primed), arguments)
            }
        };
        Ok(Piece::scalar(self.remembered(net)))
    }

    fn quotient(
        &mut self,
        whole: &Expr,
        argument: &Expr,
        quotient: &Quotient,
        word: &str,
    ) -> Result<Net> {
        let unit = if word == quotient.circular { Residue::I } else { Residue::ONE };
        let growing = self.exponential(whole, argument, unit)?;
        let growing = self.remembered(growing);
        let falling = Node::power(growing.clone(), Ratio::whole(-1));
        let part = |part: Part| match part {
            Part::One => Node::number(Residue::ONE),
            Part::Even => {
                Node::scaled(Node::sum(vec![growing.clone(), falling.clone()]), Residue::HALF)
            }
            Part::Odd => {
                let difference =
                    Node::sum(vec![growing.clone(), Node::scaled(falling.clone(), -Residue::ONE)]);
                Node::scaled(difference, Residue::HALF * unit.inverse().unwrap_or_default())
            }
        };
        Ok(Node::times([part(quotient.above), Node::power(part(quotient.below), Ratio::whole(-1))]))
    }

    /// The exponential of `unit` times `argument`.
    fn exponential(&mut self, whole: &Expr, argument: &Expr, unit: Residue) -> Result<Net> {
        let mut factors = Vec::new();
        let mut others = Vec::new();
        for term in argument.terms() {
            match (inverse_of(term), term.children()) {
                (Some(Inverse::Log), [inner]) if unit == Residue::ONE => {
                    factors.push(self.rational_power(
                        whole,
                        inner,
                        ratio(whole, &term.coefficient)?,
                    )?);
                }
                _ => others.push(term),
            }
        }
        let Exponent { ratios, terms } = self.exponent(whole, &others, unit)?;
        factors.push(Node::function(Function::Exponential(ratios), terms));
        Ok(Node::times(factors))
    }

    fn exponent(&mut self, whole: &Expr, terms: &[&Expr], unit: Residue) -> Result<Exponent> {
        let mut exponent = Exponent::default();
        let mut pending = terms.iter().copied().cloned().collect_vec();
        while let Some(term) = pending.pop() {
            self.work.spend(100 * term.size())?;
            let sum = term.factors().iter().position(|factor| factor.name == Name::SUM);
            if let Some(at) = sum.filter(|_| term.name == Name::PRODUCT) {
                let part = |part: &Expr| {
                    term.with_child(at, part.without_coefficient()).scaled(&part.coefficient)
                };
                pending.extend(term.children()[at].children().iter().map(part));
                continue;
            }
            let ratio = ratio(whole, &term.coefficient)?;
            if COMMON_DENOMINATOR % ratio.below != 0 {
                return Err(refusal(whole, "a denominator in its exponent is too large"));
            }
            // Terms that differ must be independent, and these might be sums or multiples of
            // others.
            let hides_terms = |part: &Expr| {
                let is_function =
                    !part.is_leaf() && part.name.text().starts_with('\\') && !part.has_indices();
                let is_plain_power =
                    part.name == Name::POWER && part.children()[1].as_integer().is_some();
                part.name == Name::SUM
                    || part.name.text() == "\\pi"
                    || part.indices().count() > 2
                    || (is_function
                        && part.name != Name::PRODUCT
                        && !is_plain_power
                        && !is_users_name(part.name.text()))
                    || self.model.families.is_size_symbol(part)
            };
            if term.descendants().any(hides_terms) {
                self.model.doubt.note(format_args!("all the laws of {}", quoted(whole)));
            }
            exponent.ratios.push(ratio);
            exponent
                .terms
                .push(Node::scaled(self.scalar(whole, &term.without_coefficient())?, unit));
        }
        Ok(exponent)
    }

    /// An argument of `whole`, which must be an ordinary number.
    fn scalar(&mut self, whole: &Expr, argument: &Expr) -> Result<Net> {
        let piece = self.piece(argument)?;
        if !piece.ends.is_empty() {
            return Err(refusal(whole, "its argument has a free index"));
        }
        if !piece.is_plain || !piece.openings.is_empty() {
            return Err(refusal(whole, "its argument does not commute"));
        }
        Ok(if argument.is_leaf() { piece.net } else { self.remembered(piece.net) })
    }

    /// The chain rule asks for a scalar again and again.
    fn remembered(&mut self, scalar: Net) -> Net {
        Node::leaf(self.define(scalar, Labels::new()), Labels::new(), 0)
    }
}

fn is_symbol(expr: &Expr) -> bool {
    expr.is_leaf() && !expr.is_number() && expr.coefficient.is_one()
}

/// Whether a function of this name is one that the user has made up, and not such as `\erf`.
fn is_users_name(name: &str) -> bool {
    let Some(word) = name.strip_prefix('\\') else { return true };
    let word = word.trim_end_matches(|symbol: char| !symbol.is_alphabetic()).to_lowercase();
    GREEK.split_whitespace().any(|letter| word.strip_prefix("var").unwrap_or(&word) == letter)
}

fn inverse_of(term: &Expr) -> Option<Inverse> {
    inverse(term.name.text().strip_prefix('\\')?)
}

fn inverse(word: &str) -> Option<Inverse> {
    if matches!(word, "log" | "ln") {
        return Some(Inverse::Log);
    }
    Some(match ["arc", "ar", "a"].iter().find_map(|prefix| word.strip_prefix(prefix))? {
        "sin" => Inverse::Sin,
        "cos" => Inverse::Cos,
        "tan" => Inverse::Tan,
        "sinh" => Inverse::Sinh,
        // In `arcosh` the prefix has taken a letter too many.
        "cosh" | "osh" => Inverse::Cosh,
        "tanh" => Inverse::Tanh,
        _ => return None,
    })
}

fn ratio(whole: &Expr, number: &Number) -> Result<Ratio> {
    let (above, below) = number.as_fraction();
    let parts = above
        .to_i64()
        .zip(below.to_i64())
        .filter(|(above, below)| above.unsigned_abs() < 1 << 24 && *below < 1 << 24);
    let (above, below) =
        parts.ok_or_else(|| refusal(whole, "it has a float or a huge number in an exponent"))?;
    Ok(Ratio { above, below })
}

/// In ascending order, each as often as it divides.
fn prime_factors(mut number: i64) -> Vec<i64> {
    let mut factors = Vec::new();
    let mut divisor = 2;
    while divisor * divisor <= number {
        if number % divisor == 0 {
            factors.push(divisor);
            number /= divisor;
        } else {
            divisor += 1;
        }
    }
    factors.extend((number > 1).then_some(number));
    factors
}

//! The factored form in which every value is held.

use smallvec::{SmallVec, smallvec};

use super::Id;
use crate::Rational;

/// Factors in ascending order, with non-zero exponents.
pub type Powers = SmallVec<[(Id, i32); 6]>;

/// A number times whole powers of factors. Only zero has a unique form: multiplying just adds
/// exponents, and leaves the search for common divisors to the next sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    pub coefficient: Rational,
    pub powers: Powers,
}

impl Scalar {
    pub fn number(coefficient: Rational) -> Scalar {
        Scalar { coefficient, powers: Powers::new() }
    }

    pub fn integer(value: i64) -> Scalar {
        Scalar::number(value.into())
    }

    pub fn of(id: Id) -> Scalar {
        Scalar::power(id, 1)
    }

    pub fn power(id: Id, exponent: i32) -> Scalar {
        Scalar {
            coefficient: Rational::ONE,
            powers: if exponent == 0 { smallvec![] } else { smallvec![(id, exponent)] },
        }
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn as_number(&self) -> Option<&Rational> {
        self.powers.is_empty().then_some(&self.coefficient)
    }

    pub fn exponent(&self, id: Id) -> i32 {
        self.powers.iter().find(|&&(own, _)| own == id).map_or(0, |&(_, exponent)| exponent)
    }

    pub fn scaled(&self, number: &Rational) -> Scalar {
        let powers = if number.is_zero() { Powers::new() } else { self.powers.clone() };
        Scalar { coefficient: &self.coefficient * number, powers }
    }

    pub fn negated(&self) -> Scalar {
        self.scaled(&(-1).into())
    }

    /// The powers that pass a test, without the number.
    pub fn part(&self, keep: impl Fn(Id, i32) -> bool) -> Scalar {
        let powers =
            self.powers.iter().copied().filter(|&(id, exponent)| keep(id, exponent)).collect();
        Scalar { coefficient: Rational::ONE, powers }
    }

    pub fn numerator(&self) -> Scalar {
        self.part(|_, exponent| exponent > 0)
    }

    pub fn denominator(&self) -> Scalar {
        Scalar::integer(1).times_power(&self.part(|_, exponent| exponent < 0), -1)
    }

    /// `self * other**exponent`, with no use of relations.
    pub fn times_power(&self, other: &Scalar, exponent: i32) -> Scalar {
        let coefficient = match exponent {
            1 => &self.coefficient * &other.coefficient,
            _ => &self.coefficient * &other.coefficient.pow(exponent),
        };
        if coefficient.is_zero() {
            return Scalar::integer(0);
        }
        let combine = |own: i32, theirs: i32| own.saturating_add(theirs.saturating_mul(exponent));
        Scalar { coefficient, powers: merge(&self.powers, &other.powers, combine) }
    }

    pub fn without(&self, id: Id) -> Scalar {
        self.part(|own, _| own != id).scaled(&self.coefficient)
    }

    /// Puts an equal product in the place of one factor.
    pub fn replaced(&self, id: Id, replacement: &Scalar) -> Scalar {
        self.without(id).times_power(replacement, self.exponent(id))
    }
}

/// Combines the exponents of each factor; an absent factor has exponent zero.
pub fn merge(
    mut left: &[(Id, i32)],
    mut right: &[(Id, i32)],
    combine: impl Fn(i32, i32) -> i32,
) -> Powers {
    let take = |powers: &mut &[(Id, i32)], id| match **powers {
        [(first, exponent), ..] if first == id => {
            *powers = &powers[1..];
            exponent
        }
        _ => 0,
    };
    let mut merged = Powers::new();
    while let Some(id) = left.first().into_iter().chain(right.first()).map(|&(id, _)| id).min() {
        let exponent = combine(take(&mut left, id), take(&mut right, id));
        if exponent != 0 {
            merged.push((id, exponent));
        }
    }
    merged
}

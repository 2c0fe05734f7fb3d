//! Terms: a number, powers of scalars, and tensors with derivatives on them.

use cdbls_tensor::{Expr, Number};
use smallvec::SmallVec;

/// Stands for an index. One that occurs twice in a term is summed over.
///
/// The lowest labels are the slots of a *template*: a sum that is to take the place of a factor,
/// with label 0 for whatever that has in its first slot.
pub type Label = u16;

/// The index of a covariant derivative while it is being taken.
pub const ALONG: Label = 255;
/// That of the first written index.
pub const FIRST_WRITTEN: Label = 256;
/// From here on labels are a term's own dummies, and mean nothing to other terms.
pub const FIRST_DUMMY: Label = 1 << 14;

pub type Labels = SmallVec<[Label; 8]>;
pub type Sum = Vec<Term>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term {
    pub coefficient: Number,
    pub monomial: Monomial,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    pub factors: Vec<Factor>,
    /// In the order of their scalars, and none with exponent 0.
    pub powers: Vec<Power>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor {
    pub form: Form,
    /// Those of the derivatives, the outermost first, and then those of the tensor.
    pub labels: Labels,
}

/// A tensor, by its number among the heads, under so many covariant derivatives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form {
    pub head: usize,
    pub derivatives: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power {
    /// Its number among the scalars of the algebra.
    pub scalar: usize,
    pub exponent: Number,
}

/// What a term can have any power of.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// The trace of the delta, where the indices have no range.
    Dimension,
    Determinant,
    Curvature,
    /// A head with no slot.
    Field(usize),
    /// Its exponent is no natural number, or it would be multiplied out.
    Sum(Sum),
    /// With an exponent that is no number.
    Raised {
        base: Sum,
        exponent: Sum,
    },
    /// `head` has the name, and any labels such as the 4 of `G_{4}(u, X)`.
    Function {
        head: Expr,
        arguments: Vec<Sum>,
    },
}

impl Factor {
    pub fn new(head: usize, labels: &[Label]) -> Self {
        Self { form: Form { head, derivatives: 0 }, labels: Labels::from_slice(labels) }
    }

    pub fn differentiated(mut self, label: Label) -> Self {
        self.form.derivatives += 1;
        self.labels.insert(0, label);
        self
    }

    /// The labels of the tensor itself.
    pub fn own_labels(&self) -> &[Label] {
        &self.labels[self.form.derivatives..]
    }
}

impl Term {
    pub fn new(coefficient: impl Into<Number>, factors: impl Into<Vec<Factor>>) -> Self {
        Self {
            coefficient: coefficient.into(),
            monomial: Monomial { factors: factors.into(), powers: Vec::new() },
        }
    }

    pub fn number(value: impl Into<Number>) -> Self {
        Self::new(value, [])
    }

    pub fn factors(&self) -> &[Factor] {
        &self.monomial.factors
    }

    pub fn scaled(mut self, factor: &Number) -> Self {
        self.coefficient = &self.coefficient * factor;
        self
    }

    pub fn labels_mut(&mut self) -> impl Iterator<Item = &mut Label> {
        self.monomial.factors.iter_mut().flat_map(|factor| &mut factor.labels)
    }

    pub fn renamed(mut self, new: impl Fn(Label) -> Label) -> Self {
        self.labels_mut().for_each(|label| *label = new(*label));
        self
    }

    /// A label for a new dummy. Those after it are unused, too.
    pub fn unused(&self) -> Label {
        let labels = self.factors().iter().flat_map(|factor| &factor.labels);
        labels.map(|label| label + 1).fold(FIRST_DUMMY, Label::max)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.clone().extended(other, self.unused(), &[])
    }

    /// With a term of a template in the place of factor number `at`.
    pub fn spliced(&self, at: usize, template: &Self) -> Self {
        let mut rest = self.clone();
        let factor = rest.monomial.factors.remove(at);
        rest.extended(template, self.unused(), &factor.labels)
    }

    pub fn multiply_by_power(&mut self, scalar: usize, exponent: &Number) {
        let powers = &mut self.monomial.powers;
        match powers.binary_search_by_key(&scalar, |power| power.scalar) {
            Ok(at) => powers[at].exponent = &powers[at].exponent + exponent,
            Err(at) => powers.insert(at, Power { scalar, exponent: exponent.clone() }),
        }
        powers.retain(|power| !power.exponent.is_zero());
    }

    /// Times `other`, whose dummies move up to `unused` and whose slots are filled from `slots`.
    fn extended(mut self, other: &Self, unused: Label, slots: &[Label]) -> Self {
        let new = |label: &Label| match label.checked_sub(FIRST_DUMMY) {
            Some(dummy) => unused + dummy,
            None => slots.get(usize::from(*label)).copied().unwrap_or(*label),
        };
        let moved = |factor: &Factor| Factor {
            form: factor.form,
            labels: factor.labels.iter().map(new).collect(),
        };
        self.monomial.factors.extend(other.factors().iter().map(moved));
        for power in &other.monomial.powers {
            self.multiply_by_power(power.scalar, &power.exponent);
        }
        self.scaled(&other.coefficient)
    }
}

pub fn scaled(sum: impl IntoIterator<Item = Term>, factor: impl Into<Number>) -> Sum {
    let factor = factor.into();
    sum.into_iter().map(|term| term.scaled(&factor)).collect()
}

/// The labels of the slots of a template.
pub fn slots(count: usize) -> Labels {
    (0..count as Label).collect()
}

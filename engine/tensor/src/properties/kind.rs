//! The kinds of property, and sets of them.

use std::ops::BitOr;

macro_rules! kinds {
    ($($kind:ident)*) => {
        /// Named as in a declaration.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Kind { $($kind,)* }

        impl Kind {
            pub fn name(self) -> &'static str {
                match self { $(Self::$kind => stringify!($kind),)* }
            }
        }
    };
}

kinds! {
    Accent AntiCommuting AntiSymmetric Commuting CommutingAsProduct CommutingAsSum Coordinate DAntiSymmetric
    Depends Derivative DerivativeOp Determinant Diagonal DifferentialForm DiracBar Distributable EpsilonTensor
    ExteriorDerivative FilledTableau GammaMatrix ImaginaryI ImplicitIndex IndexInherit Indices Integer
    InverseMetric InverseVielbein KroneckerDelta LaTeXForm LeviCivita Matrix Metric NonCommuting NumericalFlat
    PartialDerivative RiemannTensor SatisfiesBianchi SelfAntiCommuting SelfCommuting SelfNonCommuting SortOrder
    Spinor Symbol Symmetric Tableau TableauInherit TableauSymmetry Trace Traceless Vielbein Weight WeightInherit
    WeylTensor
}

/// A set of kinds. Where one property implies another, a constant here names them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds(pub u64);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);
    pub const DERIVATIVE: Self =
        Self::of(&[Kind::Derivative, Kind::PartialDerivative, Kind::ExteriorDerivative]);
    pub const ACCENT: Self = Self::of(&[Kind::Accent, Kind::DiracBar]);
    /// As an index, such an object is a value and never pairs up.
    pub const VALUE: Self = Self::of(&[Kind::Coordinate, Kind::Symbol]);
    pub const IMPLICIT_INDEX: Self =
        Self::of(&[Kind::ImplicitIndex, Kind::Matrix, Kind::Spinor, Kind::GammaMatrix]);
    pub const ANTISYMMETRIC: Self =
        Self::of(&[Kind::AntiSymmetric, Kind::EpsilonTensor, Kind::GammaMatrix]);
    pub const TRACELESS: Self =
        Self::ANTISYMMETRIC.and(Self::of(&[Kind::Traceless, Kind::WeylTensor]));
    pub const COMMUTATION: Self =
        Self::of(&[Kind::Commuting, Kind::AntiCommuting, Kind::NonCommuting]);
    pub const SELF_COMMUTATION: Self =
        Self::of(&[Kind::SelfCommuting, Kind::SelfAntiCommuting, Kind::SelfNonCommuting]);
    /// Heads that show the properties of their argument in some way.
    pub const OPERATOR: Self = Self::DERIVATIVE.and(Self::ACCENT).and(Self::of(&[Kind::Trace]));
    pub const INHERITS_INDICES: Self = Self::OPERATOR.and(Self::of(&[Kind::IndexInherit]));
    /// Heads that take over the coefficients of their arguments.
    pub const LINEAR: Self = Self::OPERATOR.and(Self::of(&[Kind::NumericalFlat]));
    pub const DISTRIBUTABLE: Self =
        Self::DERIVATIVE.and(Self::of(&[Kind::Trace, Kind::DiracBar, Kind::Distributable]));
    /// Properties of a whole list, and not of each entry.
    pub const LIST: Self = Self::COMMUTATION.and(Self::of(&[Kind::Indices, Kind::SortOrder]));

    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << *first as u64).and(Self::of(rest)),
        }
    }

    /// The union, for constants; elsewhere `|` reads better.
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn meets(self, other: impl Into<Self>) -> bool {
        self.0 & other.into().0 != 0
    }
}

impl From<Kind> for Kinds {
    #[inline]
    fn from(kind: Kind) -> Self {
        Self(1 << kind as u64)
    }
}

impl<T: Into<Kinds>> BitOr<T> for Kinds {
    type Output = Kinds;

    #[inline]
    fn bitor(self, other: T) -> Kinds {
        self.and(other.into())
    }
}

impl<T: Into<Kinds>> BitOr<T> for Kind {
    type Output = Kinds;

    #[inline]
    fn bitor(self, other: T) -> Kinds {
        Kinds::from(self) | other
    }
}

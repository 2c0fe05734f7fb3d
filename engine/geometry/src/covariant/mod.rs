//! The algebra of tensors and their covariant derivatives.
//!
//! Inside it every index is low and every metric is absorbed, so `g^{a b} \nabla_{a}{u} v_{b}` is
//! two factors that share a label. Derivatives act only on single tensors. Positions come back when
//! a result is written.

mod derive;
mod heads;
mod identities;
mod read;
mod term;
mod tidy;
mod variation;
mod write;

use std::rc::Rc;

use cdbls_symmetry::{Minimiser, SlotGroup};
use cdbls_tensor::{Expr, Name, Result, clean};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use self::derive::{Changed, Derivation};
use self::heads::Heads;
use self::identities::Rewrites;
use self::read::Quantity;
use self::term::{Form, Scalar, Sum};
pub use self::variation::{field_equation, perturb};
use crate::space::Space;

/// All that is known and remembered within one step.
struct Algebra<'a> {
    space: &'a Space<'a>,
    heads: Heads,
    scalars: IndexSet<Scalar, FxBuildHasher>,
    /// The written indices, in the order of their labels.
    indices: Vec<Expr>,
    /// The number of values of an index: a number, a sum of symbols, or a scalar of its own.
    dimension: Sum,
    /// Whether the Weyl and Einstein tensors are read as their definitions.
    writes_out_curvature: bool,
    minimiser: Minimiser,
    groups: FxHashMap<SmallVec<[Form; 8]>, Rc<SlotGroup>>,
    changes: FxHashMap<(Derivation, Changed), Rc<Sum>>,
    rewrites: Rewrites,
}

impl<'a> Algebra<'a> {
    /// `inputs` are all the expressions that will be read.
    fn new(space: &'a Space<'a>, inputs: &[&Expr], writes_out_curvature: bool) -> Result<Self> {
        let mut algebra = Self {
            space,
            heads: Heads::new(space, inputs)?,
            scalars: IndexSet::default(),
            indices: read::written_indices(space, inputs),
            dimension: Sum::new(),
            writes_out_curvature,
            minimiser: Minimiser::default(),
            groups: FxHashMap::default(),
            changes: FxHashMap::default(),
            rewrites: Rewrites::default(),
        };
        algebra.dimension = match space.cx.dimension(&space.index()) {
            Some(size) => algebra.read(&size)?.sum,
            None => vec![algebra.scalar(Scalar::Dimension, 1.into())],
        };
        Ok(algebra)
    }

    fn finish(&mut self, quantity: Quantity) -> Result<Expr> {
        let sum = self.normal_form(quantity.sum)?;
        self.write(&Quantity { sum, ..quantity })
    }
}

/// The Weyl and Einstein tensors stay, unless the result is shorter with their definitions.
pub fn simplify(space: &Space, expr: &Expr) -> Result<Expr> {
    let (hidden, shown): (Vec<Expr>, Vec<Expr>) =
        expr.terms().iter().cloned().partition(|term| term.name == Name::HIDDEN);
    let shown = clean::sum(space.cx, shown)?;
    let simplified = |writes_out_curvature| {
        let mut algebra = Algebra::new(space, &[&shown], writes_out_curvature)?;
        let quantity = algebra.read(&shown)?;
        algebra.finish(quantity)
    };
    let mut result = simplified(false)?;
    let has_definition = |part: &Expr| {
        part.has_indices() && [space.names.weyl, space.names.einstein].contains(&part.name)
    };
    if result.descendants().any(has_definition) {
        let other = simplified(true)?;
        if other.is_zero()
            || other.terms().len() < result.terms().len()
            || other.size() < result.size()
        {
            result = other;
        }
    }
    clean::sum(space.cx, [result].into_iter().chain(hidden))
}

//! The cyclic shifts of the matrices in a trace, for `meld`.

use itertools::Itertools;

use super::projections::Projections;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Result};

const MATRIX: Kinds =
    Kinds::IMPLICIT_INDEX.and(Kinds::of(&[Kind::NonCommuting, Kind::SelfNonCommuting]));

/// Other factors whose product equals the given one, up to a sign.
#[derive(Clone)]
pub struct Variant {
    pub factors: Vec<Expr>,
    pub flips_sign: bool,
}

impl Variant {
    pub fn as_written(factors: &[Expr]) -> Self {
        Self { factors: factors.to_vec(), flips_sign: false }
    }
}

pub fn holds_matrix(cx: &Context, factor: &Expr) -> bool {
    factor.descendants().any(|part| !part.is_index() && cx.is(part, MATRIX))
}

/// Whether `node` is a trace over all the implicit indices in it.
pub fn is_cyclic(cx: &Context, node: &Expr) -> bool {
    cx.declaration(node, Kind::Trace).is_some_and(|trace| {
        let is_closed = |factor: &Expr| commute::swap(cx, node, factor) != Swap::Forbidden;
        let mut factors = node.arguments().flat_map(Expr::terms).flat_map(Expr::factors);
        trace.property.argument("indices").is_none() || factors.all(is_closed)
    })
}

/// The shifts that bring `matrices` into their least order, indices aside. So `B A_{i} A_{j}` has
/// one, and `A_{i} A_{j}` has two. Traces that differ by a shift have the same list.
pub fn least_shifts(
    cx: &Context,
    projections: &mut Projections,
    matrices: &[Expr],
) -> Result<Vec<Variant>> {
    let skeletons = projections.skeletons(cx, matrices)?;
    let order = |&shift: &usize| [&skeletons[shift..], &skeletons[..shift]].concat();
    let shifted = |shift: usize| {
        let (front, back) = matrices.split_at(shift);
        let passes = front.iter().cartesian_product(back);
        let swaps = passes.map(|(one, other)| commute::swap_round_trace(cx, one, other));
        let flips_sign = swaps.fold(Swap::Commutes, Swap::then).flips_sign()?;
        Some(Variant { factors: [back, front].concat(), flips_sign })
    };
    let shifts = (0..matrices.len()).min_set_by_key(order);
    let variants: Option<Vec<_>> = shifts.into_iter().map(shifted).collect();
    Ok(variants.unwrap_or_else(|| vec![Variant::as_written(matrices)]))
}

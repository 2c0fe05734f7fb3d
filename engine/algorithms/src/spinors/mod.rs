//! Gamma matrices and spinors.

mod expand_diracbar;
mod fierz;
mod join_gamma;
mod sort_spinors;
mod split_gamma;

use cdbls_tensor::Algorithm;
use cdbls_tensor::properties::Property;
use cdbls_tensor::{Context, Expr, Kind, Kinds};

pub(super) static ALGORITHMS: &[&Algorithm] = &[
    &expand_diracbar::ALGORITHM,
    &fierz::ALGORITHM,
    &join_gamma::ALGORITHM,
    &sort_spinors::ALGORITHM,
    &split_gamma::ALGORITHM,
];

/// The number of indices of `factor`, if it is a gamma matrix.
fn gamma_rank(cx: &Context, factor: &Expr) -> Option<usize> {
    (cx.is(factor, Kind::GammaMatrix) && factor.arguments().next().is_none())
        .then(|| factor.children().len())
}

/// Whether a gamma matrix of this rank changes sign when it moves from one spinor of a bilinear to
/// the other.
pub(super) fn flips_sign(rank: usize) -> bool {
    matches!(rank % 4, 1 | 2)
}

/// The Spinor property of `factor`, seen through derivatives and accents.
pub(super) fn spinor<'a>(cx: &Context<'a>, factor: &Expr) -> Option<&'a Property> {
    Some(&cx.inherited(factor, Kind::Spinor.into(), Kinds::DERIVATIVE | Kinds::ACCENT)?.property)
}

/// What stands under the bar, if `factor` has one.
fn unbarred<'a>(cx: &Context, factor: &'a Expr) -> Option<&'a Expr> {
    match factor.children() {
        [content] if !content.is_index() && cx.is(factor, Kind::DiracBar) => Some(content),
        _ => None,
    }
}

/// A barred spinor and the next spinor of a product, by their places among the factors.
struct Bilinear<'a> {
    left: usize,
    right: usize,
    /// The left spinor, without its bar.
    conjugated: &'a Expr,
    gammas: Vec<usize>,
    /// Whether another kind of matrix stands between the two.
    has_other_matrices: bool,
}

fn bilinears<'a>(cx: &Context, factors: &'a [Expr]) -> Vec<Bilinear<'a>> {
    let spinors: Vec<usize> =
        (0..factors.len()).filter(|at| spinor(cx, &factors[*at]).is_some()).collect();
    let bilinear = |pair: &[usize]| {
        let left = pair[0];
        let right = pair[1];
        let conjugated = unbarred(cx, &factors[left])?;
        let is_barred = factors[right].descendants().any(|part| cx.is(part, Kind::DiracBar));
        let (gammas, others): (Vec<usize>, Vec<usize>) =
            (left + 1..right).partition(|at| gamma_rank(cx, &factors[*at]).is_some());
        let has_other_matrices = others
            .iter()
            .any(|at| !cdbls_tensor::implicit::open_spaces(cx, &factors[*at]).is_empty());
        (!is_barred).then_some(Bilinear { left, right, conjugated, gammas, has_other_matrices })
    };
    spinors.windows(2).filter_map(bilinear).collect()
}

//! The pairing of spinors into bilinears.
//!
//! In `\bar{a} b \bar{c} d` only the order says that `a` is contracted with `b`. That the spinors
//! anticommute is a fact about their components: it gives them no leave to change partners.

use crate::implicit::{open_spaces, overlap};
use crate::{Context, Expr, Kind, Kinds, Name};

/// A spinor whose implicit index is still open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Barred,
    Plain,
}

/// Whether `factor` is a spinor, barred or not, as opposed to a matrix or a whole bilinear.
pub fn is_open_spinor(cx: &Context, factor: &Expr) -> bool {
    open_end(cx, factor).is_some()
}

/// Whether exchanging the two would move a barred spinor past another spinor.
pub fn breaks_bilinear(cx: &Context, left: &Expr, right: &Expr) -> bool {
    let Some(this) = open_end(cx, left) else { return false };
    let Some(that) = open_end(cx, right) else { return false };
    [this, that].contains(&End::Barred) && overlap(&open_spaces(cx, left), &open_spaces(cx, right))
}

/// Whether `taken`, in its order, has the spinors among `factors` only as whole bilinears.
pub fn takes_whole_bilinears(cx: &Context, factors: &[Expr], taken: &[usize]) -> bool {
    let spinors: Vec<usize> =
        (0..factors.len()).filter(|at| is_open_spinor(cx, &factors[*at])).collect();
    let is_bilinear = |pair: &[usize]| {
        pair.iter().map(|at| open_end(cx, &factors[*at])).eq([Some(End::Barred), Some(End::Plain)])
    };
    let taken: Vec<usize> = taken.iter().copied().filter(|at| spinors.contains(at)).collect();
    spinors.chunks(2).all(is_bilinear)
        && taken.chunks(2).all(|pair| spinors.chunks(2).any(|bilinear| bilinear == pair))
}

fn open_end(cx: &Context, factor: &Expr) -> Option<End> {
    let of_arguments = || factor.arguments().filter_map(|argument| open_end(cx, argument));
    match factor.name {
        Name::SUM | Name::HIDDEN | Name::INTEGRAL => of_arguments().next(),
        Name::PRODUCT | Name::WEDGE => unpaired(&of_arguments().collect::<Vec<_>>()),
        _ if is_bar(cx, factor) => of_arguments().next().map(|_| End::Barred),
        _ if cx.is(factor, Kinds::DERIVATIVE | Kinds::ACCENT) => of_arguments().next(),
        _ => cx.is(factor, Kind::Spinor).then_some(End::Plain),
    }
}

/// What is left open of the spinors of one product.
fn unpaired(ends: &[End]) -> Option<End> {
    match ends {
        [] => None,
        [_, End::Plain, rest @ ..] => unpaired(rest),
        [End::Plain] => Some(End::Plain),
        _ => Some(End::Barred),
    }
}

/// Scripts often leave `\bar` the plain accent that it is by default.
fn is_bar(cx: &Context, node: &Expr) -> bool {
    matches!(node.name.text(), r"\bar" | r"\overline") || cx.is(node, Kind::DiracBar)
}

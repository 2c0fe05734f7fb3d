//! Keeping forms in a wedge product.
//!
//! `f A` is a plain product, as `f` has degree 0. But `d(f)` has degree 1, and forms commute in a
//! plain product, so the derivative must be written `d(f) ^ A`.

use itertools::Itertools;

use cdbls_tensor::commute::{self, Swap, has_degree};
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

/// The product of `factors`, with a wedge between those that have a degree.
pub fn product_of_forms(cx: &Context, coefficient: Number, factors: Vec<Expr>) -> Result<Expr> {
    let product = clean::product(cx, coefficient, factors)?;
    let factors = product.factors();
    let forms = factors.iter().positions(|factor| has_degree(cx, factor)).collect_vec();
    let [first, .., last] = forms[..] else { return Ok(product) };
    let mut outside = factors[..first].to_vec();
    let mut wedged = Vec::new();
    for factor in &factors[first..=last] {
        let can_leave =
            !has_degree(cx, factor) && commute::pass(cx, factor, &wedged) == Swap::Commutes;
        if can_leave { outside.push(factor.clone()) } else { wedged.push(factor.clone()) }
    }
    if has_odd_square(cx, &wedged) {
        return Ok(Expr::zero());
    }
    outside.push(clean::node(cx, &Expr::symbol(Name::WEDGE), wedged)?);
    outside.extend_from_slice(&factors[last + 1..]);
    clean::product(cx, product.coefficient.clone(), outside)
}

/// Whether one odd form occurs twice, as in `d(f) ^ A ^ d(f)`, and the two can be brought together.
fn has_odd_square(cx: &Context, forms: &[Expr]) -> bool {
    let swap = |left, right| commute::swap_in(cx, Name::WEDGE, left, right);
    (0..forms.len()).array_combinations().any(|[first, second]| {
        let form = &forms[first];
        *form == forms[second]
            && swap(form, form) == Swap::Anticommutes
            && forms[first + 1..second].iter().all(|other| swap(form, other) != Swap::Forbidden)
    })
}

//! Ordering the two spinors of Majorana bilinears.

use super::{Bilinear, bilinears, flips_sign, gamma_rank, spinor};
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::commute::{Swap, swap_ignoring_implicit};
use cdbls_tensor::order::sort_entry;
use cdbls_tensor::{Context, Expr, Name, Number, Result, bail, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "sort_spinors",
    help: "Flips bilinears of Majorana spinors so that the two stand in their `SortOrder`.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            r"\bar{#}::DiracBar.",
            r"\gamma{#}::GammaMatrix.",
            r"{\xi, \chi}::Spinor(dimension=4, type=Majorana).",
            r"{\xi, \chi}::AntiCommuting.",
            r"{\xi, \chi}::SortOrder.",
            r"ex := \bar{\chi} \gamma_{a} \xi.",
            "sort_spinors(ex);",
        ],
        r"-\bar{ξ} γ_{a} χ",
    ),
    apply: |call| {
        call.inside_out(&|node| node.may_contain(Name::PRODUCT), &|node, _| sort(call.cx, node))
    },
};

fn sort(cx: &Context, product: &Expr) -> Result<Option<Expr>> {
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let factors = product.children();
    let mut sorted = factors.to_vec();
    let mut is_negative = false;
    for bilinear in bilinears(cx, factors) {
        if bilinear.gammas.len() > 1 {
            bail!("sort_spinors: need to join_gamma first.");
        }
        let Some(flips) = flip(cx, factors, &bilinear) else { continue };
        sorted[bilinear.left] =
            factors[bilinear.left].with_child(0, factors[bilinear.right].clone());
        sorted[bilinear.right] = bilinear.conjugated.detached();
        is_negative ^= flips;
    }
    (sorted != factors)
        .then(|| clean::product(cx, &product.coefficient * &Number::sign(is_negative), sorted))
        .transpose()
}

/// Whether flipping `bilinear` changes the sign; `None` if it is in order or cannot be flipped.
fn flip(cx: &Context, factors: &[Expr], bilinear: &Bilinear) -> Option<bool> {
    let left = bilinear.conjugated;
    let right = &factors[bilinear.right];
    let this = sort_entry(cx, left)?;
    let that = sort_entry(cx, right)?;
    let is_majorana = |field| {
        spinor(cx, field).and_then(|property| property.spinor()).is_some_and(|it| it.majorana)
    };
    let is_wanted = this.property.id == that.property.id && this.place > that.place;
    if !is_wanted || bilinear.has_other_matrices || !is_majorana(left) || !is_majorana(right) {
        return None;
    }
    let between = factors[bilinear.left + 1..bilinear.right]
        .iter()
        .filter(|other| gamma_rank(cx, other).is_none());
    let passes = between
        .flat_map(|other| [left, right].map(|field| swap_ignoring_implicit(cx, field, other)));
    let anticommute =
        passes.fold(swap_ignoring_implicit(cx, left, right), Swap::then).flips_sign()?;
    let rank = bilinear.gammas.first().map_or(0, |at| factors[*at].children().len());
    Some(flips_sign(rank) == anticommute)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_sorts(expr: &str, expected: &str) {
        let session = Session::new(&[
            "B{#}::DiracBar",
            "G{#}::GammaMatrix",
            "M::Matrix",
            "{p, q, r}::Spinor(dimension=4, type=Majorana)",
            "s::Spinor(dimension=4, type=Dirac)",
            "{p, q, s}::AntiCommuting",
            "{p, q, r, s}::SortOrder",
            "{q, G{#}}::NonCommuting",
        ]);
        assert_eq!(session.run("sort_spinors", expr, &[]), expected);
    }

    #[test]
    fn the_sign_goes_by_rank_and_statistics() {
        assert_sorts("B{q} x p B{q} G_{i j} p", "-B{p} x q B{p} G_{i j} q");
        assert_sorts("B{r} p", "-B{p} r");
    }

    #[test]
    fn dirac_spinors_and_unknown_matrices_cannot_be_flipped() {
        assert_sorts("B{s} p + B{q} M p", "B{s} p + B{q} M p");
    }
}

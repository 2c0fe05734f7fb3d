//! Splitting one index off a gamma matrix.

use super::gamma_rank;
use super::join_gamma::Clifford;
use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps, Typed};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Kind, Name, Result, clean};

const ON_BACK: Typed<bool> =
    Typed::flag("on_back", true, "Whether to split off the last index, or the first.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "split_gamma",
    help: "Writes each gamma matrix of several indices as the product of two, one of which has a single index.",
    parameters: &[ON_BACK.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::GammaMatrix])],
    example: Example(
        &[
            r"\gamma{#}::GammaMatrix(metric=\eta).",
            r"ex := \gamma_{a b}.",
            "split_gamma(ex, on_back=True);",
        ],
        "γ_{a} γ_{b}-η_{a b}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, _| split(call.cx, node, call.get(&ON_BACK)))
    },
};

fn split(cx: &Context, gamma: &Expr, on_back: bool) -> Result<Option<Expr>> {
    let Some(rank @ 2..) = gamma_rank(cx, gamma) else { return Ok(None) };
    let (left, right) = gamma.children().split_at(if on_back { rank - 1 } else { 1 });
    let product = Expr::new(
        Name::PRODUCT,
        [left, right].map(|indices| Expr::new(gamma.name, indices.to_vec())).into(),
    );
    let contractions = Clifford::of(cx, gamma)?.contractions(left, right, 1)?;
    let sum =
        clean::sum(cx, [product].into_iter().chain(contractions.into_iter().map(Expr::negated)))?;
    Ok(Some(sum.scaled(&gamma.coefficient)))
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_coefficient_is_kept() {
        let result = Session::new(&["G{#}::GammaMatrix(metric=h)"]).run(
            "split_gamma",
            "2 G_{i j k}",
            &["True"],
        );
        assert_eq!(result, "2G_{i j} G_{k}-2G_{i} h_{j k} + 2G_{j} h_{i k}");
    }
}

//! Moving a Dirac bar off a gamma matrix.

use super::{flips_sign, gamma_rank, spinor, unbarred};
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Context, Expr, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "expand_diracbar",
    help: "Rewrites the Dirac bar of a gamma matrix times a spinor with the bar on the spinor alone.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            r"\bar{#}::DiracBar.",
            r"\gamma{#}::GammaMatrix.",
            r"\chi::Spinor.",
            r"ex := \bar{\gamma_{a} \chi}.",
            "expand_diracbar(ex);",
        ],
        r"-\bar{χ} γ_{a}",
    ),
    apply: |call| call.inside_out(&not_index, &|node, _| expand(call.cx, node)),
};

fn expand(cx: &Context, bar: &Expr) -> Result<Option<Expr>> {
    let Some([gamma, field]) = unbarred(cx, bar).map(Expr::factors) else { return Ok(None) };
    let Some(rank) = gamma_rank(cx, gamma).filter(|_| spinor(cx, field).is_some()) else {
        return Ok(None);
    };
    let sign = &Number::sign(flips_sign(rank)) * &bar.children()[0].coefficient;
    clean::product(cx, sign, [bar.detached().with_child(0, field.clone()), gamma.clone()]).map(Some)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_sign_goes_by_the_rank() {
        let session =
            Session::new(&["B{#}::DiracBar", "G{#}::GammaMatrix", "s::Spinor", "D{#}::Derivative"]);
        assert_eq!(session.run("expand_diracbar", "3 B{G_{i j} D{s}}", &[]), "-3B{D(s)} G_{i j}");
        assert_eq!(session.run("expand_diracbar", "B{G_{i j k l} s}", &[]), "B{s} G_{i j k l}");
    }
}

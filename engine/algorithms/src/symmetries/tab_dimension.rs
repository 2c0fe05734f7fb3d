//! The dimension of the representation that a Young diagram stands for.

use super::lr_tensor::Diagram;
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Context, Expr, Result};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "tab_dimension",
    help: "Replaces each `Tableau` or `FilledTableau` that has a `dimension` n by the dimension of its representation of GL(n).",
    parameters: &[],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["Y{#}::Tableau(dimension=4).", "ex := Y{2}{2}.", "tab_dimension(ex);"],
        "20",
    ),
    apply: |call| call.inside_out(&not_index, &|node, _| dimension(call.cx, node)),
};

fn dimension(cx: &Context, node: &Expr) -> Result<Option<Expr>> {
    let Some(Diagram { shape, dimension: Some(n), .. }) = Diagram::read(cx, node)? else {
        return Ok(None);
    };
    Ok(Some(Expr::number(&node.coefficient * &shape.dimension(n).into())))
}

//! Removing contracted pairs of indices from a generalised Kronecker delta.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::collect::collect;
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Error, Expr, Kind, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "reduce_delta",
    help: "Removes the contracted pairs of indices from generalised Kronecker deltas.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::KroneckerDelta])],
    example: Example(
        &[
            "{a, b, c}::Integer(1..5).",
            r"\delta{#}::KroneckerDelta.",
            r"ex := \delta^{a}_{b}^{c}_{c}.",
            "reduce_delta(ex);",
        ],
        "2δ^{a}_{b}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, _| {
            is_generalised_delta(call.cx, node).then(|| reduced(call.cx, node)).transpose()
        })
    },
};

/// Its indices alternate between two rows, and it is antisymmetric in each with weight one.
pub fn is_generalised_delta(cx: &Context, node: &Expr) -> bool {
    let count = node.children().len();
    count > 2
        && count.is_multiple_of(2)
        && cx.is(node, Kind::KroneckerDelta)
        && node.arguments().next().is_none()
}

/// `delta` with no index in both rows.
pub fn reduced(cx: &Context, delta: &Expr) -> Result<Expr> {
    let (mut first, mut second): (Vec<&Expr>, Vec<&Expr>) =
        delta.children().iter().tuples().unzip();
    let (mut coefficient, mut factors) = (delta.coefficient.clone(), Vec::new());
    while let Some((this, that)) = (0..first.len())
        .cartesian_product(0..second.len())
        .find(|&(this, that)| first[this].is_same_index(second[that]) && !cx.is_value(first[this]))
    {
        let (index, rank) = (first[this].detached(), first.len() as i64);
        let dimension = cx.dimension(&index).ok_or_else(|| {
            Error::runtime(format!("No dimension known for summation index {index}."))
                .with_hint(format!("declare its range, as in {index}::Integer(1..3)"))
        })?;
        let choices = clean::sum(cx, [dimension, Expr::number(1 - rank)])?;
        factors.push(collect(cx, &choices)?.unwrap_or(choices));
        coefficient =
            &coefficient * &Number::ratio(if (this + that) % 2 == 0 { 1 } else { -1 }, rank);
        first.remove(this);
        second.remove(that);
    }
    if !first.is_empty() {
        // Where positions mean nothing they stay with the slots, as in Cadabra.
        let placed = |(index, slot): (&Expr, &Expr)| {
            let is_free = cx.has_free_position(index) && cx.has_free_position(slot);
            index.clone().with_role(if is_free { slot.role } else { index.role })
        };
        let indices = first.into_iter().interleave(second).zip(delta.children()).map(placed);
        factors.push(Expr::new(delta.name, indices.collect()));
    }
    clean::product(cx, coefficient, factors)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_dimension_may_be_a_number_or_a_symbol() {
        let session =
            Session::new(&["{i,j}::Integer(1..4)", "x::Integer(1..n)", "e{#}::KroneckerDelta"]);
        assert_eq!(session.run("reduce_delta", "e_{i j j i}", &[]), "-6");
        assert_eq!(session.run("reduce_delta", "2 e_{x y z x}", &[]), "-(n-1) e_{z y}");
        let error =
            session.try_run("reduce_delta", &session.parse("e_{y y i j}"), &[]).unwrap_err();
        assert_eq!(error.message(), "No dimension known for summation index y.");
    }
}

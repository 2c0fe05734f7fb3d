//! Removing contracted pairs of indices from a generalised Kronecker delta.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::collect::collect;
use cdbls_tensor::properties::Overlap;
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

/// `delta` with no index in both rows. The sum over such an index counts the values that the rest
/// of its row leaves over, so it stays if that is not known: beside an index of a larger space.
pub fn reduced(cx: &Context, delta: &Expr) -> Result<Expr> {
    let (mut first, mut second): (Vec<&Expr>, Vec<&Expr>) =
        delta.children().iter().tuples().unzip();
    let mut coefficient = delta.coefficient.clone();
    let mut factors = Vec::new();
    while let Some([this, that]) = contracted_pair(cx, &first, &second) {
        let index = first[this].detached();
        let rank = first.len() as i64;
        let rivals = first.iter().filter(|other| cx.overlap(other, &index).fits()).count() - 1;
        let dimension = cx.dimension(&index).ok_or_else(|| {
            Error::runtime(format!("No dimension known for summation index {index}."))
                .with_hint(format!("declare its range, as in {index}::Integer(1..3)"))
        })?;
        let choices = clean::sum(cx, [dimension, Expr::number(-(rivals as i64))])?;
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

/// The places, in the two rows, of the first index that can be summed over.
fn contracted_pair(cx: &Context, first: &[&Expr], second: &[&Expr]) -> Option<[usize; 2]> {
    let can_be_summed = |index: &Expr| {
        !cx.is_value(index)
            && first.iter().chain(second).all(|other| cx.overlap(other, index) != Overlap::Beyond)
    };
    first.iter().enumerate().find_map(|(this, index)| {
        let that = second.iter().position(|other| other.is_same_index(index))?;
        can_be_summed(index).then_some([this, that])
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn a_sum_over_a_subspace_counts_only_the_indices_in_it() {
        let session =
            Session::new(&["{a,b}::Integer(0..3)", "{i,j}::Integer(1..3)", "e{#}::KroneckerDelta"]);
        assert_eq!(session.run("reduce_delta", "2 e_{0 0 i i}", &[]), "3e_{0 0}");
        assert_eq!(session.run("reduce_delta", "2 e_{i i a a}", &[]), "9");
        assert_eq!(session.run("reduce_delta", "e_{a b i i}", &[]), "e_{a b i i}");
    }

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

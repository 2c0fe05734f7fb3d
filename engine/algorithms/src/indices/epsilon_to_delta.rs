//! The product of two epsilon tensors, as a generalised Kronecker delta.

use itertools::Itertools;

use super::reduce_delta::reduced;
use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps, Typed};
use cdbls_tensor::commute;
use cdbls_tensor::properties::Overlap;
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Kind, Name, Number, Result, clean};

const REDUCE: Typed<bool> =
    Typed::flag("reduce", true, "Whether to remove contracted pairs of indices from the delta.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "epsilon_to_delta",
    help: "Turns one pair of epsilon tensors in each product into the generalised delta that their declaration names.",
    parameters: &[REDUCE.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::EpsilonTensor])],
    example: Example(
        &[
            "{i, j, k}::Indices.",
            "{i, j, k}::Integer(1..2).",
            r"\epsilon{#}::EpsilonTensor(delta=\delta).",
            r"ex := \epsilon_{i k} \epsilon_{k j}.",
            "epsilon_to_delta(ex);",
        ],
        "-δ_{i j}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, _| contract(call.cx, node, call.get(&REDUCE)))
    },
};

fn contract(cx: &Context, product: &Expr, reduces: bool) -> Result<Option<Expr>> {
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let factors = product.children();
    let set_of = |at: usize| cx.index_set(&factors[at].children()[0]).map(|set| set.name);
    let is_epsilon = |factor: &Expr| {
        !factor.is_leaf()
            && factor.arguments().next().is_none()
            && cx.is(factor, Kind::EpsilonTensor)
    };
    let epsilons = factors.iter().positions(is_epsilon).sorted_by_key(|at| set_of(*at));
    let are_alike = |&[first, second]: &[usize; 2]| {
        let [these, those] = [first, second].map(|at| factors[at].children());
        let are_values = cx.is_value(&these[0]) || cx.is_value(&those[0]);
        set_of(first) == set_of(second)
            && these.len() == those.len()
            && (are_values || cx.overlap(&these[0], &those[0]) != Overlap::Apart)
    };
    let pair = epsilons.array_combinations().filter(are_alike).find_map(|[first, second]| {
        let property = cx.property(&factors[second], Kind::EpsilonTensor)?;
        let flips = commute::pass(cx, &factors[first], &factors[first + 1..second]).flips_sign()?;
        Some((first, second, property.argument("delta")?, property.argument("metric"), flips))
    });
    let Some((first, second, delta, metric, flips)) = pair else { return Ok(None) };

    let signature = metric
        .and_then(|metric| {
            cx.property(metric, Kind::Metric | Kind::InverseMetric)?.argument("signature")
        })
        .map_or(Number::ONE, |signature| signature.coefficient.clone());
    let these = factors[first].children();
    let those = factors[second].children();
    let weight = &(&Number::factorial(these.len()) * &signature) * &Number::sign(flips);
    let delta = Expr::new(delta.name, these.iter().interleave(those).cloned().collect())
        .with_coefficient(weight);
    let mut factors = factors.to_vec();
    factors[second] = if reduces { reduced(cx, &delta)? } else { delta };
    factors.remove(first);
    clean::node(cx, product, factors).map(Some)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_signature_counts_and_ranks_must_agree() {
        let session = Session::new(&[
            "{i,j,k,l}::Indices(position=fixed)",
            "{i,j,k,l}::Integer(0..2)",
            "h_{i j}::Metric(signature=-1)",
            "E{#}::EpsilonTensor(delta=e, metric=h_{i j})",
        ]);
        assert_eq!(session.run("epsilon_to_delta", "E_{i j k} x E^{i j l}", &[]), "-2x e_{k}^{l}");
        assert_eq!(session.run("epsilon_to_delta", "E_{i j k} E^{i j}", &[]), "E_{i j k} E^{i j}");
    }
}

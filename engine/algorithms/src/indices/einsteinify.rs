//! Giving each contraction one upper and one lower index.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::indices::{classify, map_slots, name_order, opposite, slots};
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Expr, Name, Result, Role, clean};

const METRIC: Typed<Expr> = Typed::optional_expression(
    "metric",
    "The name of an inverse metric. If given, both indices are lowered and contracted with it.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "einsteinify",
    help: "In products, turns pairs of two upper or two lower indices into an upper and a lower one.",
    parameters: &[METRIC.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["{a, b}::Indices.", "ex := u_{a} v_{a}.", "einsteinify(ex, $g$);"],
        "u_{a} v_{b} g^{a b}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, place| {
            let is_bracketed_term = || {
                place.parent_is(Name::SUM)
                    && place.ancestors().any(|outer| outer.name == Name::PRODUCT)
            };
            let applies = node.name == Name::PRODUCT || is_bracketed_term();
            applies.then(|| einsteinify(call.cx, node, place, call.get(&METRIC))).transpose()
        })
    },
};

fn einsteinify(cx: &Context, product: &Expr, place: &Place, metric: &Expr) -> Result<Expr> {
    let mut fresh = place.fresh(cx, product)?;
    let mut edited = product.detached();
    let mut metrics = Vec::new();
    for dummy in
        classify(cx, product)?.dummies.into_iter().sorted_by(|this, that| name_order(this, that))
    {
        let Some(in_first) = slots_of_first_member(cx, product, dummy) else { continue };
        if !roles(cx, product, dummy).iter().all_equal() {
            continue;
        }
        let (first, second) = if metric.is_empty() {
            (dummy.clone().with_role(opposite(dummy.role)), dummy.clone())
        } else {
            let pair = [dummy.clone(), fresh.like(cx, dummy)?];
            metrics.push(Expr::new(
                metric.name,
                pair.clone().map(|index| index.with_role(Role::Upper)).into(),
            ));
            pair.map(|index| index.with_role(Role::Lower)).into()
        };
        let mut members = std::iter::repeat_n(&first, in_first).chain(std::iter::repeat(&second));
        let moved = map_slots(cx, &edited, &mut |slot| {
            slot.index.is_same_index(dummy).then(|| members.next())?.cloned()
        });
        edited = moved.unwrap_or(edited);
    }
    clean::product(cx, 1.into(), [edited].into_iter().chain(metrics))
}

fn roles(cx: &Context, node: &Expr, index: &Expr) -> Vec<Role> {
    let all = if node.is_index() {
        vec![node]
    } else {
        slots(cx, node).iter().map(|slot| slot.index).collect()
    };
    all.into_iter().filter(|other| other.is_same_index(index)).map(|other| other.role).collect()
}

/// A member of a pair that is in a sum has a slot in each term. `None` if the whole pair is within
/// a sum.
fn slots_of_first_member(cx: &Context, node: &Expr, dummy: &Expr) -> Option<usize> {
    let counts = node.children().iter().map(|child| (child, roles(cx, child, dummy).len()));
    match counts.filter(|(_, count)| *count > 0).collect_vec()[..] {
        _ if node.name == Name::SUM => None,
        [(only, _)] => slots_of_first_member(cx, only, dummy),
        [(_, count), ..] => Some(count),
        [] => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn a_lone_trace_counts_only_within_a_product() {
        let result =
            Session::new(&["{i,j}::Indices"]).run("einsteinify", "x (T_{i i} + y) + S_{i i}", &[]);
        assert_eq!(result, "x (T^{i}_{i} + y) + S_{i i}");
    }

    #[test]
    fn a_sum_holds_one_member_of_a_pair() {
        let session = Session::new(&["{i,j}::Indices"]);
        assert_eq!(
            session.run("einsteinify", "u_{i} (v_{i} + w_{i})", &[]),
            "u^{i} (v_{i} + w_{i})"
        );
        assert_eq!(
            session.run("einsteinify", "(v^{i} + w^{i}) u^{i}", &["h"]),
            "(v_{i} + w_{i}) u_{j} h^{i j}"
        );
    }
}

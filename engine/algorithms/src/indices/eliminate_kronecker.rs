//! Contracting Kronecker deltas away.

use smallvec::SmallVec;

use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::indices::{Slot, classify, map_slots};
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "eliminate_kronecker",
    help: "Contracts two-index Kronecker deltas with other factors. A trace becomes the dimension, if that is declared.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::KroneckerDelta])],
    example: Example(
        &[
            r"\delta{#}::KroneckerDelta.",
            r"ex := \delta^{a}_{b} T^{b c}.",
            "eliminate_kronecker(ex);",
        ],
        "T^{a c}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, place| eliminate_kronecker(call.cx, node, place))
    },
};

/// For one product, or one delta that stands alone.
fn eliminate_kronecker(cx: &Context, node: &Expr, place: &Place) -> Result<Option<Expr>> {
    let is_delta = |factor: &Expr| delta_indices(cx, factor).is_some();
    if place.holds_part_of_product(cx, node) || !node.factors().iter().any(is_delta) {
        return Ok(None);
    }
    let (coefficient, factors) = node.split_factors();
    let mut factors: SmallVec<[Expr; 16]> = factors.into();
    let mut has_changed = false;
    for at in 0..factors.len() {
        let delta = factors[at].clone();
        let Some((first, second)) = delta_indices(cx, &delta) else { continue };
        if first.is_same_index(second) {
            let Some(range) = cx.range(first).filter(|_| !cx.is_value(first)) else { continue };
            factors[at] = range.size.clone();
        } else {
            let others = (0..factors.len()).filter(|other| *other != at);
            let mut absorbed = others.map(|other| {
                Ok(absorb(cx, &factors[other], first, second)?.map(|new| (other, new)))
            });
            let Some((other, new)) = absorbed.find_map(Result::transpose).transpose()? else {
                continue;
            };
            factors[other] = new;
            factors[at] = Expr::one();
        }
        has_changed = true;
    }
    has_changed.then(|| clean::product(cx, coefficient, factors)).transpose()
}

/// Of a two-index delta, which may stand under an accent.
fn delta_indices<'a>(cx: &Context, factor: &'a Expr) -> Option<(&'a Expr, &'a Expr)> {
    match factor.children() {
        [first, second] if first.is_index() && second.is_index() => {
            cx.is(factor, Kind::KroneckerDelta).then_some((first, second))
        }
        [wrapped] if !wrapped.is_leaf() && cx.is(factor, Kinds::ACCENT) => {
            delta_indices(cx, wrapped)
        }
        _ => None,
    }
}

/// `factor` with the first of the delta's indices that it holds replaced by the other.
fn absorb(cx: &Context, factor: &Expr, first: &Expr, second: &Expr) -> Result<Option<Expr>> {
    let is_named =
        |node: &Expr| node.is_index() && (node.is_same_index(first) || node.is_same_index(second));
    let is_present = if factor.depth() <= 1 {
        factor.children().iter().any(is_named)
    } else {
        factor.descendants().any(is_named)
    };
    if !is_present {
        return Ok(None);
    }
    let Some(old) = classify(cx, factor)?.free.into_iter().find(|index| is_named(index)) else {
        return Ok(None);
    };
    let new = if old.is_same_index(first) { second } else { first };
    let replaced =
        map_slots(cx, factor, &mut |slot: Slot| slot.index.is_same_index(old).then(|| new.clone()));
    match replaced {
        // A value in a slot can make a delta or a diagonal tensor a number.
        Some(replaced) if cx.is_value(new) => clean::deep(cx, &replaced).map(Some),
        replaced => Ok(replaced),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_contracts(expr: &str, expected: &str) {
        let session = Session::new(&[
            "{i,j,k}::Indices",
            "{i,j,k}::Integer(0..n)",
            "{t,r}::Coordinate",
            "e{#}::KroneckerDelta",
            "D{#}::Derivative",
        ]);
        assert_eq!(session.run("eliminate_kronecker", expr, &[]), expected);
    }

    #[test]
    fn a_delta_reaches_into_sums_and_derivatives_but_not_powers() {
        assert_contracts(
            "e^{i}_{j} (u^{j} + D{v^{j}}) (w_{j} w_{j})**2",
            "(u^{i} + D(v^{i})) (w_{j} w_{j})**2",
        );
    }

    #[test]
    fn a_closed_chain_gives_the_dimension() {
        assert_contracts("2 x e_{i j} e_{j k} e_{k i}", "2x (n + 1)");
    }

    #[test]
    fn coordinates_are_not_summed_over() {
        assert_contracts("e^{t}_{r} u_{t}", "e^{t}_{r} u_{t}");
    }
}

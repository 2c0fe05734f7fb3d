//! Contracting Kronecker deltas away.

use smallvec::SmallVec;

use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::indices::{Slot, classify, map_slots};
use cdbls_tensor::properties::Overlap;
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
    // As in Cadabra, `\delta_{0 0}` gets its value only if it is alone.
    if node.children().iter().all(Expr::is_number) {
        return clean::top(cx, node).map(Some);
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
        } else if first.is_number() && second.is_number() {
            return Ok(Some(Expr::zero()));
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
///
/// If `i` runs over a part of the range of `a`, then `\delta_{i a} u_{a}` is `u_{i}`, but
/// `\delta_{a i} u_{i}` is not `u_{a}`: that delta projects, and stays.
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
    for old in classify(cx, factor)?.free.into_iter().filter(|index| is_named(index)) {
        let new = if old.is_same_index(first) { second } else { first };
        match cx.overlap(new, old) {
            Overlap::Apart => return Ok(Some(Expr::zero())),
            Overlap::Beyond => continue,
            Overlap::Unknown => warn_of_unlisted_value(cx, new, old),
            Overlap::Within => {}
        }
        let mut replace = |slot: Slot| slot.index.is_same_index(old).then(|| new.clone());
        return match map_slots(cx, factor, &mut replace) {
            // A value in a slot can make a delta a number, and nested derivatives merge.
            Some(replaced) if cx.is_value(new) || replaced.depth() > 1 => {
                clean::deep(cx, &replaced).map(Some)
            }
            replaced => Ok(replaced),
        };
    }
    Ok(None)
}

fn warn_of_unlisted_value(cx: &Context, value: &Expr, index: &Expr) {
    let is_part = cx.index_set(index).is_some_and(|set| set.parent.is_some());
    if is_part && cx.is_value(value) && cx.dimension(index).is_none() {
        cx.warn(format!(
            "eliminate_kronecker takes `{}` to be one of the values of `{}`, which runs over a \
             subspace. Give that its `values`.",
            value.detached(),
            index.detached()
        ));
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
    fn a_delta_never_widens_a_sum() {
        let session = Session::new(&[
            "{a, b}::Indices(full, values={0, 1, 2, 3})",
            "{i, j}::Indices(space, values={1, 2, 3})",
            "e{#}::KroneckerDelta",
        ]);
        for (expr, expected) in [
            ("e_{i a} u_{i} v_{a}", "u_{i} v_{i}"),
            ("e_{a i} u_{i}", "e_{a i} u_{i}"),
            ("e_{a i} e_{i a} + x e_{a a}", "3 + 4x"),
            ("e_{0 i} u_{i} + e_{2 i} v_{i}", "v_{2}"),
        ] {
            assert_eq!(session.run("eliminate_kronecker", expr, &[]), expected);
        }
    }

    #[test]
    fn coordinates_are_not_summed_over() {
        assert_contracts("e^{t}_{r} u_{t}", "e^{t}_{r} u_{t}");
    }
}

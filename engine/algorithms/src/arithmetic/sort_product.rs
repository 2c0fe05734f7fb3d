//! Putting the factors of products in order.

use std::cmp::Ordering;

use itertools::Itertools;
use smallvec::SmallVec;

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::implicit::{is_trace, is_traced_over, open_spaces};
use cdbls_tensor::indices::{Renaming, classify, map_slots, name_order};
use cdbls_tensor::order::{compare_factors, sort_entry};
use cdbls_tensor::properties::Declaration;
use cdbls_tensor::walk::Place;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, Role, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "sort_product",
    help: "Sorts factors by name, or by `SortOrder`, as far as they commute or anticommute.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Tensors,
    facts: &[],
    example: Example(&["{p, q}::AntiCommuting.", "ex := q v p.", "sort_product(ex);"], "-p q v"),
    apply: |call| {
        let products = Name::PRODUCT.bit() | Name::WEDGE.bit();
        call.inside_out(&|node| node.heads() & products != 0, &|node, place| {
            sort(call.cx, node, place)
        })
    },
};

type Factors<'a> = SmallVec<[(&'a Expr, Option<&'a Declaration>); 24]>;

pub struct Sorted {
    pub factors: Vec<Expr>,
    pub flips_sign: bool,
}

/// The factors of a `product` (or wedge) in order. `None` if none moved.
pub fn sort_factors(cx: &Context, product: Name, factors: &[Expr]) -> Result<Option<Sorted>> {
    let mut factors = with_entries(cx, factors);
    let commute_freely =
        factors.iter().filter(|(factor, _)| !commute::commutes_freely(cx, factor)).nth(1).is_none();
    // Two spinors can trade places. Among more, the order also says which is contracted with which.
    let is_spinor = |factor: &Expr| commute::is_open_spinor(cx, factor);
    let has_pairings =
        !commute_freely && factors.iter().filter(|(factor, _)| is_spinor(factor)).count() > 2;
    let has_operator = factors.iter().any(|(factor, _)| is_operator(cx, factor));
    let mut has_moved = false;
    let mut flips_sign = false;
    // Cadabra's order is not transitive, and some factors may not pass each other. So another way
    // of sorting would give another result: this must be a bubble sort, and each pass must end
    // where the one before it made its last swap.
    let mut end = factors.len();
    while end > 1 {
        cx.check_interrupt()?;
        let mut last_swap = 0;
        for at in 1..end {
            let left = factors[at - 1];
            let right = factors[at];
            if compare_factors(cx, left, right) != Ordering::Greater {
                continue;
            }
            let swap = if has_operator && (is_operator(cx, left.0) || is_operator(cx, right.0)) {
                Swap::Forbidden
            } else if commute_freely {
                Swap::Commutes
            } else if has_pairings && is_spinor(left.0) && is_spinor(right.0) {
                Swap::Forbidden
            } else {
                commute::swap_in(cx, product, left.0, right.0)
            };
            if let Some(flips) = swap.flips_sign() {
                factors.swap(at - 1, at);
                last_swap = at;
                has_moved = true;
                flips_sign ^= flips;
            }
        }
        end = last_swap;
    }
    let sorted = || factors.iter().map(|(factor, _)| (*factor).clone()).collect();
    Ok(has_moved.then(|| Sorted { factors: sorted(), flips_sign }))
}

/// A derivative that is written as a factor, as in `u \partial_{a} v`, acts on all to its right.
fn is_operator(cx: &Context, factor: &Expr) -> bool {
    if !cx.may_be(factor.name, Kinds::DERIVATIVE | Kind::DerivativeOp)
        || factor.arguments().next().is_some()
    {
        return false;
    }
    cx.is(factor, Kind::DerivativeOp) || (!factor.is_leaf() && cx.is(factor, Kinds::DERIVATIVE))
}

fn with_entries<'a>(cx: &Context<'a>, factors: &'a [Expr]) -> Factors<'a> {
    factors.iter().map(|factor| (factor, sort_entry(cx, factor))).collect()
}

fn sort(cx: &Context, node: &Expr, place: &Place) -> Result<Option<Expr>> {
    let factors = node.children();
    let is_pattern =
        || node.has_wildcards() && factors.iter().any(|factor| factor.name.wildcard().is_some());
    if !matches!(node.name, Name::PRODUCT | Name::WEDGE) || is_pattern() {
        return Ok(None);
    }
    if node.name == Name::PRODUCT && factors.iter().all(|factor| is_plain_symbol(cx, factor)) {
        return Ok(sort_symbols(node));
    }
    let is_traced = || {
        let place = if place.parent_is(Name::SUM) { place.outer() } else { Some(place) };
        let trace = place.and_then(Place::parent).filter(|parent| is_trace(cx, parent));
        trace.is_some_and(|trace| {
            // Matrices of a space that is not traced over keep their order.
            let is_outside = |factor: &&Expr| {
                !open_spaces(cx, factor).into_iter().all(|space| is_traced_over(cx, trace, space))
            };
            factors.iter().filter(is_outside).count() < 2
        })
    };
    let sorted = sort_factors(cx, node.name, factors)?
        .or_else(|| is_traced().then(|| least_rotation(cx, node))?);
    let Some(Sorted { factors, flips_sign }) = sorted else { return Ok(None) };
    let head =
        Expr::symbol(node.name).with_coefficient(&node.coefficient * &Number::sign(flips_sign));
    clean::node(cx, &head, factors).map(Some)
}

/// A symbol of which nothing is declared that sorting or the clean-up would have to heed.
fn is_plain_symbol(cx: &Context, factor: &Expr) -> bool {
    let heeded = commute::AFFECTS_ORDER | Kind::SortOrder | Kind::DerivativeOp | Kind::ImaginaryI;
    factor.is_leaf() && !factor.is_index() && !cx.may_be(factor.name, heeded)
}

/// The terms of a polynomial, of which there can be millions, need only the order of names.
fn sort_symbols(product: &Expr) -> Option<Expr> {
    if product.children().is_sorted_by_key(|factor| factor.name) {
        return None;
    }
    let mut factors = product.children().to_vec();
    factors.sort_by_key(|factor| factor.name);
    Some(product.with_children(factors))
}

/// Within a trace, `N N M` becomes `M N N`: the rotation that comes first in the order of factors.
/// The names of dummies and the positions of indices do not count, and of equal rotations the first
/// is taken.
fn least_rotation(cx: &Context, product: &Expr) -> Option<Sorted> {
    let factors = product.children();
    let dummies = classify(cx, product).ok()?.dummies;
    let mut erasing = Renaming::default();
    for dummy in &dummies {
        let alike = dummies.iter().filter(|other| {
            cx.index_set(other).map(|set| set.name) == cx.index_set(dummy).map(|set| set.name)
        });
        erasing.insert(dummy, (*alike.min_by(|left, right| name_order(left, right))?).clone());
    }
    let erased = erasing.apply(cx, product);
    let lowered =
        map_slots(cx, &erased, &mut |slot| Some(slot.index.clone().with_role(Role::Lower)));
    let erased = lowered.unwrap_or(erased);
    let entries = with_entries(cx, erased.children());
    let from = |start: usize| entries[start..].iter().chain(&entries[..start]).copied();
    let compare = |this: usize, that: usize| {
        let mut orders =
            from(this).zip(from(that)).map(|(left, right)| compare_factors(cx, left, right));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    };
    let start = (1..factors.len())
        .fold(0, |least, start| if compare(least, start).is_gt() { start } else { least });
    let (moved, others) = factors.split_at(start);
    let mut flips_sign = false;
    for (left, right) in moved.iter().cartesian_product(others) {
        flips_sign ^= commute::swap_round_trace(cx, left, right).flips_sign()?;
        flips_sign ^= commute::swap_of_degrees(cx, product.name, left, right).flips_sign()?;
    }
    (start > 0).then(|| Sorted { factors: [others, moved].concat(), flips_sign })
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_sorts(expr: &str, expected: &str) {
        let session = Session::new(&[
            "{i,j,k,l}::Indices(position=fixed)",
            "{Z, Y}::SortOrder",
            "{M, N}::Matrix",
            "D{#}::Derivative",
            "tr{#}::Trace",
            "{A, B}::Matrix",
            "{A, B}::DifferentialForm(degree=1)",
            "{P, Q}::Matrix(name=colour)",
            "sp{#}::Trace(indices=spin)",
        ]);
        assert_eq!(session.run("sort_product", expr, &[]), expected);
    }

    #[test]
    fn names_then_shapes_then_positions_then_index_names_decide() {
        assert_sorts("v_{l} v^{i} v_{j} v u", "u v v_{j} v_{l} v^{i}");
        assert_sorts("D_{i}{w} D_{j}{u}", "D_{j}(u) D_{i}(w)");
    }

    #[test]
    fn a_derivative_takes_the_place_of_its_argument_in_a_sort_order() {
        assert_sorts("D{Y} Z", "Z D(Y)");
    }

    #[test]
    fn matrices_only_rotate_within_a_trace() {
        assert_sorts("N M tr(N N M)", "N M tr(M N N)");
        assert_sorts("sp(Q P) tr(Q P)", "sp(Q P) tr(P Q)");
    }

    #[test]
    fn forms_rotate_with_the_signs_of_their_degrees() {
        assert_sorts("tr(B ^ A) + tr(B ^ B ^ A)", "-tr(A ^ B) + tr(A ^ B ^ B)");
    }

    #[test]
    fn a_bracket_with_a_summed_pair_is_a_trace() {
        assert_sorts("(N N M)_{i}^{i} + (N M)_{1 1}", "(M N N)_{i}^{i} + (N M)_{1 1}");
    }

    #[test]
    fn spinors_keep_their_partners() {
        let session = Session::new(&["{p, q, r, s}::Spinor", "{p, q, r, s}::AntiCommuting"]);
        for (expr, expected) in [
            (r"\bar{p} s \bar{q} r", r"\bar{p} s \bar{q} r"),
            ("p s q r", "p s q r"),
            ("q p", "-p q"),
        ] {
            assert_eq!(session.run("sort_product", expr, &[]), expected);
        }
    }

    #[test]
    fn a_wildcard_in_a_sort_order_lists_nothing() {
        let session = Session::new(&["{y, x, Q??}::SortOrder"]);
        assert_eq!(session.run("sort_product", "x y B A", &[]), "A B y x");
    }

    #[test]
    fn nothing_passes_a_derivative_that_is_a_factor() {
        assert_sorts("w v D_{i} u C", "v w D_{i} C u");
    }
}

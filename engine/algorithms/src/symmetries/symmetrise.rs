//! Summing over permutations of indices or factors: `sym`, `asym`, `slot_sym` and `slot_asym`.

mod search;

use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::indices::slots;
use cdbls_tensor::order::is_odd;
use cdbls_tensor::walk::{Place, not_index};
use cdbls_tensor::{Context, Expr, Name, Number, Result, bail, clean};

use self::search::Search;
use crate::arithmetic::distribute;

const ITEMS: Typed<Expr> =
    Typed::expression("items", "Indices with their positions, such as `$_{a}, _{b}$`, or factors.");
const SLOTS: Typed<Vec<i64>> = Typed::integers("items", "The numbers of the slots, from 0.");

const fn antisymmetric(default: bool) -> Typed<bool> {
    Typed::flag("antisymmetric", default, "Whether odd permutations get a minus sign.")
}

pub static SYM: Algorithm = Algorithm {
    name: "sym",
    help: "Symmetrises each term in the given items, with weight one.",
    parameters: &[ITEMS.parameter, antisymmetric(false).parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[Fact::PermutesItems],
    example: Example(
        &["ex := 2 u_{a} v_{b}.", "sym(ex, $_{a}, _{b}$);"],
        "u_{a} v_{b} + u_{b} v_{a}",
    ),
    apply: by_items,
};

pub static ASYM: Algorithm = Algorithm {
    name: "asym",
    help: "Antisymmetrises each term in the given items, with weight one.",
    parameters: &[ITEMS.parameter, antisymmetric(true).parameter],
    example: Example(
        &["ex := 2 u_{a} v_{b}.", "asym(ex, $_{a}, _{b}$);"],
        "u_{a} v_{b}-u_{b} v_{a}",
    ),
    ..SYM
};

pub static SLOT_SYM: Algorithm = Algorithm {
    name: "slot_sym",
    help: "Symmetrises each term in the given index slots, with weight one.",
    parameters: &[SLOTS.parameter, antisymmetric(false).parameter],
    example: Example(&["ex := 2 T_{a b c}.", "slot_sym(ex, [0, 2]);"], "T_{a b c} + T_{c b a}"),
    facts: &[],
    apply: by_slots,
    ..SYM
};

pub static SLOT_ASYM: Algorithm = Algorithm {
    name: "slot_asym",
    help: "Antisymmetrises each term in the given index slots, with weight one.",
    parameters: &[SLOTS.parameter, antisymmetric(true).parameter],
    example: Example(&["ex := 2 T_{a b c}.", "slot_asym(ex, [0, 2]);"], "T_{a b c}-T_{c b a}"),
    ..SLOT_SYM
};

/// An item that is a list, as in `${_{a}, _{b}}, {_{c}, _{d}}$`, moves as one block.
fn by_items(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let blocks = call.get(&ITEMS).entries();
    if blocks.is_empty() {
        bail!("sym/asym: need a list of objects over which to (anti)symmetrise.");
    }
    let Ok(width) = blocks.iter().map(|block| block.entries().len()).all_equal_value() else {
        bail!("The groups of items must all have the same length.");
    };
    if blocks.len() == 1 || width == 0 {
        return Ok(call.expr.clone());
    }
    let search =
        Search { cx, items: blocks.iter().flat_map(Expr::entries).map(Expr::as_item).collect() };
    let permuter = Permuter { cx, width, is_antisymmetric: call.get(&antisymmetric(false)) };
    let goes_inside = call.sweep.deep && call.sweep.depth == 0;
    let has_acted = AtomicBool::new(false);
    let result = call.outside_in(&not_index, &|term, place| {
        if !is_term(cx, term, place) || search.is_shadowed(term, place) {
            return Ok(None);
        }
        // As in Cadabra, it is the innermost term with all the items that is written out.
        if goes_inside && search.is_complete_further_in(term) {
            return Ok(None);
        }
        let permuted = permuter.by_search(&search, term)?;
        has_acted.fetch_or(permuted.is_some(), Ordering::Relaxed);
        Ok(permuted)
    })?;
    if !has_acted.into_inner() && !call.expr.is_zero() {
        cx.warn(
            "Nothing is symmetrised, as no term has each of the items once. An index needs its \
             position, as in `$_{a}, _{b}$`.",
        );
    }
    Ok(result)
}

fn by_slots(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let permuter = Permuter { cx, width: 1, is_antisymmetric: call.get(&antisymmetric(false)) };
    call.inside_out(&not_index, &|term, place| {
        // The slots in a sum have no numbers.
        let has_sum =
            || term.descendants().any(|node| node.name == Name::SUM && node.has_indices());
        if !is_term(cx, term, place) || has_sum() {
            return Ok(None);
        }
        let slots = slots(cx, term);
        let mut found = Vec::new();
        for &number in call.get(&SLOTS) {
            match usize::try_from(number).ok().and_then(|number| slots.get(number)) {
                Some(slot) => found.extend(number_of(term, slot.index).map(|place| vec![place])),
                None if slots.is_empty() || place.is_within_term(cx) => return Ok(None),
                None => bail!("There is no slot {number} in {term}."),
            }
        }
        (found.len() > 1).then(|| permuter.permute(term, found)).transpose()
    })
}

fn is_term(cx: &Context, node: &Expr, place: &Place) -> bool {
    !place.holds_part_of_product(cx, node)
        && !matches!(node.name, Name::SUM | Name::LIST | Name::EQUALS | Name::ARROW)
}

fn number_of(term: &Expr, part: &Expr) -> Option<usize> {
    term.descendants().position(|node| std::ptr::eq(node, part))
}

struct Permuter<'a> {
    cx: &'a Context<'a>,
    /// The number of items in each block.
    width: usize,
    is_antisymmetric: bool,
}

impl Permuter<'_> {
    /// `None` unless `term` has each of the items once.
    fn by_search(&self, search: &Search, term: &Expr) -> Result<Option<Expr>> {
        let found = search.find(term);
        if found.iter().any(|item| item.places.is_empty()) {
            return Ok(None);
        }
        // Only some terms of a bracket have an item, so each product is a case of its own.
        if found.iter().any(|item| item.count.is_none()) {
            let expanded = distribute(self.cx, term)?;
            if expanded != *term {
                let each =
                    |term: &Expr| Ok(self.by_search(search, term)?.unwrap_or_else(|| term.clone()));
                let terms = expanded.terms().iter().map(each).collect::<Result<Vec<_>>>()?;
                return clean::sum(self.cx, terms).map(Some);
            }
        }
        if !found.iter().all(|item| item.count == Some(1) || item.places.len() == 1) {
            return Ok(None);
        }
        self.permute(term, found.into_iter().map(|item| item.places).collect()).map(Some)
    }

    /// `places` has, for each item, its numbers among the descendants of `term`.
    fn permute(&self, term: &Expr, mut places: Vec<Vec<usize>>) -> Result<Expr> {
        let cx = self.cx;
        let width = self.width;
        // A block moves in the order in which its items stand in the term.
        places.chunks_mut(width).for_each(<[_]>::sort_unstable);
        let blocks = places.len() / width;
        let count = (1..=blocks).fold(1, usize::saturating_mul);
        cx.check_terms(count)?;
        let nodes: Vec<&Expr> = term.descendants().collect();
        let weight = Number::ratio(1, count as i64);
        let terms = (0..blocks).permutations(blocks).map(|order| {
            cx.check_interrupt()?;
            let item_at = |place| {
                let item = places.iter().position(|found| found.contains(&place))?;
                Some(nodes[places[order[item / width] * width + item % width][0]])
            };
            let permuted = clean::deep(cx, &with_items(&term.detached(), &mut 1, &item_at))?;
            Ok(permuted.scaled(&(&weight * &Number::sign(self.is_antisymmetric && is_odd(&order)))))
        });
        clean::sum(cx, terms.collect::<Result<Vec<_>>>()?)
    }
}

/// `next` is the number of the first child of `node` among the descendants of the term.
fn with_items<'a>(
    node: &Expr,
    next: &mut usize,
    item_at: &impl Fn(usize) -> Option<&'a Expr>,
) -> Expr {
    let child = |child: &Expr| {
        let Some(item) = item_at(*next) else {
            *next += 1;
            return with_items(child, next, item_at);
        };
        *next += child.size();
        match child.is_index() {
            true => item.clone(),
            false => item.clone().with_coefficient(child.coefficient.clone()),
        }
    };
    node.with_children(node.children().iter().map(child).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn permutations_go_in_lexicographic_order_and_positions_travel() {
        let session = Session::new(&["D{#}::Derivative"]);
        assert_eq!(
            session.run("asym", "6 u v w", &["w, u, v"]),
            "u v w-v u w-w v u + v w u + w u v-u w v"
        );
        assert_eq!(
            session.run("sym", "2 D_{i}{u^{j}}", &["_{i}, ^{j}"]),
            "D_{i}(u^{j}) + D^{j}(u_{i})"
        );
        assert_eq!(session.run("sym", "T_{i j}", &["i, j"]), "T_{i j}");
        assert_eq!(
            session.run("sym", "2 T_{j i k l}", &["{_{i}, _{j}}, {_{k}, _{l}}"]),
            "T_{j i k l} + T_{k l j i}"
        );
    }

    #[test]
    fn an_accent_goes_with_its_tensor() {
        let result = Session::new(&[]).run("sym", r"2 \hat{T_{i j}}", &["_{i}, _{j}"]);
        assert_eq!(result, r"\hat{T_{i j}} + \hat{T_{j i}}");
    }

    #[test]
    fn a_sum_of_scalars_does_not_hide_the_slots() {
        let result = Session::new(&[]).run("slot_asym", "2 T_{i j} (u + v)", &["0, 1"]);
        assert_eq!(result, "T_{i j} (u + v)-T_{j i} (u + v)");
    }

    #[test]
    fn items_are_found_in_brackets_and_not_among_the_dummies_of_a_power() {
        let session = Session::new(&["{i, j}::Indices"]);
        for (expr, expected) in [
            ("2 u_{i} (v_{j} + w_{j})", "u_{i} (v_{j} + w_{j})-u_{j} (v_{i} + w_{i})"),
            (
                "2 T_{i j} (S_{i j} S_{i j})**2",
                "T_{i j} (S_{i j} S_{i j})**2-T_{j i} (S_{i j} S_{i j})**2",
            ),
            (
                "(2 T_{i j} + k u_{i} u_{j}) f(S_{i j} u^{i} u^{j})",
                "(T_{i j}-T_{j i} +  1/2 k u_{i} u_{j} -  1/2 k u_{j} u_{i}) f(S_{i j} u^{i} u^{j})",
            ),
            ("2 u_{i} v^{j}", "u_{i} v^{j}-u^{j} v_{i}"),
        ] {
            assert_eq!(session.run("asym", expr, &["_{i}, _{j}"]), expected);
        }
        assert_eq!(session.run("asym", "2 u (v + w)", &["u, v"]), "u v-v u + 2u w");
        assert_eq!(session.run("asym", "2 T_{1 2}", &["_{1}, _{2}"]), "T_{1 2}-T_{2 1}");
    }
}

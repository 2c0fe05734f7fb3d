//! Summing over permutations of indices or factors: `sym`, `asym`, `slot_sym` and `slot_asym`.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::indices::slots;
use cdbls_tensor::walk::{Place, not_index};
use cdbls_tensor::{Context, Expr, Name, Number, Result, bail, clean};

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
    facts: &[],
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
    let blocks = call.get(&ITEMS).entries();
    if blocks.is_empty() {
        bail!("sym/asym: need a list of objects over which to (anti)symmetrise.");
    }
    let Ok(width) = blocks.iter().map(|block| block.entries().len()).all_equal_value() else {
        bail!("The groups of items must all have the same length.");
    };
    let items: Vec<&Expr> = blocks.iter().flat_map(Expr::entries).map(Expr::as_item).collect();
    apply(call, width, |term, _| {
        let is_item = |node: &Expr, item: &Expr| node.role == item.role && node.is_like(item);
        let place_of = |item: &&Expr| {
            term.descendants().skip(1).positions(|node| is_item(node, item)).exactly_one().ok()
        };
        let mut places: Option<Vec<usize>> = items.iter().map(place_of).collect();
        // A block moves in the order in which its items stand in the term.
        places
            .iter_mut()
            .flat_map(|places| places.chunks_mut(width.max(1)))
            .for_each(<[usize]>::sort_unstable);
        Ok(places)
    })
}

fn by_slots(call: &Call) -> Result<Expr> {
    apply(call, 1, |term, place| {
        // The slots in a sum have no numbers.
        let has_sum = term.descendants().any(|node| node.name == Name::SUM && node.has_indices());
        let slots = if has_sum { Default::default() } else { slots(call.cx, term) };
        let place_of =
            |&number: &i64| match usize::try_from(number).ok().and_then(|number| slots.get(number))
            {
                Some(slot) => {
                    Ok(term.descendants().skip(1).position(|node| std::ptr::eq(node, slot.index)))
                }
                None if slots.is_empty() || place.is_within_term(call.cx) => Ok(None),
                None => bail!("There is no slot {number} in {term}."),
            };
        call.get(&SLOTS).iter().map(place_of).collect()
    })
}

/// `locate` gives the numbers of the items among the nodes below a term, in written order.
fn apply(
    call: &Call,
    width: usize,
    locate: impl Fn(&Expr, &Place) -> Result<Option<Vec<usize>>> + Sync,
) -> Result<Expr> {
    call.inside_out(&not_index, &|term, place| {
        let is_term = !place.holds_part_of_product(call.cx, term)
            && !matches!(term.name, Name::SUM | Name::LIST | Name::EQUALS | Name::ARROW);
        let places = if is_term { locate(term, place)? } else { None };
        let places = places.filter(|places| places.len() > width);
        places
            .map(|places| permute(call.cx, term, &places, width, call.get(&antisymmetric(false))))
            .transpose()
    })
}

fn permute(
    cx: &Context,
    term: &Expr,
    places: &[usize],
    width: usize,
    is_antisymmetric: bool,
) -> Result<Expr> {
    let blocks = places.len() / width;
    let count = (1..=blocks).fold(1, usize::saturating_mul);
    cx.check_terms(count)?;
    let nodes: Vec<&Expr> = term.descendants().skip(1).collect();
    let weight = Number::ratio(1, count as i64);
    let terms = (0..blocks).permutations(blocks).map(|order| {
        cx.check_interrupt()?;
        let is_odd = cdbls_tensor::order::is_odd(&order);
        let item_at = |place| {
            let item = places.iter().position(|found| *found == place)?;
            Some(nodes[places[order[item / width] * width + item % width]])
        };
        let permuted = clean::deep(cx, &with_items(&term.detached(), &mut 0, &item_at))?;
        Ok(permuted.scaled(&(&weight * &Number::sign(is_antisymmetric && is_odd))))
    });
    clean::sum(cx, terms.collect::<Result<Vec<_>>>()?)
}

fn with_items<'a>(
    node: &Expr,
    next: &mut usize,
    item_at: &impl Fn(usize) -> Option<&'a Expr>,
) -> Expr {
    let child = |child: &Expr| match item_at(*next) {
        Some(item) => {
            *next += child.size();
            if child.is_index() {
                item.clone()
            } else {
                item.clone().with_coefficient(child.coefficient.clone())
            }
        }
        None => {
            *next += 1;
            with_items(child, next, item_at)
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
}

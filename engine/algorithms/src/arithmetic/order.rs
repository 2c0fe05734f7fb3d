//! Putting listed indices or factors in the order of their list.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::order::is_odd;
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Expr, Name, Number, Result, clean};

const FACTORS: Typed<Expr> = Typed::expression(
    "factors",
    "Factors, or indices with their positions, such as `$_{a}, _{b}$`.",
);
const ANTICOMMUTING: Typed<bool> =
    Typed::flag("anticommuting", false, "Whether an odd permutation changes the sign.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "order",
    help: "In each term that has every listed item once, puts them in the order of the list, within the places that they occupy.",
    parameters: &[FACTORS.parameter, ANTICOMMUTING.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(&["ex := q x p.", "order(ex, $p, q$, anticommuting=True);"], "-p x q"),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let items = call.get(&FACTORS).entries().iter().map(Expr::as_item).collect_vec();
    call.inside_out(&not_index, &|term, place| {
        if matches!(term.name, Name::SUM | Name::EQUALS | Name::ARROW | Name::LIST)
            || place.parent_is(Name::PRODUCT)
        {
            return Ok(None);
        }
        let mut found = Vec::new();
        let ordered = refill(term, &items, &mut found);
        if found.len() != items.len() || !found.iter().all_unique() || found.is_sorted() {
            return Ok(None);
        }
        Ok(Some(
            clean::deep(call.cx, &ordered)?
                .scaled(&Number::sign(call.get(&ANTICOMMUTING) && is_odd(&found))),
        ))
    })
}

/// `node` with the places of any `items` filled with those in turn. `found` gets the numbers of
/// what stood there.
fn refill(node: &Expr, items: &[&Expr], found: &mut Vec<usize>) -> Expr {
    let refilled = |child: &Expr| {
        let is_it = |item: &&Expr| {
            if child.is_index() { *item == child } else { !item.is_index() && item.is_like(child) }
        };
        let Some(number) = items.iter().position(is_it) else { return refill(child, items, found) };
        let item = items.get(found.len()).map_or(child, |item| item).clone();
        found.push(number);
        if child.is_index() { item } else { item.with_coefficient(child.coefficient.clone()) }
    };
    node.with_children(node.children().iter().map(refilled).collect_vec())
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn only_terms_with_every_item_change() {
        let session = Session::new(&[]);
        assert_eq!(session.run("order", "w x v u + v u", &["u, v, w", "True"]), "-u x v w + v u");
        assert_eq!(session.run("order", "S_{j x} T^{i}", &["^{i}, _{j}"]), "S^{i}_{x} T_{j}");
    }
}

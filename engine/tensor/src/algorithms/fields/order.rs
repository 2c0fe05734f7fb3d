//! Putting listed indices or factors in the order of their list.

use itertools::Itertools;

use crate::algorithms::{Algorithm, Call, Example, Parameter, Takes};
use crate::order::is_odd;
use crate::walk::not_index;
use crate::{Expr, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "order",
    help: "In each term that has every listed item once, puts them in the order of the list, within the places that they occupy.",
    parameters: &[
        Parameter {
            name: "factors",
            takes: Takes::Expr,
            help: "Factors, or indices with their positions, such as `$_{a}, _{b}$`.",
        },
        Parameter {
            name: "anticommuting",
            takes: Takes::Flag(false),
            help: "Whether an odd permutation changes the sign.",
        },
    ],
    deep: true,
    keeps_free_indices: true,
    example: Example(&["ex := q x p.", "order(ex, $p, q$, anticommuting=True);"], "-p x q"),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let items = call.expr_argument(0).entries().iter().map(Expr::as_item).collect_vec();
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
            clean::deep(call.cx, &ordered)?.scaled(&Number::sign(call.flag(1) && is_odd(&found))),
        ))
    })
}

/// `node` with the places of any `items` filled with those in turn. `found` gets the numbers of what stood there.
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

//! What a step did: the terms that it removed, added and changed.
//!
//! From `A B + 2 C + D` to `B A + 3 C + E`, the terms `A B` and `2 C` are *changed*, as each has a
//! successor made of the same objects. `D` is *removed*, and `E` is *added*.

use std::collections::VecDeque;

use cdbls_tensor::{Expr, Name, print};
use rustc_hash::FxHashMap;

use crate::protocol::Change;

pub struct Row {
    pub change: Change,
    pub term: Expr,
}

/// The removed terms, then the added ones, then each changed one followed by what it became.
pub fn between(before: &Expr, after: &Expr) -> Vec<Row> {
    let mut old = items(before);
    let mut new = items(after);
    pair_off(&mut old, &mut new, Expr::clone);
    let mut changed = pair_off(&mut old, &mut new, Expr::without_coefficient);
    changed.extend(pair_off(&mut old, &mut new, objects));
    let removed = old.into_iter().map(|item| Row { change: Change::Removed, term: item.term });
    let added = new.into_iter().map(|item| Row { change: Change::Added, term: item.term });
    removed.chain(added).chain(changed).collect()
}

struct Item {
    /// A term that moves to the other side of an equation is not the same term.
    side: usize,
    term: Expr,
}

/// Terms, entries of a list, or components.
fn items(expr: &Expr) -> Vec<Item> {
    let on_side = |side: usize, terms: &[Expr]| -> Vec<Item> {
        let terms = terms.iter().filter(|term| !term.is_zero() && !term.is_empty());
        terms.map(|term| Item { side, term: term.clone() }).collect()
    };
    match print::component_rows(expr) {
        Some(rows) => on_side(0, &rows),
        None if expr.name == Name::LIST => on_side(0, expr.children()),
        None => {
            let sides = super::sides(expr).iter().enumerate();
            sides.flat_map(|(side, terms)| on_side(side, terms.terms())).collect()
        }
    }
}

/// Takes the terms that agree in `key` out of both lists, and gives each old one with its new one.
fn pair_off<Key: Eq + std::hash::Hash>(
    old: &mut Vec<Item>,
    new: &mut Vec<Item>,
    key: impl Fn(&Expr) -> Key,
) -> Vec<Row> {
    let mut places: FxHashMap<(usize, Key), VecDeque<usize>> = FxHashMap::default();
    for (at, item) in new.iter().enumerate() {
        places.entry((item.side, key(&item.term))).or_default().push_back(at);
    }
    let mut is_taken = vec![false; new.len()];
    let mut rows = Vec::new();
    old.retain(|item| {
        let partner = places.get_mut(&(item.side, key(&item.term))).and_then(VecDeque::pop_front);
        if let Some(at) = partner {
            is_taken[at] = true;
            rows.push(Row { change: Change::Was, term: item.term.clone() });
            rows.push(Row { change: Change::Became, term: new[at].term.clone() });
        }
        partner.is_none()
    });
    let mut is_taken = is_taken.into_iter();
    new.retain(|_| is_taken.next() != Some(true));
    rows
}

/// What a term is made of, whatever the order and the indices. A rule or a component is known by
/// its left side instead.
fn objects(term: &Expr) -> (Option<Expr>, Vec<&'static str>) {
    if let [left, _] = super::sides(term) {
        return (Some(left.clone()), Vec::new());
    }
    let objects = term.descendants().filter(|node| !node.is_index());
    let mut names: Vec<_> = objects.map(|node| node.name.text()).collect();
    names.sort_unstable();
    (None, names)
}

#[cfg(test)]
mod tests {
    use cdbls_tensor::{Context, Scope};

    use super::*;

    fn changes(before: &str, after: &str) -> Vec<String> {
        let scope = Scope::new();
        let cx = Context::new(&scope);
        let parse = |text| cdbls_tensor::parse(&cx, text).unwrap();
        let row = |row: Row| format!("{:?} {}", row.change, print::unicode(&cx, &row.term));
        between(&parse(before), &parse(after)).into_iter().map(row).collect()
    }

    #[test]
    fn terms_are_removed_added_or_changed() {
        assert_eq!(
            changes("K + A B + 2 C + D", "B A + 3 C + E + K"),
            ["Removed D", "Added E", "Was 2 C", "Became 3 C", "Was A B", "Became B A"]
        );
    }

    #[test]
    fn zero_is_no_term_and_sides_are_kept_apart() {
        assert_eq!(changes("A + B = 0", "A = B"), ["Removed B", "Added B"]);
    }
}

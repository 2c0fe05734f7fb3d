//! Tables of components as people read them: named, and without the entries that repeat others.

use cdbls_tensor::{Context, Expr, Name, print};
use rustc_hash::{FxHashMap, FxHashSet};

/// The search for symmetries grows with the fourth power of the number of indices.
const MOST_INDICES: usize = 8;

/// `name = table` for a table that stands alone. It is named after the tensor that it was just
/// computed from, or else after its variable.
pub fn named(expr: Expr, before: Option<&Expr>, variable: Option<&str>) -> Expr {
    let (Name::COMPONENTS, [indices @ .., _]) = (expr.name, expr.children()) else { return expr };
    let is_tensor = |before: &&Expr| {
        before.coefficient.is_one()
            && before.children().len() == indices.len()
            && indices.iter().all(|index| before.children().contains(index))
    };
    let after_variable = || variable.map(|name| Expr::new(Name::new(name), indices.to_vec()));
    match before.filter(is_tensor).cloned().or_else(after_variable) {
        Some(name) => Expr::new(Name::EQUALS, vec![name, expr]),
        None => expr,
    }
}

/// The table with one entry of each set that its symmetries relate: of `F_{t r} = E` and
/// `F_{r t} = -E`, the first. The symmetries are read off the entries, so no declaration can make
/// this hide an entry that is different.
pub fn independent(cx: &Context, expr: &Expr) -> Expr {
    let Some(rows) = print::component_rows(expr) else { return expr.clone() };
    let labels: Vec<Vec<Expr>> = rows.iter().map(labels_of).collect();
    let values = rows.iter().map(|row| &row.children()[1]);
    let table: FxHashMap<&[Expr], &Expr> = labels.iter().map(Vec::as_slice).zip(values).collect();
    let rank = labels.first().map_or(0, Vec::len);
    let mut symmetries = exchanges(rank.min(MOST_INDICES));
    symmetries.retain(|exchange| is_symmetry(&table, exchange));

    let mut seen = FxHashSet::default();
    let mut kept = FxHashSet::default();
    for row in print::in_reading_order(cx, expr, rows.clone()) {
        let first = labels_of(&row);
        if !seen.contains(&first) {
            kept.insert(first.clone());
        }
        let mut pending = vec![first];
        while let Some(next) = pending.pop() {
            if seen.insert(next.clone()) {
                pending.extend(symmetries.iter().map(|exchange| exchanged(&next, exchange)));
            }
        }
    }
    keeping(expr, &|at| kept.contains(&labels[at]))
}

/// Pairs of slots that change places at once.
type Exchange = Vec<(usize, usize)>;

/// Each swap of two slots, and each two such swaps together, as in `R_{a b c d} = R_{c d a b}`.
fn exchanges(rank: usize) -> Vec<Exchange> {
    let swaps: Vec<_> = (0..rank).flat_map(|a| (a + 1..rank).map(move |b| (a, b))).collect();
    let mut all: Vec<Exchange> = swaps.iter().map(|&swap| vec![swap]).collect();
    for &(a, b) in &swaps {
        let apart = swaps.iter().filter(|&&(c, d)| a < c && b != c && b != d);
        all.extend(apart.map(|&other| vec![(a, b), other]));
    }
    all
}

/// Whether the exchange leaves every entry as it is, or changes the sign of every entry.
fn is_symmetry(table: &FxHashMap<&[Expr], &Expr>, exchange: &Exchange) -> bool {
    let holds = |sign: fn(Expr) -> Expr| {
        table.iter().all(|(labels, &value)| {
            let partner = table.get(exchanged(labels, exchange).as_slice());
            partner.is_some_and(|&partner| *partner == sign(value.clone()))
        })
    };
    holds(|value| value) || holds(Expr::negated)
}

fn exchanged(labels: &[Expr], exchange: &Exchange) -> Vec<Expr> {
    let mut labels = labels.to_vec();
    exchange.iter().for_each(|&(a, b)| labels.swap(a, b));
    labels
}

fn labels_of(row: &Expr) -> Vec<Expr> {
    row.children()[0].descendants().filter(|node| node.is_index()).map(Expr::detached).collect()
}

/// The table is the last child of the components, which are the last side of an equation.
fn keeping(expr: &Expr, is_kept: &dyn Fn(usize) -> bool) -> Expr {
    let last = expr.children().len() - 1;
    let child = &expr.children()[last];
    if expr.name != Name::COMPONENTS {
        return expr.with_child(last, keeping(child, is_kept));
    }
    let entries = child.entries().iter().enumerate().filter(|(at, _)| is_kept(*at));
    expr.with_child(last, Expr::new(Name::LIST, entries.map(|(_, entry)| entry.clone()).collect()))
}

#[cfg(test)]
mod tests {
    use cdbls_tensor::Scope;

    use super::*;

    fn shown(entries: &str) -> String {
        let scope = Scope::new();
        let cx = Context::new(&scope);
        let table = cdbls_tensor::parse(&cx, &format!(r"\components_{{a b}}({{{entries}}})"));
        print::unicode(&cx, &independent(&cx, &named(table.unwrap(), None, Some("F"))))
    }

    #[test]
    fn only_entries_that_follow_by_a_symmetry_of_the_whole_table_go() {
        assert_eq!(shown("{t, r} = E + 1, {r, t} = -E - 1"), "F_tr = E + 1");
        assert_eq!(shown("{t, r} = E, {r, t} = 2 E"), "F_tr = E, F_rt = 2 E");
        assert_eq!(shown("{t, r} = E, {r, t} = E, {t, x} = B"), "F_tr = E, F_rt = E, F_tx = B");
    }
}

//! Products of tables, with sums over the indices that occur twice.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Key, Table};
use crate::scalars::{Calculator, Entry};
use cdbls_tensor::indices::name_order;
use cdbls_tensor::{Expr, Name, Result, Role};

/// The order of the steps decides that of the result's indices and entries, so it is Cadabra's. The
/// dummies go in name order, and for each the table that has it below comes first:
/// `g^{a b} T_{b c}` is taken as `T` times `g`. With `keeps_order` the factors go strictly from
/// left to right.
pub fn product(
    calculator: &mut Calculator,
    operator: Name,
    mut factors: Vec<Table>,
    keeps_order: bool,
) -> Result<Table> {
    let indices = factors.iter().flat_map(|factor| &factor.axes).map(|axis| axis.index.detached());
    let dummies: Vec<Expr> =
        indices.duplicates().filter(|_| !keeps_order).sorted_by(name_order).collect();
    for dummy in &dummies {
        let role_in = |factor: &Table| {
            Some(factor.axes.iter().find(|axis| axis.index.is_same_index(dummy))?.index.role)
        };
        let mut holders =
            factors.iter().enumerate().filter_map(|(at, factor)| Some((at, role_in(factor)?)));
        let (taker, taken) = match (holders.next(), holders.next()) {
            (Some((left, Role::Upper)), Some((right, Role::Lower))) => (right, left),
            (Some((left, _)), Some((right, _))) => (left, right),
            _ => continue,
        };
        factors[taker] = join(calculator, operator, &factors[taker], &factors[taken])?;
        factors.remove(taken);
    }
    let mut factors = factors.into_iter();
    let first = factors.next().unwrap_or_else(|| Table::scalar(Entry::Given(Expr::one())));
    factors.try_fold(first, |left, right| join(calculator, operator, &left, &right))
}

/// Keeps the entries on the diagonal of each index that the table has twice. They are not yet added
/// up.
pub fn trace(mut table: Table) -> Table {
    let pair = |table: &Table| {
        let mut pairs =
            (0..table.axes.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs.find(|&(first, second)| {
            table.axes[first].index.is_same_index(&table.axes[second].index)
        })
    };
    while let Some((first, second)) = pair(&table) {
        let second_axis = table.axes.remove(second);
        let first_axis = table.axes.remove(first);
        table.entries.retain_mut(|(key, _)| {
            second_axis.value(key.remove(second)) == first_axis.value(key.remove(first))
        });
    }
    table
}

/// The product of two tables, summed over all the indices that they share. The left one is the
/// outer loop.
fn join(calculator: &mut Calculator, operator: Name, left: &Table, right: &Table) -> Result<Table> {
    let partner = |at: usize| {
        right.axes.iter().position(|axis| axis.index.is_same_index(&left.axes[at].index))
    };
    let shared: Vec<(usize, usize)> =
        (0..left.axes.len()).filter_map(|at| Some((at, partner(at)?))).collect();
    let left_free: Vec<usize> =
        (0..left.axes.len()).filter(|&at| shared.iter().all(|pair| pair.0 != at)).collect();
    let right_free: Vec<usize> =
        (0..right.axes.len()).filter(|&at| shared.iter().all(|pair| pair.1 != at)).collect();

    let mut by_shared: FxHashMap<Key, Vec<&(Key, Entry)>> = FxHashMap::default();
    for row in &right.entries {
        let places =
            shared.iter().map(|&(own, at)| left.axes[own].place(right.axes[at].value(row.0[at])));
        if let Some(places) = places.collect() {
            by_shared.entry(places).or_default().push(row);
        }
    }
    let mut entries = Vec::new();
    for (left_key, left_entry) in &left.entries {
        calculator.cx.check_interrupt()?;
        calculator.cx.check_terms(entries.len())?;
        let places: Key = shared.iter().map(|&(at, _)| left_key[at]).collect();
        for (right_key, right_entry) in by_shared.get(&places).into_iter().flatten() {
            let key = left_free
                .iter()
                .map(|&at| left_key[at])
                .chain(right_free.iter().map(|&at| right_key[at]));
            entries.push((key.collect(), calculator.product(operator, left_entry, right_entry)?));
        }
    }
    let axes = left_free
        .iter()
        .map(|&at| &left.axes[at])
        .chain(right_free.iter().map(|&at| &right.axes[at]));
    let table = Table { axes: axes.cloned().collect(), entries };
    // Terms that are not simplified stay apart, so that the next factor multiplies each of them.
    let is_exact = table.entries.iter().all(|(_, entry)| matches!(entry, Entry::Exact(_)));
    if is_exact && !shared.is_empty() { table.added_up(calculator) } else { Ok(table) }
}

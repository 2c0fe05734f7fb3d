//! Sorting the indices of each tensor on its own.

use std::cmp::Ordering;

use itertools::Itertools;

use super::tableaux::{Bianchi, tableaux};
use super::young_project::with_indices_from;
use cdbls_symmetry::Young;
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::indices::{name_order, slots};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Number, Result};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "indexsort",
    help: "Sorts the indices of each tensor as far as its own symmetry allows. Unlike `canonicalise`, it renames no \
           dummies and exchanges no factors.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &["R_{a b c d}::RiemannTensor.", "ex := R_{d c a b} u_{d}.", "indexsort(ex);"],
        "-R_{a b c d} u_{d}",
    ),
    apply: |call| call.inside_out(&with_indices, &|node, _| indexsort(call.cx, node)),
};

fn indexsort(cx: &Context, tensor: &Expr) -> Result<Option<Expr>> {
    let tableaux = tableaux(cx, tensor, Bianchi::Declared)?;
    if tableaux.is_empty() {
        return Ok(None);
    }
    let mut indices = slots(cx, tensor).iter().map(|slot| slot.index.clone()).collect_vec();
    let sign = sort_indices(&tableaux, &mut indices);
    Ok(Some(with_indices_from(cx, tensor, indices).scaled(&sign)).filter(|sorted| sorted != tensor))
}

/// Sorts each column, and then equally tall columns by their first index. Returns the sign.
pub fn sort_indices(tableaux: &[Young], indices: &mut [Expr]) -> Number {
    let order = |one: &Expr, other: &Expr| name_order(one, other).then(one.role.cmp(&other.role));
    let mut odd = false;
    for columns in tableaux.iter().map(Young::columns) {
        for equal in columns.chunk_by(|one, other| one.len() == other.len()) {
            let mut contents = Vec::new();
            for column in equal {
                let content = column.iter().map(|&slot| &indices[slot]);
                let inversions = content
                    .clone()
                    .array_combinations()
                    .filter(|[a, b]| order(a, b) == Ordering::Greater);
                odd ^= inversions.count() % 2 == 1;
                contents.push(content.cloned().sorted_by(order).collect_vec());
            }
            contents.sort_by(|one, other| order(&one[0], &other[0]));
            equal
                .iter()
                .flatten()
                .zip(contents.into_iter().flatten())
                .for_each(|(&slot, index)| indices[slot] = index);
        }
    }
    Number::sign(odd)
}

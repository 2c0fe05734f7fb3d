//! Writing a product of two tensors as a sum of irreducible parts, without those too tall for the
//! dimension.

use itertools::Itertools;

use super::projections::vectors;
use super::tableaux::{Bianchi, slot_count, tableaux};
use super::young_project::sum_of;
use cdbls_symmetry::{BoxPlace, Permuted, Young};
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::indices::slots;
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "decompose_product",
    help: "Expands the first two tensors of a product in irreducible parts, and drops those that vanish in the dimension \
           given by the indices' `Integer` range. With `canonicalise`, this proves identities that depend on the dimension.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            "{a, b, c}::Indices.",
            "{a, b, c}::Integer(1..2).",
            "F_{a b}::AntiSymmetric.",
            "ex := F_{a b} u_{c} + F_{b c} u_{a} + F_{c a} u_{b}.",
            "decompose_product(ex)",
            "canonicalise(ex);",
        ],
        "0",
    ),
    apply: |call| call.inside_out(&with_indices, &|node, _| decompose_product(call.cx, node)),
};

/// A factor's tableau, on the slots of the product.
struct Tensor {
    tableau: Young,
    /// False for a vector with no declared symmetry.
    is_declared: bool,
}

fn decompose_product(cx: &Context, product: &Expr) -> Result<Option<Expr>> {
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let [first, second, ..] = &tensors(cx, product)?[..] else { return Ok(None) };
    let slots = slots(cx, product);
    let indices = first.tableau.slots().chain(second.tableau.slots()).sorted();
    let indices = indices.map(|slot| slots[slot].index).collect_vec();
    // One index with more values, and a taller part no longer vanishes.
    let holds_all =
        |&&widest: &&&Expr| indices.iter().all(|index| cx.overlap(index, widest).fits());
    let range = indices.first().filter(holds_all).and_then(|index| cx.range(index));
    let Some(dimension) = range.and_then(|range| usize::try_from(range.size.as_integer()?).ok())
    else {
        return Ok(None);
    };
    let mut kept = Vec::new();
    let mut too_tall = Vec::new();
    for Part { rows, terms } in irreducible_parts(cx, [first, second], slots.len())? {
        if rows <= dimension { &mut kept } else { &mut too_tall }.extend(terms);
    }
    let kept = sum_of(cx, product, &kept)?;
    let rest = clean::sum(cx, [product.clone(), sum_of(cx, product, &too_tall)?.negated()])?;
    // From five boxes on, Young projectors need not add up to one. Taking away what vanishes is
    // always right.
    let is_complete = vectors(cx, &[&kept, &rest])?.iter().all_equal();
    Ok(Some(if is_complete { kept } else { rest }))
}

fn tensors(cx: &Context, product: &Expr) -> Result<Vec<Tensor>> {
    let mut found = Vec::new();
    let mut offset = 0;
    for factor in product.children() {
        let count = slot_count(cx, factor);
        let declared =
            tableaux(cx, factor, Bianchi::Declared)?.into_iter().next().filter(|_| count > 0);
        let is_declared = declared.is_some();
        if let Some(tableau) = declared.or((count == 1).then(|| Young::row([0])))
            && !factor.may_contain(Name::SUM)
        {
            found.push(Tensor { tableau: tableau.renumbered(|slot| slot + offset), is_declared });
        }
        offset += count;
    }
    Ok(found)
}

/// An irreducible part of a product.
struct Part {
    /// The number of rows of its tableau.
    rows: usize,
    terms: Vec<Permuted>,
}

fn irreducible_parts(cx: &Context, tensors: [&Tensor; 2], size: usize) -> Result<Vec<Part>> {
    let poll = &|| cx.check_interrupt();
    let [first, second] = tensors.map(|tensor| &tensor.tableau);
    let boxes = second.boxes().collect_vec();
    // Boxes of one row would cancel in one column, and boxes of one column in one row.
    let survives = |taken: &[BoxPlace]| {
        let last = taken.len() - 1;
        !taken[..last].iter().zip(&boxes).any(|(now, before)| {
            (before.row == boxes[last].row && now.column == taken[last].column)
                || (before.column == boxes[last].column && now.row == taken[last].row)
        })
    };
    let antisymmetric = first
        .columns()
        .into_iter()
        .chain(second.columns())
        .filter(|column| column.len() > 1)
        .collect_vec();
    let mut parts = Vec::new();
    let mut count = 0;
    for part in first.extensions(second, usize::MAX, &survives, poll)? {
        cx.check_terms(part.term_count())?;
        let mut terms = part.project(&Permuted::identity(size), &antisymmetric, poll)?;
        for (at, tensor) in tensors.iter().filter(|tensor| tensor.is_declared).enumerate() {
            cx.check_terms(
                terms.len().saturating_mul(tensor.tableau.term_count()).saturating_add(count),
            )?;
            let collected = if at == 0 { &antisymmetric[..] } else { &[] };
            terms = terms
                .iter()
                .map(|term| tensor.tableau.project(term, collected, poll))
                .flatten_ok()
                .try_collect()?;
        }
        count += terms.len();
        parts.push(Part { rows: part.rows.len(), terms });
    }
    Ok(parts)
}

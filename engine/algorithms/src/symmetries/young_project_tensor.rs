//! Replacing each tensor by its projection on its own Young tableau.

use itertools::Itertools;

use super::indexsort::sort_indices;
use super::tableaux::{Bianchi, tableaux};
use super::young_project::{projector, with_indices_from};
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::indices::slots;
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Result, clean};

const MODULO_MONOTERM: Typed<bool> = Typed::flag(
    "modulo_monoterm",
    false,
    "Collect the terms that differ only by a sign, such as those of an antisymmetric pair.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "young_project_tensor",
    help: "Replaces each tensor by its projection on its Young tableau, which makes cyclic identities manifest.",
    parameters: &[MODULO_MONOTERM.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            "R_{a b c d}::RiemannTensor.",
            "ex := 3 R_{a b c d}.",
            "young_project_tensor(ex, modulo_monoterm=True);",
        ],
        "2R_{a b c d}-R_{a d b c} + R_{a c b d}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, _| {
            project_tensor(call.cx, node, call.get(&MODULO_MONOTERM))
        })
    },
};

/// As in Cadabra, only the first tableau is used.
pub fn project_tensor(cx: &Context, tensor: &Expr, modulo_monoterm: bool) -> Result<Option<Expr>> {
    let tableaux = tableaux(cx, tensor, Bianchi::Declared)?;
    let Some(tableau) = tableaux.first().filter(|first| first.is_mixed() || !modulo_monoterm)
    else {
        return Ok(None);
    };
    let slots = slots(cx, tensor);
    // Where positions are free they stay with their slots; elsewhere that would change the value.
    let positions_stay = tableau.slots().all(|slot| cx.has_free_position(slots[slot].index));
    let mut terms = Vec::new();
    for permuted in projector(cx, tableau, slots.len())? {
        cx.check_interrupt()?;
        let moved = permuted.sources.iter().zip(&slots).map(|(&source, slot)| {
            let index = slots[source].index;
            index.clone().with_role(if positions_stay { slot.index.role } else { index.role })
        });
        let mut indices = moved.collect_vec();
        let weight = match modulo_monoterm {
            true => &sort_indices(&tableaux, &mut indices) * &permuted.weight.into(),
            false => permuted.weight.into(),
        };
        terms.push(with_indices_from(cx, tensor, indices).scaled(&weight));
    }
    let sum = clean::sum(cx, terms)?;
    Ok(Some(if modulo_monoterm { collect_terms(cx, &sum)? } else { sum }))
}

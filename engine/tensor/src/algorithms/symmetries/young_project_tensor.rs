//! Replacing each tensor by its projection on its own Young tableau.

use itertools::Itertools;

use super::indexsort::sort_indices;
use super::tableaux::{Bianchi, tableaux};
use super::young_project::{projector, with_indices_from};
use crate::algorithms::basic::collect_terms;
use crate::algorithms::{Algorithm, Example, Parameter, Takes};
use crate::indices::slots;
use crate::walk::with_indices;
use crate::{Context, Expr, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "young_project_tensor",
    help: "Replaces each tensor by its projection on its Young tableau, which makes cyclic identities manifest.",
    parameters: &[Parameter {
        name: "modulo_monoterm",
        takes: Takes::Flag(false),
        help: "Collect the terms that differ only by a sign, such as those of an antisymmetric pair.",
    }],
    deep: true,
    keeps_free_indices: true,
    example: Example(
        &[
            "R_{a b c d}::RiemannTensor.",
            "ex := 3 R_{a b c d}.",
            "young_project_tensor(ex, modulo_monoterm=True);",
        ],
        "2R_{a b c d}-R_{a d b c} + R_{a c b d}",
    ),
    apply: |call| {
        call.inside_out(&with_indices, &|node, _| project_tensor(call.cx, node, call.flag(0)))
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
            true => &permuted.weight * &sort_indices(&tableaux, &mut indices),
            false => permuted.weight,
        };
        terms.push(with_indices_from(cx, tensor, indices).scaled(&weight));
    }
    let sum = clean::sum(cx, terms)?;
    Ok(Some(if modulo_monoterm { collect_terms(cx, &sum)? } else { sum }))
}

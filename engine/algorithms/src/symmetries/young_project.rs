//! Projecting a whole term on a Young tableau.

use itertools::Itertools;

use super::canonicalise::is_monomial;
use super::tableaux::checked;
use cdbls_symmetry::{Permuted, Young};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::indices::{map_slots, slots};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Error, Expr, Name, Result, bail, clean};

const SHAPE: Typed<Vec<i64>> = Typed::integers("shape", "The lengths of the rows.");
const INDICES: Typed<Vec<i64>> =
    Typed::integers("indices", "The slot in each box, row by row, counting from 0.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "young_project",
    help: "Symmetrises each term in the rows of a Young tableau, and then antisymmetrises it in the columns.",
    parameters: &[SHAPE.parameter, INDICES.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["ex := 3 u_{a} T_{b c}.", "young_project(ex, [2, 1], [0, 1, 2]);"],
        "u_{a} T_{b c} + u_{b} T_{a c}-u_{c} T_{b a}-u_{b} T_{c a}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let whole_numbers = |numbers: &[i64]| -> Result<Vec<usize>> {
        let numbers = numbers.iter().map(|&number| usize::try_from(number));
        numbers
            .try_collect()
            .map_err(|_| Error::runtime("young_project: shape and indices cannot be negative."))
    };
    let shape = whole_numbers(call.get(&SHAPE))?;
    let filling = whole_numbers(call.get(&INDICES))?;
    if shape.iter().fold(0, |boxes: usize, &row| boxes.saturating_add(row)) != filling.len() {
        bail!("young_project: the shape must have one box for each of the indices.");
    }
    let tableau = Young::filled(&shape, filling);
    call.outside_in(&with_indices, &|term, place| {
        let count = slots(cx, term).len();
        if !is_monomial(term, place) || count == 0 {
            return Ok(None);
        }
        if term.descendants().any(|part| part.name == Name::SUM && part.has_indices()) {
            return Err(Error::runtime("young_project: a term holds a sum of tensors.")
                .with_hint("call distribute first"));
        }
        let tableau = checked(tableau.clone(), term, count)?;
        sum_of(cx, term, &projector(cx, &tableau, count)?).map(Some)
    })
}

/// All terms of the projector on `size` slots.
pub fn projector(cx: &Context, tableau: &Young, size: usize) -> Result<Vec<Permuted>> {
    cx.check_terms(tableau.term_count())?;
    tableau.project(&Permuted::identity(size), &[], &|| cx.check_interrupt())
}

/// The weighted sum of copies of `term` with their indices, positions included, moved.
pub fn sum_of(cx: &Context, term: &Expr, permutations: &[Permuted]) -> Result<Expr> {
    let slots = slots(cx, term);
    let terms = cx.map_parallel(
        permutations,
        permutations.len() * term.size(),
        |Permuted { sources, weight }| {
            Ok(with_indices_from(
                cx,
                term,
                sources.iter().map(|&source| slots[source].index.clone()),
            )
            .scaled(&weight.clone().into()))
        },
    )?;
    clean::sum(cx, terms)
}

/// `term` with `indices` in its slots.
pub fn with_indices_from(
    cx: &Context,
    term: &Expr,
    indices: impl IntoIterator<Item = Expr>,
) -> Expr {
    let mut indices = indices.into_iter();
    map_slots(cx, term, &mut |_| indices.next()).unwrap_or_else(|| term.clone())
}

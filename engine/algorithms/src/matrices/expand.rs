//! Writing out the matrix product in an index bracket.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::implicit::{explicit_form, open_spaces};
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Error, Expr, Kind, Kinds, Name, Result, Role, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "expand",
    help: "Gives each matrix and vector of a product in an index bracket its own indices.",
    parameters: &[],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["{a, b, c}::Indices.", "{M, N}::Matrix.", "ex := (M k N)_{a b}.", "expand(ex);"],
        "M_{a c} k N_{c b}",
    ),
    apply: |call| call.inside_out(&with_indices, &|node, place| expand(call.cx, node, place)),
};

fn expand(cx: &Context, bracket: &Expr, place: &Place) -> Result<Option<Expr>> {
    let (Name::INDEX_BRACKET, [product, outer @ ..]) = (bracket.name, bracket.children()) else {
        return Ok(None);
    };
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let factors = product.children();
    let chain = factors.iter().map(|factor| positions(cx, factor)).enumerate();
    let chain = chain.filter(|(_, positions)| !positions.is_empty()).collect_vec();
    let vectors = chain.iter().positions(|(_, positions)| positions.len() != 2).collect_vec();
    let (mut left, right) = match (outer, &vectors[..]) {
        ([left, right], []) if !chain.is_empty() => (Some(left.clone()), Some(right)),
        ([left], &[at]) if at + 1 == chain.len() => (Some(left.clone()), None),
        ([right], [0]) => (None, Some(right)),
        _ => return Ok(None),
    };
    let mut fresh = place.fresh(cx, bracket)?;
    let mut factors = factors.to_vec();
    for (link, (at, positions)) in chain.iter().enumerate() {
        let mut indices = Vec::from_iter(left.take());
        if let Some((_, next)) = chain.get(link + 1) {
            let declared =
                outer.iter().find(|index| cx.index_set(index).is_some()).ok_or_else(|| {
                    Error::runtime("No information about the index types known.")
                        .with_hint(format!("declare the indices of {bracket} with ::Indices"))
                })?;
            let dummy = fresh.like(cx, declared)?;
            indices.push(dummy.clone().with_role(positions[positions.len() - 1]));
            left = Some(dummy.with_role(next[0]));
        } else {
            indices.extend(right.cloned());
        }
        factors[*at] = match &factors[*at] {
            symbol if symbol.is_leaf() => symbol.with_children(indices),
            other => Expr::new(Name::INDEX_BRACKET, [vec![other.clone()], indices].concat()),
        };
    }
    clean::product(cx, &bracket.coefficient * &product.coefficient, factors).map(Some)
}

/// Where the implicit indices of `factor` stand: two for a matrix, one for a vector, none for a
/// number.
fn positions(cx: &Context, factor: &Expr) -> Vec<Role> {
    if let Some(explicit) = explicit_form(cx, factor) {
        return explicit.hidden.iter().map(|at| explicit.form.children()[*at].role).collect();
    }
    if cx.is(factor, Kinds::IMPLICIT_INDEX) {
        let is_matrix = cx.is(factor, Kind::Matrix | Kind::GammaMatrix);
        return vec![Role::Lower; if is_matrix { 2 } else { 1 }];
    }
    if open_spaces(cx, factor).is_empty() {
        return Vec::new();
    }
    let mut parts = factor
        .arguments()
        .map(|part| positions(cx, part))
        .filter(|part| !part.is_empty())
        .collect_vec();
    if factor.name == Name::PRODUCT {
        // A vector makes the product one, and two make it a number.
        match parts.iter().filter(|part| part.len() == 1).count() {
            0 => {}
            vectors => parts.retain(|part| vectors % 2 == 1 && part.len() == 1),
        }
    }
    parts.into_iter().next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_expands(expr: &str, expected: &str) {
        let session = Session::new(&[
            "{i,j,k,l}::Indices(position=fixed)",
            "{M, N}::Matrix",
            "v::ImplicitIndex",
            "U::ImplicitIndex(U^{i}_{j})",
        ]);
        assert_eq!(session.run("expand", expr, &[]), expected);
    }

    #[test]
    fn a_vector_may_stand_at_either_end() {
        assert_expands("(2 M x v)_{i}", "2M_{i j} x v_{j}");
        assert_expands("(v (M + N))_{i}", "v_{j} (M + N)_{j i}");
        assert_expands("(M v N)_{i}", "(M v N)_{i}");
    }

    #[test]
    fn explicit_forms_give_the_positions() {
        assert_expands("(U U)^{i}_{j} w_{k}", "U^{i}_{l} U^{l}_{j} w_{k}");
    }
}

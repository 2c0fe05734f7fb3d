//! Projecting the factors of a product one by one, simplifying on the way.

use itertools::Itertools;

use super::canonicalise::Canonicaliser;
use super::tableaux::{Bianchi, tableaux};
use super::young_project_tensor::project_tensor;
use crate::algorithms::basic::collect_terms;
use crate::algorithms::{Algorithm, Call, Example};
use crate::walk::{Sweep, with_indices};
use crate::{Context, Expr, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "young_project_product",
    help: "Projects each factor of a product on its Young tableau, multiplying out and canonicalising after each, so \
           that terms related by cyclic identities cancel.",
    parameters: &[],
    deep: true,
    keeps_free_indices: true,
    example: Example(
        &[
            "R_{a b c d}::RiemannTensor.",
            "E_{a b c}::AntiSymmetric.",
            "ex := R_{a b c d} E_{b c d}.",
            "young_project_product(ex);",
        ],
        "0",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let canonicaliser = Canonicaliser::default();
    call.inside_out(&with_indices, &|node, _| match node.name {
        Name::PRODUCT => project_product(call.cx, &canonicaliser, node),
        _ => Ok(None),
    })
}

fn project_product(cx: &Context, canonicaliser: &Canonicaliser, product: &Expr) -> Result<Option<Expr>> {
    let mut so_far = Expr::number(product.coefficient.clone());
    let mut is_projected = false;
    for (at, factor) in product.children().iter().enumerate() {
        let has_tableau = !tableaux(cx, factor, Bianchi::Declared)?.is_empty();
        let projection = project_tensor(cx, factor, true)?.unwrap_or_else(|| factor.clone());
        // A sum among the factors is multiplied out only if it comes first.
        let parts = if has_tableau || at == 0 { projection.terms() } else { std::slice::from_ref(factor) };
        cx.check_terms(so_far.terms().len() * parts.len())?;
        let pairs = so_far.terms().iter().cartesian_product(parts);
        let terms = pairs.map(|(term, part)| clean::product(cx, Number::ONE, [term.clone(), part.clone()]));
        so_far = clean::sum(cx, terms.collect::<Result<Vec<_>>>()?)?;
        if has_tableau && at > 0 {
            so_far = collect_terms(cx, &canonicaliser.sweep(cx, &so_far, Sweep::DEEP)?)?;
        }
        is_projected |= has_tableau;
    }
    Ok(is_projected.then_some(so_far))
}

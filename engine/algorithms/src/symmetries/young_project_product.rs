//! Projecting the factors of a product one by one, simplifying on the way.

use itertools::Itertools;

use super::canonicalise::Canonicaliser;
use super::tableaux::{Bianchi, tableaux};
use super::young_project_tensor::project_tensor;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps};
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::walk::{Sweep, with_indices};
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "young_project_product",
    help: "Projects each factor of a product on its Young tableau, multiplying out and canonicalising after each, so \
           that terms related by cyclic identities cancel.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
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

fn project_product(
    cx: &Context,
    canonicaliser: &Canonicaliser,
    product: &Expr,
) -> Result<Option<Expr>> {
    let mut terms = vec![Expr::one()];
    let mut is_projected = false;
    for (at, factor) in product.children().iter().enumerate() {
        let has_tableau = !tableaux(cx, factor, Bianchi::Declared)?.is_empty();
        terms = match project_tensor(cx, factor, true)? {
            Some(projection) => multiplied_out(cx, &terms, &projection)?,
            None => {
                let extended = |term| clean::product(cx, Number::ONE, [term, factor.clone()]);
                terms.into_iter().map(extended).try_collect()?
            }
        };
        if has_tableau && at > 0 {
            let canonical = canonicaliser.sweep(cx, &clean::sum(cx, terms)?, Sweep::DEEP)?;
            terms = collect_terms(cx, &canonical)?.terms().to_vec();
        }
        is_projected |= has_tableau;
    }
    is_projected.then(|| Ok(clean::sum(cx, terms)?.scaled(&product.coefficient))).transpose()
}

/// Each of `terms` times `projection`. As in Cadabra, the sums among earlier factors are multiplied
/// out too.
fn multiplied_out(cx: &Context, terms: &[Expr], projection: &Expr) -> Result<Vec<Expr>> {
    let mut products = Vec::new();
    for term in terms {
        let (coefficient, factors) = term.split_factors();
        let choices = factors.iter().chain([projection]).map(Expr::terms);
        let count = choices.clone().map(<[Expr]>::len).fold(1, usize::saturating_mul);
        cx.check_terms(count.saturating_add(products.len()))?;
        for chosen in choices.multi_cartesian_product() {
            cx.check_interrupt()?;
            products.push(clean::product(cx, coefficient.clone(), chosen.into_iter().cloned())?);
        }
    }
    Ok(products)
}

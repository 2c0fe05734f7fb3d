//! The coefficients of a tensor polynomial on a basis.

use itertools::Itertools;

use super::projections::vectors;
use super::span::{Span, Vector};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Error, Expr, Name, Number, Result};

const BASIS: Typed<Expr> =
    Typed::expression("basis", "A list of terms, with their factors in the same order.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "decompose",
    help: "Replaces a product of tensors, or a sum of them, by the list of its coefficients on a basis, using all their \
           symmetries. What the basis does not span is left alone.",
    parameters: &[BASIS.parameter],
    deep: false,
    keeps: Keeps::Nothing,
    facts: &[],
    example: Example(
        &[
            "R_{a b c d}::RiemannTensor.",
            "ex := 4 R_{a b c d} R_{a c b d}.",
            "decompose(ex, $R_{a b a b} R_{c d c d}, R_{a b c d} R_{a b c d}$);",
        ],
        "{0, 2}",
    ),
    apply: |call| call.inside_out(&with_indices, &|node, _| decompose(call, node)),
};

fn decompose(call: &Call, polynomial: &Expr) -> Result<Option<Expr>> {
    let cx = call.cx;
    let basis = call.get(&BASIS).entries();
    let polynomials = basis.iter().chain([polynomial]).collect_vec();
    let mut factors = polynomials.iter().flat_map(|sum| sum.terms()).flat_map(Expr::factors);
    if factors.any(|factor| factor.has_indices() && factor.may_contain(Name::SUM)) {
        return Err(Error::runtime("decompose: a term holds a sum of tensors.")
            .with_hint("call distribute first"));
    }
    let mut span = Span::default();
    let mut combination = None;
    for (number, vector) in vectors(cx, &polynomials)?.into_iter().enumerate() {
        cx.check_interrupt()?;
        combination = span.express_or_insert(number, vector)?;
    }
    Ok(combination.map(|Vector(mut amounts)| {
        let entries = (0..basis.len())
            .map(|number| Expr::number(amounts.remove(&number).unwrap_or(Number::ZERO)));
        Expr::new(Name::LIST, entries.collect_vec())
    }))
}

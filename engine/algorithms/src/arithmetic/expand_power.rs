//! Writing whole powers as products.

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::implicit::explicit_form;
use cdbls_tensor::indices::{classify, separate_dummies};
use cdbls_tensor::walk::Place;
use cdbls_tensor::{Context, Expr, Name, Result, clean, commute};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "expand_power",
    help: "Writes a power with a whole exponent as a product of copies, each with dummies of its own.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &["{a, b}::Indices.", "ex := (u_{a} v_{a})**2.", "expand_power(ex);"],
        "u_{a} v_{a} u_{b} v_{b}",
    ),
    apply: |call| {
        call.inside_out(&|node| node.may_contain(Name::POWER), &|node, place| {
            expand(call.cx, node, place)
        })
    },
};

fn expand(cx: &Context, power: &Expr, place: &Place) -> Result<Option<Expr>> {
    let (Name::POWER, [base, exponent]) = (power.name, power.children()) else { return Ok(None) };
    let Some(exponent) = exponent.as_integer() else { return Ok(None) };
    let count = exponent.unsigned_abs() as usize;
    cx.check_terms(count)?;
    if exponent >= 0 {
        let mut copies = vec![base.clone(); count];
        separate_dummies(cx, &mut copies, &mut place.fresh(cx, power)?)?;
        let product = clean::product(cx, power.coefficient.clone(), copies)?;
        return place.relabel(cx, product).map(Some);
    }
    // Factors that are contracted with each other have no reciprocals of their own.
    let is_scalar = |factor: &Expr| {
        let is_vector = commute::is_open_spinor(cx, factor)
            || explicit_form(cx, factor).is_some_and(|explicit| explicit.hidden.len() == 1);
        !is_vector && classify(cx, factor).is_ok_and(|indices| indices.free.is_empty())
    };
    let mut parts = if base.factors().iter().all(is_scalar) {
        base.factors().to_vec()
    } else {
        vec![base.clone()]
    };
    if count == 1 && parts.len() == 1 {
        return Ok(None);
    }
    if parts.iter().filter(|part| !commute::commutes_freely(cx, part)).count() > 1 {
        parts.reverse();
    }
    let reciprocals = parts
        .into_iter()
        .map(|part| clean::power(cx, part, Expr::number(-1)))
        .collect::<Result<Vec<_>>>()?;
    clean::product(cx, power.coefficient.clone(), std::iter::repeat_n(reciprocals, count).flatten())
        .map(Some)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn copies_clash_with_nothing_and_reciprocals_stay_right() {
        let session = Session::new(&["{i,j,k}::Indices", "{M, N}::NonCommuting", "s::Spinor"]);
        for (expr, expected) in [
            ("w_{i} (u_{i} u_{i})**2", "w_{i} u_{k} u_{k} u_{j} u_{j}"),
            ("(u v)**(-2)", "(u)**(-1) (v)**(-1) (u)**(-1) (v)**(-1)"),
            (r"1/(\bar{s} s)", r"(\bar{s} s)**(-1)"),
            ("1/(M N)", "(N)**(-1) (M)**(-1)"),
            ("1/(u_{i} u_{i})", "(u_{i} u_{i})**(-1)"),
        ] {
            assert_eq!(session.run("expand_power", expr, &[]), expected);
        }
    }
}

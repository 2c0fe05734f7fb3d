//! Writing equal factors as powers.

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::collect::collect;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::indices::slots;
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "collect_factors",
    help: "Merges factors with equal bases into one power. Factors with symbolic indices are left alone.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(&["ex := u v u**2/v.", "collect_factors(ex);"], "(u)**3"),
    apply: |call| {
        call.inside_out(&|node| node.may_contain(Name::PRODUCT), &|node, _| {
            collect_factors(call.cx, node)
        })
    },
};

fn collect_factors(cx: &Context, product: &Expr) -> Result<Option<Expr>> {
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let mut kept: Vec<Expr> = Vec::new();
    let mut is_negative = false;
    let mut has_merged = false;
    for factor in product.children() {
        cx.check_interrupt()?;
        let (base, exponent) = base_and_exponent(factor);
        let is_scalar =
            || !base.is_number() && slots(cx, base).iter().all(|slot| cx.is_value(slot.index));
        let earlier = kept
            .iter()
            .rposition(|other| *base_and_exponent(other).0 == *base)
            .filter(|_| is_scalar());
        // `e**M e**N` is `e**(M + N)` only if `M` and `N` commute.
        let earlier = earlier.filter(|at| {
            let other = base_and_exponent(&kept[*at]).1;
            other.is_like(&exponent) || commute::swap(cx, &other, &exponent) == Swap::Commutes
        });
        let Some((at, flips)) = earlier
            .and_then(|at| Some((at, commute::pass(cx, factor, &kept[at + 1..]).flips_sign()?)))
        else {
            kept.push(factor.clone());
            continue;
        };
        let total = added(cx, base_and_exponent(&kept[at]).1, exponent)?;
        kept[at] = Expr::new(Name::POWER, vec![base.clone(), total]);
        is_negative ^= flips;
        has_merged = true;
    }
    if !has_merged {
        return Ok(None);
    }
    let powers = kept
        .iter()
        .filter(|factor| !base_and_exponent(factor).1.is_zero())
        .map(|factor| clean::top(cx, factor));
    let powers = powers.collect::<Result<Vec<_>>>()?;
    clean::product(cx, &product.coefficient * &Number::sign(is_negative), powers).map(Some)
}

fn added(cx: &Context, this: Expr, that: Expr) -> Result<Expr> {
    if let Some((this, that)) = this.as_number().zip(that.as_number()) {
        return Ok(Expr::number(this + that));
    }
    let total = clean::sum(cx, [this, that])?;
    Ok(collect(cx, &total)?.unwrap_or(total))
}

fn base_and_exponent(factor: &Expr) -> (&Expr, Expr) {
    match (factor.name, factor.children()) {
        (Name::POWER, [base, exponent]) => (base, exponent.clone()),
        _ => (factor, Expr::one()),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn exponents_add_where_the_factors_can_meet() {
        let session = Session::new(&["{p, q}::AntiCommuting", "{M, N}::NonCommuting"]);
        for (expr, expected) in [
            ("u**n v_{2} u v_{2} w_{i} w_{i}", "(u)**(n + 1) (v_{2})**2 w_{i} w_{i}"),
            ("x**M x**N", "(x)**(M) (x)**(N)"),
            ("p q p", "-(p)**2 q"),
            ("M N M M", "M N (M)**2"),
        ] {
            assert_eq!(session.run("collect_factors", expr, &[]), expected);
        }
    }
}

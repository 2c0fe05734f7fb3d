//! Merging terms that differ only in some listed factors.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::factor_out::{Pulled, pull_left};
use super::sorted_factors;
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

const FACTORS: Typed<Expr> = Typed::expression("factors", "The factors that go into the bracket.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "factor_in",
    help: "Merges terms that are equal apart from the listed factors, which go into a bracket in front.",
    parameters: &[FACTORS.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(&["ex := k u + w + 2 u m.", "factor_in(ex, $k, m$);"], "(k + 2m) u + w"),
    apply: |call| {
        let listed = call.get(&FACTORS).entries();
        call.inside_out(&|node| node.may_contain(Name::SUM), &|node, _| {
            factor_in(call.cx, node, listed)
        })
    },
};

/// A term as `inside * rest`. `is_odd` says whether sorting `rest` changes its sign.
struct Split<'a> {
    term: &'a Expr,
    inside: Expr,
    rest: Vec<Expr>,
    is_odd: bool,
}

fn factor_in(cx: &Context, sum: &Expr, listed: &[Expr]) -> Result<Option<Expr>> {
    if sum.name != Name::SUM {
        return Ok(None);
    }
    let mut groups = IndexMap::<Expr, Vec<Split>, FxBuildHasher>::default();
    for (at, term) in sum.children().iter().enumerate() {
        cx.check_interrupt()?;
        let (coefficient, factors) = term.split_factors();
        let Pulled { taken, rest, is_negative } =
            pull_left(cx, factors, |factor| listed.iter().any(|listed| listed.is_like(factor)));
        let inside = clean::product(cx, &coefficient * &Number::sign(is_negative), taken)?;
        let (sorted, is_odd) = sorted_factors(cx, Name::PRODUCT, &rest)?
            .unwrap_or_else(|| (rest.iter().cloned().collect(), false));
        // Terms of listed factors alone have nothing in common, so each gets a key of its own.
        let key = if rest.is_empty() {
            Expr::number(at as i64)
        } else {
            Expr::symbol(Name::PRODUCT).with_children(sorted)
        };
        groups.entry(key).or_default().push(Split { term, inside, rest, is_odd });
    }
    if groups.len() == sum.children().len() {
        return Ok(None);
    }
    let merge = |group: &Vec<Split>| match &group[..] {
        [only] => Ok(only.term.clone()),
        all => {
            let insides = all.iter().map(|split| {
                split.inside.clone().scaled(&Number::sign(split.is_odd != all[0].is_odd))
            });
            clean::product(
                cx,
                Number::ONE,
                [clean::sum(cx, insides)?].into_iter().chain(all[0].rest.iter().cloned()),
            )
        }
    };
    clean::node(cx, sum, groups.values().map(merge).collect::<Result<Vec<_>>>()?).map(Some)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_order_of_the_other_factors_is_ignored_only_where_they_commute() {
        let session = Session::new(&["{p, q}::AntiCommuting", "{M, N}::NonCommuting"]);
        assert_eq!(
            session.run("factor_in", "k v u + 3 u v + k + m", &["k, m"]),
            "(k + 3) v u + k + m"
        );
        assert_eq!(session.run("factor_in", "k q p + m p q", &["k, m"]), "(k-m) q p");
        assert_eq!(session.run("factor_in", "k M N + m N M", &["k, m"]), "k M N + m N M");
    }
}

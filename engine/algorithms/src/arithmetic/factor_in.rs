//! Merging terms that differ only in some listed factors.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::factor_out::{Pulled, pull_left};

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::commute;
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

/// A term as `inside * rest`.
struct Split<'a> {
    term: &'a Expr,
    inside: Expr,
}

fn factor_in(cx: &Context, sum: &Expr, listed: &[Expr]) -> Result<Option<Expr>> {
    if sum.name != Name::SUM {
        return Ok(None);
    }
    let is_listed = |factor: &Expr| listed.iter().any(|listed| listed.is_like(factor));
    // By the rest. Terms of listed factors alone have nothing in common, so each gets its number.
    let mut groups = IndexMap::<(Vec<Expr>, Option<usize>), Vec<Split>, FxBuildHasher>::default();
    for (at, term) in sum.children().iter().enumerate() {
        cx.check_interrupt()?;
        let (coefficient, factors) = term.split_factors();
        let Pulled { taken, mut rest, mut is_negative } = pull_left(cx, factors, is_listed);
        if let Some(flips_sign) = exchange_of_first_two(cx, &rest) {
            let mut exchanged = rest.clone();
            exchanged.swap(0, 1);
            if groups.contains_key(&(exchanged, None)) {
                rest.swap(0, 1);
                is_negative ^= flips_sign;
            }
        }
        let inside = clean::product(cx, &coefficient * &Number::sign(is_negative), taken)?;
        let number = rest.is_empty().then_some(at);
        groups.entry((rest, number)).or_default().push(Split { term, inside });
    }
    if groups.len() == sum.children().len() {
        return Ok(None);
    }
    let mut terms = Vec::new();
    for ((rest, _), group) in groups {
        terms.push(match &group[..] {
            [only] => only.term.clone(),
            all => {
                let bracket = clean::sum(cx, all.iter().map(|split| split.inside.clone()))?;
                clean::product(cx, Number::ONE, [bracket].into_iter().chain(rest))?
            }
        });
    }
    clean::node(cx, sum, terms).map(Some)
}

/// Whether exchanging the first two of `rest` changes the sign; `None` if that is not tried.
///
/// As in Cadabra, the order of the factors counts, with one exception: `v_{a} u` joins an earlier
/// `u v_{a}`, if what hangs from `u` is the beginning of what hangs from `v`.
fn exchange_of_first_two(cx: &Context, rest: &[Expr]) -> Option<bool> {
    let [first, second, others @ ..] = rest else { return None };
    let is_tried = match others {
        [] => first.children().starts_with(second.children()),
        _ => first.children() == second.children(),
    };
    if is_tried && first != second { commute::swap(cx, first, second).flips_sign() } else { None }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_first_two_other_factors_are_exchanged_only_where_they_commute() {
        let session = Session::new(&["{p, q}::AntiCommuting", "{M, N}::NonCommuting"]);
        assert_eq!(
            session.run("factor_in", "k v u + 3 u v + k + m", &["k, m"]),
            "(k + 3) v u + k + m"
        );
        assert_eq!(session.run("factor_in", "k u v w + m w v u", &["k, m"]), "k u v w + m w v u");
        assert_eq!(session.run("factor_in", "k q p + m p q", &["k, m"]), "(k-m) q p");
        assert_eq!(session.run("factor_in", "k M N + m N M", &["k, m"]), "k M N + m N M");
    }
}

//! The Fierz rearrangement of a product of two spinor bilinears.

use itertools::Itertools;

use super::{Bilinear, bilinears, gamma_rank, spinor};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::properties::{Position, Property};
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Expr, Name, Number, Result, Role, bail, clean};

const SPINORS: Typed<Expr> = Typed::expression(
    "spinors",
    "The four spinors, without bars, in the order that they are to have.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "fierz",
    help: "Exchanges the unbarred spinors of two bilinears that have one gamma matrix each. Spinors anticommute unless they are declared to commute.",
    parameters: &[SPINORS.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            "{a, b, c}::Indices(position=fixed).",
            "{a, b, c}::Integer(0..2).",
            r"\bar{#}::DiracBar.",
            "G{#}::GammaMatrix.",
            "{p, q, r, s}::Spinor(dimension=3, type=Majorana).",
            r"ex := 2 \bar{p} G_{a} q \bar{r} G^{a} s.",
            "fierz(ex, $p, s, r, q$);",
        ],
        r"-\bar{p} G_{a} G^{a} s \bar{r} q-\bar{p} G_{a} G^{b} G^{a} s \bar{r} G_{b} q",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let [first, second, third, fourth] = call.get(&SPINORS).entries() else {
        bail!("fierz: need a list of 4 spinors.");
    };
    call.inside_out(&with_indices, &|product, place| {
        if product.name != Name::PRODUCT || second == fourth {
            return Ok(None);
        }
        let factors = product.children();
        let has = |bilinear: &Bilinear, left: &Expr, right: &Expr| {
            (bilinear.conjugated.is_like(left) && factors[bilinear.right].is_like(right))
                && (bilinear.gammas.len() == 1 && !bilinear.has_other_matrices)
        };
        let all = bilinears(cx, factors);
        let found = all
            .iter()
            .array_combinations()
            .find(|[this, that]| has(this, first, fourth) && has(that, third, second));
        found.map_or(Ok(None), |[this, that]| rearrange(cx, product, this, that, place))
    })
}

fn rearrange(
    cx: &Context,
    product: &Expr,
    this: &Bilinear,
    that: &Bilinear,
    place: &Place,
) -> Result<Option<Expr>> {
    let factors = product.children();
    let after = this.gammas[0] + 1;
    let moved = that.gammas[0];
    let index = factors[after - 1].children().first().or(factors[moved].children().first());
    let known =
        index.and_then(|index| Some((cx.index_set(index)?, cx.range(index)?.size.as_integer()?)));
    let (Some((set, dimension @ 1..)), Some(flips)) =
        (known, exchange(cx, factors, this, that).flips_sign())
    else {
        return Ok(None);
    };
    let spinor_size = Number::integer(2).pow(dimension / 2)?;
    let weight = (&product.coefficient * &Number::sign(flips)).divided_by(&spinor_size)?;
    let basis = Basis::of(cx, factors, [this, that], dimension);
    let dual_position = if set.position == Position::Free { Role::Upper } else { Role::Lower };

    let mut fresh = place.fresh(cx, product)?;
    let mut dummies = Vec::new();
    let mut terms = Vec::new();
    for (rank, multiplicity) in
        (0..=dimension).map_while(|rank| Some((rank, basis.multiplicity(rank, dimension)?)))
    {
        cx.check_interrupt()?;
        if rank > 0 {
            dummies.push(fresh.take(set)?);
        }
        let element = |indices: Vec<&Expr>, role: Role| match rank {
            0 => Expr::one(),
            _ => Expr::new(
                factors[after - 1].name,
                indices.into_iter().map(|index| index.clone().with_role(role)).collect(),
            ),
        };
        let mut new = factors.to_vec();
        new.swap(this.right, that.right);
        let second_gamma = std::mem::replace(
            &mut new[moved],
            element(dummies.iter().rev().collect(), dual_position),
        );
        new.splice(after..after, [element(dummies.iter().collect(), Role::Upper), second_gamma]);
        let weight =
            (&weight * &multiplicity.into()).divided_by(&Number::factorial(dummies.len()))?;
        terms.push(clean::product(cx, weight, new)?);
    }
    clean::sum(cx, terms).map(Some)
}

/// The gamma matrices that the sum runs over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    AllRanks,
    /// Up to half the dimension. This is a complete set if the dimension is odd.
    LowerRanks,
    /// Between Weyl spinors, the ranks above half the dimension repeat those below.
    LowerRanksTwice,
}

impl Basis {
    fn of(cx: &Context, factors: &[Expr], both: [&Bilinear; 2], dimension: i64) -> Self {
        let ends = |bilinear: &Bilinear| {
            [bilinear.left, bilinear.right].map(|at| spinor(cx, &factors[at]))
        };
        let is_typed = |property: &Property| property.argument("type").is_some();
        if dimension % 2 == 1 {
            return Self::LowerRanks;
        }
        if !both.into_iter().flat_map(ends).flatten().any(is_typed) {
            cx.warn(
                "These spinors have no `type=`, so `fierz` sums, as Cadabra does, over gamma matrices \
                 of up to half the dimension only. That is no identity: declare them as \
                 `Spinor(type=Majorana)`, `Weyl` or `Dirac`.",
            );
            return Self::LowerRanks;
        }
        // In a bilinear that vanishes by chirality, the upper ranks cancel the lower ones instead.
        let is_chiral = |bilinear: &Bilinear| {
            let chirality = |end: Option<&Property>| {
                let spinor = end.filter(|property| is_typed(property))?.spinor()?;
                spinor.weyl.then_some(spinor.positive_chirality)
            };
            let is_odd = factors[bilinear.gammas[0]].children().len() % 2 == 1;
            matches!(ends(bilinear).map(chirality), [Some(left), Some(right)] if (left == right) == is_odd)
        };
        if both.into_iter().all(is_chiral) { Self::LowerRanksTwice } else { Self::AllRanks }
    }

    /// How often the matrices of this `rank` count; `None` past the last.
    fn multiplicity(self, rank: i64, dimension: i64) -> Option<i64> {
        match (2 * rank).cmp(&dimension) {
            std::cmp::Ordering::Greater if self != Self::AllRanks => None,
            std::cmp::Ordering::Less if self == Self::LowerRanksTwice => Some(2),
            _ => Some(1),
        }
    }
}

/// Exchanging the components of the two unbarred spinors.
fn exchange(cx: &Context, factors: &[Expr], this: &Bilinear, that: &Bilinear) -> Swap {
    let swap = |left: &Expr, right: &Expr| match spinor(cx, right) {
        Some(_) if !commute::are_declared_commuting(cx, left, right) => Swap::Anticommutes,
        _ => commute::swap_ignoring_implicit(cx, left, right),
    };
    let first = &factors[this.right];
    let second = &factors[that.right];
    let between =
        factors[this.right + 1..that.right].iter().filter(|other| gamma_rank(cx, other).is_none());
    between
        .flat_map(|other| [swap(first, other), swap(second, other)])
        .fold(swap(first, second), Swap::then)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn rearranged(declarations: &[&str]) -> String {
        let common =
            ["{i,j,k}::Indices", "{i,j,k}::Integer(1..2)", "B{#}::DiracBar", "G{#}::GammaMatrix"];
        Session::new(&[&common, declarations].concat()).run(
            "fierz",
            "4 B{p} G_{i} q B{r} G_{i} s",
            &["p, s, r, q"],
        )
    }

    #[test]
    fn commuting_spinors_give_no_sign() {
        assert_eq!(
            rearranged(&["{p,q,r,s}::Spinor(dimension=2, type=Majorana)", "{p,q,r,s}::Commuting"]),
            "2B{p} G_{i} G_{i} s B{r} q + 2B{p} G_{i} G^{j} G_{i} s B{r} G^{j} q + B{p} G_{i} G^{j k} G_{i} s B{r} G^{k j} q"
        );
    }

    #[test]
    fn weyl_spinors_count_the_lower_ranks_twice() {
        assert_eq!(
            rearranged(&["{p,q,r,s}::Spinor(dimension=2, type=Weyl)"]),
            "-4B{p} G_{i} G_{i} s B{r} q-2B{p} G_{i} G^{j} G_{i} s B{r} G^{j} q"
        );
    }

    #[test]
    fn one_weyl_spinor_does_not_shorten_the_sum() {
        let mixed =
            ["{p,r,s}::Spinor(dimension=2, type=Majorana)", "q::Spinor(dimension=2, type=Weyl)"];
        assert_eq!(
            rearranged(&mixed),
            rearranged(&["{p,q,r,s}::Spinor(dimension=2, type=Majorana)"])
        );
    }
}

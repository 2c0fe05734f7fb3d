//! The product of two gamma matrices, as a sum of single ones.

use itertools::Itertools;

use super::gamma_rank;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::indices::name_order;
use cdbls_tensor::order::is_odd;
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Error, Expr, Kind, Name, Number, Result, clean};

const EXPAND: Typed<bool> = Typed::flag(
    "expand",
    true,
    "Whether to write out the antisymmetrisation over the indices of each matrix, or leave it understood.",
);
const USE_GENDELTA: Typed<bool> = Typed::flag(
    "use_gendelta",
    false,
    "Whether to write one generalised delta for each product of metrics.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "join_gamma",
    help: "Multiplies the first two neighbouring gamma matrices of each product.",
    parameters: &[EXPAND.parameter, USE_GENDELTA.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::GammaMatrix])],
    example: Example(
        &[
            r"\gamma{#}::GammaMatrix(metric=\eta).",
            r"ex := \gamma_{a} \gamma_{b}.",
            "join_gamma(ex);",
        ],
        "γ_{a b} + η_{a b}",
    ),
    apply: |call| call.inside_out(&with_indices, &|node, _| in_product(call, node)),
};

fn in_product(call: &Call, product: &Expr) -> Result<Option<Expr>> {
    let cx = call.cx;
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let algebra = |factor: &Expr| {
        gamma_rank(cx, factor)?;
        Some((factor.name, cx.index_set(factor.children().first()?).map(|set| set.name)))
    };
    let factors = product.children();
    let Some(at) = factors
        .iter()
        .map(algebra)
        .tuple_windows()
        .position(|(this, that)| this.is_some() && this == that)
    else {
        return Ok(None);
    };
    let clifford = Clifford {
        expands: call.get(&EXPAND),
        uses_delta: call.get(&USE_GENDELTA),
        ..Clifford::of(cx, &factors[at])?
    };
    let left = factors[at].children();
    let right = factors[at + 1].children();
    let dimensions = left.iter().chain(right).map(|index| cx.range(index)?.size.as_integer());
    let dimension = dimensions.collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().max());
    let mut terms = Vec::new();
    for pairs in 0..=left.len().min(right.len()) {
        if dimension
            .is_none_or(|dimension| (left.len() + right.len() - 2 * pairs) as i64 <= dimension)
        {
            terms.append(&mut clifford.contractions(left, right, pairs)?);
        }
    }
    let joined = [&factors[..at], &[clean::sum(cx, terms)?], &factors[at + 2..]].concat();
    clean::node(cx, product, joined).map(Some)
}

/// The algebra of one kind of gamma matrix, and how its products are to be written.
pub struct Clifford<'a> {
    cx: &'a Context<'a>,
    gamma: Name,
    metric: Name,
    expands: bool,
    uses_delta: bool,
}

impl<'a> Clifford<'a> {
    pub fn of(cx: &'a Context<'a>, gamma: &Expr) -> Result<Self> {
        let metric =
            cx.property(gamma, Kind::GammaMatrix).and_then(|property| property.argument("metric"));
        let metric = metric.ok_or_else(|| {
            Error::runtime("The gamma matrix property does not contain metric information.")
                .with_hint(format!(r"declare it as {}{{#}}::GammaMatrix(metric=\eta)", gamma.name))
        })?;
        Ok(Self { cx, gamma: gamma.name, metric: metric.name, expands: true, uses_delta: true })
    }

    /// The terms of a product in which `pairs` of the `left` indices are contracted with `right`
    /// ones.
    pub fn contractions(&self, left: &[Expr], right: &[Expr], pairs: usize) -> Result<Vec<Expr>> {
        // The indices that stay come first. Contractions start from the middle of the product.
        let (stays, goes) = left.split_at(left.len() - pairs);
        let left = stays.iter().chain(goes.iter().rev()).collect_vec();
        let right = right[pairs..].iter().chain(&right[..pairs]).collect_vec();
        let ways =
            |count: usize| Number::factorial(count).divided_by(&Number::factorial(count - pairs));
        let count =
            (&ways(left.len())? * &ways(right.len())?).divided_by(&Number::factorial(pairs))?;
        if !self.expands {
            return Ok(vec![self.term(&left, &right, pairs, count)?]);
        }
        let weight = if self.uses_delta { Number::factorial(pairs) } else { Number::ONE };
        self.cx.check_terms(count.divided_by(&weight)?.to_f64() as usize)?;
        let of_right = choices(&right, pairs, false);
        let mut terms = Vec::new();
        for (left, is_odd) in choices(&left, pairs, !self.uses_delta) {
            self.cx.check_interrupt()?;
            for (right, is_also_odd) in &of_right {
                terms.push(self.term(
                    &left,
                    right,
                    pairs,
                    &weight * &Number::sign(is_odd ^ is_also_odd),
                )?);
            }
        }
        Ok(terms)
    }

    /// The last `pairs` indices of each list are contracted.
    fn term(&self, left: &[&Expr], right: &[&Expr], pairs: usize, weight: Number) -> Result<Expr> {
        let ((these, from_left), (those, from_right)) =
            (left.split_at(left.len() - pairs), right.split_at(right.len() - pairs));
        let mut contracted = from_left.iter().interleave(from_right).copied().collect_vec();
        let metrics = contracted
            .chunks_mut(if self.uses_delta { 2 * pairs.max(1) } else { 2 })
            .map(|indices| {
                if !self.uses_delta {
                    indices.sort_by(|this, that| {
                        name_order(this, that).then(this.role.cmp(&that.role))
                    });
                }
                Expr::new(self.metric, indices.iter().copied().cloned().collect())
            });
        let gamma = Expr::new(self.gamma, these.iter().chain(those).copied().cloned().collect());
        clean::product(
            self.cx,
            weight,
            Some(gamma).filter(|gamma| !gamma.is_leaf()).into_iter().chain(metrics),
        )
    }
}

/// The ways to put `count` of the `indices` last, in lexicographic order, and whether each is odd.
fn choices<'e>(
    indices: &[&'e Expr],
    count: usize,
    in_any_order: bool,
) -> Vec<(Vec<&'e Expr>, bool)> {
    let orders = (0..indices.len()).combinations(indices.len() - count).flat_map(|first| {
        let last = (0..indices.len()).filter(|at| !first.contains(at)).collect_vec();
        let lasts =
            last.into_iter().permutations(count).take(if in_any_order { usize::MAX } else { 1 });
        lasts.map(move |last| [first.clone(), last].concat())
    });
    orders.map(|order| (order.iter().map(|at| indices[*at]).collect(), is_odd(&order))).collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "{i,j,k,l}::Indices",
            "{i,j,k,l}::Integer(1..3)",
            "{G{#}, H{#}}::GammaMatrix(metric=h)",
        ])
    }

    #[test]
    fn ranks_above_the_dimension_are_dropped() {
        assert_eq!(
            session().run("join_gamma", "G_{i j} G_{k l}", &["False"]),
            "4G_{i l} h_{j k} + 2h_{j k} h_{i l}"
        );
    }

    #[test]
    fn only_the_first_pair_of_one_algebra_is_joined() {
        let result = session().run("join_gamma", "H_{l} G_{k} G_{i j} G_{l}", &[]);
        assert_eq!(result, "H_{l} (G_{k i j} + G_{j} h_{i k}-G_{i} h_{j k}) G_{l}");
    }
}

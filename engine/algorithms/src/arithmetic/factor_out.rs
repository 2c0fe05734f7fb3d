//! Taking common factors out of the terms of a sum.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::sort_factors;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::matching::Matcher;
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

const FACTORS: Typed<Expr> =
    Typed::expression("factors", "The factors; `x^{a?}` stands for `x` with any upper index.");
const RIGHT: Typed<bool> = Typed::flag("right", false, "Whether they go after the bracket.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "factor_out",
    help: "Groups the terms of a sum by the listed factors that they hold, and writes those outside a bracket.",
    parameters: &[FACTORS.parameter, RIGHT.parameter],
    deep: true,
    keeps: Keeps::Tensors,
    facts: &[],
    example: Example(&["ex := k u + w + v k.", "factor_out(ex, $k$);"], "w + k (u + v)"),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let to_right = call.get(&RIGHT);
    let listed: &Vec<_> =
        &call.get(&FACTORS).entries().iter().map(Expr::without_coefficient).collect();
    let is_nested = call.expr.terms().iter().any(|term| term.may_contain(Name::SUM));
    let factored = call.inside_out(&|node| node.may_contain(Name::SUM), &|node, place| {
        let factored = if node.name == Name::SUM {
            Factoring { cx, listed, to_right, ties: Vec::new() }.of(node)?
        } else {
            None
        };
        // As in Cadabra, `x (k u + k v) + k w` keeps the first `k` apart from the second in this
        // call. A sum of one term hides it from the outer sum, until the clean-up below.
        let is_held =
            |factored: &Expr| factored.name == Name::PRODUCT && place.parent_is(Name::PRODUCT);
        Ok(factored.map(|factored| {
            if is_held(&factored) { Expr::new(Name::SUM, vec![factored]) } else { factored }
        }))
    })?;
    if is_nested { clean::deep(cx, &factored) } else { Ok(factored) }
}

#[derive(Default)]
pub struct Pulled {
    pub taken: Vec<Expr>,
    pub rest: Vec<Expr>,
    pub is_negative: bool,
}

/// Moves the wanted factors to the left of the others, as far as they commute or anticommute.
pub fn pull_left(
    cx: &Context,
    factors: Vec<Expr>,
    mut is_wanted: impl FnMut(&Expr) -> bool,
) -> Pulled {
    let mut pulled = Pulled::default();
    for factor in factors {
        let swap = if is_wanted(&factor) {
            commute::pass(cx, &factor, &pulled.rest)
        } else {
            Swap::Forbidden
        };
        pulled.is_negative ^= swap == Swap::Anticommutes;
        if swap == Swap::Forbidden { pulled.rest.push(factor) } else { pulled.taken.push(factor) }
    }
    pulled
}

struct Factoring<'a> {
    cx: &'a Context<'a>,
    listed: &'a [Expr],
    to_right: bool,
    ties: Vec<Tie<'a>>,
}

/// An index of the sum, with the listed index that it was first compared with.
struct Tie<'a> {
    index: Expr,
    listed: &'a Expr,
    /// Whether their positions differed.
    is_flipped: bool,
}

/// A term as two products, which are not cleaned up yet.
struct Split {
    /// Sorted.
    taken: Expr,
    rest: Expr,
}

impl<'a> Factoring<'a> {
    fn of(mut self, sum: &Expr) -> Result<Option<Expr>> {
        let cx = self.cx;
        let mut terms = Vec::new();
        let mut groups = IndexMap::<Expr, Vec<Expr>, FxBuildHasher>::default();
        for term in sum.children() {
            cx.check_interrupt()?;
            match self.split(term)? {
                Some(Split { taken, rest }) => groups.entry(taken).or_default().push(rest),
                None => terms.push(term.clone()),
            }
        }
        if groups.is_empty() {
            return Ok(None);
        }
        for (taken, rests) in groups {
            let rest = match &rests[..] {
                [only] => only.clone(),
                all => clean::sum(
                    cx,
                    all.iter().map(|rest| clean::top(cx, rest)).collect::<Result<Vec<_>>>()?,
                )?,
            };
            terms.push(clean::product(
                cx,
                Number::ONE,
                if self.to_right { [rest, taken] } else { [taken, rest] },
            )?);
        }
        clean::node(cx, sum, terms).map(Some)
    }

    /// `None` if `term` has no listed factor that can move out.
    fn split(&mut self, term: &Expr) -> Result<Option<Split>> {
        let (coefficient, mut factors) = term.split_factors();
        if self.to_right {
            factors.reverse();
        }
        let cx = self.cx;
        let listed = self.listed;
        let Pulled { mut taken, mut rest, mut is_negative } = pull_left(cx, factors, |factor| {
            listed.iter().any(|listed| self.is_same(listed, factor))
        });
        if taken.is_empty() {
            return Ok(None);
        }
        if self.to_right {
            taken.reverse();
            rest.reverse();
        }
        if let Some(sorted) = sort_factors(self.cx, Name::PRODUCT, &taken)? {
            taken = sorted.factors.into_iter().collect();
            is_negative ^= sorted.flips_sign;
        }
        let rest = Expr::new(Name::PRODUCT, rest)
            .with_coefficient(&coefficient * &Number::sign(is_negative));
        Ok(Some(Split { taken: Expr::symbol(Name::PRODUCT).with_children(taken), rest }))
    }

    /// Cadabra's comparison, which scripts rely on: an index with another name than the listed one
    /// fails the first time that they meet, and passes from then on.
    fn is_same(&mut self, listed: &'a Expr, factor: &Expr) -> bool {
        if !listed.is_index() || !factor.is_index() {
            let these = listed.children();
            let those = factor.children();
            let is_alike = listed.name == factor.name
                && listed.role == factor.role
                && these.len() == those.len();
            return is_alike
                && listed.coefficient == factor.coefficient
                && these
                    .iter()
                    .zip(those)
                    .filter(|(this, that)| !self.is_same(this, that))
                    .count()
                    == 0;
        }
        if !Matcher::new(self.cx).child(listed, factor) {
            return false;
        }
        let is_flipped = listed.role != factor.role;
        if listed.name.wildcard().is_some() {
            let set_of = |index: &Expr| self.cx.index_set(index).map(|set| set.name);
            let stem = Expr::symbol(listed.name.stem().unwrap_or(Name::EMPTY));
            return !is_flipped && (self.cx.is_value(factor) || set_of(&stem) == set_of(factor));
        }
        match self.ties.iter().find(|tie| tie.index.is_same_index(factor)) {
            Some(tie) => tie.listed.is_same_index(listed) && tie.is_flipped == is_flipped,
            None => {
                self.ties.push(Tie { index: factor.clone(), listed, is_flipped });
                listed == factor
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn untouched_terms_come_first_then_one_group_for_each_product() {
        let session = Session::new(&[]);
        let result = session.run(
            "factor_out",
            "y^{i} u_{i} + w + 2 k y^{i} v_{i} + v_{i} y^{i}",
            &["k, y^{n?}"],
        );
        assert_eq!(result, "w + y^{i} (u_{i} + v_{i}) + 2k y^{i} v_{i}");
        assert_eq!(session.run("factor_out", "2 (u + v) k + w", &["k"]), "w + 2k (u + v)");
        assert_eq!(session.run("factor_out", "2 k + k u", &["2 k"]), "k (2 + u)");
    }

    #[test]
    fn factors_move_only_as_far_as_they_commute() {
        let session = Session::new(&["{p, q, r}::AntiCommuting", "{p, M}::NonCommuting"]);
        assert_eq!(session.run("factor_out", "q p + p r + M p", &["p"]), "M p + p (-q + r)");
        assert_eq!(session.run("factor_out", "q p + p r + M p", &["p", "True"]), "(q-r + M) p");
    }
}

//! Splitting the range of a sum over an index in two.

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::indices::{Renaming, classify, is_in_every_term, name_order};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Expr, Name, Result, bail, clean};

const RULES: Typed<Expr> = Typed::expression(
    "rules",
    "An index of the set to split, and then the two parts: each an index, a number or a coordinate.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "split_index",
    help: "Splits one contraction in each term into two, over the two parts of its range.",
    parameters: &[RULES.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &[
            "{a, b}::Indices(spacetime).",
            "{i, j}::Indices(space).",
            "ex := u_{a} v^{a}.",
            "split_index(ex, $a, 0, i$);",
        ],
        "u_{0} v^{0} + u_{i} v^{i}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let [whole, first, second] = call.get(&RULES).entries() else {
        bail!("split_index: Need a list of three (no more, no less) index names.");
    };
    let is_known = |part: &Expr| cx.is_value(part) || cx.index_set(part).is_some();
    let Some(set) = cx.index_set(whole).filter(|_| is_known(first) && is_known(second)) else {
        bail!("split_index: The index types of (some of) these indices are not known.");
    };
    call.inside_out(&with_indices, &|term, place| {
        let is_term =
            place.parent().is_none_or(|parent| matches!(parent.name, Name::SUM | Name::EQUALS));
        if !is_term || matches!(term.name, Name::SUM | Name::EQUALS) {
            return Ok(None);
        }
        let dummies = classify(cx, term)?.dummies.into_iter();
        let is_split = |dummy: &&Expr| {
            cx.index_set(dummy).is_some_and(|own| own.name == set.name)
                && cx.are_interchangeable(dummy, whole)
                && is_in_every_term(cx, term, dummy)
        };
        let Some(dummy) = dummies.filter(is_split).min_by(|this, that| name_order(this, that))
        else {
            return Ok(None);
        };
        let over = |part: &Expr| -> Result<Expr> {
            let mut renaming = Renaming::default();
            match cx.index_set(part) {
                Some(_) => renaming.insert(dummy, place.fresh(cx, term)?.like(cx, part)?),
                None => renaming.insert(dummy, part.clone()),
            }
            Ok(renaming.apply(cx, &term.detached()))
        };
        clean::sum(cx, [over(first)?, over(second)?]).map(Some)
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&["{A,B}::Indices(all)", "{i,j,k}::Indices(part)"])
    }

    #[test]
    fn the_first_pair_by_name_is_split_with_a_fresh_dummy() {
        let result = session().run("split_index", "T_{B B A} u^{A}_{i}", &["A, i, 0"]);
        assert_eq!(result, "T_{B B j} u^{j}_{i} + T_{B B 0} u^{0}_{i}");
    }

    #[test]
    fn a_pair_of_one_inner_term_does_not_double_the_others() {
        let result = session().run("split_index", "x (T_{A A B B} + y)", &["A, 0, 1"]);
        assert_eq!(result, "x (T_{0 0 B B} + T_{1 1 B B} + y)");
    }
}

//! A generalised Kronecker delta, as a sum of products of ordinary ones.

use itertools::Itertools;

use super::reduce_delta::is_generalised_delta;
use crate::symmetries::{Bianchi, tableaux};
use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::indices::slots;
use cdbls_tensor::order::is_odd;
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Expr, Kind, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "expand_delta",
    help: "Writes generalised Kronecker deltas out in two-index ones. Terms that the antisymmetry of another factor makes equal are merged.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::KroneckerDelta])],
    example: Example(
        &[r"\delta{#}::KroneckerDelta.", r"ex := 2 \delta_{a b c d}.", "expand_delta(ex);"],
        "δ_{a b} δ_{c d}-δ_{c b} δ_{a d}",
    ),
    apply: |call| call.inside_out(&with_indices, &|node, place| in_term(call.cx, node, place)),
};

/// The deltas go one after another, as two must not both rely on the antisymmetry of the other.
fn in_term(cx: &Context, term: &Expr, place: &Place) -> Result<Option<Expr>> {
    if place.parent_is(Name::PRODUCT)
        || !term.factors().iter().any(|factor| is_generalised_delta(cx, factor))
    {
        return Ok(None);
    }
    let (coefficient, mut factors) = term.split_factors();
    for at in 0..factors.len() {
        if is_generalised_delta(cx, &factors[at]) {
            let delta = std::mem::replace(&mut factors[at], Expr::one());
            factors[at] = expanded(cx, &delta, &antisymmetric_sets(cx, &factors)?)?;
        }
    }
    clean::product(cx, coefficient, factors).map(Some)
}

fn antisymmetric_sets<'a>(cx: &Context, factors: &'a [Expr]) -> Result<Vec<Vec<&'a Expr>>> {
    let mut sets = Vec::new();
    for factor in factors.iter().filter(|factor| factor.name != Name::PRODUCT) {
        let slots = slots(cx, factor);
        let columns = tableaux(cx, factor, Bianchi::Declared)?
            .into_iter()
            .flat_map(|tableau| tableau.columns());
        let indices = |column: Vec<usize>| column.into_iter().map(|slot| slots[slot].index);
        sets.extend(
            columns.map(|column| indices(column).filter(|index| !cx.is_value(index)).collect()),
        );
    }
    Ok(sets)
}

fn expanded(cx: &Context, delta: &Expr, sets: &[Vec<&Expr>]) -> Result<Expr> {
    let (first, second): (Vec<&Expr>, Vec<&Expr>) = delta.children().iter().tuples().unzip();
    let in_first = Row::new(&first, sets);
    let in_second = Row::new(&second, sets);
    let permutes_second = in_second.merged > in_first.merged;
    let row = if permutes_second { in_second } else { in_first };
    let weight = row.merged.divided_by(&Number::factorial(first.len()))?;
    cx.check_terms(weight.reciprocal()?.to_f64() as usize)?;

    let mut terms = Vec::new();
    row.for_each_order(&mut Vec::new(), &mut |order| {
        let pair = |(at, &moved): (usize, &usize)| {
            let (this, that) = if permutes_second { (at, moved) } else { (moved, at) };
            Expr::new(delta.name, vec![first[this].clone(), second[that].clone()])
        };
        let product = Expr::new(Name::PRODUCT, order.iter().enumerate().map(pair).collect());
        terms.push(product.with_coefficient(&weight * &Number::sign(is_odd(order))));
        cx.check_interrupt()
    })?;
    clean::sum(cx, terms)
}

/// One row of indices. Those that are contracted with one antisymmetric set keep their order.
struct Row {
    /// For each index, the one before it in its set.
    previous: Vec<Option<usize>>,
    /// How many permutations each order stands for.
    merged: Number,
}

impl Row {
    fn new(indices: &[&Expr], sets: &[Vec<&Expr>]) -> Self {
        let set_of = |index: &&Expr| {
            sets.iter().position(|set| set.iter().any(|other| other.is_same_index(index)))
        };
        let owners = indices.iter().map(set_of).collect_vec();
        let previous = |at: usize| {
            owners[at].and_then(|_| owners[..at].iter().rposition(|owner| *owner == owners[at]))
        };
        let sizes = owners.iter().flatten().counts().into_values();
        Self {
            previous: (0..indices.len()).map(previous).collect(),
            merged: sizes.fold(Number::ONE, |merged, size| &merged * &Number::factorial(size)),
        }
    }

    /// The orders that begin with `start`, lexicographically.
    fn for_each_order(
        &self,
        start: &mut Vec<usize>,
        visit: &mut impl FnMut(&[usize]) -> Result<()>,
    ) -> Result<()> {
        if start.len() == self.previous.len() {
            return visit(start);
        }
        for (next, previous) in self.previous.iter().enumerate() {
            if !start.contains(&next) && previous.is_none_or(|previous| start.contains(&previous)) {
                start.push(next);
                self.for_each_order(start, visit)?;
                start.pop();
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_row_with_more_antisymmetry_is_permuted() {
        let session = Session::new(&["e{#}::KroneckerDelta", "F{#}::AntiSymmetric"]);
        assert_eq!(
            session.run("expand_delta", "e_{i x j y k z} F_{y z}", &[]),
            "( 1/3 e_{i x} e_{j y} e_{k z} -  1/3 e_{i y} e_{j x} e_{k z} +  1/3 e_{i y} e_{j z} e_{k x}) F_{y z}"
        );
    }

    #[test]
    fn of_two_deltas_only_one_relies_on_the_other() {
        let result = Session::new(&["e{#}::KroneckerDelta"]).run(
            "expand_delta",
            "e_{i x j y} e_{i v j w}",
            &[],
        );
        assert_eq!(result, "e_{i x} e_{j y} ( 1/2 e_{i v} e_{j w} -  1/2 e_{j v} e_{i w})");
    }
}

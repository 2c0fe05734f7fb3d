//! Small operations on the list of terms: `keep_terms` and `flatten_sum`.

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::{Expr, Name, Result, clean};

const TERMS: Typed<Vec<i64>> = Typed::integers("terms", "The numbers of the terms, from 0.");

pub static KEEP_TERMS: Algorithm = Algorithm {
    name: "keep_terms",
    help: "Keeps only the terms of a sum that have the given numbers.",
    parameters: &[TERMS.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(&["ex := u + v + w.", "keep_terms(ex, [0, 2]);"], "u + w"),
    apply: keep_terms,
};

pub static FLATTEN_SUM: Algorithm = Algorithm {
    name: "flatten_sum",
    help: "Splices sums into the sums around them. Only editing a tree by hand leaves them nested.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(&["ex := u + v.", "ex[0] = $x + y$", "flatten_sum(ex);"], "x + y + v"),
    apply: |call| {
        call.inside_out(&|node| node.may_contain(Name::SUM), &|node, _| {
            (node.name == Name::SUM).then(|| clean::top(call.cx, node)).transpose()
        })
    },
};

fn keep_terms(call: &Call) -> Result<Expr> {
    let wanted: rustc_hash::FxHashSet<i64> = call.get(&TERMS).iter().copied().collect();
    call.inside_out(&|node| node.may_contain(Name::SUM), &|sum, place| {
        if sum.name == Name::SUM && place.ancestors().any(|outer| outer.name == Name::SUM) {
            call.cx.warn(
                "`keep_terms` also selects among the terms of inner sums. Add `deep=False` for the \
                 outermost sum alone.",
            );
        }
        let kept = (0..)
            .zip(sum.children())
            .filter(|(number, _)| wanted.contains(number))
            .map(|(_, term)| term.clone());
        (sum.name == Name::SUM)
            .then(|| clean::node(call.cx, sum, kept.collect::<Vec<_>>()))
            .transpose()
    })
}

//! Replacing what a pattern matches.

use super::bound::Bound;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::matching::Rules;
use cdbls_tensor::{Expr, Result};

const RULES: Typed<Expr> =
    Typed::expression("rules", "A rule `pattern -> replacement`, an equation, or a list of them.");
const PARTIAL: Typed<bool> =
    Typed::flag("partial", true, "Whether a pattern may match only some factors of a product.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "substitute",
    help: "Applies the first rule that matches, once at each node. Dummies are renamed to avoid clashes.",
    parameters: &[RULES.parameter, PARTIAL.parameter],
    deep: true,
    keeps: Keeps::Nothing,
    facts: &[Fact::TakesRules, Fact::Substitutes],
    example: Example(
        &["{a, b, c}::Indices.", "ex := v_{a} w_{a}.", "substitute(ex, $v_{b} -> M_{b a} u_{a}$);"],
        "M_{a b} u_{b} w_{a}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let rules =
        Rules::new(call.cx, call.get(&RULES)).map_err(|error| error.prefixed("substitute: "))?;
    let partial = call.get(&PARTIAL);
    let cx = call.cx;
    let filter = |node: &Expr| rules.may_apply_within(node);
    if !Bound::may_matter(cx, call.expr, &rules) {
        return call.inside_out(&filter, &|node, place| rules.apply(cx, node, place, partial));
    }
    let bound = Bound::new(cx, &rules);
    let replaced = call.inside_out(&filter, &|node, place| {
        rules.apply_adjusted(cx, node, place, partial, |matched, piece| {
            Ok(bound.replacement(matched, piece, place))
        })
    })?;
    bound.finish(&replaced)
}

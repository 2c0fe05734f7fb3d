//! Replacing what a pattern matches.

use crate::algorithms::{Algorithm, Call, Example, Parameter, Takes};
use crate::matching::Rules;
use crate::{Expr, Result};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "substitute",
    help: "Applies the first rule that matches, once at each node. Dummies are renamed to avoid clashes.",
    parameters: &[
        Parameter {
            name: "rules",
            takes: Takes::Expr,
            help: "A rule `pattern -> replacement`, an equation, or a list of them.",
        },
        Parameter {
            name: "partial",
            takes: Takes::Flag(true),
            help: "Whether a pattern may match only some factors of a product.",
        },
    ],
    deep: true,
    keeps_free_indices: false,
    example: Example(
        &["{a, b, c}::Indices.", "ex := v_{a} w_{a}.", "substitute(ex, $v_{b} -> M_{b a} u_{a}$);"],
        "M_{a b} u_{b} w_{a}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let rules = Rules::new(call.cx, call.expr_argument(0))
        .map_err(|error| error.prefixed("substitute: "))?;
    let partial = call.flag(1);
    call.inside_out(&|node| rules.may_apply_within(node), &|node, place| {
        rules.apply(call.cx, node, place, partial)
    })
}

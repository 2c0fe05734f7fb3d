//! Adding up the tables of components in a sum.

use super::evaluate::{Options, evaluate};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps};
use cdbls_tensor::{Context, Expr, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "collect_components",
    help: "Adds up the terms of a sum that are tables of components.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            "{x, y}::Coordinate.",
            "{a, b}::Indices(values={x, y}).",
            "u = evaluate($v_{a}$, $v_{x} = p q$)",
            "w = evaluate($v_{a}$, $v_{x} = q p$)",
            "ex := @(u) - @(w).",
            "collect_components(ex);",
        ],
        "0",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    call.inside_out(&|node| !node.is_index() && node.may_contain(Name::COMPONENTS), &|node, _| {
        collect(call.cx, node)
    })
}

fn collect(cx: &Context, node: &Expr) -> Result<Option<Expr>> {
    let is_table = |term: &Expr| term.name == Name::COMPONENTS;
    let (tables, mut terms): (Vec<Expr>, Vec<Expr>) =
        node.terms().iter().cloned().partition(is_table);
    let Some(first) = node.terms().iter().position(is_table).filter(|_| tables.len() > 1) else {
        return Ok(None);
    };
    terms.insert(
        first,
        evaluate(cx, &node.with_children(tables), &Expr::empty(), Options::default())?,
    );
    clean::sum(cx, terms).map(Some)
}

//! The steps that a geometry borrows from the crate of components.

use cdbls_components::Options;
use cdbls_tensor::algorithm::{Arguments, Value};
use cdbls_tensor::{Context, Error, Expr, Name, Result};

use crate::space::{Space, replaced};

/// Runs an algorithm of components, with `argument` for its first parameter if it has any.
pub fn run(cx: &Context, name: &str, expr: &Expr, argument: Expr) -> Result<Expr> {
    let algorithm = cdbls_components::ALGORITHMS.iter().find(|algorithm| algorithm.name == name);
    let algorithm =
        algorithm.ok_or_else(|| Error::runtime(format!("There is no algorithm {name}.")))?;
    let mut argument = Some(Value::Expr(argument));
    let values = algorithm
        .parameters
        .iter()
        .filter_map(|parameter| argument.take().or(parameter.takes.default()));
    algorithm.run(
        cx,
        expr,
        &Arguments { values: values.collect(), sweep: algorithm.default_sweep() },
    )
}

/// The ordinary `evaluate`, with these rules.
pub fn contracted(cx: &Context, expr: &Expr, rules: Vec<Expr>) -> Result<Expr> {
    let rules = if rules.is_empty() { Expr::empty() } else { Expr::new(Name::LIST, rules) };
    cdbls_components::evaluate(cx, expr, &rules, Options::default())
}

/// Each scalar in its simplest form, with its partial derivatives taken. They share one
/// calculation.
pub fn evaluated(cx: &Context, scalars: Vec<Expr>) -> Result<Vec<Expr>> {
    if scalars.is_empty() {
        return Ok(scalars);
    }
    let list = contracted(cx, &Expr::new(Name::LIST, scalars), Vec::new())?;
    Ok(list.children().iter().map(Expr::detached).collect())
}

/// A sum of scalars, or what the algebra of scalars makes of it if that is shorter.
pub fn simplified_if_shorter(space: &Space, sum: Expr) -> Result<Expr> {
    let cx = space.cx;
    let symbol = Expr::symbol(Name::new("dimension\u{200b}"));
    let mut trace = None;
    let plain = replaced(cx, &sum, &mut |node| {
        let is_trace = node.name == space.names.delta && node.has_indices();
        Ok(is_trace.then(|| {
            trace = Some(node.detached().without_coefficient());
            symbol.clone()
        }))
    })?;
    if plain.has_indices() {
        return Ok(sum);
    }
    let simple = run(cx, "simplify", &plain, Expr::empty())?;
    let uses_of_trace = simple.descendants().filter(|part| part.name == symbol.name).count();
    if !simple.is_zero() && (simple.size() >= plain.size() || uses_of_trace > 1) {
        return Ok(sum);
    }
    replaced(cx, &simple, &mut |node| Ok(trace.clone().filter(|_| node.name == symbol.name)))
}

//! Applying a function of SymPy to every scalar in an expression.

use super::scalars::{Class, with_scalar_operands};
use super::sympy::Bridge;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::{Context, Expr, Name, Result, clean};

const FUNCTION: Typed<String> =
    Typed::text("function", "The name of a function of SymPy to apply.");
const ARGUMENTS: Typed<String> =
    Typed::text("arguments", "Its further arguments, in SymPy's notation.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "map_sympy",
    help: "Sends each largest scalar part through SymPy, which carries out derivatives and integrals.",
    parameters: &[FUNCTION.parameter, ARGUMENTS.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["ex := (x**2 - 4) v_{a}.", r#"map_sympy(ex, "factor");"#],
        "(x-2) (x + 2) v_{a}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let bridge = Bridge::new(call.cx, [call.expr]);
    map(call.cx, call.expr, &mut |scalar| {
        bridge.apply(call.get(&FUNCTION), call.get(&ARGUMENTS), scalar)
    })
}

fn map(cx: &Context, node: &Expr, apply: &mut impl FnMut(&Expr) -> Result<Expr>) -> Result<Expr> {
    cx.check_interrupt()?;
    let mapped =
        match (node.name, node.children()) {
            _ if node.is_index() || node.name == Name::HIDDEN => return Ok(node.clone()),
            _ if Class::of(cx, node).is_commuting_scalar()? => Some(apply(&node.detached())?),
            (Name::PRODUCT, _) => with_scalar_operands(cx, node, &mut *apply)?,
            (Name::COMPONENTS, [indices @ .., table]) => {
                let entries = table.entries().iter().map(|entry| match entry.children() {
                    [_, value] => Ok(entry.with_child(1, map(cx, value, apply)?)),
                    _ => Ok(entry.clone()),
                });
                Some(node.with_child(
                    indices.len(),
                    Expr::new(Name::LIST, entries.collect::<Result<_>>()?),
                ))
            }
            _ => None,
        };
    let mapped = match mapped {
        Some(mapped) => mapped,
        None => clean::node(
            cx,
            node,
            node.children()
                .iter()
                .map(|child| map(cx, child, apply))
                .collect::<Result<Vec<_>>>()?,
        )?,
    };
    Ok(mapped.in_place_of(node))
}

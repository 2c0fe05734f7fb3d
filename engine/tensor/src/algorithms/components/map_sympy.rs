//! Applying a function of SymPy to every scalar in an expression.

use super::scalars::{Class, with_scalar_operands};
use super::sympy::Bridge;
use crate::algorithms::{Algorithm, Call, Example, Parameter, Takes};
use crate::{Context, Expr, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "map_sympy",
    help: "Sends each largest scalar part through SymPy, which carries out derivatives and integrals.",
    parameters: &[
        Parameter {
            name: "function",
            takes: Takes::Text,
            help: "The name of a function of SymPy to apply.",
        },
        Parameter {
            name: "arguments",
            takes: Takes::Text,
            help: "Its further arguments, in SymPy's notation.",
        },
    ],
    deep: true,
    keeps_free_indices: true,
    example: Example(
        &["ex := (x**2 - 4) v_{a}.", r#"map_sympy(ex, "factor");"#],
        "(x-2) (x + 2) v_{a}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let bridge = Bridge::new(call.cx, [call.expr]);
    map(call.cx, call.expr, &mut |scalar| bridge.apply(call.text(0), call.text(1), scalar))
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

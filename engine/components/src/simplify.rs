//! Simplifying the scalar parts of an expression.

use super::scalars::{Calculator, Class, with_scalar_operands};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Expr, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "simplify",
    help: "Simplifies a scalar, or the scalar factors or terms beside tensors. With `deep=True` it also looks \
           inside sums, equations and components.",
    parameters: &[],
    deep: false,
    keeps: Keeps::Value,
    facts: &[Fact::TrustsDepends],
    example: Example(
        &[r"ex := (x**2 - 1)/(x + 1) + \sin(y)**2 + \cos(y)**2.", "simplify(ex);"],
        "x",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let is_deep = call.sweep.deep && call.sweep.depth == 0;
    let rule = |node: &Expr| {
        Calculator::run(call.cx, true, |calculator| simplify(calculator, node, is_deep))
    };
    match call.sweep.depth {
        0 => rule(call.expr),
        _ => call.outside_in(&not_index, &|node, _| rule(node).map(Some)),
    }
}

fn simplify(calculator: &mut Calculator, node: &Expr, is_deep: bool) -> Result<Expr> {
    let cx = calculator.cx;
    let is_plain =
        node.is_leaf() && !(calculator.has_assumptions() && Class::of(cx, node).is_scalar());
    if is_plain || node.is_index() || node.name == Name::HIDDEN {
        return Ok(node.clone());
    }
    if calculator.class(node).is_commuting_scalar()? {
        return Ok(calculator.simplify(&node.detached())?.in_place_of(node));
    }
    let mut node = node.clone();
    if is_deep {
        // Scalar operands are simplified together below.
        let is_operator = matches!(node.name, Name::SUM | Name::PRODUCT);
        let children = node.children().iter().map(|child| {
            match is_operator && Class::of(cx, child).is_scalar() {
                true => Ok(child.clone()),
                false => simplify(calculator, child, true),
            }
        });
        node = clean::node(cx, &node, children.collect::<Result<Vec<_>>>()?)?.in_place_of(&node);
    }
    let simplified = match node.name {
        Name::SUM => with_scalar_operands(cx, &node, |scalar| calculator.simplify(scalar))?,
        _ => None,
    };
    Ok(calculator.simplify(simplified.as_ref().unwrap_or(&node))?.in_place_of(&node))
}

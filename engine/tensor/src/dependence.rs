//! What is constant for a derivative or an accent.

use crate::matching::matches;
use crate::{Context, Expr, Kind, Kinds, Name};

/// Whether `object`, or anything in its arguments, varies with `operator`.
pub fn depends_on(cx: &Context, object: &Expr, operator: &Expr) -> bool {
    let is_variable = |candidate: &Expr| {
        let to = cx
            .declaration(operator, Kinds::DERIVATIVE)
            .and_then(|found| found.property.argument("to"));
        operator.indices().chain(to).any(|variable| variable.is_like(candidate))
    };
    let is_declared = cx.declaration(object, Kind::Depends).is_some_and(|found| {
        found.property.entries("on").any(|on| {
            // `Depends(D)` means the same as `Depends(D{#})`.
            (on.name == operator.name && (on.is_leaf() || matches(cx, on, operator)))
                || is_variable(on)
        })
    });
    is_declared
        || (cx.property(object, Kind::Coordinate).is_some() && is_variable(object))
        || object.arguments().any(|argument| {
            (!argument.is_number() && is_variable(argument) && !is_operation(object))
                || depends_on(cx, argument, operator)
        })
}

/// In `f(a)` the name `a` is a variable of `f`; in `a b` or `a**2` it is only a symbol that is also an index.
fn is_operation(node: &Expr) -> bool {
    matches!(node.name, Name::SUM | Name::PRODUCT | Name::POWER | Name::WEDGE)
}

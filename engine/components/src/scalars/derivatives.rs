//! Which derivatives the scalar algebras may carry out.

use cdbls_tensor::indices::{classify, slots};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Role};

pub struct Derivative<'e> {
    pub argument: &'e Expr,
    /// Its indices, or else the variable that it is declared with.
    pub variables: Vec<Expr>,
}

/// `None` if `node` is no derivative, or one that does not say what it differentiates by.
pub fn derivative_parts<'e>(cx: &Context, node: &'e Expr) -> Option<Derivative<'e>> {
    let argument = node.arguments().next().filter(|_| node.arguments().count() == 1)?;
    let declared = cx.declaration(node, Kinds::of(&[Kind::Derivative, Kind::PartialDerivative]));
    if declared.is_none() && node.name != Name::PARTIAL {
        return None;
    }
    let mut variables: Vec<Expr> = node.indices().map(Expr::detached).collect();
    if variables.is_empty() {
        variables.push(declared?.property.argument("to")?.detached());
    }
    Some(Derivative { argument, variables })
}

pub fn is_partial(cx: &Context, derivative: &Expr) -> bool {
    derivative.name == Name::PARTIAL || cx.is(derivative, Kind::PartialDerivative)
}

/// Whether a derivative would hold a connection if it were written out. That of a scalar does not.
pub fn is_covariant(cx: &Context, derivative: &Expr) -> bool {
    if is_partial(cx, derivative) || derivative.indices().next().is_none() {
        return false;
    }
    let is_tensor = |argument: &Expr| {
        slots(cx, argument).iter().any(|slot| cx.is_value(slot.index))
            || classify(cx, argument).is_ok_and(|indices| !indices.free.is_empty())
    };
    derivative.indices().count() > 1 || derivative.arguments().any(is_tensor)
}

/// As [`derivative_parts`], if `node` is an ordinary derivative by symbols. Any other is left as it
/// is: a component of a covariant derivative is no derivative of a component.
pub fn partial_parts<'e>(cx: &Context, node: &'e Expr) -> Option<Derivative<'e>> {
    let Derivative { argument, variables } = derivative_parts(cx, node)?;
    if variables.iter().any(|variable| variable.is_number() || cx.index_set(variable).is_some()) {
        return None;
    }
    if !is_partial(cx, node) && has_components(cx, argument) {
        return None;
    }
    if is_covariant(cx, node) {
        // It is a higher derivative of a scalar. Scripts also write ordinary ones so, but not as
        // nabla.
        if node.name.text() == r"\nabla" {
            return None;
        }
        cx.warn(format!(
            "As in Cadabra, higher derivatives `{}` are taken as partial ones, with no connection.",
            node.name
        ));
    }
    warn_of_upper_labels(cx, node);
    Some(Derivative { argument, variables })
}

pub fn warn_of_upper_labels(cx: &Context, derivative: &Expr) {
    let is_upper_label = |index: &&Expr| index.role == Role::Upper && cx.is_value(index);
    if let Some(index) = derivative.indices().find(is_upper_label) {
        let name = derivative.name;
        let label = index.detached();
        cx.warn(format!(
            "As in Cadabra, `{name}^{{{label}}}` is taken for `{name}_{{{label}}}`, with no metric."
        ));
    }
}

fn has_components(cx: &Context, node: &Expr) -> bool {
    node.descendants()
        .any(|part| part.indices().next().is_some() && derivative_parts(cx, part).is_none())
}

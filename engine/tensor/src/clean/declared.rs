//! The clean-up that comes with a property: of derivatives and other linear heads, of deltas, and
//! of diagonal tensors.

use super::{on_both_sides, top};
use crate::{Context, Expr, Kind, Kinds, Name, Number, Result};

/// `None` if `head` over `children` is clean as it stands.
pub fn clean_declared(cx: &Context, head: &Expr, children: &[Expr]) -> Result<Option<Expr>> {
    // The look-ups need the finished node, so first rule out what can be ruled out without it.
    let is_remarkable = |child: &Expr| match child.is_index() {
        true => child.is_number() || cx.may_be(child.name, Kind::Coordinate),
        false => {
            !child.coefficient.is_one()
                || matches!(child.name, Name::NUMBER | Name::EQUALS)
                || child.name == head.name
        }
    };
    if !cx.may_be(head.name, Kinds::LINEAR | Kind::KroneckerDelta | Kind::Diagonal)
        || !children.iter().any(is_remarkable)
    {
        return Ok(None);
    }
    let whole = head.with_children(children.to_vec());
    if cx.is(&whole, Kinds::LINEAR) {
        return clean_linear(cx, &whole);
    }
    if let [left, right] = children
        && let Some((left, right)) = left.as_number().zip(right.as_number())
        && cx.is(&whole, Kind::KroneckerDelta)
    {
        return Ok(Some(Expr::number(i64::from(left == right)).scaled(&head.coefficient)));
    }
    Ok((is_off_diagonal(cx, &whole) && cx.is(&whole, Kind::Diagonal)).then(Expr::zero))
}

/// Whether `tensor` has two different numbers, or two different Coordinates, as indices.
pub fn is_off_diagonal(cx: &Context, tensor: &Expr) -> bool {
    let differ = |is_of_kind: &dyn Fn(&Expr) -> bool| {
        let mut values = tensor.indices().filter(|index| is_of_kind(index));
        values.next().is_some_and(|first| values.any(|other| !other.is_same_index(first)))
    };
    differ(&Expr::is_number) || differ(&|index| cx.is(index, Kind::Coordinate))
}

fn clean_linear(cx: &Context, operator: &Expr) -> Result<Option<Expr>> {
    let children = operator.children();
    if cx.is(operator, Kinds::DERIVATIVE) {
        let is_constant = match operator.name {
            Name::COMMUTATOR => operator.arguments().any(Expr::is_number),
            Name::ANTICOMMUTATOR => false,
            _ => operator.arguments().next().is_some() && operator.arguments().all(Expr::is_number),
        };
        if is_constant {
            return Ok(Some(Expr::zero()));
        }
        if let Some(at) = children.iter().position(|child| child.name == Name::EQUALS) {
            return on_both_sides(cx, operator, children, at).map(Some);
        }
    }
    if let Some(flattened) = take_coefficients(operator, children) {
        return top(cx, &flattened).map(Some);
    }
    let Some(at) =
        children.iter().position(|child| child.name == operator.name && !child.is_index())
    else {
        return Ok(None);
    };
    let has_indices = |node: &Expr| node.indices().next().is_some();
    if cx.is(operator, Kind::ExteriorDerivative) {
        return Ok(Some(Expr::zero()));
    }
    let merges = has_indices(operator)
        && has_indices(&children[at])
        && cx.is(operator, Kind::PartialDerivative);
    Ok(merges.then(|| {
        operator
            .with_children([&children[..at], children[at].children(), &children[at + 1..]].concat())
    }))
}

/// Moves the coefficients of the arguments to the head. An integral is linear in its first only.
pub fn take_coefficients(head: &Expr, children: &[Expr]) -> Option<Expr> {
    let linear = if head.name == Name::INTEGRAL { 1 } else { children.len() };
    let is_scaled = |child: &Expr| !child.is_index() && !child.coefficient.is_one();
    if !children[..linear].iter().any(is_scaled) {
        return None;
    }
    let mut children = children.to_vec();
    let mut factor = Number::ONE;
    for child in children[..linear].iter_mut().filter(|child| is_scaled(child)) {
        factor = &factor * &std::mem::replace(&mut child.coefficient, Number::ONE);
    }
    Some(head.with_children(children).scaled(&factor))
}

//! Requests that read an expression, or copy a part of one.

use cdbls_tensor::{Expr, Growth, Name, Number, Wildcard, matching};

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[
    ("number", number),
    ("list", list),
    ("copy", copy),
    ("name", name),
    ("coefficient", coefficient),
    ("length", length),
    ("integer", integer),
    ("hash", hash),
    ("equals", equals),
    ("matches", matches),
    ("children", children),
    ("child", child),
    ("slice", slice),
    ("set_child", set_child),
    ("encode", encode),
    ("decode", decode),
    ("growth", growth),
];

fn number(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(session.new_expression(Expr::number(arguments.next::<Number>()?)))
}

/// Of the entries of several expressions.
fn list(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let mut entries = Vec::new();
    for handle in arguments.next::<Vec<Handle>>()? {
        entries.extend(session.objects.expression(handle)?.entries().iter().map(Expr::detached));
    }
    Ok(session.new_expression(if entries.is_empty() {
        Expr::empty()
    } else {
        Expr::new(Name::LIST, entries)
    }))
}

fn copy(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let expr = session.expression(arguments)?;
    Ok(session.new_expression(expr))
}

/// Leaves the children alone, which after an edit would have to be put together again.
fn head(session: &mut Session, arguments: &mut Arguments) -> Result<Expr> {
    let handle = arguments.next()?;
    if session.objects.is_cursor(handle) {
        let (_, tree, at) = session.objects.node(handle)?;
        return Ok(tree.head(at).clone());
    }
    let expr = Some(session.objects.expression(handle)?).filter(|expr| !expr.is_empty());
    expr.ok_or_else(|| Failure::runtime("Expression is empty, no head."))
}

fn name(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(head(session, arguments)?.name.text().into())
}

fn coefficient(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok((&head(session, arguments)?.coefficient).into())
}

fn length(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let handle = arguments.next()?;
    Ok(match session.objects.growing_sum(handle) {
        Some(sum) => sum.len().into(),
        None => session.objects.expression(handle)?.children().len().into(),
    })
}

/// Adds a round of `converge` to the record that Python keeps for it, and fails if it keeps growing.
fn growth(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let expr = session.expression(arguments)?;
    let mut growth =
        Growth { first: arguments.next()?, largest: arguments.next()?, total: arguments.next()? };
    growth.record(&session.setup.settings.limits.steps, &expr)?;
    Ok(vec![growth.first, growth.largest, growth.total].into())
}

fn integer(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let expr = session.expression(arguments)?;
    let rational = expr.as_number().and_then(Number::to_rational);
    let integer =
        rational.filter(|rational| rational.is_integer()).map(|whole| whole.numerator().to_big());
    Ok(integer.ok_or_else(|| Failure::runtime("Called to_integer() on non-integer Ex"))?.into())
}

fn hash(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(cdbls_tensor::Digest::of(session.expression(arguments)?).shortened().into())
}

fn equals(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(are_equal(&session.expression(arguments)?, &session.expression(arguments)?).into())
}

/// Literally, except that a wildcard on either side equals whatever it could stand for.
fn are_equal(left: &Expr, right: &Expr) -> bool {
    if left == right || (left.is_zero() && right.is_zero()) {
        return true;
    }
    if !(left.has_wildcards() || right.has_wildcards()) || left.is_empty() || right.is_empty() {
        return false;
    }
    let has = |wildcard| [left, right].iter().any(|side| side.name.wildcard() == Some(wildcard));
    let heads_agree = (left.name == right.name || has(Wildcard::Name))
        && (left.role, &left.coefficient, left.children().len())
            == (right.role, &right.coefficient, right.children().len());
    has(Wildcard::Object)
        || (heads_agree
            && left.children().iter().zip(right.children()).all(|(a, b)| are_equal(a, b)))
}

fn matches(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (scope, pattern, object) =
        (session.scope(arguments)?, session.expression(arguments)?, session.expression(arguments)?);
    Ok(match (pattern.is_empty(), object.is_empty()) {
        (false, false) => matching::matches(&session.context(&scope), &pattern, &object).into(),
        (pattern_is_empty, object_is_empty) => (pattern_is_empty == object_is_empty).into(),
    })
}

fn children(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let expr = session.expression(arguments)?;
    Ok(expr.children().iter().map(|child| session.new_expression(child.clone())).collect())
}

fn position(expr: &Expr, index: i64) -> Result<usize> {
    let count = expr.children().len();
    let position = usize::try_from(index).ok().filter(|position| *position < count);
    position.ok_or_else(|| {
        Failure::runtime(format!("index {index} out of range, must be smaller than {count}"))
    })
}

fn child(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let expr = session.expression(arguments)?;
    Ok(session.new_expression(expr.children()[position(&expr, arguments.next()?)?].clone()))
}

fn slice(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let expr = session.expression(arguments)?;
    let chosen = arguments
        .next::<Vec<i64>>()?
        .into_iter()
        .map(|index| Ok(expr.children()[position(&expr, index)?].clone()));
    let chosen = chosen.collect::<Result<Vec<_>>>()?;
    // It may be a sum of one term.
    session.objects.has_read_unclean = true;
    Ok(session.new_expression(if chosen.is_empty() {
        Expr::empty()
    } else {
        expr.with_children(chosen)
    }))
}

fn set_child(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let handle = arguments.next()?;
    let expr = session.objects.expression(handle)?;
    let (at, mut children) = (position(&expr, arguments.next()?)?, expr.children().to_vec());
    children[at] = super::cursors::insertion(session, arguments, 1)?;
    session.objects.slot(handle)?.set(expr.with_children(children), true);
    Ok(Value::None)
}

fn encode(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(Value::Bytes(cdbls_tensor::encode(&session.expression(arguments)?)))
}

fn decode(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let foreign = |_| {
        Failure::runtime(
            "This pickle was not written by cdbls. Store input_form() to share with Cadabra.",
        )
    };
    Ok(session
        .new_expression(cdbls_tensor::decode(&arguments.next::<Vec<u8>>().map_err(foreign)?)?))
}

//! Requests that read an expression, or copy a part of one.

use cdbls_syntax::maths;
use cdbls_tensor::{Expr, Growth, Name, Number, Wildcard, clean, matching};

use super::arguments::FromValue;
use super::{Arguments, Failure, Request, Result, Session};
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[
    ("list_of", list_of),
    ("copy", copy),
    ("head", head),
    ("integer", integer),
    ("hash_of", hash_of),
    ("equals", equals),
    ("matches", matches),
    ("children", children),
    ("child", child),
    ("some_children", some_children),
    ("set_child", set_child),
    ("fill", fill),
    ("encode", encode),
    ("decode", decode),
    ("growth", growth),
];

/// Of the entries of several expressions.
fn list_of(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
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

/// The name and coefficient of the top node, and the number of its children.
fn head(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let handle = arguments.next()?;
    let describe = |name: Name, coefficient: &Number, children: usize| {
        Value::List(vec![name.text().into(), coefficient.into(), children.into()])
    };
    if let Some(sum) = session.objects.growing_sum(handle) {
        return Ok(describe(Name::SUM, &Number::ONE, sum.len()));
    }
    let expr = session.objects.expression(handle)?;
    Ok(describe(expr.name, &expr.coefficient, expr.children().len()))
}

/// Adds a round of `converge` to the record that Python keeps for it, and fails if it keeps
/// growing.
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

fn hash_of(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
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
    let scope = session.scope(arguments)?;
    let pattern = session.expression(arguments)?;
    let object = session.expression(arguments)?;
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

fn some_children(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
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
    let at = position(&expr, arguments.next()?)?;
    let child = session.expression(arguments)?;
    let limit = session.setup.settings.limits.steps.depth;
    if child.depth() >= limit {
        return Err(Failure::runtime(format!("The expression is more than {limit} levels deep.")));
    }
    if child.is_empty() {
        return Err(Failure::runtime("An empty expression cannot be put into another."));
    }
    let mut children = expr.children().to_vec();
    // `$_{p}$` stands for its index.
    children[at] = child.as_item().clone();
    session.objects.slot(handle)?.set(expr.with_children(children), true);
    Ok(Value::None)
}

/// Puts an expression in the place of each `#` of a template, as `@(...)` would.
fn fill(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let filling = session.expression(arguments)?.detached();
    session.step(&target, ("fill", filling.content_hash()), |cx, template| {
        cdbls_tensor::build_written(cx, with_placeholders(template), &|_| Some(filling.clone()))
    })
}

fn with_placeholders(node: &Expr) -> Expr {
    let children = node.children().iter().map(with_placeholders);
    if node.name.text() != "#" {
        return node.with_children(children.collect::<Vec<_>>());
    }
    // A placeholder has the name of its variable first, and then any indices to go on the value.
    let children = [Expr::symbol(node.name)].into_iter().chain(children);
    let mut placeholder = node.with_children(children.collect::<Vec<_>>());
    placeholder.name = Name::PULL;
    placeholder
}

fn encode(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(Value::Bytes(cdbls_tensor::encode(&session.expression(arguments)?)))
}

/// Our own pickles hold bytes. Cadabra's hold the `input_form()`, whose indices are not checked,
/// as the declarations that they were made under may be yet to come.
fn decode(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let expr = match arguments.next()? {
        Value::Text(text) => {
            let written = maths::parse(&text)?.as_ref().map(cdbls_tensor::as_written);
            clean::deep(&session.context(&scope), &written.unwrap_or_default())?
        }
        bytes => cdbls_tensor::decode(&Vec::<u8>::from_value(bytes)?)?,
    };
    Ok(session.new_expression(expr))
}

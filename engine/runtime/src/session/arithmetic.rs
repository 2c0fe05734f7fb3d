//! Python's `+`, `-` and `*` on expressions. They are cheap, so they bypass the cache.

use cdbls_tensor::indices::{Fresh, separate_dummies};
use cdbls_tensor::{Context, Expr, Name, Number, clean};

use super::growing_sum::GrowingSum;
use super::{Arguments, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[("arithmetic", arithmetic)];

/// A shorter sum is simply copied.
const GROWING_FROM: usize = 16;

fn arithmetic(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let operator = arguments.next::<String>()?;
    let left = arguments.next()?;
    let mut right = session.expression(arguments)?;
    if operator == "-" && !right.is_empty() {
        right = right.negated();
    }
    let is_sum = operator != "*" && right.name != Name::EQUALS;
    if let Some(sum) = session.objects.growing_sum(left).filter(|_| is_sum) {
        let cx = session.context(&scope);
        let terms = terms_to_add(&right);
        cx.check_terms(sum.len() + terms.len())?;
        cx.check_depth(&right)?;
        let extended = sum.extended(&terms);
        session.objects.has_read_unclean |= session.objects.is_unclean(left);
        return Ok(session.objects.add_sum(extended, session.calls).into());
    }
    let left = session.objects.expression(left)?;
    let result = combine(&session.context(&scope), &operator, left.detached(), right.detached())?;
    if is_sum && result.name == Name::SUM && result.children().len() >= GROWING_FROM {
        return Ok(session
            .objects
            .add_sum(GrowingSum::new(terms_to_add(&result)), session.calls)
            .into());
    }
    Ok(session.new_expression(result))
}

fn combine(cx: &Context, operator: &str, left: Expr, right: Expr) -> Result<Expr> {
    let result = match operator {
        _ if left.is_empty() => right,
        _ if right.is_empty() => left,
        "*" => product(cx, left, right)?,
        "+" if are_rule_lists(&left, &right) => {
            Expr::new(Name::LIST, [left.entries(), right.entries()].concat())
        }
        _ => clean::sum(cx, [left, right])?,
    };
    cx.check_depth(&result)?;
    Ok(result)
}

/// Each factor keeps its own contractions: `u_{a} v_{a}` times `u_{a} w_{a}` gets a second dummy.
fn product(cx: &Context, left: Expr, right: Expr) -> Result<Expr> {
    let mut factors = [left, right];
    if factors.iter().all(Expr::has_indices) {
        separate_dummies(cx, &mut factors, &mut Fresh::default())?;
    }
    Ok(clean::product(cx, Number::ONE, factors)?)
}

/// Two lone equations are added side by side instead.
fn are_rule_lists(left: &Expr, right: &Expr) -> bool {
    let is_rule = |entry: &Expr| matches!(entry.name, Name::ARROW | Name::EQUALS);
    left.entries().iter().chain(right.entries()).all(is_rule)
        && (left.name, right.name) != (Name::EQUALS, Name::EQUALS)
}

/// The terms that adding `expr` brings into a sum.
fn terms_to_add(expr: &Expr) -> Vec<Expr> {
    let factor = if expr.name == Name::SUM { &expr.coefficient } else { &Number::ONE };
    let terms = expr
        .terms()
        .iter()
        .filter(|term| !term.is_empty())
        .map(|term| term.detached().scaled(factor));
    terms.filter(|term| !term.is_zero()).collect()
}

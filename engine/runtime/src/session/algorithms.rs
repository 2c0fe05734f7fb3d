//! The request that applies an algorithm of the table, with Python's rules for arguments.

use cdbls_tensor::algorithms::basic::SetAside;
use cdbls_tensor::algorithms::{self, Takes};
use cdbls_tensor::walk::Sweep;
use cdbls_tensor::{ALGORITHMS, Algorithm, Expr, Scope};

use super::arguments::FromValue;
use super::steps::Target;
use super::{Arguments, Failure, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[("apply", apply)];

const SWEEP_PARAMETERS: [&str; 3] = ["deep", "repeat", "depth"];

/// The name and the help of each algorithm.
pub fn table() -> Value {
    ALGORITHMS.iter().map(|algorithm| vec![algorithm.name, algorithm.help]).collect()
}

fn apply(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (target, name) = (session.target(arguments)?, arguments.next::<String>()?);
    let algorithm = Algorithm::named(&name)
        .ok_or_else(|| Failure::new("NameError", format!("no algorithm {name}")))?;
    let bound = bind(session, &target.scope, algorithm, arguments.next()?, arguments.next()?)?;
    match (algorithm.name, &bound.values[..]) {
        ("take_match", [algorithms::Value::Expr(pattern)]) => take_match(session, &target, pattern),
        ("replace_match", _) => replace_match(session, &target),
        _ => session.step(&target, (name, bound.content_hash()), |cx, expr| {
            algorithm.run(cx, expr, &bound)
        }),
    }
}

/// These two keep terms with the handle, so they are no pure steps.
fn take_match(session: &mut Session, target: &Target, pattern: &Expr) -> Result<Value> {
    let cx = session.context(&target.scope);
    let (taken, set_aside) = SetAside::split(&cx, &target.expr, pattern)?;
    let step = target.post_process(&cx, taken)?;
    session.objects.slot(target.handle)?.set_aside.push(set_aside);
    session.store(target, step)
}

fn replace_match(session: &mut Session, target: &Target) -> Result<Value> {
    let set_aside =
        session.objects.slot(target.handle)?.set_aside.last().cloned().unwrap_or_default();
    let cx = session.context(&target.scope);
    let step = target.post_process(&cx, set_aside.restore(&cx, &target.expr)?)?;
    session.objects.slot(target.handle)?.set_aside.pop();
    session.store(target, step)
}

fn bind(
    session: &mut Session,
    scope: &Scope,
    algorithm: &Algorithm,
    positional: Vec<Value>,
    keywords: Vec<(String, Value)>,
) -> Result<algorithms::Arguments> {
    let names: Vec<_> = algorithm
        .parameters
        .iter()
        .map(|parameter| parameter.name)
        .chain(SWEEP_PARAMETERS)
        .collect();
    let misuse = |problem: String| {
        Failure::new(
            "TypeError",
            format!("{}() {problem}. It takes (ex, {}).", algorithm.name, names.join(", ")),
        )
    };
    if positional.len() > names.len() {
        return Err(misuse("got too many arguments".into()));
    }
    let mut given: Vec<_> = positional.into_iter().map(Some).collect();
    given.resize(names.len(), None);
    for (keyword, value) in keywords {
        let at = names.iter().position(|name| *name == keyword);
        let at = at.ok_or_else(|| misuse(format!("has no parameter '{keyword}'")))?;
        if given[at].replace(value).is_some() {
            return Err(misuse(format!("got two values for '{keyword}'")));
        }
    }
    let given = given.into_iter().map(|value| value.filter(|value| *value != Value::None));
    let mut bound = algorithms::Arguments { values: Vec::new(), sweep: algorithm.default_sweep() };
    for (at, value) in given.enumerate() {
        let outcome = match (algorithm.parameters.get(at), value) {
            (Some(parameter), Some(value)) => convert(session, scope, parameter.takes, value)
                .map(|value| bound.values.push(value)),
            (Some(parameter), None) => {
                bound.values.push(
                    parameter
                        .takes
                        .default()
                        .ok_or_else(|| misuse(format!("needs '{}'", names[at])))?,
                );
                Ok(())
            }
            (None, Some(value)) => set_sweep(&mut bound.sweep, names[at], value),
            (None, None) => Ok(()),
        };
        if let Err(Failure::Raise { message, .. }) = outcome {
            return Err(misuse(format!("got a bad '{}': {message}", names[at])));
        }
    }
    Ok(bound)
}

fn convert(
    session: &mut Session,
    scope: &Scope,
    takes: Takes,
    value: Value,
) -> Result<algorithms::Value> {
    Ok(match takes {
        Takes::Expr | Takes::OptionalExpr => {
            algorithms::Value::Expr(session.clean_expression(scope, FromValue::from_value(value)?)?)
        }
        Takes::Flag(_) => algorithms::Value::Flag(flag(value)?),
        Takes::Text => algorithms::Value::Text(FromValue::from_value(value)?),
        Takes::Integers => algorithms::Value::Integers(FromValue::from_value(value)?),
    })
}

fn set_sweep(sweep: &mut Sweep, name: &str, value: Value) -> Result<()> {
    match name {
        "deep" => sweep.deep = flag(value)?,
        "repeat" => sweep.repeat = flag(value)?,
        _ => sweep.depth = FromValue::from_value(value)?,
    }
    Ok(())
}

fn flag(value: Value) -> Result<bool> {
    match value {
        Value::Integer(integer) => Ok(integer != 0.into()),
        other => bool::from_value(other),
    }
}

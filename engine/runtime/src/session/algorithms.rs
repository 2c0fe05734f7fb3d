//! The request that applies an algorithm of the table, with Python's rules for arguments.

use cdbls_algorithms::patterns::SetAside;
use cdbls_tensor::algorithm::{self, Binding, Fact, Misuse, Takes};
use cdbls_tensor::walk::Sweep;
use cdbls_tensor::{Algorithm, Expr, Scope};

use super::arguments::FromValue;
use super::steps::Target;
use super::{Arguments, Failure, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[("apply", apply), ("parameters", parameters)];

fn named(name: &str) -> Result<&'static Algorithm> {
    cdbls_catalogue::algorithm(name)
        .or_else(|| cdbls_catalogue::extension(name))
        .ok_or_else(|| Failure::new("NameError", format!("no algorithm {name}")))
}

/// For each parameter after `ex`: its name, its type, whether it may be left out, and its default.
fn parameters(_: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let algorithm = named(&arguments.next::<String>()?)?;
    let sweep = algorithm.default_sweep();
    let describe = |(name, takes): (&str, Option<Takes>)| {
        let (kind, default): (&str, Option<Value>) = match takes {
            Some(Takes::Expr) => ("Ex", None),
            Some(Takes::OptionalExpr) => ("optional Ex", Some(Value::None)),
            Some(Takes::Flag(default)) => ("bool", Some(default.into())),
            Some(Takes::Text) => ("str", Some("".into())),
            Some(Takes::Integers) => ("integers", None),
            None if name == "deep" => ("bool", Some(sweep.deep.into())),
            None if name == "repeat" => ("bool", Some(sweep.repeat.into())),
            None => ("int", Some(sweep.depth.into())),
        };
        Value::List(vec![name.into(), kind.into(), default.is_some().into(), default.into()])
    };
    Ok(algorithm.signature().skip(1).map(describe).collect())
}

fn apply(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let name = arguments.next::<String>()?;
    let algorithm = named(&name)?;
    let bound = bind(session, &target.scope, algorithm, arguments.next()?, arguments.next()?)?;
    match &bound.values[..] {
        [algorithm::Value::Expr(pattern)] if algorithm.has(Fact::SetsTermsAside) => {
            take_match(session, &target, pattern)
        }
        _ if algorithm.has(Fact::PutsTermsBack) => replace_match(session, &target),
        _ => {
            let changed = session.step(&target, (name, bound.content_hash()), |cx, expr| {
                algorithm.run(cx, expr, &bound)
            })?;
            session.after_algorithm(algorithm, &target, &bound)?;
            Ok(changed)
        }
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
) -> Result<algorithm::Arguments> {
    let misuse = |problem: String| {
        let takes = algorithm.parameter_list();
        Failure::new("TypeError", format!("{}() {problem}. It takes ({takes}).", algorithm.name))
    };
    // The expression has been read already, so `None` holds its place.
    let Binding { given, misuses } =
        algorithm.bind([Value::None].into_iter().chain(positional), keywords);
    if let Some(first) = misuses.first() {
        return Err(misuse(match first {
            Misuse::OneTooMany(_) => "got too many arguments".into(),
            Misuse::UnknownKeyword(name, _) => format!("has no parameter '{name}'"),
            Misuse::GivenTwice(name, _) => format!("got two values for '{name}'"),
            Misuse::Missing(name) => format!("needs '{name}'"),
        }));
    }
    let mut bound = algorithm::Arguments { values: Vec::new(), sweep: algorithm.default_sweep() };
    for ((name, takes), value) in algorithm.signature().zip(given).skip(1) {
        let outcome = match (takes, value.filter(|value| *value != Value::None)) {
            (Some(takes), Some(value)) => {
                convert(session, scope, takes, value).map(|value| bound.values.push(value))
            }
            (Some(takes), None) => {
                let default = takes.default().ok_or_else(|| misuse(format!("needs '{name}'")))?;
                bound.values.push(default);
                Ok(())
            }
            (None, Some(value)) => set_sweep(&mut bound.sweep, name, value),
            (None, None) => Ok(()),
        };
        if let Err(Failure::Raise { message, .. }) = outcome {
            return Err(misuse(format!("got a bad '{name}': {message}")));
        }
    }
    Ok(bound)
}

fn convert(
    session: &mut Session,
    scope: &Scope,
    takes: Takes,
    value: Value,
) -> Result<algorithm::Value> {
    Ok(match takes {
        Takes::Expr | Takes::OptionalExpr => {
            algorithm::Value::Expr(session.clean_expression(scope, FromValue::from_value(value)?)?)
        }
        Takes::Flag(_) => algorithm::Value::Flag(flag(value)?),
        Takes::Text => algorithm::Value::Text(FromValue::from_value(value)?),
        Takes::Integers => algorithm::Value::Integers(FromValue::from_value(value)?),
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

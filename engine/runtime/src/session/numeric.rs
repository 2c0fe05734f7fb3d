//! The requests behind numerical evaluation. Complex numbers cross as bytes: pairs of native
//! floats.

use cdbls_components::numeric::{self, Complex, Problem};
use cdbls_tensor::Expr;

use super::{Arguments, Request, Result, Session};
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[
    ("nevaluate", nevaluate),
    ("nval", nval),
    ("nintegrate", nintegrate),
    ("ndsolve", ndsolve),
    ("function_domain", function_domain),
];

/// Answers whether all values are real, and the values: then without their imaginary parts.
fn nevaluate(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let expr = session.expression(arguments)?;
    let variables = variables(session, arguments)?;
    let axes = arguments.next::<Vec<Vec<u8>>>()?;
    let axes: Vec<_> = axes.iter().map(|axis| complex_numbers(axis)).collect();
    let values = numeric::on_grid(&session.context(&scope), &expr, &variables, &axes)?;
    let is_real = values.iter().all(|value| value.im == 0.0);
    let mut bytes = Vec::with_capacity(size_of_val(&values[..]));
    for value in values {
        bytes.extend_from_slice(&value.re.to_ne_bytes());
        if !is_real {
            bytes.extend_from_slice(&value.im.to_ne_bytes());
        }
    }
    Ok(Value::List(vec![is_real.into(), Value::Bytes(bytes)]))
}

fn nval(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let variables = variables(session, arguments)?;
    let values: Vec<u8> = arguments.next()?;
    let names: Vec<_> = variables.iter().map(Expr::content_hash).collect();
    session.step(&target, ("nval", names, &values), |cx, expr| {
        numeric::with_numbers(cx, expr, &variables, &complex_numbers(&values))
    })
}

fn nintegrate(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let expr = session.expression(arguments)?;
    let variables = variables(session, arguments)?;
    let constants = complex_numbers(&arguments.next::<Vec<u8>>()?);
    let range = [arguments.next()?, arguments.next()?];
    let integral =
        numeric::integrate(&session.context(&scope), &expr, &variables, &constants, range)?;
    Ok(vec![integral.re, integral.im].into())
}

fn ndsolve(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let names = variables(session, arguments)?;
    let values = names.into_iter().zip(arguments.next::<Vec<f64>>()?).collect();
    let variable = session.expression(arguments)?;
    let range = [arguments.next()?, arguments.next()?];
    let problem = Problem { variable, range, values, stop: session.expression(arguments)? };
    let values: Vec<_> =
        problem.values.iter().map(|(name, value)| (name.content_hash(), value.to_bits())).collect();
    let key = (
        "ndsolve",
        values,
        problem.variable.content_hash(),
        range.map(f64::to_bits),
        problem.stop.content_hash(),
    );
    session.step(&target, key, |cx, equations| numeric::solve(cx, equations, &problem))
}

fn function_domain(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let domains = numeric::domains(&session.expression(arguments)?).into_iter();
    let describe = |(argument, [start, end]): (Expr, [f64; 2])| {
        Value::List(vec![session.new_expression(argument), start.into(), end.into()])
    };
    Ok(domains.map(describe).collect())
}

fn variables(session: &mut Session, arguments: &mut Arguments) -> Result<Vec<Expr>> {
    arguments
        .next::<Vec<Handle>>()?
        .into_iter()
        .map(|handle| session.objects.expression(handle))
        .collect()
}

fn complex_numbers(bytes: &[u8]) -> Vec<Complex> {
    let floats: Vec<_> = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    floats.as_chunks().0.iter().map(|&[re, im]| Complex::new(re, im)).collect()
}

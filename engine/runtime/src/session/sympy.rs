//! Carries terms between the engine and the SymPy of the script's own Python.

use std::sync::{Mutex, PoisonError};

use cdbls_components::sympy::Bridge;
use cdbls_tensor::sympy::{Sympy, Term};
use cdbls_tensor::{Error, Name};

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[
    ("installation", installation),
    ("to_sympy", to_sympy),
    ("from_sympy", from_sympy),
    ("sympy_scalars", sympy_scalars),
];

/// Whether the environment asks for SymPy in the place of our own scalar algebra.
pub fn is_asked_for() -> bool {
    std::env::var_os("CDBLS_SYMPY_SCALARS")
        .is_some_and(|setting| !setting.is_empty() && setting != "0")
}

/// SymPy for the duration of one step.
pub struct Caller<'s> {
    takes_all_scalars: bool,
    /// With the failure in Python that stopped the step, if one did.
    session: Mutex<(&'s mut Session, Option<Failure>)>,
}

impl<'s> Caller<'s> {
    pub fn new(session: &'s mut Session) -> Caller<'s> {
        Caller {
            takes_all_scalars: session.has_sympy_scalars,
            session: Mutex::new((session, None)),
        }
    }

    /// Python's own exception says more than the error with which the step ended.
    pub fn into_failure(self) -> Option<Failure> {
        self.session.into_inner().unwrap_or_else(PoisonError::into_inner).1
    }
}

impl Sympy for Caller<'_> {
    fn apply(&self, function: &str, arguments: &str, term: &Term) -> cdbls_tensor::Result<Term> {
        let (session, failure) = &mut *crate::lock(&self.session);
        if failure.is_none() {
            let values = vec![function.into(), arguments.into(), to_wire(term)];
            match session.call_python("cadabra2._sympy_terms", "apply", values).and_then(from_wire)
            {
                Ok(answer) => return Ok(answer),
                Err(error) => *failure = Some(error),
            }
        }
        Err(Error::runtime("SymPy failed."))
    }

    fn takes_all_scalars(&self) -> bool {
        self.takes_all_scalars
    }
}

fn installation(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    session.installation = arguments.next()?;
    Ok(Value::None)
}

fn to_sympy(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let expr = session.expression(arguments)?;
    if expr.descendants().any(|node| node.name == Name::COMPONENTS) {
        return Err(Failure::runtime(
            "SymPy has no form for a table of components. Convert its entries one by one.",
        ));
    }
    Ok(to_wire(&Bridge::new(&session.context(&scope), [&expr]).export(&expr)))
}

/// Replaces an expression by a term, whose names are spelled as in some other expressions.
fn from_sympy(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let term = from_wire(arguments.next()?)?;
    let sources = arguments
        .next::<Vec<Handle>>()?
        .into_iter()
        .map(|source| session.objects.expression(source));
    let sources = sources.collect::<Result<Vec<_>>>()?;
    let cx = session.context(&target.scope);
    let step = target.post_process(&cx, Bridge::new(&cx, &sources).import(&term)?)?;
    session.store(&target, step)
}

/// Answers with the setting, after changing it if a value is given.
fn sympy_scalars(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    if let Value::Bool(setting) = arguments.next()? {
        session.has_sympy_scalars = setting;
    }
    Ok(session.has_sympy_scalars.into())
}

fn to_wire(term: &Term) -> Value {
    let (kind, name, parts) = match term {
        Term::Number(text) => ("number", text, &[][..]),
        Term::Symbol(name) => ("symbol", name, &[][..]),
        Term::Undefined(name, parts) => ("undefined", name, &parts[..]),
        Term::Named(name, parts) => ("named", name, &parts[..]),
    };
    Value::List(
        [kind.into(), name.as_str().into()].into_iter().chain(parts.iter().map(to_wire)).collect(),
    )
}

fn from_wire(value: Value) -> Result<Term> {
    let Value::List(mut head) = value else {
        return Err(Failure::runtime("SymPy's answer is no term."));
    };
    let parts =
        head.split_off(head.len().min(2)).into_iter().map(from_wire).collect::<Result<_>>()?;
    let mut head = Arguments::from(Value::List(head));
    let kind: String = head.next()?;
    let name: String = head.next()?;
    Ok(match kind.as_str() {
        "number" => Term::Number(name),
        "symbol" => Term::Symbol(name),
        "undefined" => Term::Undefined(name, parts),
        _ => Term::Named(name, parts),
    })
}

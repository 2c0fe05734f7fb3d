//! The requests behind the package `cdb.core.component`.

use cdbls_components as components;

use super::{Arguments, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[
    ("component", component),
    ("entries_as_rules", entries_as_rules),
    ("without_zero_entries", without_zero_entries),
];

fn component(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let values = session.expression(arguments)?;
    session.step(&target, ("component", values.content_hash()), |cx, expr| {
        components::component(cx, expr, &values)
    })
}

fn entries_as_rules(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    session.step(&target, "entries as rules", |_, expr| components::entries_as_rules(expr))
}

fn without_zero_entries(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    session.step(&target, "without zero entries", components::without_zero_entries)
}

//! Requests behind Python's cursors, which walk and edit a copy of the tree on their own side.

use std::cmp::Ordering;

use cdbls_tensor::Expr;

use super::{Arguments, Request, Result, Session};
use crate::host::{Value, write_tree};

pub const REQUESTS: &[Request] = &[
    ("tree", tree),
    ("inherits_indices", inherits_indices),
    ("is_value", is_value),
    ("compare", compare),
];

fn tree(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let handle = arguments.next()?;
    let bytes = write_tree(&session.objects.expression(handle)?);
    Ok(vec![Value::Bytes(bytes), session.objects.is_unclean(handle).into()].into())
}

fn inherits_indices(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let node = session.expression(arguments)?;
    Ok(session.context(&scope).inherits_indices(&node).into())
}

fn is_value(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let index = session.expression(arguments)?;
    Ok(session.context(&scope).is_value(&index).into())
}

/// A member of Python's `match_t`.
fn compare(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let this = session.expression(arguments)?;
    let that = session.expression(arguments)?;
    let ignores_position: bool = arguments.next()?;
    let pairs = || this.descendants().zip(that.descendants());
    let shape = |node: &Expr| {
        (node.is_index(), (!node.is_index()).then_some(node.name), node.children().len())
    };
    let differences = [
        ("no_match", pairs().map(|(a, b)| shape(a).cmp(&shape(b))).find(|order| order.is_ne())),
        (
            "no_match_indexpos",
            pairs()
                .map(|(a, b)| a.role.cmp(&b.role))
                .find(|order| order.is_ne() && !ignores_position),
        ),
        (
            "no_match",
            pairs()
                .skip(1)
                .map(|(a, b)| a.coefficient.cmp(&b.coefficient))
                .find(|order| order.is_ne()),
        ),
        ("match_index", pairs().map(|(a, b)| a.name.cmp(&b.name)).find(|order| order.is_ne())),
    ];
    Ok(match differences.into_iter().find_map(|(kind, order)| Some((kind, order?))) {
        Some((kind, Ordering::Less)) => format!("{kind}_less").into(),
        Some((kind, _)) => format!("{kind}_greater").into(),
        None => "subtree_match".into(),
    })
}

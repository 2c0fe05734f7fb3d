//! The index slots of an expression, in reading order.
//!
//! They include those in sums, derivatives and accents, but not those in functions and powers,
//! whose indices are local to them: `(u_{a} u_{a})**2 v_{a}` has one slot.

use smallvec::SmallVec;

use crate::{Context, Expr, Name};

#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    pub index: &'a Expr,
    /// The node that the index hangs from.
    pub carrier: &'a Expr,
}

pub fn slots<'a>(cx: &Context, expr: &'a Expr) -> SmallVec<[Slot<'a>; 32]> {
    let mut all = SmallVec::new();
    for_each_slot(cx, expr, &mut |slot| all.push(slot));
    all
}

pub fn for_each_slot<'a>(cx: &Context, expr: &'a Expr, visit: &mut impl FnMut(Slot<'a>)) {
    let mut is_open = None;
    for child in expr.children() {
        if child.is_index() {
            visit(Slot { index: child, carrier: expr });
        } else if child.has_indices() && *is_open.get_or_insert_with(|| shows_slots(cx, expr)) {
            for_each_slot(cx, child, visit);
        }
    }
}

/// Puts other indices, with the positions that they are given, in some slots. `None` if `replace`
/// changed none. Untouched subtrees stay shared, and nothing is cleaned up.
pub fn map_slots<'a>(
    cx: &Context,
    expr: &'a Expr,
    replace: &mut impl FnMut(Slot<'a>) -> Option<Expr>,
) -> Option<Expr> {
    let mut is_open = None;
    let mut edited: SmallVec<[Expr; 16]> = SmallVec::new();
    let children = expr.children();
    for (at, child) in children.iter().enumerate() {
        let new = if child.is_index() {
            replace(Slot { index: child, carrier: expr }).filter(|new| new != child)
        } else if child.has_indices() && *is_open.get_or_insert_with(|| shows_slots(cx, expr)) {
            map_slots(cx, child, replace)
        } else {
            None
        };
        if let Some(new) = new {
            edited.extend(children[edited.len()..at].iter().cloned());
            edited.push(new);
        }
    }
    if edited.is_empty() {
        return None;
    }
    edited.extend(children[edited.len()..].iter().cloned());
    Some(expr.with_children(edited))
}

/// Whether the slots in the arguments of `expr` are among its own.
pub fn shows_slots(cx: &Context, expr: &Expr) -> bool {
    expr.name == Name::EQUALS || cx.inherits_indices(expr)
}

/// Whether the sum over `index` can be written out around `node`. Otherwise the terms of an inner
/// sum that lack the index would be counted once for each value.
pub fn is_in_every_term(cx: &Context, node: &Expr, index: &Expr) -> bool {
    match node.name {
        _ if node.is_index() => node.is_same_index(index),
        Name::SUM => node.children().iter().all(|term| is_in_every_term(cx, term, index)),
        _ => {
            slots(cx, node).iter().any(|slot| slot.index.is_same_index(index))
                && node.children().iter().any(|child| is_in_every_term(cx, child, index))
        }
    }
}

//! Small changes to a pattern or an expression. Nothing here is cleaned up: the results are only
//! matched, never shown as values.

use cdbls_tensor::indices::opposite;
use cdbls_tensor::{Context, Expr, Kinds, Name, Wildcard};
use itertools::Itertools;

/// With more indices than these, the ways to place them are too many to try.
const MOST_FLIPPED: usize = 10;
const MOST_PERMUTED: usize = 5;

/// Every way to raise and lower the indices of `pattern`, fewest changes first.
pub fn positions(pattern: &Expr) -> impl Iterator<Item = Expr> {
    let count = pattern.descendants().filter(|node| node.is_index()).count().min(MOST_FLIPPED);
    (0..count).powerset().skip(1).map(|flipped| {
        let mut number = 0..;
        map(pattern, &mut |node| {
            let flips = node.is_index() && number.next().is_some_and(|at| flipped.contains(&at));
            flips.then(|| node.clone().with_role(opposite(node.role)))
        })
    })
}

/// `pattern` with `a?` for each index `a`, so that it takes indices of any set.
pub fn any_indices(pattern: &Expr) -> Expr {
    map(pattern, &mut |node| {
        let is_plain = node.is_index() && node.is_leaf() && !node.is_number();
        (is_plain && !node.has_wildcards()).then(|| renamed(node, &format!("{}?", node.name)))
    })
}

/// Every way to reorder the indices of one tensor of `pattern`.
pub fn slot_orders(pattern: &Expr) -> Vec<Expr> {
    one_change(pattern, &|node| {
        let count = node.indices().count();
        if !(2..=MOST_PERMUTED).contains(&count) {
            return Vec::new();
        }
        let in_order = |order: Vec<&Expr>| {
            node.with_children(order.into_iter().chain(node.arguments()).cloned().collect_vec())
        };
        node.indices().permutations(count).skip(1).map(in_order).collect()
    })
}

/// `pattern` with `X??` for one of its names `X` or `X?`, together with that wildcard.
pub fn object_wildcards(pattern: &Expr) -> impl Iterator<Item = (Name, Expr)> {
    // `k A??` would take any product with `k`, so a plain name counts only inside a function.
    let candidates = pattern.descendants().flat_map(|parent| {
        let is_operator = matches!(parent.name, Name::PRODUCT | Name::SUM);
        parent.arguments().filter(|leaf| leaf.is_leaf() && !leaf.is_number()).filter_map(
            move |leaf| match leaf.name.wildcard() {
                Some(Wildcard::Name) => Some((leaf.name, leaf.name.stem()?)),
                None if !is_operator => Some((leaf.name, leaf.name)),
                _ => None,
            },
        )
    });
    candidates.unique().map(|(name, stem)| {
        let wildcard = format!("{stem}??");
        let widened = map(pattern, &mut |node| {
            (node.name == name && node.is_leaf()).then(|| renamed(node, &wildcard))
        });
        (name, widened)
    })
}

/// Every way to leave one derivative out of `term`.
pub fn without_a_derivative(cx: &Context, term: &Expr) -> Vec<Expr> {
    let stripped = one_change(term, &|node| match cx.is(node, Kinds::DERIVATIVE) {
        true => node.arguments().cloned().collect(),
        false => Vec::new(),
    });
    stripped.iter().map(flattened).collect()
}

/// `term` with each `D_{a b}{v}` written as `D_{a}{D_{b}{v}}`.
pub fn nested_derivatives(cx: &Context, term: &Expr) -> Expr {
    map(term, &mut |node| {
        let argument = node.arguments().exactly_one().ok()?;
        let nested = |inner: Expr, index: &Expr| Expr::new(node.name, vec![index.clone(), inner]);
        (cx.is(node, Kinds::DERIVATIVE) && node.indices().count() > 1)
            .then(|| node.indices().rfold(nested_derivatives(cx, argument), nested))
    })
}

/// Products within a product are opened.
fn flattened(node: &Expr) -> Expr {
    let children = node.children().iter().map(flattened).collect_vec();
    match node.name {
        Name::PRODUCT => {
            node.with_children(children.iter().flat_map(Expr::factors).cloned().collect_vec())
        }
        _ => node.with_children(children),
    }
}

fn renamed(leaf: &Expr, name: &str) -> Expr {
    let mut leaf = leaf.clone();
    leaf.name = Name::new(name);
    leaf
}

/// Replaces the outermost nodes for which `replace` has something.
fn map(node: &Expr, replace: &mut dyn FnMut(&Expr) -> Option<Expr>) -> Expr {
    replace(node).unwrap_or_else(|| {
        node.with_children(node.children().iter().map(|child| map(child, replace)).collect_vec())
    })
}

/// The trees that differ from `node` in one place, which holds one of that place's `alternatives`.
fn one_change(node: &Expr, alternatives: &dyn Fn(&Expr) -> Vec<Expr>) -> Vec<Expr> {
    let mut all = alternatives(node);
    for (at, child) in node.children().iter().enumerate() {
        all.extend(one_change(child, alternatives).into_iter().map(|new| node.with_child(at, new)));
    }
    all
}

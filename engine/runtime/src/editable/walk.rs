//! The orders in which a cursor visits a tree. They go on correctly whatever is edited on the way.

use std::vec;

use cdbls_tensor::{Context, Error, Name, Result};

use super::{NodeId, Tree};

#[derive(Clone)]
pub enum Walk {
    /// Parents first. The next node is chosen before the current one is edited, so new content is not visited.
    Nodes {
        origin: NodeId,
        name: Option<Name>,
        upcoming: Option<NodeId>,
    },
    Listed(vec::IntoIter<NodeId>),
}

impl Walk {
    /// `kind` is the name that Python gives the walk. Only `nodes` takes a `name` to look for.
    pub fn new(
        cx: &Context,
        tree: &mut Tree,
        origin: NodeId,
        kind: &str,
        name: Option<Name>,
    ) -> Result<Walk> {
        let head = tree.head(origin).clone();
        let parent = tree.parent(origin).map(|parent| tree.head(parent).name);
        let listed = match kind {
            _ if tree.expression(origin).is_empty() => Vec::new(),
            "nodes" => {
                return Ok(Walk::Nodes {
                    origin,
                    name,
                    upcoming: seek(tree, origin, name, Some(origin)),
                });
            }
            "terms" if head.name == Name::SUM => tree.children(origin),
            "terms" if head.name == Name::EQUALS || head.is_index() => Vec::new(),
            "terms" if matches!(parent, Some(Name::SUM | Name::PRODUCT)) => Vec::new(),
            "factors" if head.name == Name::PRODUCT => tree.children(origin),
            "terms" | "factors" => vec![origin],
            "children" => tree.children(origin),
            "arguments" => own(tree, origin, false),
            "own indices" => own(tree, origin, true),
            "indices" => indices(cx, tree, origin, false),
            "free indices" => indices(cx, tree, origin, true),
            "components" => match own(tree, origin, false).last() {
                Some(table) if head.name == Name::COMPONENTS => tree.children(*table),
                _ => return Err(Error::runtime("ExNode::components: node not a components node.")),
            },
            _ => Vec::new(),
        };
        Ok(Walk::Listed(listed.into_iter()))
    }

    /// For a cursor that stays where it is.
    pub fn none() -> Walk {
        Walk::Listed(vec::IntoIter::default())
    }

    pub fn next(&mut self, tree: &mut Tree) -> Option<NodeId> {
        match self {
            Walk::Listed(nodes) => nodes.find(|id| tree.contains(*id)),
            Walk::Nodes { origin, name, upcoming } => {
                let current = seek(tree, *origin, *name, upcoming.take())?;
                let after = following(tree, *origin, current);
                *upcoming = seek(tree, *origin, *name, after);
                Some(current)
            }
        }
    }
}

fn is_visible(tree: &Tree, id: NodeId) -> bool {
    tree.contains(id) && tree.head(id).name != Name::HIDDEN
}

/// The first node from `start` on that is to be visited.
fn seek(
    tree: &mut Tree,
    origin: NodeId,
    name: Option<Name>,
    mut start: Option<NodeId>,
) -> Option<NodeId> {
    while let Some(id) = start {
        if is_visible(tree, id) && name.is_none_or(|name| tree.head(id).name == name) {
            break;
        }
        start = following(tree, origin, id);
    }
    start
}

fn following(tree: &mut Tree, origin: NodeId, id: NodeId) -> Option<NodeId> {
    let child = if is_visible(tree, id) { tree.first_child(id) } else { None };
    child.or_else(|| {
        tree.ancestry(id).take_while(|id| *id != origin).find_map(|id| tree.next_sibling(id))
    })
}

fn own(tree: &mut Tree, id: NodeId, wants_indices: bool) -> Vec<NodeId> {
    tree.children(id)
        .into_iter()
        .filter(|child| tree.head(*child).is_index() == wants_indices)
        .collect()
}

/// Own and inherited indices in written order, for each term of a sum.
fn indices(cx: &Context, tree: &mut Tree, id: NodeId, only_free: bool) -> Vec<NodeId> {
    let expr = tree.expression(id);
    let inherits = cx.inherits_indices(&expr);
    // Of a relation, Cadabra enters only a side that is a product, a sum or the like.
    let is_relation = matches!(expr.name, Name::EQUALS | Name::ARROW);
    // One group for each child. The terms of a sum repeat an index without making it a dummy.
    let mut groups = Vec::new();
    for child in tree.children(id) {
        if tree.head(child).is_index() {
            groups.push(vec![child]);
        } else if inherits || (is_relation && cx.inherits_indices(&tree.expression(child))) {
            groups.push(indices(cx, tree, child, only_free));
        }
    }
    if only_free && expr.name != Name::SUM && !is_relation {
        drop_pairs(cx, tree, &mut groups);
    }
    groups.concat()
}

fn drop_pairs(cx: &Context, tree: &mut Tree, groups: &mut [Vec<NodeId>]) {
    let names: Vec<Vec<_>> =
        groups.iter().map(|group| group.iter().map(|id| tree.expression(*id)).collect()).collect();
    for (at, group) in groups.iter_mut().enumerate() {
        group.retain(|id| {
            let index = tree.expression(*id);
            let mut others = names
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != at)
                .flat_map(|(_, names)| names);
            cx.is_value(&index) || !others.any(|other| other.is_same_index(&index))
        });
    }
}

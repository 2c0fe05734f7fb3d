//! An expression as linked nodes, which cursors can point at and edit in constant time.
//!
//! Only the nodes that a cursor has entered are opened, and only those above an edit are rebuilt. A removed
//! node keeps its content and its links, so that a cursor standing on it can still read it and move on.

use std::iter::successors;

use cdbls_tensor::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(u32);

#[derive(Clone)]
pub struct Tree {
    nodes: Vec<Node>,
    root: NodeId,
    /// Set by every edit.
    pub is_edited: bool,
}

#[derive(Clone)]
struct Node {
    /// Its children are out of date while `is_stale`.
    expr: Expr,
    is_stale: bool,
    is_open: bool,
    is_removed: bool,
    parent: Option<NodeId>,
    previous: Option<NodeId>,
    next: Option<NodeId>,
    first_child: Option<NodeId>,
    last_child: Option<NodeId>,
}

impl Tree {
    pub fn new(expr: Expr) -> Tree {
        let mut tree = Tree { nodes: Vec::new(), root: NodeId(0), is_edited: false };
        tree.add(expr);
        tree
    }

    pub fn root(&self) -> NodeId {
        self.root
    }

    /// The name, coefficient and role of a node. For its children, use [`Self::expression`].
    pub fn head(&self, id: NodeId) -> &Expr {
        &self.node(id).expr
    }

    pub fn expression(&mut self, id: NodeId) -> Expr {
        if self.node(id).is_stale {
            let children: Vec<_> =
                self.children(id).into_iter().map(|child| self.expression(child)).collect();
            let node = self.node_mut(id);
            node.expr = node.expr.with_children(children);
            node.is_stale = false;
        }
        self.head(id).clone()
    }

    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        self.node(id).parent
    }

    /// The node, its parent, and so on.
    pub fn ancestry(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(id), |id| self.parent(*id))
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        self.node(id).next
    }

    /// How many siblings come before the node.
    pub fn position(&self, id: NodeId) -> usize {
        successors(self.node(id).previous, |id| self.node(*id).previous).count()
    }

    pub fn first_child(&mut self, id: NodeId) -> Option<NodeId> {
        if !std::mem::replace(&mut self.node_mut(id).is_open, true) {
            for child in self.head(id).clone().children() {
                let child = self.add(child.clone());
                self.link(child, id, self.node(id).last_child, None);
            }
        }
        self.node(id).first_child
    }

    pub fn children(&mut self, id: NodeId) -> Vec<NodeId> {
        successors(self.first_child(id), |child| self.next_sibling(*child)).collect()
    }

    /// Whether the node is still part of the expression.
    pub fn contains(&self, id: NodeId) -> bool {
        self.ancestry(id).all(|id| !self.node(id).is_removed)
    }

    /// For the name, coefficient and role.
    pub fn head_mut(&mut self, id: NodeId) -> &mut Expr {
        self.outdate(self.parent(id));
        &mut self.node_mut(id).expr
    }

    pub fn replace(&mut self, id: NodeId, expr: Expr) {
        for child in successors(self.node(id).first_child, |child| self.next_sibling(*child))
            .collect::<Vec<_>>()
        {
            self.node_mut(child).is_removed = true;
        }
        *self.head_mut(id) = expr;
        let node = self.node_mut(id);
        (node.is_stale, node.is_open, node.first_child, node.last_child) =
            (false, false, None, None);
    }

    /// As [`Self::replace`], but cursors stay where the old and the new expression have the same shape.
    pub fn update(&mut self, id: NodeId, expr: Expr) {
        let children = if self.node(id).is_open { self.children(id) } else { Vec::new() };
        if children.is_empty()
            || children.len() != expr.children().len()
            || self.head(id).name != expr.name
        {
            return self.replace(id, expr);
        }
        for (child, new) in children.into_iter().zip(expr.children()) {
            self.update(child, new.clone());
        }
        *self.head_mut(id) = expr;
        self.node_mut(id).is_stale = false;
    }

    /// `None` at the top, and at a removed node, where there are no siblings.
    pub fn insert_before(&mut self, id: NodeId, expr: Expr) -> Option<NodeId> {
        let parent = self.parent(id).filter(|_| !self.node(id).is_removed)?;
        Some(self.insert(expr, parent, self.node(id).previous, Some(id)))
    }

    pub fn insert_after(&mut self, id: NodeId, expr: Expr) -> Option<NodeId> {
        let parent = self.parent(id).filter(|_| !self.node(id).is_removed)?;
        Some(self.insert(expr, parent, Some(id), self.next_sibling(id)))
    }

    pub fn append_child(&mut self, id: NodeId, expr: Expr) -> NodeId {
        self.first_child(id);
        self.insert(expr, id, self.node(id).last_child, None)
    }

    /// Puts `wrapper` where the node is, with the node as its only child.
    pub fn wrap(&mut self, id: NodeId, wrapper: Expr) {
        if self.node(id).is_removed {
            return;
        }
        let wrapper = wrapper.in_place_of(self.head(id));
        let outer = self.insert_before(id, wrapper.clone()).unwrap_or_else(|| {
            self.root = self.add(wrapper);
            self.root
        });
        self.unlink(id);
        self.node_mut(id).expr = self.head(id).detached();
        self.node_mut(outer).is_open = true;
        self.link(id, outer, None, None);
        self.outdate(Some(outer));
    }

    /// Erasing the top leaves the empty expression.
    pub fn erase(&mut self, id: NodeId) {
        if id == self.root {
            self.replace(id, Expr::empty());
        } else if !std::mem::replace(&mut self.node_mut(id).is_removed, true) {
            self.unlink(id);
            self.outdate(self.parent(id));
        }
    }

    fn insert(
        &mut self,
        expr: Expr,
        parent: NodeId,
        previous: Option<NodeId>,
        next: Option<NodeId>,
    ) -> NodeId {
        let id = self.add(expr);
        self.link(id, parent, previous, next);
        self.outdate(Some(parent));
        id
    }

    fn add(&mut self, expr: Expr) -> NodeId {
        self.nodes.push(Node {
            expr,
            is_stale: false,
            is_open: false,
            is_removed: false,
            parent: None,
            previous: None,
            next: None,
            first_child: None,
            last_child: None,
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn link(&mut self, id: NodeId, parent: NodeId, previous: Option<NodeId>, next: Option<NodeId>) {
        self.node_mut(id).parent = Some(parent);
        self.join(parent, previous, Some(id));
        self.join(parent, Some(id), next);
    }

    fn unlink(&mut self, id: NodeId) {
        if let Node { parent: Some(parent), previous, next, .. } = *self.node(id) {
            self.join(parent, previous, next);
        }
    }

    /// Makes neighbours of two children; `None` is an end of the row.
    fn join(&mut self, parent: NodeId, left: Option<NodeId>, right: Option<NodeId>) {
        match left {
            Some(left) => self.node_mut(left).next = right,
            None => self.node_mut(parent).first_child = right,
        }
        match right {
            Some(right) => self.node_mut(right).previous = left,
            None => self.node_mut(parent).last_child = left,
        }
    }

    fn outdate(&mut self, mut lowest: Option<NodeId>) {
        self.is_edited = true;
        while let Some(id) = lowest {
            self.node_mut(id).is_stale = true;
            lowest = self.parent(id);
        }
    }

    fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}

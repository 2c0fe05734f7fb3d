//! The syntax tree of maths, side by side with the engine's unclean expression and the free indices
//! of each node.

use std::ops::Range;

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Operator, Role};
use cdbls_tensor::{Expr, Name};

use super::{Fault, Index};

/// Made by [`Tree::new`] in `indices.rs`. Nodes are known by their number, parents first.
#[derive(Default)]
pub struct Tree<'a> {
    pub(super) items: Vec<Item<'a>>,
    /// The free indices of all items, end to end.
    pub(super) pool: Vec<Index<'a>>,
    pub(super) tensors: Vec<usize>,
    pub pulls: Vec<usize>,
    pub has_unknown_pull: bool,
    pub faults: Vec<Fault<'a>>,
    /// The members of each dummy pair.
    pub pairs: Vec<(Index<'a>, Index<'a>)>,
    /// Occurrences of one free index in different terms or sides.
    pub(super) links: Vec<(usize, usize)>,
}

pub(super) struct Item<'a> {
    pub node: &'a Node,
    pub expr: &'a Expr,
    pub parent: usize,
    /// The number of the first item after this subtree.
    pub end: usize,
    pub free: Option<Range<usize>>,
}

/// One node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Part<'a> {
    tree: &'a Tree<'a>,
    pub at: usize,
}

impl<'a> Tree<'a> {
    pub fn root(&'a self) -> Part<'a> {
        self.part(0)
    }

    pub fn part(&'a self, at: usize) -> Part<'a> {
        Part { tree: self, at }
    }

    /// The names that are not indices.
    pub fn tensors(&'a self) -> impl Iterator<Item = Part<'a>> {
        self.tensors.iter().map(|at| self.part(*at))
    }
}

impl<'a> Part<'a> {
    pub fn node(self) -> &'a Node {
        self.tree.items[self.at].node
    }

    /// What declarations are matched against.
    pub fn expr(self) -> &'a Expr {
        self.tree.items[self.at].expr
    }

    pub fn span(self) -> Span {
        self.node().span.clone()
    }

    /// Empty for what is not a name.
    pub fn name(self) -> &'a str {
        match &self.node().head {
            Head::Name(name) => name,
            _ => "",
        }
    }

    /// As [`Self::name`], in the engine's form.
    pub fn symbol(self) -> Option<Name> {
        matches!(self.node().head, Head::Name(_)).then(|| self.expr().name)
    }

    /// The name alone, without indices and arguments.
    pub fn name_span(self, text: &str) -> Span {
        name_span(self.node(), text)
    }

    pub fn is(self, operator: Operator) -> bool {
        matches!(self.node().head, Head::Operator(found) if found == operator)
    }

    pub fn is_index(self) -> bool {
        self.node().role != Role::Argument
    }

    pub fn is_leaf(self) -> bool {
        self.node().children.is_empty()
    }

    pub fn is_first(self) -> bool {
        self.tree.items[self.at].parent + 1 == self.at
    }

    /// `None` if they cannot be known, and for a zero, which may stand beside anything.
    pub fn free(self) -> Option<&'a [Index<'a>]> {
        self.tree.items[self.at].free.clone().map(|range| &self.tree.pool[range])
    }

    pub fn parent(self) -> Option<Self> {
        (self.at > 0).then(|| self.tree.part(self.tree.items[self.at].parent))
    }

    /// From this part up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |part| part.parent())
    }

    /// This part and all below it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.numbers().map(move |at| self.tree.part(at))
    }

    pub fn contains(self, at: usize) -> bool {
        self.numbers().contains(&at)
    }

    pub fn next_sibling(self) -> Option<Self> {
        let next = self.numbers().end;
        self.parent()?.contains(next).then(|| self.tree.part(next))
    }

    /// The factor that follows this one in a product.
    pub fn next_factor(self) -> Option<Self> {
        self.next_sibling()
            .filter(|_| self.parent().is_some_and(|parent| parent.is(Operator::Product)))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let first = self.contains(self.at + 1).then(|| self.tree.part(self.at + 1));
        std::iter::successors(first, |child| child.next_sibling())
    }

    pub fn indices(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| child.is_index())
    }

    pub fn arguments(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| !child.is_index())
    }

    /// The entries of a list. Anything else is its own only entry.
    pub fn entries(self) -> impl Iterator<Item = Self> {
        let is_list = self.is(Operator::List);
        self.children().take_while(move |_| is_list).chain((!is_list).then_some(self))
    }

    /// Whether an argument has free indices. Only a head that inherits them lets them out.
    pub fn has_indices_inside(self) -> bool {
        self.arguments().any(|argument| argument.free().is_some_and(|free| !free.is_empty()))
    }

    fn numbers(self) -> Range<usize> {
        self.at..self.tree.items[self.at].end
    }
}

/// The name of a node as it is written: a Greek letter is shorter than the name that it stands for.
pub fn name_span(node: &Node, text: &str) -> Span {
    let written = &text[node.span.clone()];
    let length = match &node.head {
        Head::Name(name) if written.starts_with(name.as_str()) => name.len(),
        _ => written.find(['_', '^', '(', '{', '[']).unwrap_or(written.len()),
    };
    node.span.start..node.span.start + length
}

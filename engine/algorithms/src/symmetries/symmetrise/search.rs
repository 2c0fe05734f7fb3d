//! Finding the items of `sym` and `asym` in a term.

use cdbls_tensor::indices::{classify, slots};
use cdbls_tensor::walk::Place;
use cdbls_tensor::{Context, Expr, Kinds, Name};

pub struct Search<'a> {
    pub cx: &'a Context<'a>,
    pub items: Vec<&'a Expr>,
}

/// Where one item stands. In `u_{a} (v_{b} + w_{b})`, `b` has two places but counts once.
pub struct Found {
    /// Numbers among the descendants of the term, which is itself number 0.
    pub places: Vec<usize>,
    /// How often each product would have it if all were multiplied out; `None` if they differ.
    pub count: Option<usize>,
}

impl Search<'_> {
    /// One for each item.
    pub fn find(&self, term: &Expr) -> Vec<Found> {
        let find = |item: &&Expr| {
            // An index of free position may stand either way, unless that would find its partner.
            let may_flip = item.is_index()
                && self.cx.has_free_position(item)
                && classify(self.cx, term).is_ok_and(|indices| indices.is_free(item));
            let mut finder = Finder { cx: self.cx, item, may_flip, next: 1, places: Vec::new() };
            let count = finder.count_in(term);
            Found { places: finder.places, count }
        };
        self.items.iter().map(find).collect()
    }

    /// Whether a term inside `node`, in a bracket or an argument, has each of the items once.
    pub fn is_complete_further_in(&self, node: &Expr) -> bool {
        node.arguments().any(|part| {
            let is_factor = node.name == Name::PRODUCT
                || (part.name != Name::PRODUCT && self.cx.is(node, Kinds::ACCENT));
            let is_complete = || self.find(part).iter().all(|item| item.count == Some(1));
            let is_own = || !self.items.iter().any(|item| is_local(self.cx, node, part, item));
            !part.is_leaf()
                && is_complete()
                && is_own()
                && (!is_factor || part.name == Name::SUM || self.is_complete_further_in(part))
        })
    }

    /// Whether `term` is in a power or function, and only shares the name of a dummy with an item
    /// that stands outside.
    pub fn is_shadowed(&self, term: &Expr, place: &Place) -> bool {
        let cx = self.cx;
        let mut inner = term;
        let mut local = Vec::new();
        for outer in place.ancestors() {
            let slots = if local.is_empty() { Default::default() } else { slots(cx, outer) };
            let is_outside = |item: &&Expr| slots.iter().any(|slot| slot.index.is_same_index(item));
            if local.iter().any(is_outside) {
                return true;
            }
            local
                .extend(self.items.iter().copied().filter(|item| is_local(cx, outer, inner, item)));
            inner = outer;
        }
        false
    }
}

/// Whether `item` is summed over inside `argument` of a power or function.
fn is_local(cx: &Context, node: &Expr, argument: &Expr, item: &Expr) -> bool {
    item.is_index()
        && argument.has_indices()
        && !matches!(node.name, Name::EQUALS | Name::ARROW | Name::LIST)
        && !cx.inherits_indices(node)
        && classify(cx, argument).is_ok_and(|indices| indices.is_dummy(item))
}

/// The search for one item, in written order.
struct Finder<'a> {
    cx: &'a Context<'a>,
    item: &'a Expr,
    may_flip: bool,
    /// The number of the next descendant.
    next: usize,
    places: Vec<usize>,
}

impl Finder<'_> {
    fn count_in(&mut self, node: &Expr) -> Option<usize> {
        let counts: Vec<_> =
            node.children().iter().map(|child| self.count_of(node, child)).collect();
        match counts.split_first() {
            Some((first, others)) if node.name == Name::SUM => {
                first.filter(|_| others.iter().all(|count| count == first))
            }
            _ => counts.into_iter().sum(),
        }
    }

    fn count_of(&mut self, parent: &Expr, child: &Expr) -> Option<usize> {
        let is_item = self.is_item(child);
        if is_item {
            self.places.push(self.next);
        }
        if is_item || (!child.is_index() && is_local(self.cx, parent, child, self.item)) {
            self.next += child.size();
            return Some(usize::from(is_item));
        }
        self.next += 1;
        self.count_in(child)
    }

    fn is_item(&self, node: &Expr) -> bool {
        if !node.is_index() {
            return !self.item.is_index() && node.is_like(self.item);
        }
        node.is_same_index(self.item) && (node.role == self.item.role || self.may_flip)
    }
}

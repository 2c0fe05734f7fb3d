//! Where a node stands in the expression that is being walked.
//!
//! A rule sees one node, but new dummies must avoid the indices of all that the node is multiplied
//! by. To replace `u_{a}` in `u_{a} v_{b} w_{b}` by `T_{a b} x_{b}`, a rule calls
//! [`Place::relabel`], and gets `T_{a c} x_{c}`.

use std::sync::{Mutex, OnceLock};

use smallvec::SmallVec;

use super::{Filter, Rule};
use crate::indices::{Fresh, Renaming, Surroundings, for_each_slot};
use crate::{Context, Expr, Kinds, Name, Result};

/// Where a node stands. Siblings to its left have been rewritten already.
pub struct Place<'a> {
    parent: Option<(&'a Expr, &'a Place<'a>)>,
    before: &'a [Expr],
    after: &'a [Expr],
    surroundings: OnceLock<Surroundings>,
    /// If a replacement has a new free index that is a dummy of its siblings, they are renamed.
    /// That is noted here, and done when the visit is over.
    renaming: Mutex<Option<Box<Renaming>>>,
}

impl<'a> Place<'a> {
    pub fn top() -> Self {
        Self::new(None, &[], &[])
    }

    /// The parent as it was before the walk reached its children.
    pub fn parent(&self) -> Option<&'a Expr> {
        self.parent.map(|(parent, _)| parent)
    }

    pub fn parent_is(&self, name: Name) -> bool {
        self.parent().is_some_and(|parent| parent.name == name)
    }

    /// Whether `node`, which stands here, is a whole term: a product, or a lone object that is
    /// neither a factor nor inside a derivative or accent.
    pub fn holds_term(&self, cx: &Context, node: &Expr) -> bool {
        match node.name {
            Name::PRODUCT => true,
            Name::LIST => false,
            _ => !holds_alternatives(node) && !self.is_within_term(cx),
        }
    }

    /// Whether `node`, which stands here, is a factor, or the lone object under an accent.
    pub fn holds_part_of_product(&self, cx: &Context, node: &Expr) -> bool {
        self.parent().is_some_and(|parent| {
            parent.name == Name::PRODUCT
                || (node.name != Name::PRODUCT && cx.is(parent, Kinds::ACCENT))
        })
    }

    /// Whether the parent is a product, or another head that takes the node's indices as its own.
    pub fn is_within_term(&self, cx: &Context) -> bool {
        self.parent().is_some_and(|parent| parent.name != Name::SUM && cx.inherits_indices(parent))
    }

    /// The place of the parent.
    pub fn outer(&self) -> Option<&'a Place<'a>> {
        self.parent.map(|(_, outer)| outer)
    }

    /// The parent, its parent, and so on up to the top.
    pub fn ancestors(&self) -> impl Iterator<Item = &'a Expr> + use<'a> {
        std::iter::successors(self.parent, |(_, outer)| outer.parent).map(|(parent, _)| parent)
    }

    /// The number of the node among the children of its parent. Terms and the entries of a list,
    /// which are visited in any order, may all count as the first.
    pub fn position(&self) -> usize {
        self.before.len()
    }

    /// The indices of all that the node is multiplied by, up to the nearest function, power or
    /// list.
    pub fn surroundings(&self, cx: &Context) -> Result<&Surroundings> {
        static NONE: Surroundings = Surroundings { free: Vec::new(), dummies: Vec::new() };
        let Some((parent, outer)) = self.parent else { return Ok(&NONE) };
        if holds_alternatives(parent) {
            return outer.surroundings(cx);
        }
        if let Some(known) = self.surroundings.get() {
            return Ok(known);
        }
        if !cx.inherits_indices(parent) {
            return Ok(&NONE);
        }
        let mut all = outer.surroundings(cx)?.clone();
        self.before.iter().chain(self.after).try_for_each(|sibling| all.add(cx, sibling))?;
        Ok(self.surroundings.get_or_init(|| all))
    }

    /// A source of dummies that clash with nothing in `node` or around it.
    pub fn fresh(&self, cx: &Context, node: &Expr) -> Result<Fresh> {
        let mut fresh = Fresh::avoiding(self.surroundings(cx)?.all());
        for_each_slot(cx, node, &mut |slot| fresh.avoid(slot.index));
        Ok(fresh)
    }

    /// `piece`, with dummies renamed so that it can stand here. A rule that brings in new indices
    /// calls this.
    pub fn relabel(&self, cx: &Context, piece: Expr) -> Result<Expr> {
        if !piece.has_indices() {
            return Ok(piece);
        }
        let (piece, outside) = self.surroundings(cx)?.make_room(cx, piece)?;
        let mut place = self;
        while let Some((parent, outer)) = place.parent.filter(|_| !outside.is_empty()) {
            if !holds_alternatives(parent) {
                if !cx.inherits_indices(parent) {
                    break;
                }
                place
                    .renaming
                    .lock()
                    .expect("no panic under this lock")
                    .get_or_insert_default()
                    .extend(&outside);
            }
            place = outer;
        }
        Ok(piece)
    }

    /// As [`Self::relabel`], for a piece that will be number `at` of the `children` of `node`,
    /// which stands here.
    pub fn relabel_among(
        &self,
        cx: &Context,
        node: &Expr,
        children: &mut [Expr],
        at: usize,
        piece: Expr,
    ) -> Result<Expr> {
        let place = Place::new(Some((node, self)), &children[..at], &children[at + 1..]);
        let piece = place.relabel(cx, piece)?;
        if let Some(renaming) = place.into_renaming() {
            children.iter_mut().for_each(|sibling| *sibling = renaming.apply(cx, sibling));
        }
        Ok(piece)
    }

    /// The children of `node`, which stands here, after `edit`; `None` if it changed none.
    pub fn edit_children(
        &self,
        cx: &Context,
        node: &Expr,
        filter: Filter,
        edit: Rule,
    ) -> Result<Option<SmallVec<[Expr; 16]>>> {
        let children = node.children();
        if matches!(node.name, Name::SUM | Name::LIST) && self.is_beyond_renaming(cx) {
            let place = Place::new(Some((node, self)), &[], &[]);
            let edit = |child: &Expr| if filter(child) { edit(child, &place) } else { Ok(None) };
            let edits = cx.map_parallel(children, node.size(), edit)?;
            let merge = |(new, old): (Option<Expr>, &Expr)| {
                new.map_or_else(|| old.clone(), |new| new.in_place_of(old))
            };
            let any = edits.iter().any(Option::is_some);
            return Ok(any.then(|| {
                SmallVec::from_vec(edits.into_iter().zip(children).map(merge).collect())
            }));
        }

        let mut edited: Option<SmallVec<[Expr; 16]>> = None;
        for at in 0..children.len() {
            let current = edited.as_deref().unwrap_or(children);
            if !filter(&current[at]) {
                continue;
            }
            cx.check_interrupt()?;
            let place = Place::new(Some((node, self)), &current[..at], &current[at + 1..]);
            let Some(new) = edit(&current[at], &place)? else { continue };
            let renaming = place.into_renaming();
            let edited = edited.get_or_insert_with(|| children.iter().cloned().collect());
            if let Some(renaming) = renaming {
                edited.iter_mut().for_each(|sibling| *sibling = renaming.apply(cx, sibling));
            }
            edited[at] = new.in_place_of(&children[at]);
        }
        Ok(edited)
    }

    fn new(
        parent: Option<(&'a Expr, &'a Place<'a>)>,
        before: &'a [Expr],
        after: &'a [Expr],
    ) -> Self {
        Self { parent, before, after, surroundings: OnceLock::new(), renaming: Mutex::new(None) }
    }

    fn into_renaming(self) -> Option<Box<Renaming>> {
        self.renaming.into_inner().expect("no panic under this lock")
    }

    /// Whether no replacement here can make an index outside be renamed. Only then can the terms of
    /// a sum be visited in parallel.
    fn is_beyond_renaming(&self, cx: &Context) -> bool {
        let Some((parent, outer)) = self.parent else { return true };
        if holds_alternatives(parent) {
            return outer.is_beyond_renaming(cx);
        }
        !cx.inherits_indices(parent)
            || (!self
                .before
                .iter()
                .chain(self.after)
                .any(|sibling| sibling.is_index() || sibling.has_indices())
                && outer.is_beyond_renaming(cx))
    }
}

/// Whether the children of `node` are not multiplied by each other, but each by all that `node` is
/// multiplied by, like the terms of a sum.
fn holds_alternatives(node: &Expr) -> bool {
    matches!(node.name, Name::SUM | Name::EQUALS | Name::ARROW)
}

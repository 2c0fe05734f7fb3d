//! Applying a rule throughout an expression.
//!
//! A rule gets a clean node, with its coefficient, and returns a clean replacement or `None`.
//! The walk restores the node's role and cleans up its ancestors. Hidden terms are never entered.

use std::sync::{Mutex, OnceLock};

use smallvec::SmallVec;

use crate::indices::{Fresh, Renaming, Surroundings, for_each_slot};
use crate::repetition::until_settled;
use crate::{Context, Error, ErrorKind, Expr, Kinds, Name, Result, clean};

/// Which nodes a rule is tried on: the `deep`, `repeat` and `depth` of an algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sweep {
    pub deep: bool,
    pub repeat: bool,
    /// If not 0, only the nodes exactly this many levels down are tried, once.
    pub depth: usize,
}

/// False if the rule can apply neither to this node nor to one below it.
pub type Filter<'a> = &'a (dyn Fn(&Expr) -> bool + Sync);
pub type Rule<'a> = &'a (dyn Fn(&Expr, &Place) -> Result<Option<Expr>> + Sync);

/// The usual filter: everything but indices.
pub fn not_index(node: &Expr) -> bool {
    !node.is_index()
}

/// A filter for rules that work on indices.
pub fn with_indices(node: &Expr) -> bool {
    !node.is_index() && node.has_indices()
}

impl Sweep {
    pub const DEEP: Self = Self { deep: true, repeat: false, depth: 0 };
    pub const TOP: Self = Self { deep: false, repeat: false, depth: 0 };

    /// Children before their parent, left to right. New material is not visited again.
    pub fn inside_out(self, cx: &Context, expr: &Expr, filter: Filter, rule: Rule) -> Result<Expr> {
        self.run(Walk { cx, filter, rule }, expr, |walk, expr| walk.inside_out(expr, &Place::top()))
    }

    /// A parent before its children, which are visited only if the rule left it alone.
    pub fn outside_in(self, cx: &Context, expr: &Expr, filter: Filter, rule: Rule) -> Result<Expr> {
        self.run(Walk { cx, filter, rule }, expr, |walk, expr| walk.outside_in(expr, &Place::top()))
    }

    fn run(
        self,
        walk: Walk,
        expr: &Expr,
        deep_pass: fn(&Walk, &Expr) -> Result<Option<Expr>>,
    ) -> Result<Expr> {
        if self.depth > expr.depth() {
            return Err(Error::new(
                ErrorKind::Value,
                format!("The expression has no level at depth {}.", self.depth),
            ));
        }
        let Walk { cx, filter, rule } = walk;
        let filter: Filter = &|node| node.name != Name::HIDDEN && filter(node);
        let round = |expr: &Expr, rule: Rule| {
            cx.check_interrupt()?;
            let walk = Walk { cx, filter, rule };
            let next = match self {
                _ if !filter(expr) => None,
                Self { deep: true, depth: 0, .. } => deep_pass(&walk, expr)?,
                Self { depth, .. } => walk.at_depth(expr, &Place::top(), depth)?,
            };
            let next = next.unwrap_or_else(|| expr.clone());
            cx.check_depth(&next).map(|()| next)
        };
        if self.repeat && self.depth == 0 {
            until_settled(cx, expr, rule, round)
        } else {
            round(expr, rule)
        }
    }
}

/// Where a node stands. Siblings to its left have been rewritten already.
pub struct Place<'a> {
    parent: Option<(&'a Expr, &'a Place<'a>)>,
    before: &'a [Expr],
    after: &'a [Expr],
    surroundings: OnceLock<Surroundings>,
    /// To be applied to the siblings when the visit is over.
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

    /// Whether `node`, which stands here, is a whole term: a product, or a lone object that is neither
    /// a factor nor inside a derivative or accent.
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

    /// The indices of all that the node is multiplied by, up to the nearest function, power or list.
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

    /// `piece`, with dummies renamed so that it can stand here. A rule that brings in new indices calls this.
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

    /// As [`Self::relabel`], for a piece that will be number `at` of the `children` of `node`, which stands here.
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

    /// Whether nothing that is put here can rename anything outside, so that order does not matter.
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

/// Whether the children of `node` share their surroundings, but do not see each other.
fn holds_alternatives(node: &Expr) -> bool {
    matches!(node.name, Name::SUM | Name::EQUALS | Name::ARROW)
}

struct Walk<'a> {
    cx: &'a Context<'a>,
    filter: Filter<'a>,
    rule: Rule<'a>,
}

impl Walk<'_> {
    fn inside_out(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        let visit = |child: &Expr, place: &Place| self.inside_out(child, place);
        let Some(children) = place.edit_children(self.cx, node, self.filter, &visit)? else {
            return (self.rule)(node, place);
        };
        // What is left of a sum or product that shrinks to one operand has had its turn.
        let is_spent = match node.name {
            Name::SUM => children.iter().filter(|term| !term.is_zero()).nth(1).is_none(),
            Name::PRODUCT => children.iter().filter(|factor| !factor.is_number()).nth(1).is_none(),
            _ => false,
        };
        let cleaned = self.rebuilt(node, children, place)?;
        if is_spent || cleaned.is_zero() {
            return Ok(Some(cleaned));
        }
        Ok((self.rule)(&cleaned, place)?.or(Some(cleaned)))
    }

    fn outside_in(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        match (self.rule)(node, place)? {
            None => self.descend(node, place, &|child, place| self.outside_in(child, place)),
            replaced => Ok(replaced),
        }
    }

    fn at_depth(&self, node: &Expr, place: &Place, depth: usize) -> Result<Option<Expr>> {
        match depth {
            0 => (self.rule)(node, place),
            _ => self.descend(node, place, &|child, place| self.at_depth(child, place, depth - 1)),
        }
    }

    fn descend(&self, node: &Expr, place: &Place, visit: Rule) -> Result<Option<Expr>> {
        let children = place.edit_children(self.cx, node, self.filter, visit)?;
        children.map(|children| self.rebuilt(node, children, place)).transpose()
    }

    fn rebuilt(&self, node: &Expr, children: SmallVec<[Expr; 16]>, place: &Place) -> Result<Expr> {
        match (node.name, node.children(), &children[..]) {
            // Cadabra leaves `x**0` as it is written, but makes 1 of a power whose exponent becomes zero.
            (Name::POWER, [_, old], [_, new]) if new.is_zero() && !old.is_zero() => {
                Ok(Expr::number(node.coefficient.clone()).in_place_of(node))
            }
            // If the exponent has become 1, the dummies of the base are no longer its own affair.
            (Name::POWER, ..) => match clean::node(self.cx, node, children)? {
                power if power.name == Name::POWER => Ok(power),
                base => place.relabel(self.cx, base),
            },
            _ => clean::node(self.cx, node, children),
        }
    }
}

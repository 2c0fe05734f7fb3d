//! Lists of replacement rules, checked and filed by the head that they match.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Match, Pattern};
use crate::indices::{self, IndexList};
use crate::walk::Place;
use crate::{Context, Error, Expr, Name, Result, Wildcard, bail, clean};

#[derive(Debug)]
pub struct Rule<'a> {
    pub pattern: Pattern<'a>,
    pub replacement: &'a Expr,
    /// The indices of the replacement that the pattern does not bind.
    pub(super) own_dummies: Vec<&'a Expr>,
    pub(super) own_free: Vec<&'a Expr>,
    /// Whether a replacement can hold an index that the matched node did not.
    pub(super) needs_room: bool,
    /// Whether what a wildcard took can bring dummies into the open: as a whole object, or as an
    /// exponent that turns out to be 1.
    pub(super) exposes_dummies: bool,
    /// The indices and wildcards of the pattern that the replacement leaves out.
    pub(super) dropped: Vec<&'a Expr>,
}

pub struct Rules<'a> {
    rules: Vec<Rule<'a>>,
    by_head: FxHashMap<Name, SmallVec<[usize; 2]>>,
    /// The rules for any head, and for indices.
    unfiled: Vec<usize>,
    /// The heads of which a subtree must hold at least one; all if a rule needs none.
    any_of: Option<u64>,
    all_of: u64,
    reaches_indices: bool,
}

impl<'a> Rules<'a> {
    /// Reads a rule or equation, or a flat list of them.
    pub fn new(cx: &Context, written: &'a Expr) -> Result<Self> {
        if written.is_empty() {
            bail!("Replacement rule is an empty expression.");
        }
        let rules: Vec<_> =
            written.entries().iter().map(|rule| Rule::new(cx, rule)).collect::<Result<_>>()?;
        let mut by_head: FxHashMap<_, SmallVec<_>> = FxHashMap::default();
        let mut unfiled = Vec::new();
        for (number, rule) in rules.iter().enumerate() {
            let shape = rule.pattern.shape;
            if shape.is_index() || shape.name.wildcard().is_some() {
                unfiled.push(number);
            } else {
                by_head.entry(shape.name).or_default().push(number);
            }
        }
        let heads = rules.iter().map(|rule| rule.pattern.heads);
        Ok(Self {
            any_of: heads.clone().try_fold(0, |any, heads| (heads != 0).then_some(any | heads)),
            all_of: heads.fold(u64::MAX, |all, heads| all & heads),
            reaches_indices: rules.iter().any(|rule| rule.pattern.shape.is_index()),
            rules,
            by_head,
            unfiled,
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rule<'a>> {
        self.rules.iter()
    }

    /// A filter for a walk: false if no rule can apply to `node` or below it.
    #[inline]
    pub fn may_apply_within(&self, node: &Expr) -> bool {
        if node.is_index() && node.is_leaf() {
            return self.reaches_indices;
        }
        // With several rules, one may build what another needs.
        let has_all = self.rules.len() > 1 || self.all_of & !node.heads() == 0;
        has_all && self.any_of.is_none_or(|any| any & node.heads() != 0)
    }

    /// The first rule that matches `node`.
    pub fn find<'n, 'c>(
        &'n self,
        cx: &'c Context<'c>,
        node: &'n Expr,
        partial: bool,
    ) -> Result<Option<(&'n Rule<'n>, Match<'n, 'c>)>> {
        let filed = self.by_head.get(&node.name).map_or(&[][..], |numbers| numbers);
        for &number in itertools::merge(filed, &self.unfiled) {
            let rule: &'n Rule<'n> = &self.rules[number];
            if let Some(found) = rule.pattern.find(cx, node, partial)? {
                return Ok(Some((rule, found)));
            }
        }
        Ok(None)
    }

    /// What the first matching rule makes of `node`, which stands at `place`.
    pub fn apply(
        &self,
        cx: &Context,
        node: &Expr,
        place: &Place,
        partial: bool,
    ) -> Result<Option<Expr>> {
        self.apply_adjusted(cx, node, place, partial, |_, piece| Ok(piece))
    }

    /// As [`Self::apply`]. `adjust` gets the factors or terms that matched, or else the whole node,
    /// and may change what is to replace them.
    #[inline]
    pub fn apply_adjusted(
        &self,
        cx: &Context,
        node: &Expr,
        place: &Place,
        partial: bool,
        adjust: impl FnOnce(&[&Expr], Expr) -> Result<Expr>,
    ) -> Result<Option<Expr>> {
        if !partial && place.parent_is(Name::PRODUCT) {
            return Ok(None);
        }
        let Some((rule, found)) = self.find(cx, node, partial)? else { return Ok(None) };
        let piece = rule.instantiate(cx, &found.matcher)?.scaled(&found.scale);
        let Some(&first) = found.operands.first() else {
            let piece = adjust(&[node], piece)?;
            return if rule.needs_room { place.relabel(cx, piece) } else { Ok(piece) }.map(Some);
        };

        let is_kept = |at: &usize| *at == first || !found.operands.contains(at);
        let operands = node.children();
        let matched: SmallVec<[&Expr; 8]> =
            found.operands.iter().map(|at| &operands[*at]).collect();
        let piece = adjust(&matched, piece)?;
        let mut kept: SmallVec<[Expr; 16]> =
            (0..operands.len()).filter(is_kept).map(|at| operands[at].clone()).collect();
        let at = (0..first).filter(is_kept).count();
        kept[at] = if rule.needs_room {
            place.relabel_among(cx, node, &mut kept, at, piece)?
        } else {
            piece
        };
        clean::node(cx, node, kept).map(Some)
    }
}

impl<'a> Rule<'a> {
    fn new(cx: &Context, written: &'a Expr) -> Result<Self> {
        let (Name::ARROW | Name::EQUALS, [left, replacement, ..]) =
            (written.name, written.children())
        else {
            bail!("Argument is neither a replacement rule nor an equality.");
        };
        let in_rule = |error: Error| error.prefixed("Index error in replacement rule. ");
        let pattern = Pattern::new(left)?;
        let shape = pattern.shape;
        let replacement = if shape.is_index() { replacement.as_item() } else { replacement };
        if !shape.coefficient.is_one() && !shape.is_index() {
            let error = Error::runtime(
                "substitute: No numerical pre-factors allowed on lhs of replacement rule.",
            );
            return Err(
                in_rule(error).with_hint(format!("divide both sides by {}", shape.coefficient))
            );
        }
        let is_object_wildcard = |node: &Expr| node.name.wildcard() == Some(Wildcard::Object);
        let object_wildcards = |side: &'a Expr| {
            side.has_wildcards()
                .then(|| side.descendants())
                .into_iter()
                .flatten()
                .filter(|node| is_object_wildcard(node))
        };
        if object_wildcards(written).any(|wildcard| !wildcard.is_leaf()) {
            return Err(in_rule(Error::runtime(
                "substitute: Object wildcards cannot have child nodes.",
            )));
        }
        let on_left = indices::check(cx, shape).map_err(in_rule)?;
        let on_right = indices::check(cx, replacement).map_err(in_rule)?;

        let bound: IndexList = shape.descendants().filter(|node| node.is_index()).collect();
        let own = |list: &IndexList<'a>| -> Vec<&'a Expr> {
            list.iter()
                .copied()
                .filter(|index| !bound.iter().any(|other| other.is_like(index)))
                .collect()
        };
        let is_open_power =
            |node: &Expr| node.name == Name::POWER && node.has_indices() && node.has_wildcards();
        let exposes_dummies = object_wildcards(replacement).next().is_some()
            || (replacement.has_wildcards() && replacement.descendants().any(is_open_power));
        let needs_room = exposes_dummies
            || !on_right.dummies.is_empty()
            || on_right.free.iter().any(|index| !on_left.is_free(index));
        let own_dummies = own(&on_right.dummies);
        let own_free = own(&on_right.free);
        let is_dropped = |name: &&Expr| {
            (name.is_index() || is_object_wildcard(name))
                && !replacement.descendants().any(|node| node.is_like(name))
        };
        let dropped = if own_dummies.is_empty() {
            Vec::new()
        } else {
            shape.descendants().filter(is_dropped).collect()
        };
        Ok(Self {
            pattern,
            replacement,
            own_dummies,
            own_free,
            needs_room,
            exposes_dummies,
            dropped,
        })
    }
}

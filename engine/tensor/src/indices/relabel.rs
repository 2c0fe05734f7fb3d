//! Renaming dummies so that a piece can be put into an expression without a clash.

use smallvec::SmallVec;

use super::{Fresh, IndexList, classify, for_each_slot, map_slots, name_order};
use crate::{Context, Expr, Result};

/// Old and new names. Positions are kept.
#[derive(Clone, Debug, Default)]
pub struct Renaming(SmallVec<[(Expr, Expr); 4]>);

impl Renaming {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn insert(&mut self, old: &Expr, new: Expr) {
        self.0.push((old.clone(), new));
    }

    /// The new index for a slot that holds `index`.
    #[inline]
    pub fn get(&self, index: &Expr) -> Option<Expr> {
        let (_, new) = self.0.iter().find(|(old, _)| old.is_same_index(index))?;
        Some(new.clone().with_role(index.role))
    }

    /// Renames in all slots at once.
    pub fn apply(&self, cx: &Context, expr: &Expr) -> Expr {
        if self.is_empty() {
            return expr.clone();
        }
        if expr.is_index() {
            return self.get(expr).unwrap_or_else(|| expr.clone());
        }
        map_slots(cx, expr, &mut |slot| self.get(slot.index)).unwrap_or_else(|| expr.clone())
    }

    /// Gives each of `clashing` a fresh name, in name order.
    pub fn add_fresh<'a>(
        &mut self,
        cx: &Context,
        fresh: &mut Fresh,
        clashing: impl Iterator<Item = &'a Expr>,
    ) -> Result<()> {
        let mut clashing: IndexList = clashing.collect();
        clashing.sort_unstable_by(|left, right| name_order(left, right));
        for index in clashing {
            if self.get(index).is_none() {
                self.insert(index, fresh.like(cx, index)?);
            }
        }
        Ok(())
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }
}

/// The indices of everything that a piece is multiplied by.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    pub free: Vec<Expr>,
    pub dummies: Vec<Expr>,
}

impl Surroundings {
    /// Takes in one more factor, or one index of an enclosing head.
    pub fn add(&mut self, cx: &Context, neighbour: &Expr) -> Result<()> {
        if neighbour.is_index() {
            if !cx.is_value(neighbour) {
                self.add_occurrence(neighbour);
            }
        } else if neighbour.has_indices() {
            let indices = classify(cx, neighbour)?;
            indices.free.iter().for_each(|index| self.add_occurrence(index));
            self.dummies.extend(indices.dummies.into_iter().cloned());
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.free.is_empty() && self.dummies.is_empty()
    }

    pub fn all(&self) -> impl Iterator<Item = &Expr> {
        self.free.iter().chain(&self.dummies)
    }

    /// `piece` with its dummies out of the way, and what must be renamed in the surroundings
    /// because it is free in `piece`.
    pub fn make_room(&self, cx: &Context, piece: Expr) -> Result<(Expr, Renaming)> {
        let mut inside = Renaming::default();
        let mut outside = Renaming::default();
        if self.is_empty() || !piece.has_indices() {
            return Ok((piece, outside));
        }
        let indices = classify(cx, &piece)?;
        // The order of these three steps decides which names are handed out, and is Cadabra's.
        let dummies_among =
            |others| indices.dummies.iter().copied().filter(move |dummy| occurs_in(others, dummy));
        let mut fresh = Fresh::avoiding(self.all().chain(indices.all()));
        inside.add_fresh(cx, &mut fresh, dummies_among(&self.dummies))?;
        inside.add_fresh(cx, &mut fresh, dummies_among(&self.free))?;
        outside.add_fresh(
            cx,
            &mut fresh,
            self.dummies.iter().filter(|dummy| indices.is_free(dummy)),
        )?;
        Ok((inside.apply(cx, &piece), outside))
    }

    fn add_occurrence(&mut self, index: &Expr) {
        match self.free.iter().position(|other| other.is_same_index(index)) {
            Some(at) => self.dummies.push(self.free.remove(at)),
            None => self.free.push(index.clone()),
        }
    }
}

fn occurs_in(indices: &[Expr], index: &Expr) -> bool {
    indices.iter().any(|other| other.is_same_index(index))
}

/// Prepares `factors` for being multiplied when several may be copies of one thing. A dummy gets a
/// name that is not in `fresh` if an earlier factor uses it too, or if it is free in any other.
/// The indices of a derivative may stand among the factors.
pub fn separate_dummies(cx: &Context, factors: &mut [Expr], fresh: &mut Fresh) -> Result<()> {
    let mut taken = Vec::new();
    for factor in factors.iter() {
        if factor.is_index() {
            fresh.avoid(factor);
            taken.push(factor.clone());
        } else {
            for_each_slot(cx, factor, &mut |slot| fresh.avoid(slot.index));
            taken.extend(classify(cx, factor)?.free.into_iter().cloned());
        }
    }
    for factor in factors.iter_mut().filter(|factor| factor.has_indices() && !factor.is_index()) {
        cx.check_interrupt()?;
        let mut renaming = Renaming::default();
        let dummies = classify(cx, factor)?.dummies;
        renaming.add_fresh(
            cx,
            fresh,
            dummies.into_iter().filter(|dummy| occurs_in(&taken, dummy)),
        )?;
        *factor = renaming.apply(cx, factor);
        taken.extend(classify(cx, factor)?.dummies.into_iter().cloned());
    }
    Ok(())
}

//! Choosing names for new dummies.

use smallvec::SmallVec;

use crate::properties::IndexSet;
use crate::{Context, Error, Expr, Name, Result, Wildcard};

/// Hands out the names of a set in declaration order, skipping those in use.
#[derive(Clone, Default)]
pub struct Fresh {
    /// Nearly all indices are bare names, which are quicker to search.
    plain: SmallVec<[Name; 32]>,
    compound: Vec<Expr>,
    /// How far each set has been gone through.
    cursors: SmallVec<[(Name, usize); 2]>,
}

impl Fresh {
    pub fn avoiding<'a>(in_use: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut fresh = Self::default();
        in_use.into_iter().for_each(|index| fresh.avoid(index));
        fresh
    }

    #[inline]
    pub fn avoid(&mut self, index: &Expr) {
        if index.is_leaf() {
            self.plain.push(index.name);
        } else {
            self.compound.push(index.clone());
        }
    }

    /// A new index from the set of `old`, in the position of `old`.
    pub fn like(&mut self, cx: &Context, old: &Expr) -> Result<Expr> {
        let set = cx.index_set(old).ok_or_else(|| {
            Error::runtime(format!(
                "Failed to find dummy property for ${}$ while renaming dummies.",
                old.detached()
            ))
            .with_hint(format!("declare {} with ::Indices", old.detached()))
        })?;
        Ok(self.take_for(cx, set, old)?.with_role(old.role))
    }

    /// As [`Self::take`], but passes over names that have another range than `old`.
    pub fn take_for(&mut self, cx: &Context, set: &IndexSet, old: &Expr) -> Result<Expr> {
        let has_range =
            |member: &Expr| member.is_same_index(old) || cx.are_interchangeable(old, member);
        for member in &set.members {
            if member.name.wildcard() == Some(Wildcard::Family) {
                if has_range(member) {
                    return Ok(self.next_of_family(member));
                }
            } else if !self.is_in_use(member) && has_range(member) {
                self.avoid(member);
                return Ok(member.clone());
            }
        }
        Err(ran_out(set))
    }

    /// A new name, with no position yet.
    pub fn take(&mut self, set: &IndexSet) -> Result<Expr> {
        let cursor =
            self.cursors.iter().position(|(name, _)| *name == set.name).unwrap_or_else(|| {
                self.cursors.push((set.name, 0));
                self.cursors.len() - 1
            });
        while let Some(member) = set.members.get(self.cursors[cursor].1) {
            if member.name.wildcard() == Some(Wildcard::Family) {
                return Ok(self.next_of_family(member));
            }
            self.cursors[cursor].1 += 1;
            if !self.is_in_use(member) {
                self.avoid(member);
                return Ok(member.clone());
            }
        }
        Err(ran_out(set))
    }

    #[inline]
    fn is_in_use(&self, index: &Expr) -> bool {
        match index.is_leaf() {
            true => self.plain.contains(&index.name),
            false => self.compound.iter().any(|other| other.is_like(index)),
        }
    }

    /// Gaps are not filled: the number is one more than the highest in use.
    fn next_of_family(&mut self, family: &Expr) -> Expr {
        let stem = family.name.stem().unwrap_or(Name::EMPTY);
        let numbers = self
            .plain
            .iter()
            .filter_map(|name| name.stem_and_number())
            .filter(|(found, _)| *found == stem);
        let name =
            stem.numbered(numbers.map(|(_, number)| number).max().unwrap_or(0).saturating_add(1));
        self.plain.push(name);
        Expr::symbol(name)
    }
}

fn ran_out(set: &IndexSet) -> Error {
    Error::runtime(format!("Ran out of dummy indices for type \"{}\".", set.name))
        .with_hint("declare more indices, or end the list with a family such as u#")
}

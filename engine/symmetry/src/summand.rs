//! A tensor that is a sum of one part for each of several tableaux.
//!
//! Each part is a product of symmetrisers and antisymmetrisers, `M`, acting on an arbitrary tensor.
//! Adding the `M`s of two parts could cancel some of either. Adding each `M` times its transpose
//! cannot, as those are positive: the sum then obeys just the identities that all parts obey.

use cdbls_number::Rational;
use indexmap::IndexMap;
use itertools::Itertools;

use super::{Permuted, Young};

/// Slots to symmetrise in, or to antisymmetrise in.
#[derive(Clone)]
pub(super) struct Line {
    pub slots: Vec<usize>,
    pub is_column: bool,
}

impl Young {
    /// The terms, on `size` slots, of a positive operator whose image is this tableau's part.
    pub fn summand_operator<E>(
        &self,
        size: usize,
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Vec<Permuted>, E> {
        let stages = if self.is_built_in_stages() { self.stages() } else { vec![self.clone()] };
        let transpose = stages.iter().rev().flat_map(Self::lines).collect_vec();
        let mut terms = vec![Permuted::identity(size)];
        for line in transpose.iter().rev().chain(&transpose) {
            terms = line.applied(terms, &mut |_| poll().map(|()| 1))?;
        }
        Ok(terms)
    }

    /// Whether the part is not the tableau's own projection. Cadabra gives a standard tableau of
    /// three or more rows the projectors of its first three, four, ... boxes in turn, and the part
    /// need not then be antisymmetric in the columns. If they are filled in order, it is.
    pub fn is_built_in_stages(&self) -> bool {
        let columns = self.columns();
        let is_standard = self.rows.iter().chain(&columns).all(|line| line.is_sorted());
        self.rows.len() > 2 && is_standard && !columns.iter().flatten().is_sorted()
    }

    /// The tableaux of the three, four, ... least slots, without those that are a single row.
    fn stages(&self) -> Vec<Self> {
        let up_to = |last: usize| {
            let shortened =
                |row: &Vec<usize>| row.iter().copied().filter(|&slot| slot <= last).collect_vec();
            Self { rows: self.rows.iter().map(shortened).filter(|row| !row.is_empty()).collect() }
        };
        self.slots().sorted().skip(2).map(up_to).filter(|stage| stage.rows.len() > 1).collect()
    }

    /// The rows and then the columns: the order in which the projector acts.
    pub(super) fn lines(&self) -> Vec<Line> {
        let rows = self.rows.iter().map(|row| Line { slots: row.clone(), is_column: false });
        let columns = self.columns().into_iter().map(|slots| Line { slots, is_column: true });
        rows.chain(columns).collect()
    }
}

impl Line {
    /// `terms`, summed over all orders of the line. Equal terms are collected as they arise, after
    /// `standardise` has had its turn at each: it may rewrite the term, and returns a sign or 0.
    ///
    /// The sum over the orders of three boxes is `(1 + (13) + (23)) (1 + (12))`, and so on.
    pub(super) fn applied<E>(
        &self,
        mut terms: Vec<Permuted>,
        standardise: &mut impl FnMut(&mut [usize]) -> Result<i64, E>,
    ) -> Result<Vec<Permuted>, E> {
        for (at, &last) in self.slots.iter().enumerate().skip(1) {
            let mut collected: IndexMap<Vec<usize>, Rational> = IndexMap::new();
            for term in terms {
                let swap = |&other: &usize| term.renamed(&[other, last], &[1, 0], self.is_column);
                for mut new in self.slots[..at].iter().map(swap).chain([term.clone()]) {
                    let sign = standardise(&mut new.sources)?;
                    let total = collected.entry(new.sources).or_insert(Rational::ZERO);
                    *total = &*total + &(&new.weight * &sign.into());
                }
            }
            collected.retain(|_, weight| !weight.is_zero());
            terms = collected
                .into_iter()
                .map(|(sources, weight)| Permuted { sources, weight })
                .collect();
        }
        Ok(terms)
    }
}

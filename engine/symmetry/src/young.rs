//! Young tableaux: the symmetries that they imply, and their projectors.

use itertools::Itertools;

use super::{Labels, Minimiser, Outcome, SlotGroup, Symmetry};
use cdbls_number::Rational;

/// A tableau whose boxes hold slot numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Young {
    /// From the top.
    pub rows: Vec<Vec<usize>>,
}

/// Where a box is, counting from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BoxPlace {
    /// From the top.
    pub row: usize,
    /// From the left.
    pub column: usize,
}

/// One term of a projection.
#[derive(Clone, Debug, PartialEq)]
pub struct Permuted {
    /// For each slot, the slot whose index it now holds.
    pub sources: Vec<usize>,
    /// Its coefficient.
    pub weight: Rational,
}

impl Permuted {
    /// The term that leaves all of `size` slots alone.
    pub fn identity(size: usize) -> Self {
        Self { sources: (0..size).collect(), weight: Rational::ONE }
    }

    /// Puts the index `items[order[k]]` wherever `items[k]` stands.
    pub(super) fn renamed(&self, items: &[usize], order: &[usize], signed: bool) -> Self {
        let rename = |&source: &usize| {
            items.iter().position(|&item| item == source).map_or(source, |k| items[order[k]])
        };
        let odd = signed && crate::is_odd(order);
        Self {
            sources: self.sources.iter().map(rename).collect(),
            weight: &self.weight * &Rational::sign(odd),
        }
    }
}

impl Young {
    /// Total symmetry.
    pub fn row(slots: impl IntoIterator<Item = usize>) -> Self {
        Self { rows: vec![slots.into_iter().collect()] }
    }

    /// Total antisymmetry.
    pub fn column(slots: impl IntoIterator<Item = usize>) -> Self {
        Self { rows: slots.into_iter().map(|slot| vec![slot]).collect() }
    }

    /// Rows of the given lengths, filled in reading order.
    pub fn filled(shape: &[usize], slots: impl IntoIterator<Item = usize>) -> Self {
        let mut slots = slots.into_iter();
        Self { rows: shape.iter().map(|&length| slots.by_ref().take(length).collect()).collect() }
    }

    /// In reading order.
    pub fn slots(&self) -> impl Iterator<Item = usize> + Clone {
        self.rows.iter().flatten().copied()
    }

    /// The same tableau, with each slot number replaced.
    pub fn renumbered(&self, new: impl Fn(usize) -> usize) -> Self {
        Self {
            rows: self.rows.iter().map(|row| row.iter().map(|&slot| new(slot)).collect()).collect(),
        }
    }

    /// From the left.
    pub fn columns(&self) -> Vec<Vec<usize>> {
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        (0..width)
            .map(|at| self.rows.iter().filter_map(|row| row.get(at).copied()).collect())
            .collect()
    }

    /// Whether it implies identities with more than two terms.
    pub fn is_mixed(&self) -> bool {
        self.rows.len() > 1 && self.rows.iter().any(|row| row.len() > 1)
    }

    /// The permutations that change at most the sign: within a column, and of equally tall columns.
    pub fn monoterm_symmetry(&self) -> Symmetry {
        let mut columns = self.columns();
        columns.sort_by_key(|column| (column.len(), column.iter().min().copied()));
        let exchange = |equal: &[Vec<usize>]| {
            let parts =
                equal.iter().map(|column| Symmetry::total(column.iter().copied(), true)).collect();
            Symmetry::Exchange { odd: false, parts }
        };
        Symmetry::Each(
            columns.chunk_by(|one, other| one.len() == other.len()).map(exchange).collect(),
        )
    }

    /// The product of the hook lengths.
    fn hook_product(&self) -> Rational {
        let hook = |row: usize, column: usize| {
            self.rows[row].len() - column
                + self.rows[row + 1..].iter().filter(|below| below.len() > column).count()
        };
        self.boxes().fold(Rational::ONE, |product, BoxPlace { row, column }| {
            &product * &(hook(row, column) as i64).into()
        })
    }

    /// The dimension of the representation of GL(`n`).
    pub fn dimension(&self, n: i64) -> Rational {
        let factors = self.boxes().map(|BoxPlace { row, column }| {
            &Rational::from(n) + &(column as i64 - row as i64).into()
        });
        &factors.fold(Rational::ONE, |product, factor| &product * &factor) / &self.hook_product()
    }

    /// The number of terms of the projector. Saturates.
    pub fn term_count(&self) -> usize {
        let columns = self.columns();
        self.rows
            .iter()
            .chain(&columns)
            .flat_map(|line| 1..=line.len())
            .fold(1, usize::saturating_mul)
    }

    /// The projection of `term`, in Cadabra's order. The boxes name the indices by their original
    /// slots.
    ///
    /// Terms that differ only by the order within one of `antisymmetric`, sets of slots, are
    /// counted as one.
    pub fn project<E>(
        &self,
        term: &Permuted,
        antisymmetric: &[Vec<usize>],
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Vec<Permuted>, E> {
        let weight = &term.weight / &self.hook_product();
        let mut terms = vec![Permuted { weight, ..term.clone() }];
        let orders = |items: &[usize]| (0..items.len()).permutations(items.len()).skip(1);
        for row in &self.rows {
            for (old, order) in (0..terms.len()).cartesian_product(orders(row)) {
                poll()?;
                terms.push(terms[old].renamed(row, &order, false));
            }
        }
        for column in self.columns() {
            if !antisymmetric.is_empty() {
                antisymmetrise_modulo(&mut terms, &column, antisymmetric, poll)?;
                continue;
            }
            for (order, old) in orders(&column).cartesian_product(0..terms.len()) {
                poll()?;
                terms.push(terms[old].renamed(&column, &order, true));
            }
        }
        Ok(terms)
    }

    /// The projector on `size` slots, for a tensor that has [`Self::monoterm_symmetry`]. Terms that
    /// this relates are collected as they arise, so a tall column costs no factorial.
    pub fn short_projector<E: From<crate::TooManyArrangements>>(
        &self,
        size: usize,
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Vec<Permuted>, E> {
        let group = SlotGroup::new(size, &self.monoterm_symmetry());
        let labels = Labels { fixed: size, pairs: Vec::new() };
        let mut minimiser = Minimiser::default();
        let mut terms =
            vec![Permuted { weight: self.hook_product().reciprocal(), ..Permuted::identity(size) }];
        let mut standardise = |sources: &mut [usize]| {
            poll()?;
            minimiser.minimise(&group, &labels, sources, poll).map(Outcome::sign)
        };
        for line in self.lines() {
            terms = line.applied(terms, &mut standardise)?;
        }
        Ok(terms)
    }

    /// The tableaux that come from adding the boxes of `other` in reading order, each at the end of
    /// one of the first `most_rows` rows. `allows` gets the places that the boxes took so far.
    pub fn extensions<E>(
        &self,
        other: &Self,
        most_rows: usize,
        allows: &impl Fn(&[BoxPlace]) -> bool,
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Vec<Self>, E> {
        let mut found = vec![(self.clone(), Vec::new())];
        for slot in other.slots() {
            let mut longer = Vec::new();
            for (tableau, taken) in &found {
                poll()?;
                for row in 0..most_rows.min(tableau.rows.len() + 1) {
                    let column = tableau.rows.get(row).map_or(0, Vec::len);
                    let taken = [&taken[..], &[BoxPlace { row, column }]].concat();
                    if (row == 0 || tableau.rows[row - 1].len() > column) && allows(&taken) {
                        let mut rows = tableau.rows.clone();
                        rows.resize(rows.len().max(row + 1), Vec::new());
                        rows[row].push(slot);
                        longer.push((Self { rows }, taken));
                    }
                }
            }
            found = longer;
        }
        Ok(found.into_iter().map(|(tableau, _)| tableau).collect())
    }

    /// In reading order.
    pub fn boxes(&self) -> impl Iterator<Item = BoxPlace> {
        self.rows
            .iter()
            .enumerate()
            .flat_map(|(row, slots)| (0..slots.len()).map(move |column| BoxPlace { row, column }))
    }
}

/// Adds the signed permutations of `column`, but only one for each way to share its indices out
/// among the `antisymmetric` sets of slots.
fn antisymmetrise_modulo<E>(
    terms: &mut Vec<Permuted>,
    column: &[usize],
    antisymmetric: &[Vec<usize>],
    poll: &impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    for old in 0..terms.len() {
        let holds_item = |&slot: &usize| column.contains(&terms[old].sources[slot]);
        let mut shares = antisymmetric
            .iter()
            .map(|set| set.iter().copied().filter(holds_item).collect_vec())
            .collect_vec();
        let others = (0..terms[old].sources.len())
            .filter(|slot| !antisymmetric.iter().flatten().contains(slot));
        shares.extend(others.filter(holds_item).map(|slot| vec![slot]));
        let items = shares.iter().flatten().map(|&slot| terms[old].sources[slot]).collect_vec();
        let mut orders = vec![Vec::new()];
        for share in &shares {
            poll()?;
            let extend = |order: Vec<usize>| {
                let unused = (0..items.len()).filter(|k| !order.contains(k)).collect_vec();
                unused
                    .into_iter()
                    .combinations(share.len())
                    .map(move |chosen| [&order[..], &chosen].concat())
            };
            orders = orders.into_iter().flat_map(extend).collect();
            terms[old].weight = (1..=share.len() as i64)
                .fold(terms[old].weight.clone(), |weight, k| &weight * &k.into());
        }
        for order in &orders[1..] {
            terms.push(terms[old].renamed(&items, order, true));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tall_hook_has_a_short_projector() {
        let mut hook = Young::column(1..12);
        hook.rows[0].push(0);
        let terms = hook.short_projector::<crate::TooManyArrangements>(12, &|| Ok(())).unwrap();
        let weights = terms.iter().map(|term| term.weight.abs()).counts();
        assert_eq!(weights, [(Rational::new(11, 12), 1), (Rational::new(1, 12), 11)].into());
    }

    #[test]
    fn the_riemann_tensor_has_twenty_components() {
        assert_eq!(Young::filled(&[2, 2], 0..4).dimension(4), 20.into());
    }
}

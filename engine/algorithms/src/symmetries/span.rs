//! Exact linear dependence of sparse vectors.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rustc_hash::FxHashMap;

use cdbls_tensor::{Number, Result};

/// The entries that are not zero, by their number.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vector(pub BTreeMap<usize, Number>);

impl Vector {
    /// Adds to one entry.
    pub fn add(&mut self, at: usize, amount: Number) {
        match self.0.entry(at) {
            Entry::Vacant(_) if amount.is_zero() => {}
            Entry::Vacant(entry) => _ = entry.insert(amount),
            Entry::Occupied(mut entry) => match entry.get() + &amount {
                total if total.is_zero() => _ = entry.remove(),
                total => *entry.get_mut() = total,
            },
        }
    }

    /// Adds `factor` times `other`.
    pub fn add_multiple(&mut self, factor: &Number, other: &Self) {
        other.0.iter().for_each(|(&at, amount)| self.add(at, factor * amount));
    }
}

/// The space that some numbered vectors span.
#[derive(Default)]
pub struct Span {
    /// By the number of its first entry: the rest of a vector whose first entry is 1, and the
    /// combination of the numbered vectors that gives it.
    rows: FxHashMap<usize, (Vector, Vector)>,
}

impl Span {
    /// `vector` as a combination of those in the span. If it is none, it joins them under `number`.
    pub fn express_or_insert(
        &mut self,
        number: usize,
        mut vector: Vector,
    ) -> Result<Option<Vector>> {
        let mut combination = Vector::default();
        while let Some((first, amount)) = vector.0.pop_first() {
            let Some((rest, recipe)) = self.rows.get(&first) else {
                let scale = amount.reciprocal()?;
                let mut rest = Vector::default();
                let mut recipe = Vector::default();
                rest.add_multiple(&scale, &vector);
                recipe.add_multiple(&-&scale, &combination);
                recipe.add(number, scale);
                self.rows.insert(first, (rest, recipe));
                return Ok(None);
            };
            vector.add_multiple(&-&amount, rest);
            combination.add_multiple(&amount, recipe);
        }
        Ok(Some(combination))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vector(entries: &[i64]) -> Vector {
        let mut vector = Vector::default();
        entries.iter().enumerate().for_each(|(at, &entry)| vector.add(at, entry.into()));
        vector
    }

    #[test]
    fn a_dependent_vector_is_expressed_in_the_earlier_ones() {
        let mut span = Span::default();
        assert_eq!(span.express_or_insert(0, vector(&[2, 1, 0])), Ok(None));
        assert_eq!(span.express_or_insert(1, vector(&[3, 0, 1])), Ok(None));
        assert_eq!(span.express_or_insert(2, vector(&[0, 3, -2])), Ok(Some(vector(&[3, -2]))));
    }
}

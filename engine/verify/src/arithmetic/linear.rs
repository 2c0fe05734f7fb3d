//! Gaussian elimination: inverses, determinants, and linear relations.

use super::residue::Residue;

/// Rows in reduced echelon form. Each starts with a 1, at its pivot, where all the others have 0.
#[derive(Default)]
pub struct Echelon {
    rows: Vec<Row>,
}

struct Row {
    pivot: usize,
    entries: Vec<Residue>,
}

impl Echelon {
    /// Takes in one more row. Unless it depends on the earlier ones, returns the entry that it was
    /// divided by, with the sign of moving it to its place: the product of those is the
    /// determinant.
    pub fn add(&mut self, mut entries: Vec<Residue>) -> Option<Residue> {
        for row in &self.rows {
            clear(&mut entries, row);
        }
        let pivot = entries.iter().position(|entry| !entry.is_zero())?;
        let leading = entries[pivot];
        let inverse = leading.inverse()?;
        entries.iter_mut().for_each(|entry| *entry *= inverse);
        let new = Row { pivot, entries };
        for row in &mut self.rows {
            clear(&mut row.entries, &new);
        }
        let place = self.rows.partition_point(|row| row.pivot < pivot);
        let passed = self.rows.len() - place;
        self.rows.insert(place, new);
        Some(leading * Residue::sign(passed % 2 == 1))
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The columns that do not depend on earlier ones, each with its share in every column.
    pub fn independent_columns(&self) -> impl Iterator<Item = (usize, &[Residue])> {
        self.rows.iter().map(|row| (row.pivot, &row.entries[..]))
    }
}

/// Subtracts the multiple of `row` that leaves 0 at its pivot.
fn clear(entries: &mut [Residue], row: &Row) {
    let factor = -entries[row.pivot];
    if !factor.is_zero() {
        entries.iter_mut().zip(&row.entries).for_each(|(entry, other)| *entry += factor * *other);
    }
}

/// Of a square matrix with rows of length `size`.
pub fn determinant(matrix: &[Residue], size: usize) -> Residue {
    let mut echelon = Echelon::default();
    matrix.chunks(size).map(|row| echelon.add(row.to_vec()).unwrap_or(Residue::ZERO)).product()
}

/// Reduces the matrix with the unit matrix beside it. `None` if it is singular.
pub fn inverse(matrix: &[Residue], size: usize) -> Option<Vec<Residue>> {
    let mut echelon = Echelon::default();
    for (at, row) in matrix.chunks(size).enumerate() {
        let mut wide = row.to_vec();
        wide.resize(2 * size, Residue::ZERO);
        wide[size + at] = Residue::ONE;
        echelon.add(wide)?;
    }
    let is_regular = echelon.rows.iter().all(|row| row.pivot < size);
    is_regular.then(|| echelon.rows.iter().flat_map(|row| &row.entries[size..]).copied().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_change_places_change_the_sign() {
        let matrix = [0, 1, 0, 1, 2, 0, 5, 0, 1].map(Residue::integer);
        assert_eq!(determinant(&matrix, 3), -Residue::ONE);
        let expected = [-2, 1, 0, 1, 0, 0, 10, -5, 1].map(Residue::integer);
        assert_eq!(inverse(&matrix, 3).unwrap(), expected);
        assert_eq!(inverse(&[1, 2, 2, 4].map(Residue::integer), 2), None);
    }
}

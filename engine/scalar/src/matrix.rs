//! Determinants and inverses by minors, which never divides and makes the most of the zeros in a metric.

use rustc_hash::FxHashMap;

use crate::algebra::Scalar;
use crate::{Algebra, Error, Result, Value};

/// A set of rows or columns.
type Lines = u128;

struct Minors<'m> {
    rows: &'m [Vec<Value>],
    all: Lines,
    known: FxHashMap<(Lines, Lines), Scalar>,
}

impl Algebra<'_> {
    /// The determinant of a square matrix.
    pub fn determinant(&mut self, rows: &[Vec<Value>]) -> Result<Value> {
        let mut minors = Minors::new(rows)?;
        Ok(minors.get(self, minors.all, minors.all)?.into())
    }

    /// The inverse of a square matrix.
    pub fn inverse(&mut self, rows: &[Vec<Value>]) -> Result<Vec<Vec<Value>>> {
        let mut minors = Minors::new(rows)?;
        let determinant = minors.get(self, minors.all, minors.all)?;
        if determinant.is_zero() {
            return Err(Error::SingularMatrix);
        }
        let reciprocal = self.pow(&determinant, -1)?;
        let mut entry = |row: usize, column: usize| {
            let minor = minors.get(self, minors.all ^ 1 << column, minors.all ^ 1 << row)?;
            let cofactor = if (row + column).is_multiple_of(2) { minor } else { minor.negated() };
            Ok(self.mul(&cofactor, &reciprocal).into())
        };
        (0..rows.len())
            .map(|row| (0..rows.len()).map(|column| entry(row, column)).collect())
            .collect()
    }
}

impl<'m> Minors<'m> {
    fn new(rows: &'m [Vec<Value>]) -> Result<Minors<'m>> {
        let beyond = Lines::checked_shl(1, rows.len() as u32).ok_or(Error::TooLarge)?;
        Ok(Minors { rows, all: beyond - 1, known: FxHashMap::default() })
    }

    fn get(&mut self, algebra: &mut Algebra, rows: Lines, columns: Lines) -> Result<Scalar> {
        if rows == 0 {
            return Ok(Scalar::integer(1));
        }
        if let Some(known) = self.known.get(&(rows, columns)) {
            return Ok(known.clone());
        }
        let row = rows.trailing_zeros() as usize;
        let entries =
            self.rows[row].iter().enumerate().filter(|(column, _)| columns >> column & 1 == 1);
        let mut terms = Vec::new();
        for (place, (column, entry)) in
            entries.enumerate().filter(|(_, (_, entry))| !entry.is_zero())
        {
            let minor = self.get(algebra, rows ^ 1 << row, columns ^ 1 << column)?;
            let term = algebra.mul(&entry.exact, &minor);
            terms.push(if place % 2 == 0 { term } else { term.negated() });
        }
        let minor = algebra.add_all(terms)?;
        self.known.insert((rows, columns), minor.clone());
        Ok(minor)
    }
}

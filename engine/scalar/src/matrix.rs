//! Determinants and inverses by minors, which never divides and makes the most of the zeros in a
//! metric. A matrix that falls into blocks is taken block by block, so the inverse of a diagonal
//! entry is as short as the entry.

use rustc_hash::FxHashMap;

use crate::algebra::Scalar;
use crate::{Algebra, Error, Rational, Result, Value};

/// A set of rows or columns.
type Lines = u128;

struct Minors<'m> {
    rows: &'m [Vec<Value>],
    known: FxHashMap<(Lines, Lines), Value>,
}

impl Algebra<'_> {
    /// The determinant of a square matrix.
    pub fn determinant(&mut self, rows: &[Vec<Value>]) -> Result<Value> {
        let mut minors = Minors { rows, known: FxHashMap::default() };
        let mut determinant = Value::number(Rational::ONE);
        for block in blocks(rows)? {
            let factor = minors.get(self, block, block)?;
            determinant = self.product(&determinant, &factor);
        }
        Ok(determinant)
    }

    /// The inverse of a square matrix.
    pub fn inverse(&mut self, rows: &[Vec<Value>]) -> Result<Vec<Vec<Value>>> {
        let mut minors = Minors { rows, known: FxHashMap::default() };
        let mut inverse = vec![vec![Value::number(Rational::ZERO); rows.len()]; rows.len()];
        for block in blocks(rows)? {
            let determinant = minors.get(self, block, block)?;
            if determinant.is_zero() {
                return Err(Error::SingularMatrix);
            }
            let reciprocal = self.power(determinant, Scalar::integer(-1).into())?;
            for (row_place, row) in members(block).enumerate() {
                for (column_place, column) in members(block).enumerate() {
                    let minor = minors.get(self, block ^ 1 << column, block ^ 1 << row)?;
                    let cofactor = self.signed(&minor, row_place + column_place);
                    inverse[row][column] = self.product(&cofactor, &reciprocal);
                }
            }
        }
        Ok(inverse)
    }

    /// `(-1)**count value`
    fn signed(&self, value: &Value, count: usize) -> Value {
        self.product(&Value::number(Rational::sign(count % 2 == 1)), value)
    }
}

impl Minors<'_> {
    fn get(&mut self, algebra: &mut Algebra, rows: Lines, columns: Lines) -> Result<Value> {
        let Some(row) = members(rows).next() else { return Ok(Value::number(Rational::ONE)) };
        if let Some(known) = self.known.get(&(rows, columns)) {
            return Ok(known.clone());
        }
        let mut terms = Vec::new();
        for (place, column) in members(columns).enumerate() {
            let entry = &self.rows[row][column];
            if !entry.is_zero() {
                let minor = self.get(algebra, rows ^ 1 << row, columns ^ 1 << column)?;
                terms.push(algebra.signed(&algebra.product(entry, &minor), place));
            }
        }
        let minor = algebra.sum(terms)?;
        self.known.insert((rows, columns), minor.clone());
        Ok(minor)
    }
}

/// The smallest sets of lines with only zeros between any two.
fn blocks(rows: &[Vec<Value>]) -> Result<Vec<Lines>> {
    if rows.len() >= Lines::BITS as usize {
        return Err(Error::TooLarge);
    }
    let mut blocks: Vec<Lines> = Vec::new();
    for (row, entries) in rows.iter().enumerate() {
        let columns = (0..rows.len()).filter(|&column| !entries[column].is_zero());
        let linked: Lines = columns.fold(1 << row, |all, column| all | 1 << column);
        let merged = blocks
            .extract_if(.., |block| *block & linked != 0)
            .fold(linked, |all, block| all | block);
        blocks.push(merged);
    }
    Ok(blocks)
}

fn members(lines: Lines) -> impl Iterator<Item = usize> {
    (0..Lines::BITS - lines.leading_zeros())
        .map(|at| at as usize)
        .filter(move |at| lines >> at & 1 == 1)
}

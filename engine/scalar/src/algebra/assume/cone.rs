//! Whether a polynomial is a sum of given ones with weights that are not negative.
//!
//! Each monomial gives one linear equation for the weights. That is the first phase of the simplex
//! method, here in exact fractions and with Bland's rule, which cannot cycle.

use std::collections::BTreeMap;

use crate::poly::{Monomial, Poly};
use crate::{Error, Interrupt, Rational, Result};

/// The search is given up after so many updates of a number. Linear conditions need far fewer.
const MOST_WORK: usize = 300_000;

/// The places of the `parts` that have a positive weight, if `target` is found to be such a sum.
pub fn combination(
    target: &Poly,
    parts: &[&Poly],
    is_interrupted: Interrupt,
) -> Result<Option<Vec<usize>>> {
    let mut rows = equations(target, parts);
    drop_useless_parts(&mut rows);
    let last = parts.len();
    // Each row starts with a slack variable of its own, which has to become zero.
    let mut basic: Vec<Option<usize>> = vec![None; rows.len()];
    let mut work = 0;
    while work < MOST_WORK {
        if is_interrupted() {
            return Err(Error::Interrupted);
        }
        let slack_sum = |column: usize| {
            let with_slack = rows.iter().zip(&basic).filter(|(_, basic)| basic.is_none());
            with_slack.fold(Rational::ZERO, |sum, (row, _)| &sum + &row[column])
        };
        if slack_sum(last).is_zero() {
            let used = rows.iter().zip(&basic).filter(|(row, _)| !row[last].is_zero());
            return Ok(Some(used.filter_map(|(_, column)| *column).collect()));
        }
        let Some(column) = (0..last).find(|&column| slack_sum(column) > Rational::ZERO) else {
            return Ok(None);
        };
        let limiting = (0..rows.len()).filter(|&at| rows[at][column] > Rational::ZERO);
        let Some(at) = limiting.min_by_key(|&at| (&rows[at][last] / &rows[at][column], basic[at]))
        else {
            return Ok(None);
        };
        work += last + pivot(&mut rows, at, column);
        basic[at] = Some(column);
    }
    Ok(None)
}

/// A row for each monomial: its coefficient in each part, and then in the target, which is made
/// not negative.
fn equations(target: &Poly, parts: &[&Poly]) -> Vec<Vec<Rational>> {
    let mut rows: BTreeMap<&Monomial, Vec<Rational>> = BTreeMap::new();
    for (column, poly) in parts.iter().chain([&target]).enumerate() {
        for (monomial, number) in poly.terms() {
            let row = rows.entry(monomial).or_insert_with(|| vec![Rational::ZERO; parts.len() + 1]);
            row[column] = number.clone().into();
        }
    }
    let oriented = |row: Vec<Rational>| match row[parts.len()].is_negative() {
        true => row.iter().map(|entry| -entry).collect(),
        false => row,
    };
    rows.into_values().map(oriented).collect()
}

/// A monomial that the target lacks has to cancel. If all parts have it with one sign, none of
/// those can be used. Their columns become zero, which may show the same of others.
fn drop_useless_parts(rows: &mut Vec<Vec<Rational>>) {
    let is_one_sided = |row: &Vec<Rational>| {
        let has_both = row.iter().any(Rational::is_negative)
            && row.iter().any(|entry| *entry > Rational::ZERO);
        row.last().is_some_and(Rational::is_zero) && !has_both
    };
    while let Some(at) = rows.iter().position(is_one_sided) {
        for (column, _) in rows.remove(at).iter().enumerate().filter(|(_, entry)| !entry.is_zero())
        {
            rows.iter_mut().for_each(|row| row[column] = Rational::ZERO);
        }
    }
}

/// Returns the work that it took, in which long numbers count for more.
fn pivot(rows: &mut [Vec<Rational>], at: usize, column: usize) -> usize {
    let mut work = 0;
    let unit: Vec<Rational> = rows[at].iter().map(|entry| entry / &rows[at][column]).collect();
    for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
        let multiple = row[column].clone();
        for (entry, own) in row.iter_mut().zip(&unit).filter(|(_, own)| !own.is_zero()) {
            *entry = &*entry - &(own * &multiple);
            work += if entry.small_parts().is_some() { 1 } else { 10 };
        }
    }
    rows[at] = unit;
    work
}

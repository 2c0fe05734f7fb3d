//! Linear relations among the terms of a sum.
//!
//! Each point gives a row with the value of each term. Once new points add nothing to the rank, the
//! reduced rows show each term as a combination of the earliest independent ones. The coefficients
//! are small fractions, which their residues give away.

use cdbls_tensor::{Context, Error, ErrorKind, Expr, Name, Number, Result, clean};
use itertools::Itertools;

use super::zero::Setting;
use super::{POINTS_WITH_ROOTS, Question, summands};
use crate::arithmetic::linear::Echelon;
use crate::arithmetic::residue::Residue;
use crate::arithmetic::work::{Budget, Work};
use crate::model::head::is_statement;
use crate::model::quoted;
use crate::model::survey::Numbered;

/// Merges each term that is a numerical combination of earlier ones into those. The sides of an
/// equation and the entries of a list are reduced apart.
pub fn reduce_terms(cx: &Context, expr: &Expr, setting: &Setting, budget: Budget) -> Result<Expr> {
    reduced(cx, &Work::new(cx, budget), expr, setting)
}

fn reduced(cx: &Context, work: &Work, expr: &Expr, setting: &Setting) -> Result<Expr> {
    if is_statement(expr.name) || expr.is_empty() {
        // The left side of a rule is a pattern.
        let part = |(at, part): (usize, &Expr)| match expr.name {
            Name::ARROW | Name::CONDITIONAL if at == 0 => Ok(part.clone()),
            _ => reduced(cx, work, part, setting),
        };
        return Ok(expr.with_children(
            expr.children().iter().enumerate().map(part).collect::<Result<Vec<_>>>()?,
        ));
    }
    let (hidden, shown): (Vec<Expr>, Vec<Expr>) =
        expr.terms().iter().cloned().partition(|term| term.name == Name::HIDDEN);
    let terms = shown.iter().flat_map(summands).collect_vec();
    let bare = terms.iter().map(Expr::without_coefficient).collect_vec();
    let question = Question::new(cx, work, &bare, &setting.given, setting.premises())?;
    let echelon = question.relations(setting)?;
    if let Some(reason) = question.model.doubt.reason().filter(|_| echelon.rank() > 1) {
        cx.warn(format!("reduce_terms may have missed a relation: {reason}."));
    }
    let mut kept = Vec::new();
    for (column, shares) in echelon.independent_columns() {
        let mut total = Number::ZERO;
        for (share, term) in shares.iter().zip(&terms).filter(|(share, _)| !share.is_zero()) {
            let too_large = || {
                Error::not_implemented(format!(
                    "{} has a relation whose numbers are too large",
                    quoted(term)
                ))
            };
            total = &total + &(&share.as_ratio().ok_or_else(too_large)? * &term.coefficient);
        }
        kept.push(bare[column].clone().scaled(&total));
    }
    clean::sum(cx, kept.into_iter().chain(hidden))
}

impl Question<'_> {
    fn relations(&self, setting: &Setting) -> Result<Echelon> {
        let mut echelon = Echelon::default();
        let mut outcome = Ok(());
        let mut has_value = false;
        for sizes in self.dimensions(setting) {
            match self.add_rows(&mut echelon, &sizes) {
                Err(pole) if *pole.kind() == ErrorKind::Runtime => outcome = Err(pole),
                done => has_value = done.map(|()| true)?,
            }
        }
        if has_value { Ok(echelon) } else { outcome.map(|()| echelon) }
    }

    fn add_rows(&self, echelon: &mut Echelon, sizes: &super::Sizes) -> Result<()> {
        let count = self.terms.len();
        let mut idle = 0;
        for point in 0.. {
            let sample = self.sample(sizes, point)?;
            let mut rows: Numbered<_, Vec<Residue>> = Numbered::default();
            for (column, value) in sample.terms.iter().enumerate() {
                for (word, number) in value {
                    rows.entry(word).or_insert_with(|| vec![Residue::ZERO; count])[column] =
                        *number;
                }
            }
            let rank = echelon.rank();
            for row in rows.into_values() {
                self.work.spend(4 * count * (echelon.rank() + 1))?;
                echelon.add(row);
            }
            idle = if echelon.rank() == rank { idle + 1 } else { 0 };
            let needed =
                if sample.has_chosen_root || sample.has_chosen_i { POINTS_WITH_ROOTS } else { 1 };
            if idle >= needed || echelon.rank() == count {
                break;
            }
        }
        Ok(())
    }
}

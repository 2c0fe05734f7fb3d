//! Is this zero?

use cdbls_tensor::{Context, Expr, Name, Result};

use super::dimensions::{Reach, Sizes};
use super::{Question, reason, summands};
use crate::arithmetic::work::{Budget, Work};
use crate::model::Premises;

#[derive(Clone, Debug, PartialEq)]
pub enum Vanishing {
    /// Certain.
    No,
    InEveryDimension,
    /// That of the declared range, an epsilon tensor or a spinor.
    OnlyInDimension(usize),
    /// Why not, with the object that is the cause.
    Unjudged(String),
}

/// What a script may add to a question.
#[derive(Clone, Default)]
pub struct Setting {
    /// Rules that define some of the objects; empty for none.
    pub given: Expr,
    /// Of the indices that have no range, or of all if there are no such.
    pub dimension: Option<usize>,
}

impl Setting {
    pub(super) fn premises(&self) -> Premises {
        Premises { has_dimension: self.dimension.is_some(), ..Premises::default() }
    }
}

impl Question<'_> {
    pub(super) fn dimensions(&self, setting: &Setting) -> Vec<Sizes> {
        match setting.dimension {
            Some(dimension) => vec![self.in_dimension(dimension)],
            None => self.every_dimension(Reach::Open),
        }
    }
}

/// Whether `expr` vanishes for all values of its objects. An equation does if it holds, and a list
/// if each entry does. What cannot be decided is an error.
pub fn is_zero(cx: &Context, expr: &Expr, setting: &Setting, budget: Budget) -> Result<bool> {
    let work = Work::new(cx, budget);
    for entry in expr.entries() {
        let terms = match (entry.name, entry.children()) {
            (Name::EQUALS | Name::ARROW, [left, right]) => {
                [summands(left), summands(&right.clone().negated())].concat()
            }
            _ => summands(entry),
        };
        let question = Question::new(cx, &work, &terms, &setting.given, setting.premises())?;
        if question.witness(question.dimensions(setting))?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a quantity is zero, and if that rests on the dimension. Fails only if it is interrupted.
pub fn vanishes(cx: &Context, expr: &Expr, budget: Budget) -> Result<Vanishing> {
    let work = Work::new(cx, budget);
    let terms = summands(expr);
    let answer = || {
        let question = Question::new(cx, &work, &terms, &Expr::empty(), Premises::default())?;
        // Most expressions are not zero, and show it at once.
        let quick = question.small(Reach::Open, 0);
        let is_nonzero = matches!(question.witness_in(&quick), Ok(Some(_)));
        if is_nonzero || question.witness(question.every_dimension(Reach::Open))?.is_some() {
            return Ok(Vanishing::No);
        }
        let Some(dimension) = question.settled_dimension(Reach::Open) else {
            return Ok(Vanishing::InEveryDimension);
        };
        if question.settled_dimension(Reach::Declared).is_some() {
            return Ok(Vanishing::OnlyInDimension(dimension));
        }
        // If the higher dimensions are out of reach, this one is all that can be vouched for.
        Ok(match question.witness(question.every_dimension(Reach::Declared)) {
            Ok(None) => Vanishing::InEveryDimension,
            Ok(Some(_)) => Vanishing::OnlyInDimension(dimension),
            Err(error) => reason(error).map(|_| Vanishing::OnlyInDimension(dimension))?,
        })
    };
    answer().or_else(|error| reason(error).map(Vanishing::Unjudged))
}

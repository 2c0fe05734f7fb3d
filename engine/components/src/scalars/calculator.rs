//! Arithmetic on entries, which stay inside the scalar algebra for as long as they can.

use cdbls_scalar::{Algebra, Value};
use rustc_hash::FxHashMap;

use super::translate::Translator;
use super::{Class, with_scalar_operands};
use crate::sympy::Bridge;
use cdbls_tensor::indices::{Fresh, separate_dummies};
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

/// The value of one component.
#[derive(Clone, Debug)]
pub enum Entry {
    /// As it was written, or as it was put together without simplifying.
    Given(Expr),
    Exact(Value),
}

impl Entry {
    pub fn is_zero(&self) -> bool {
        match self {
            Entry::Given(expr) => expr.is_zero(),
            Entry::Exact(value) => value.is_zero(),
        }
    }
}

pub struct Calculator<'c, 'a> {
    pub cx: &'c Context<'c>,
    algebra: &'c mut Algebra<'a>,
    translator: &'c mut Translator,
    simplifies: bool,
    /// Whether our own algebra does the simplifying, and not SymPy.
    is_native: bool,
    known: FxHashMap<Expr, Option<Value>>,
}

impl Calculator<'_, '_> {
    /// `work` may be run more than once; see [`Algebra::run`].
    pub fn run<T>(
        cx: &Context,
        simplifies: bool,
        mut work: impl FnMut(&mut Calculator) -> Result<T>,
    ) -> Result<T> {
        let is_native = simplifies && !cx.sympy.is_some_and(|sympy| sympy.takes_all_scalars());
        let translator = &mut Translator::default();
        Algebra::run(&|| cx.check_interrupt().is_err(), |algebra| {
            work(&mut Calculator {
                cx,
                algebra,
                translator,
                simplifies,
                is_native,
                known: FxHashMap::default(),
            })
        })
    }

    /// The entry within our own algebra, if that is in use and can take it.
    pub fn exact(&mut self, entry: &Entry) -> Result<Option<Value>> {
        let expr = match entry {
            Entry::Exact(value) => return Ok(Some(value.clone())),
            Entry::Given(_) if !self.is_native => return Ok(None),
            Entry::Given(expr) => expr,
        };
        if let Some(known) = self.known.get(expr) {
            return Ok(known.clone());
        }
        if Class::of(self.cx, expr) != Class::Native {
            return Ok(None);
        }
        let value = self.value_of(expr)?;
        self.known.insert(expr.clone(), value.clone());
        Ok(value)
    }

    /// `None` if a power in `expr` is too high for our own algebra.
    fn value_of(&mut self, expr: &Expr) -> Result<Option<Value>> {
        match self.algebra.read(&self.translator.read(self.cx, expr)?) {
            Err(cdbls_scalar::Error::HighPower) => Ok(None),
            value => Ok(Some(value?)),
        }
    }

    /// The rows of a matrix within our own algebra, to which all that it does not know is a symbol.
    fn matrix(&mut self, rows: &[Vec<Expr>]) -> Result<Vec<Vec<Value>>> {
        let mut read = |entry| {
            Class::of(self.cx, entry).is_commuting_scalar()?;
            Ok(self.algebra.read(&self.translator.read(self.cx, entry)?)?)
        };
        rows.iter().map(|row| row.iter().map(&mut read).collect()).collect()
    }

    fn sympy_of_matrix(&self, method: &str, rows: &[Vec<Expr>]) -> Result<Expr> {
        let rows = rows.iter().map(|row| Expr::new(Name::LIST, row.clone()));
        let matrix = Expr::new(Name::new(r"\matrix"), vec![Expr::new(Name::LIST, rows.collect())]);
        Bridge::new(self.cx, [&matrix]).apply(method, "", &matrix)
    }

    pub fn determinant(&mut self, rows: &[Vec<Expr>]) -> Result<Entry> {
        if !self.is_native {
            return self.sympy_of_matrix("det", rows).map(Entry::Given);
        }
        let rows = self.matrix(rows)?;
        Ok(Entry::Exact(self.algebra.determinant(&rows)?))
    }

    /// The entries of the inverse, row by row.
    pub fn inverse(&mut self, rows: &[Vec<Expr>]) -> Result<Vec<Entry>> {
        if !self.is_native {
            let inverse = self.sympy_of_matrix("inv", rows)?;
            let rows = inverse.children().iter().flat_map(Expr::children);
            return Ok(rows.flat_map(Expr::children).cloned().map(Entry::Given).collect());
        }
        let rows = self.matrix(rows)?;
        Ok(self.algebra.inverse(&rows)?.into_iter().flatten().map(Entry::Exact).collect())
    }

    pub fn expr(&mut self, entry: &Entry) -> Result<Expr> {
        match entry {
            Entry::Given(expr) => Ok(expr.clone()),
            Entry::Exact(value) => self.translator.write(self.cx, &self.algebra.write(value)?),
        }
    }

    /// As [`Self::expr`], but zero is also seen among components with numbers for indices.
    pub fn result(&mut self, entry: &Entry) -> Result<Expr> {
        if let Entry::Given(expr) = entry
            && self.is_native
            && expr.may_contain(Name::SUM)
            && Class::of(self.cx, expr) == Class::Numbered
            && self.value_of(expr)?.is_some_and(|value| value.is_zero())
        {
            return Ok(Expr::zero());
        }
        self.expr(entry)
    }

    /// `operator` is a product or a wedge.
    pub fn product(&mut self, operator: Name, left: &Entry, right: &Entry) -> Result<Entry> {
        if operator == Name::PRODUCT
            && let Some(left) = self.exact(left)?
            && let Some(right) = self.exact(right)?
        {
            return Ok(Entry::Exact(self.algebra.product(&left, &right)));
        }
        let mut factors = [self.expr(left)?, self.expr(right)?];
        if factors.iter().all(Expr::has_indices) {
            separate_dummies(self.cx, &mut factors, &mut Fresh::avoiding([]))?;
        }
        Ok(Entry::Given(clean::node(self.cx, &Expr::symbol(operator), factors)?))
    }

    pub fn scaled(&mut self, entry: &Entry, number: &Number) -> Result<Entry> {
        match entry {
            Entry::Given(expr) => Ok(Entry::Given(expr.clone().scaled(number))),
            Entry::Exact(_) => {
                self.product(Name::PRODUCT, entry, &Entry::Given(Expr::number(number.clone())))
            }
        }
    }

    /// The sum, which is simplified only if all of it is within our own algebra.
    pub fn sum(&mut self, terms: &[Entry]) -> Result<Entry> {
        let values =
            terms.iter().map(|term| self.exact(term)).collect::<Result<Option<Vec<_>>>>()?;
        if let Some(values) = values {
            return Ok(Entry::Exact(self.algebra.sum(values)?));
        }
        let terms = terms.iter().map(|term| self.expr(term)).collect::<Result<Vec<_>>>()?;
        Ok(Entry::Given(clean::sum(self.cx, terms)?))
    }

    /// `None` if the derivative cannot be taken within our own algebra.
    pub fn derivative(&mut self, entry: &Entry, variables: &[Expr]) -> Result<Option<Entry>> {
        let is_variable = |variable: &Expr| !variable.is_number() && self.cx.is_value(variable);
        if !variables.iter().all(is_variable) {
            return Ok(None);
        }
        let Some(mut value) = self.exact(entry)? else { return Ok(None) };
        for variable in variables {
            value = self.algebra.derivative(&value, &self.translator.symbol(self.cx, variable))?;
        }
        Ok(Some(Entry::Exact(value)))
    }

    /// Has results spell derivatives as `derivative` is spelled.
    pub fn note_spelling(&mut self, derivative: &Expr) {
        self.translator.spelling.note(self.cx, derivative);
    }

    /// Simplifies a scalar, or else the scalar factors of a product.
    pub fn simplified(&mut self, entry: Entry) -> Result<Entry> {
        if let Some(value) = self.exact(&entry)? {
            return Ok(Entry::Exact(value));
        }
        let cx = self.cx;
        match entry {
            Entry::Given(expr) if self.simplifies && !expr.is_leaf() => {
                Ok(Entry::Given(match expr.name {
                    _ if Class::of(cx, &expr).is_scalar() => {
                        Bridge::new(cx, [&expr]).apply("simplify", "", &expr)?
                    }
                    Name::PRODUCT => {
                        with_scalar_operands(cx, &expr, |scalar| self.simplify(scalar))?
                            .unwrap_or(expr)
                    }
                    _ => expr,
                }))
            }
            entry => Ok(entry),
        }
    }

    pub fn simplify(&mut self, expr: &Expr) -> Result<Expr> {
        let entry = self.simplified(Entry::Given(expr.clone()))?;
        self.result(&entry)
    }
}

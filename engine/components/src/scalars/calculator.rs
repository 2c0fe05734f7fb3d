//! Arithmetic on entries, which stay inside the scalar algebra for as long as they can.

use cdbls_scalar::{Algebra, Expr as Tree, Value};
use rustc_hash::FxHashMap;

use super::decimals::{Floats, Rounding};
use super::objects::Objects;
use super::read::Failure;
use super::{Class, with_scalar_operands};
use crate::sympy::Bridge;
use cdbls_tensor::indices::{Fresh, separate_dummies};
use cdbls_tensor::{Context, Error, Expr, Name, Number, Result, clean};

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
    pub(super) algebra: &'c mut Algebra<'a>,
    pub(super) objects: &'c mut Objects,
    simplifies: bool,
    /// Whether our own algebra does the simplifying, and not SymPy.
    is_native: bool,
    classes: FxHashMap<Expr, Class>,
    /// The value of each entry, or `None` if our own algebra cannot take it.
    entries: FxHashMap<Expr, Option<Value>>,
    /// The parts that have been read and written.
    pub(super) values: FxHashMap<Expr, Value>,
    pub(super) written: FxHashMap<(Tree, Rounding), Expr>,
}

impl Calculator<'_, '_> {
    /// `work` may be run more than once; see [`Algebra::run`].
    pub fn run<T>(
        cx: &Context,
        simplifies: bool,
        mut work: impl FnMut(&mut Calculator) -> Result<T>,
    ) -> Result<T> {
        let is_native = simplifies && !cx.sympy.is_some_and(|sympy| sympy.takes_all_scalars());
        let objects = &mut Objects::default();
        Algebra::run(&|| cx.check_interrupt().is_err(), |algebra| {
            let mut calculator = Calculator {
                cx,
                algebra,
                objects,
                simplifies,
                is_native,
                classes: FxHashMap::default(),
                entries: FxHashMap::default(),
                values: FxHashMap::default(),
                written: FxHashMap::default(),
            };
            calculator.take_on_assumptions()?;
            work(&mut calculator)
        })
    }

    pub fn class(&mut self, expr: &Expr) -> Class {
        Class::remembered(self.cx, expr, &mut self.classes)
    }

    pub fn has_assumptions(&self) -> bool {
        !self.cx.assumptions().is_empty()
    }

    /// The entry within our own algebra, if that is in use and can take it.
    pub fn exact(&mut self, entry: &Entry) -> Result<Option<Value>> {
        let expr = match entry {
            Entry::Exact(value) => return Ok(Some(value.clone())),
            Entry::Given(_) if !self.is_native => return Ok(None),
            Entry::Given(expr) => expr,
        };
        if let Some(known) = self.entries.get(expr) {
            return Ok(known.clone());
        }
        if self.class(expr) != Class::Native {
            return Ok(None);
        }
        let value = self.value_of(expr)?;
        self.entries.insert(expr.clone(), value.clone());
        Ok(value)
    }

    /// `None` if `expr` is beyond our own algebra, as a very high power is.
    fn value_of(&mut self, expr: &Expr) -> Result<Option<Value>> {
        unless_left_to_sympy(self.read(expr))
    }

    /// The rows of a matrix within our own algebra, to which all that it does not know is a symbol.
    fn matrix(&mut self, rows: &[Vec<Expr>]) -> Result<Vec<Vec<Value>>> {
        let mut read = |entry| {
            let class = self.class(entry);
            if !class.is_commuting_scalar()? && class != Class::Numbered {
                return Err(Error::runtime(format!("The entry {entry} of a matrix is no scalar."))
                    .with_hint("evaluate it first"));
            }
            Ok(self.read(entry)?)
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
        Ok(Entry::Exact(self.algebra.determinant(&rows).map_err(Failure::from)?))
    }

    /// The entries of the inverse, row by row.
    pub fn inverse(&mut self, rows: &[Vec<Expr>]) -> Result<Vec<Entry>> {
        if !self.is_native {
            let inverse = self.sympy_of_matrix("inv", rows)?;
            let rows = inverse.children().iter().flat_map(Expr::children);
            return Ok(rows.flat_map(Expr::children).cloned().map(Entry::Given).collect());
        }
        let rows = self.matrix(rows)?;
        let inverse = self.algebra.inverse(&rows).map_err(Failure::from)?;
        Ok(inverse.into_iter().flatten().map(Entry::Exact).collect())
    }

    pub fn expr(&mut self, entry: &Entry) -> Result<Expr> {
        let is_rounded = self.objects.floats == Floats::Rounded;
        self.expr_with(entry, if is_rounded { Rounding::All } else { Rounding::Lossless })
    }

    /// As [`Self::expr`], but reading it back gives exactly the same value.
    pub fn unrounded(&mut self, entry: &Entry) -> Result<Expr> {
        self.expr_with(entry, Rounding::Lossless)
    }

    /// As [`Self::result`], for a scalar that stands alone: with floats in, floats come out.
    pub fn rounded_result(&mut self, entry: &Entry) -> Result<Expr> {
        match entry {
            Entry::Given(_) => self.result(entry),
            Entry::Exact(_) => self.expr_with(entry, Rounding::All),
        }
    }

    fn expr_with(&mut self, entry: &Entry, rounding: Rounding) -> Result<Expr> {
        let tree = match entry {
            Entry::Given(expr) => return Ok(expr.clone()),
            Entry::Exact(value) => self.algebra.write(value).map_err(Failure::from)?,
        };
        self.write(
            &tree,
            if self.objects.floats == Floats::None { Rounding::None } else { rounding },
        )
    }

    /// As [`Self::expr`], but zero is also seen among components with numbers for indices.
    pub fn result(&mut self, entry: &Entry) -> Result<Expr> {
        if let Entry::Given(expr) = entry
            && self.is_native
            && expr.may_contain(Name::SUM)
            && self.class(expr) == Class::Numbered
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
            return Ok(Entry::Exact(self.algebra.sum(values).map_err(Failure::from)?));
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
        let Some(value) = self.exact(entry)? else { return Ok(None) };
        let derivative = variables.iter().try_fold(value, |value, variable| {
            self.algebra.derivative(&value, &self.objects.symbol(self.cx, variable))
        });
        Ok(unless_left_to_sympy(derivative.map_err(Failure::from))?.map(Entry::Exact))
    }

    /// Has results spell derivatives as `derivative` is spelled.
    pub fn note_spelling(&mut self, derivative: &Expr) {
        self.objects.spelling.note(self.cx, derivative);
    }

    /// Makes `object` a symbol whose derivatives stay written, whatever is declared of it.
    pub fn note_varying(&mut self, object: &Expr) {
        if !object.is_number() {
            self.objects.varying.insert(object.detached().without_coefficient());
        }
    }

    pub fn is_varying(&self, expr: &Expr) -> bool {
        self.objects.is_varying(self.cx, expr)
    }

    /// Simplifies a scalar, or else the scalar factors of a product.
    pub fn simplified(&mut self, entry: Entry) -> Result<Entry> {
        if let Some(value) = self.exact(&entry)? {
            return Ok(Entry::Exact(value));
        }
        let expr = match entry {
            Entry::Given(expr) if self.simplifies && !expr.is_leaf() => expr,
            entry => return Ok(entry),
        };
        if self.class(&expr).is_scalar() {
            return self.simplified_by_sympy(&expr).map(Entry::Given);
        }
        let simplified = match expr.name {
            Name::PRODUCT => with_scalar_operands(self.cx, &expr, |scalar| self.simplify(scalar))?,
            _ => None,
        };
        Ok(Entry::Given(simplified.unwrap_or(expr)))
    }

    pub fn simplify(&mut self, expr: &Expr) -> Result<Expr> {
        let entry = self.simplified(Entry::Given(expr.clone()))?;
        self.rounded_result(&entry)
    }

    fn simplified_by_sympy(&mut self, scalar: &Expr) -> Result<Expr> {
        let mut bridge = Bridge::new(self.cx, [scalar]);
        bridge.note_varying(scalar, &self.objects.varying);
        let simplified = bridge.apply("simplify", "", scalar)?;
        // SymPy makes little of assumed relations, so our own algebra has the last word on those.
        if self.has_assumptions()
            && self.class(&simplified).is_scalar()
            && let Some(value) = self.value_of(&simplified)?
        {
            return self.expr(&Entry::Exact(value));
        }
        Ok(simplified)
    }
}

fn unless_left_to_sympy(value: std::result::Result<Value, Failure>) -> Result<Option<Value>> {
    match value {
        Err(failure) if failure.is_left_to_sympy() => Ok(None),
        value => Ok(Some(value?)),
    }
}

//! The components that a script gives.

use cdbls_tensor::{Error, Expr, Kind, Kinds, Name, Result, bail};
use itertools::Itertools;

use super::table::{Axis, Symmetry, Table};
use crate::scalars::contracted;
use crate::space::{Own, Space, replaced, unfit};

pub struct Rules<'a> {
    space: &'a Space<'a>,
    /// Equations for components, with the values of the scalars put in.
    pub tensors: Vec<Expr>,
    scalars: Vec<Expr>,
}

fn left(rule: &Expr) -> &Expr {
    &rule.children()[0]
}

fn right(rule: &Expr) -> &Expr {
    &rule.children()[1]
}

impl<'a> Rules<'a> {
    pub fn new(space: &'a Space<'a>, written: &Expr) -> Result<Self> {
        for rule in written.entries() {
            if !matches!((rule.name, rule.children()), (Name::EQUALS | Name::ARROW, [_, _])) {
                bail!("evaluate: {rule} is neither a rule nor an equation.");
            }
            if matches!(space.own(left(rule))?, Some(Own::Derived(_)))
                || space.cx.is(left(rule), Kinds::DERIVATIVE)
            {
                return Err(unfit(
                    rule,
                    "curvatures and derivatives follow from the metric and the fields",
                ));
            }
            if space.cx.is(left(rule), Kind::Coordinate) {
                return Err(unfit(rule, "a coordinate must stay free while derivatives are taken")
                    .with_hint("substitute it in the result"));
            }
            let is_own = |part: &&Expr| {
                part.is_leaf() && !part.is_index() && matches!(space.own(part), Ok(Some(_)))
            };
            if let Some(symbol) = right(rule).descendants().find(is_own) {
                return Err(Error::runtime(format!(
                    "evaluate: {} in {rule} is a name of the geometry.",
                    symbol.name
                ))
                .with_hint(
                    "rename the parameter, or give Geometry the keyword curvature= or determinant=",
                ));
            }
        }
        // The 1 of `c_{1}` is a part of its name, unless the indices take that value.
        let is_slot = |part: &Expr| part.is_index() && (!part.is_number() || space.has_value(part));
        let (tensors, scalars): (Vec<Expr>, Vec<Expr>) = written
            .entries()
            .iter()
            .cloned()
            .partition(|rule| left(rule).descendants().any(is_slot));
        let mut rules = Self { space, tensors: Vec::new(), scalars };
        rules.tensors = tensors
            .iter()
            .map(|rule| Ok(rule.with_child(1, rules.with_scalars(right(rule), 0)?)))
            .collect::<Result<_>>()?;
        Ok(rules)
    }

    /// The value that the rules give to a scalar.
    pub fn scalar(&self, node: &Expr) -> Result<Option<Expr>> {
        self.scalar_at(node, 0)
    }

    /// Whether `symbol` is a parameter of some component.
    pub fn mentions(&self, symbol: &Expr) -> bool {
        self.tensors
            .iter()
            .chain(&self.scalars)
            .flat_map(Expr::descendants)
            .any(|part| part.is_like(symbol))
    }

    /// The components of a tensor, in the positions of `tensor` if the rules have those, or else in
    /// the ones that they do have. `None` if they have none.
    pub fn table(&self, tensor: &Expr) -> Result<Option<Table>> {
        let space = self.space;
        let cx = space.cx;
        let own = super::indices_of(space, tensor);
        let blank = |form: &Expr| super::with_indices(space, form, &vec![Expr::empty(); own.len()]);
        let forms = self.tensors.iter().map(left).filter(|form| blank(form) == blank(tensor));
        let roles = |form: &Expr| {
            super::indices_of(space, form).iter().map(|index| index.role).collect_vec()
        };
        let positions = forms.map(roles).unique().collect_vec();
        let chosen = match &positions[..] {
            [] => return Ok(None),
            _ if positions.contains(&roles(tensor)) => roles(tensor),
            [only] => only.clone(),
            _ => bail!(
                "evaluate: {} is given in several positions, but not in those of {tensor}.",
                tensor.name
            ),
        };
        let private = own.iter().zip(chosen).zip(1..).map(|((index, role), number)| {
            super::private_index(space, index, number).with_role(role)
        });
        let private = private.collect_vec();
        let form = super::with_indices(space, &tensor.detached().without_coefficient(), &private);
        let fitting = self.tensors.iter().filter(|rule| blank(left(rule)) == blank(tensor));
        let written = contracted(cx, &form, fitting.cloned().collect())?;
        let axes = private.iter().map(|index| Axis::of(cx, index)).try_collect()?;
        let is_foreign_metric = tensor.name != space.names.metric.name
            && cx.is(&form, Kind::Metric | Kind::InverseMetric | Kind::LeviCivita);
        if is_foreign_metric && roles(&form) != roles(tensor) {
            return Err(unfit(
                tensor,
                "it belongs to another metric, and has no components in these positions",
            ));
        }
        let table = Table::empty(axes, Symmetry::of(&space.tableaux(&form)?));
        table.read(&written, &private)?.filled_in(cx, tensor.name).map(Some)
    }

    fn scalar_at(&self, node: &Expr, depth: usize) -> Result<Option<Expr>> {
        let Some(rule) = self.scalars.iter().find(|rule| left(rule).is_like(node)) else {
            return Ok(None);
        };
        if depth > self.scalars.len() {
            bail!("evaluate: {} is defined through itself.", left(rule));
        }
        let value = self.with_scalars(&right(rule).detached(), depth + 1)?;
        Ok(Some(value.scaled(&left(rule).coefficient.reciprocal()?)))
    }

    fn with_scalars(&self, expr: &Expr, depth: usize) -> Result<Expr> {
        replaced(self.space.cx, expr, &mut |node| self.scalar_at(node, depth))
    }
}

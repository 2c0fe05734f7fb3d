//! The components of an expression, from those of the metric and the fields.
//!
//! Each tensor and each derivative becomes a table in the positions in which it is written. The
//! ordinary `evaluate` then does the sums and products.
//!
//! It takes three steps, so that the costly middle one is cached for all expressions on one metric:
//! [`needs`] picks out the metric, [`curvature`] computes its tables, and [`evaluate`] uses them.

mod curvature;
mod rules;
mod table;

use cdbls_symmetry::{Young, is_odd};
use cdbls_tensor::indices::{classify, map_slots, slots};
use cdbls_tensor::{Error, Expr, Kind, Kinds, Name, Number, Result, Role, bail, clean};
use cdbls_verify::Derived;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::curvature::{Curvature, Stage};
use self::rules::Rules;
use self::table::{Axis, Symmetry, Table};
use crate::scalars::contracted;
use crate::space::{Own, Space, density, on_each_side, replaced, unfit};

const STAGES: [Stage; 3] = [Stage::Metric, Stage::Christoffel, Stage::Riemann];

/// A list of the number of the stage that `expr` needs, and the components of the metric.
pub fn needs(space: &Space, expr: &Expr, rules: &Expr) -> Result<Expr> {
    let mut stage = Stage::Metric;
    for part in expr.descendants().filter(|part| !part.is_index()) {
        stage = stage.max(match space.own(part)? {
            Some(Own::Derived(Derived::Christoffel)) => Stage::Christoffel,
            Some(Own::Derived(_)) => Stage::Riemann,
            _ if part.name == space.names.derivative => Stage::Christoffel,
            _ => Stage::Metric,
        });
    }
    let metric = Curvature::given(space, &Rules::new(space, rules)?)?.written()?.remove(0);
    Ok(Expr::new(Name::LIST, vec![Expr::number(stage as i64), metric]))
}

/// The tables that follow from what [`needs`] gave.
pub fn curvature(space: &Space, needs: &Expr) -> Result<Expr> {
    let Some((stage, metric)) = needs.entries().split_first() else {
        bail!("evaluate: there is no metric.")
    };
    let stage = STAGES.into_iter().find(|known| stage.as_integer() == Some(*known as i64));
    let mut curvature = Curvature::read(space, metric)?;
    curvature.complete(stage.unwrap_or(Stage::Riemann))?;
    Ok(Expr::new(Name::LIST, curvature.written()?))
}

/// `tables` is what [`curvature`] gave, or else empty.
pub fn evaluate(
    space: &Space,
    expr: &Expr,
    rules: &Expr,
    tables: &Expr,
    keeps_left_sides: bool,
) -> Result<Expr> {
    let tables = if tables.is_empty() {
        curvature(space, &needs(space, expr, rules)?)?
    } else {
        tables.clone()
    };
    let mut evaluator = Evaluator {
        space,
        rules: &Rules::new(space, rules)?,
        curvature: &Curvature::read(space, tables.entries())?,
        derived: FxHashMap::default(),
        tensors: FxHashMap::default(),
    };
    let mut side = |side: &Expr| evaluator.quantity(side);
    let entry = |entry: &Expr| match (entry.name, entry.children()) {
        (Name::EQUALS, [_, right]) if keeps_left_sides => Ok(entry.with_child(1, side(right)?)),
        _ => on_each_side(entry, &mut side),
    };
    let mut entries: Vec<Expr> = expr.entries().iter().map(entry).try_collect()?;
    Ok(if expr.name == Name::LIST {
        expr.with_children(entries)
    } else {
        entries.pop().unwrap_or_default()
    })
}

struct Evaluator<'a> {
    space: &'a Space<'a>,
    rules: &'a Rules<'a>,
    curvature: &'a Curvature<'a>,
    derived: FxHashMap<Derived, Table>,
    /// By the tensor with private indices.
    tensors: FxHashMap<Expr, Table>,
}

/// A table, and the index that is written on each of its axes.
struct Indexed {
    table: Table,
    indices: Vec<Expr>,
}

impl Evaluator<'_> {
    fn quantity(&mut self, expr: &Expr) -> Result<Expr> {
        let cx = self.space.cx;
        let tabulated = replaced(cx, expr, &mut |node| match self.indexed(node)? {
            Some(Indexed { table, indices }) => table.written(cx, &indices).map(Some),
            None => self.rules.scalar(node),
        })?;
        contracted(cx, &tabulated, self.rules.tensors.clone())
    }

    /// For a derivative, or a tensor with an index of the metric. The coefficient is left out.
    fn indexed(&mut self, node: &Expr) -> Result<Option<Indexed>> {
        let space = self.space;
        if node.name == space.names.derivative || node.name == space.names.partial {
            return self.derivative(node).map(Some);
        }
        if node.name == Name::HIDDEN || space.cx.is(node, Kinds::DERIVATIVE) {
            return Err(unfit(
                node,
                "it is hidden, or a derivative that does not belong to this geometry",
            ));
        }
        let is_tensor = node.indices().next().is_some() || space.cx.is(node, Kinds::ACCENT);
        let indices = if is_tensor && node.name != Name::COMPONENTS {
            indices_of(space, node)
        } else {
            Vec::new()
        };
        let own = space.own(node)?;
        if own.is_none()
            && !indices.iter().any(|index| space.has_index(index) || space.has_value(index))
        {
            return Ok(None);
        }
        let private = indices
            .iter()
            .zip(1..)
            .map(|(index, number)| private_index(space, index, number))
            .collect_vec();
        let tensor = with_indices(space, &node.detached().without_coefficient(), &private);
        if !self.tensors.contains_key(&tensor) {
            let mut table = self.given(&tensor, own)?;
            for (axis, index) in private.iter().enumerate() {
                if table.axes[axis].index.role != index.role && space.has_index(index) {
                    table = self.curvature.moved(&table, axis)?;
                }
            }
            self.tensors.insert(tensor.clone(), table);
        }
        Ok(Some(Indexed { table: self.tensors[&tensor].clone(), indices }))
    }

    /// In whichever positions come to hand.
    fn given(&mut self, tensor: &Expr, own: Option<Own>) -> Result<Table> {
        let cx = self.space.cx;
        let curvature = self.curvature;
        match own {
            Some(Own::Metric) if tensor.indices().all(|index| index.role == Role::Upper) => {
                Ok(curvature.inverse.clone())
            }
            Some(Own::Metric) => Ok(curvature.metric.clone()),
            Some(Own::Determinant) => {
                Table::empty(Vec::new(), Vec::new()).read(&curvature.determinant()?, &[])
            }
            Some(Own::Derived(tensor)) => self.derived(tensor),
            None => match self.rules.table(tensor)? {
                Some(table) => Ok(table),
                None if self
                    .space
                    .spellings(tensor)
                    .iter()
                    .any(|form| cx.is(form, Kind::EpsilonTensor)) =>
                {
                    self.volume(tensor)
                }
                None if cx.is(tensor, Kind::KroneckerDelta) => {
                    Err(unfit(tensor, "it is a generalised delta")
                        .with_hint("simplify multiplies it out"))
                }
                None => Err(Error::runtime(format!(
                    "evaluate: no component of {} is given.",
                    tensor.name
                ))
                .with_hint("give those that are not zero, or one that is")),
            },
        }
    }

    fn derived(&mut self, tensor: Derived) -> Result<Table> {
        if !self.derived.contains_key(&tensor) {
            let table = self.curvature.derived(tensor, &mut |lesser| self.derived(lesser))?;
            self.derived.insert(tensor, table);
        }
        Ok(self.derived[&tensor].clone())
    }

    /// The epsilon tensor, which is positive for low indices in the order of their values.
    fn volume(&self, tensor: &Expr) -> Result<Table> {
        let cx = self.space.cx;
        let axis = &self.curvature.axis;
        let rank = tensor.children().len();
        if rank != axis.values.len() {
            return Err(unfit(tensor, "it has not as many indices as these have values"));
        }
        let determinant = self.curvature.determinant()?;
        let size = match cx
            .property(&self.space.names.metric, Kind::Metric)
            .and_then(|found| found.argument("signature"))
        {
            Some(signature) => determinant.scaled(&signature.coefficient),
            None => Expr::new(Name::new("\\abs"), vec![determinant]),
        };
        let root = clean::power(cx, size, Expr::number(Number::ratio(1, 2)))?;
        Table::empty(vec![axis.clone(); rank], Symmetry::of(&[Young::column(0..rank)]))
            .computed(cx, |key| Ok(vec![root.clone().scaled(&Number::sign(is_odd(key)))]))
    }

    fn derivative(&mut self, node: &Expr) -> Result<Indexed> {
        let space = self.space;
        let is_covariant = node.name == space.names.derivative;
        let is_ours = |index: &Expr| space.has_index(index) || space.has_value(index);
        let argument = node
            .arguments()
            .exactly_one()
            .ok()
            .filter(|_| node.indices().next().is_some() && node.indices().all(is_ours));
        let argument = argument.ok_or_else(|| {
            unfit(node, "a derivative needs one argument, and indices of the metric's set")
        })?;
        self.check_differentiable(node, argument, is_covariant)?;
        let mut operand = self.operand(argument, is_covariant)?;
        for index in node.indices().rev() {
            let mut table = self.curvature.derivative(&operand.table, is_covariant)?;
            if index.role == Role::Upper {
                table = self.curvature.moved(&table, 0)?;
            }
            operand = Indexed {
                table,
                indices: [std::slice::from_ref(index), &operand.indices].concat(),
            };
        }
        Ok(operand)
    }

    /// A lone tensor keeps its symmetries, and the axes on which it has values. Anything else is
    /// summed up.
    fn operand(&mut self, argument: &Expr, is_covariant: bool) -> Result<Indexed> {
        let cx = self.space.cx;
        let written = match self.indexed(argument)?.filter(|_| argument.coefficient.is_one()) {
            Some(found)
                if found.indices.iter().any(|index| cx.is_value(index))
                    || found.indices.iter().map(Expr::detached).all_unique() =>
            {
                return Ok(found);
            }
            Some(found) => contracted(cx, &found.table.written(cx, &found.indices)?, Vec::new())?,
            // The connection would have to act on those slots, too.
            None if is_covariant
                && argument
                    .descendants()
                    .any(|part| part.is_index() && self.space.has_value(part)) =>
            {
                return Err(unfit(
                    argument,
                    "it is differentiated, and has components among its factors",
                ));
            }
            None => self.quantity(argument)?,
        };
        let indices = classify(cx, argument)?.free.into_iter().cloned().collect_vec();
        let axes = indices.iter().map(|index| Axis::of(cx, index)).try_collect()?;
        Ok(Indexed { table: Table::empty(axes, Vec::new()).read(&written, &indices)?, indices })
    }

    /// A symbol that nothing is said of is a field, and its derivative must not pass for zero.
    fn check_differentiable(
        &self,
        derivative: &Expr,
        argument: &Expr,
        is_covariant: bool,
    ) -> Result<()> {
        let space = self.space;
        if is_covariant && space.has_determinant(argument) {
            return Err(density(derivative));
        }
        for symbol in argument
            .descendants()
            .filter(|part| part.is_leaf() && !part.is_index() && !part.is_number())
        {
            let is_known = space.cx.is(symbol, Kind::Coordinate | Kind::Depends | Kind::ImaginaryI)
                || symbol.name.text() == "\\pi"
                || space.names.is_constant(symbol)
                || self.rules.mentions(symbol);

            if !is_known {
                return Err(Error::runtime(format!(
                    "evaluate: nothing is known of the field {}.",
                    symbol.name
                ))
                .with_hint(
                    "give it a value or a Depends, or name it among the constants of the Geometry",
                ));
            }
        }
        Ok(())
    }
}

/// The indices of a tensor, under any accents.
fn indices_of(space: &Space, tensor: &Expr) -> Vec<Expr> {
    slots(space.cx, tensor).into_iter().map(|slot| slot.index.clone()).collect()
}

/// `tensor` with other indices. An empty one has no position either.
fn with_indices(space: &Space, tensor: &Expr, indices: &[Expr]) -> Expr {
    let mut new = indices.iter().map(|index| {
        if index.is_index() { index.clone() } else { index.clone().with_role(Role::Lower) }
    });
    map_slots(space.cx, tensor, &mut |_| new.next())
        .unwrap_or_else(|| tensor.clone())
        .detached()
        .without_coefficient()
}

/// An index that can stand for `index`, and is different for each `number`. The declaration of `a`
/// covers `a1`, so these never run out. A value of no known set stands for itself.
fn private_index(space: &Space, index: &Expr, number: u64) -> Expr {
    let model = if space.has_value(index) || space.has_index(index) {
        space.index()
    } else {
        index.clone()
    };
    match space.cx.is_value(&model) {
        true => model,
        false => Expr::symbol(model.name.stem().unwrap_or(model.name).numbered(number))
            .with_role(index.role),
    }
}

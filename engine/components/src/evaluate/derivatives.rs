//! The components of derivatives.

use itertools::Itertools;

use super::Evaluator;
use crate::scalars::{Entry, warn_of_upper_labels};
use crate::tables::{Axis, ComponentRules, Table, all_keys, assignment};
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::indices::{classify, name_order};
use cdbls_tensor::{Context, Expr, Kind, Result, Role, bail, clean};

impl Evaluator<'_, '_, '_> {
    /// The indices are those of the argument, then those of the derivative.
    pub(super) fn derivative(
        &mut self,
        node: &Expr,
        argument: &Expr,
        variables: &[Expr],
    ) -> Result<Table> {
        let own_axes: Vec<Axis> =
            node.indices().filter_map(|index| Axis::new(self.cx, index)).collect();
        if own_axes.iter().any(|axis| {
            axis.has_values()
                && axis.index.role == Role::Upper
                && !self.cx.has_free_position(&axis.index)
        }) {
            bail!("All indices on derivatives need to be lowered first.");
        }
        self.calculator.note_spelling(node);
        warn_of_upper_labels(self.cx, node);
        let in_name_order = |axis: &Axis| {
            (0..axis.values.len() as u32)
                .sorted_by(|&a, &b| name_order(axis.value(a), axis.value(b)))
                .collect_vec()
        };
        let own_keys: Vec<Vec<u32>> =
            own_axes.iter().map(in_name_order).multi_cartesian_product().collect();
        let Table { mut axes, entries: inner } = self.table(argument)?;
        let mut entries = Vec::new();
        for (key, entry) in &inner {
            for own_key in &own_keys {
                let mut values =
                    own_axes.iter().zip(own_key).map(|(axis, &place)| axis.value(place));
                let variable =
                    |written: &Expr| match self.cx.is_value(written) || own_axes.is_empty() {
                        true => written.clone(),
                        false => values.next().unwrap_or(written).clone(),
                    };
                let variables: Vec<Expr> = variables.iter().map(variable).collect();
                let derivative = match self.calculator.derivative(entry, &variables)? {
                    Some(exact) => exact,
                    None => self.unevaluated_derivative(node, entry, &variables)?,
                };
                if !derivative.is_zero() {
                    entries.push((key.iter().chain(own_key).copied().collect(), derivative));
                }
            }
        }
        entries.reverse();
        axes.extend(own_axes);
        Ok(Table { axes, entries })
    }

    /// The derivative written around an entry, with its variables reversed as in Cadabra, or else
    /// zero.
    fn unevaluated_derivative(
        &mut self,
        node: &Expr,
        entry: &Entry,
        variables: &[Expr],
    ) -> Result<Entry> {
        let argument = self.calculator.expr(entry)?;
        let dependence = Dependence::of(self.cx, &argument);
        let is_abstract = |variable: &Expr| {
            node.indices().any(|index| index.is_same_index(variable) && !self.cx.is_value(index))
        };
        let is_felt = |variable| dependence.includes(variable) || is_abstract(variable);
        if !variables.iter().all(is_felt) && !self.calculator.is_varying(&argument) {
            warn_of_numbered_variables(self.cx, node, variables, &dependence);
            return Ok(Entry::Given(Expr::zero()));
        }
        let indices = node.indices().rev().zip(variables.iter().rev()).map(|(index, variable)| {
            match is_abstract(variable) {
                true => index.clone(),
                false => variable.clone().with_role(Role::Lower),
            }
        });
        Ok(Entry::Given(clean::node(self.cx, node, indices.chain([argument]).collect_vec())?))
    }

    /// A component of `\nabla_{a}{v^{b}}` is no derivative of a component of `v`, so the rules for
    /// `v` are of no use: it stays written, as in `\nabla_{r}{v^{t}}`.
    pub(super) fn covariant_derivative(&mut self, node: &Expr, argument: &Expr) -> Result<Table> {
        let cx = self.cx;
        let inner = classify(cx, argument)?.free;
        let indices =
            node.indices().chain(inner.iter().copied()).sorted_by(|a, b| name_order(a, b));
        let axes: Vec<Axis> = indices.filter_map(|index| Axis::new(cx, index)).collect();
        if self.subjects.occur_in(cx, argument) {
            let is_contracted = !axes.iter().map(|axis| axis.index.detached()).all_unique();
            let is_plain = inner.iter().any(|index| !cx.is_value(index)) && !is_contracted;
            if is_taken_by_entries(cx, self.rules, node, is_plain) {
                return self.spelled_out(node);
            }
        }
        let mut entries = Vec::new();
        for key in all_keys(cx, &axes)? {
            cx.check_interrupt()?;
            let component = clean::deep(cx, &assignment(&axes, &key).apply(cx, node))?;
            self.calculator.note_varying(&component);
            entries.push((key, Entry::Given(component)));
        }
        Ok(Table { axes, entries })
    }
}

/// Whether the rules go inside a covariant derivative, as in Cadabra. They do only if it `is_plain`
/// and they leave no doubt that space is flat. Either way the step warns.
pub fn is_taken_by_entries(
    cx: &Context,
    rules: &ComponentRules,
    node: &Expr,
    is_plain: bool,
) -> bool {
    let is_taken = is_plain && !rules.may_curve_space_for(node);
    let name = node.name;
    cx.warn(match is_taken {
        true => format!(
            "As in Cadabra, `{name}` is taken of each component of a tensor by itself. That is \
             right only where the connection vanishes."
        ),
        false => format!(
            "`{name}` of a tensor is not evaluated, as its connection is not known. Write it out \
             with partial derivatives first, or use `Geometry.evaluate`."
        ),
    });
    is_taken
}

/// Nothing says which coordinate `\partial_{1}` differentiates by, and Cadabra takes it for none.
fn warn_of_numbered_variables(
    cx: &Context,
    node: &Expr,
    variables: &[Expr],
    dependence: &Dependence,
) {
    let coordinate = dependence.symbols.iter().find(|symbol| cx.is(symbol, Kind::Coordinate));
    if let Some(coordinate) = coordinate.filter(|_| variables.iter().any(Expr::is_number)) {
        cx.warn(format!(
            "`{coordinate}` counts as constant in `{node}`, as the values of the index are numbers. \
             List the coordinates in `values=` to differentiate by them."
        ));
    }
}

//! Writing out the sum over each pair of indices that has values.

use itertools::Itertools;

use super::tables::{Axis, ComponentRules, all_keys, assignment};
use crate::algorithms::{Algorithm, Call, Example, Parameter, Takes};
use crate::indices::{classify, name_order};
use crate::walk::with_indices;
use crate::{Context, Expr, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "expand_dummies",
    help: "Writes each contraction as a sum over the values of its index.",
    parameters: &[
        Parameter {
            name: "components",
            takes: Takes::OptionalExpr,
            help: "Rules such as `v_{x} = 1` to apply to the terms.",
        },
        Parameter {
            name: "zero_missing_components",
            takes: Takes::Flag(true),
            help: "Whether the other components of a tensor that has a rule are zero.",
        },
    ],
    deep: true,
    keeps_free_indices: true,
    example: Example(
        &["{a, b}::Indices(values={1, 2}).", "ex := u_{a} v_{a}.", "expand_dummies(ex);"],
        "u_{1} v_{1} + u_{2} v_{2}",
    ),
    apply,
};

struct Expansion<'e> {
    cx: &'e Context<'e>,
    rules: ComponentRules<'e>,
    zeroes_missing: bool,
}

fn apply(call: &Call) -> Result<Expr> {
    let rules = ComponentRules::new(call.cx, call.expr_argument(0))?;
    let expansion = Expansion { cx: call.cx, rules, zeroes_missing: call.flag(1) };
    call.inside_out(&with_indices, &|node, _| expansion.expand(node))
}

impl Expansion<'_> {
    fn expand(&self, node: &Expr) -> Result<Option<Expr>> {
        if matches!(node.name, Name::SUM | Name::EQUALS | Name::ARROW | Name::LIST) {
            return Ok(None);
        }
        let dummies = classify(self.cx, node)?.dummies.into_iter().sorted_by(|a, b| name_order(a, b));
        let axes: Vec<Axis> =
            dummies.filter_map(|index| Axis::new(self.cx, index)).filter(Axis::has_values).collect();
        if axes.is_empty() {
            return Ok(None);
        }
        let ignores_positions = axes.iter().all(|axis| self.cx.has_free_position(&axis.index));
        let terms = all_keys(self.cx, &axes)?.map(|key| {
            self.cx.check_interrupt()?;
            self.with_components(&assignment(&axes, &key).apply(self.cx, &node.detached()), ignores_positions)
        });
        clean::sum(self.cx, terms.collect::<Result<Vec<_>>>()?).map(Some)
    }

    /// Applies the rules and cleans up.
    fn with_components(&self, node: &Expr, ignores_positions: bool) -> Result<Expr> {
        if !node.has_indices() || node.is_index() {
            return Ok(node.clone());
        }
        if let Some(value) = self.component(node, false).or_else(|| self.component(node, ignores_positions)) {
            return Ok(value.scaled(&node.coefficient).in_place_of(node));
        }
        let children = node.children().iter().map(|child| self.with_components(child, ignores_positions));
        Ok(clean::node(self.cx, node, children.collect::<Result<Vec<_>>>()?)?.in_place_of(node))
    }

    /// `None` if the rules say nothing of this tensor, or if it is no single component.
    fn component(&self, tensor: &Expr, ignores_positions: bool) -> Option<Expr> {
        let has_shape = |pattern: &Expr| {
            let fits = |(own, written): (&Expr, &Expr)| match own.is_index() {
                true => {
                    self.cx.is_value(own)
                        && written.is_index()
                        && (ignores_positions || own.role == written.role)
                }
                false => own == written,
            };
            pattern.name == tensor.name
                && pattern.children().len() == tensor.children().len()
                && tensor.children().iter().zip(pattern.children()).all(fits)
        };
        let mut rules = self.rules.iter().filter(|(pattern, _)| has_shape(pattern)).peekable();
        rules.peek()?;
        let rule = rules
            .find(|(pattern, _)| tensor.indices().zip(pattern.indices()).all(|(a, b)| a.is_same_index(b)));
        rule.map(|(_, value)| value.detached()).or_else(|| self.zeroes_missing.then(Expr::zero))
    }
}

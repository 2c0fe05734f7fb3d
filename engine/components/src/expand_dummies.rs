//! Writing out the sum over each pair of indices that has values.

use itertools::Itertools;

use super::evaluate::is_taken_by_entries;
use super::scalars::{derivative_parts, is_covariant};
use super::tables::{Axis, ComponentRules, all_keys, assignment};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::indices::is_in_every_term;
use cdbls_tensor::indices::{Surroundings, classify, name_order};
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Expr, Name, Result, clean};

const COMPONENTS: Typed<Expr> =
    Typed::optional_expression("components", "Rules such as `v_{x} = 1` to apply to the terms.");
const ZERO_MISSING_COMPONENTS: Typed<bool> = Typed::flag(
    "zero_missing_components",
    true,
    "Whether the other components of a tensor that has a rule are zero.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "expand_dummies",
    help: "Writes each contraction as a sum over the values of its index.",
    parameters: &[COMPONENTS.parameter, ZERO_MISSING_COMPONENTS.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["{a, b}::Indices(values={1, 2}).", "ex := u_{a} v_{a}.", "expand_dummies(ex);"],
        "u_{1} v_{1} + u_{2} v_{2}",
    ),
    apply,
};

struct Expansion<'e> {
    cx: &'e Context<'e>,
    rules: ComponentRules,
    zeroes_missing: bool,
}

fn apply(call: &Call) -> Result<Expr> {
    let written = call.get(&COMPONENTS);
    let mut rules = ComponentRules::new(call.cx, written)?;
    rules.drop_those_for_variables(call.cx, [call.expr, written]);
    let expansion =
        Expansion { cx: call.cx, rules, zeroes_missing: call.get(&ZERO_MISSING_COMPONENTS) };
    call.inside_out(&with_indices, &|node, place| expansion.expand(node, place))
}

impl Expansion<'_> {
    fn expand(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        let cx = self.cx;
        if matches!(node.name, Name::SUM | Name::EQUALS | Name::ARROW | Name::LIST) {
            return Ok(None);
        }
        let dummies = classify(cx, node)?.dummies.into_iter().sorted_by(|a, b| name_order(a, b));
        let axes: Vec<Axis> = dummies
            .filter_map(|index| Axis::new(cx, index))
            .filter(|axis| axis.has_values() && is_in_every_term(cx, node, &axis.index))
            .collect();
        if axes.is_empty() {
            return Ok(None);
        }
        let ignores_positions = axes.iter().all(|axis| cx.has_free_position(&axis.index));
        let mut in_use = place.surroundings(cx)?.clone();
        in_use.add(cx, &node.detached())?;
        let terms = all_keys(cx, &axes)?.map(|key| {
            cx.check_interrupt()?;
            let term = assignment(&axes, &key).apply(cx, &node.detached());
            self.with_components(&term, ignores_positions, &mut in_use.clone())
        });
        clean::sum(cx, terms.collect::<Result<Vec<_>>>()?).map(Some)
    }

    /// Whether `node` is a covariant derivative, which is no derivative of a component's value.
    fn keeps_rules_out(&self, node: &Expr) -> bool {
        let cx = self.cx;
        let has_rule = |part: &Expr| self.rules.patterns().any(|pattern| pattern.name == part.name);
        derivative_parts(cx, node).is_some_and(|found| found.argument.descendants().any(has_rule))
            && is_covariant(cx, node)
            && !is_taken_by_entries(cx, &self.rules, node, true)
    }

    /// Applies the rules and cleans up. The dummies that they bring in avoid those `in_use`, and
    /// join them.
    fn with_components(
        &self,
        node: &Expr,
        ignores_positions: bool,
        in_use: &mut Surroundings,
    ) -> Result<Expr> {
        let cx = self.cx;
        if node.is_index() {
            return Ok(node.clone());
        }
        let mut values = self.rules.values(cx, node, false)?;
        if ignores_positions
            && values.as_ref().is_none_or(|values| values.is_empty() && !self.zeroes_missing)
        {
            values = self.rules.values(cx, node, true)?;
        }
        let first =
            |values: Vec<Expr>| values.into_iter().next().or(self.zeroes_missing.then(Expr::zero));
        if let Some(value) = values.and_then(first) {
            let (value, _) = in_use.make_room(cx, value)?;
            in_use.add(cx, &value)?;
            return Ok(value.scaled(&node.coefficient).in_place_of(node));
        }
        if node.is_leaf() || self.keeps_rules_out(node) {
            return Ok(node.clone());
        }
        let children = node
            .children()
            .iter()
            .map(|child| self.with_components(child, ignores_positions, in_use));
        Ok(clean::node(cx, node, children.collect::<Result<Vec<_>>>()?)?.in_place_of(node))
    }
}

//! Giving every index its values, from the inside out.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::scalars::{Calculator, Class, Dependence, Entry, derivative_parts};
use super::tables::{self, Axis, ComponentRules, Key, Table, all_keys};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::indices::name_order;
use cdbls_tensor::order::is_odd;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, Role, bail, clean, commute};

const COMPONENTS: Typed<Expr> =
    Typed::optional_expression("components", "Rules such as `g_{t t} = -1`.");
const RHSONLY: Typed<bool> =
    Typed::flag("rhsonly", false, "Whether to leave the left side of a rule or equation alone.");
const SIMPLIFY: Typed<bool> = Typed::flag("simplify", true, "Whether to simplify each component.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "evaluate",
    help: "Computes all components, given rules for those of the tensors. Components that no rule gives are zero.",
    parameters: &[COMPONENTS.parameter, RHSONLY.parameter, SIMPLIFY.parameter],
    deep: false,
    keeps: Keeps::FreeIndices,
    facts: &[Fact::TakesComponents],
    example: Example(
        &[
            "{x, y}::Coordinate.",
            "{a, b}::Indices(values={x, y}).",
            r"\partial{#}::PartialDerivative.",
            r"ex := \partial_{a}{v_{a}}.",
            "evaluate(ex, $v_{x} = x y, v_{y} = y**2$);",
        ],
        "3y",
    ),
    apply,
};

/// A longer sum is added up at once. That is faster, but a zero on the way no longer moves an entry to the end.
const LONGEST_STEPWISE_SUM: usize = 16;

fn apply(call: &Call) -> Result<Expr> {
    evaluate(call.cx, call.expr, call.get(&COMPONENTS), call.get(&RHSONLY), call.get(&SIMPLIFY))
}

pub fn evaluate(
    cx: &Context,
    expr: &Expr,
    rules: &Expr,
    keeps_left_sides: bool,
    simplifies: bool,
) -> Result<Expr> {
    let rules = &ComponentRules::new(cx, rules)?;
    Calculator::run(cx, simplifies, |calculator| {
        Evaluator { cx, calculator, rules, keeps_left_sides }.expr(expr)
    })
}

struct Evaluator<'e, 'c, 'a> {
    cx: &'e Context<'e>,
    calculator: &'e mut Calculator<'c, 'a>,
    rules: &'e ComponentRules<'e>,
    keeps_left_sides: bool,
}

impl Evaluator<'_, '_, '_> {
    fn expr(&mut self, node: &Expr) -> Result<Expr> {
        let evaluated = match (node.name, node.children()) {
            (Name::EQUALS | Name::ARROW, [_, right]) if self.keeps_left_sides => {
                node.with_child(1, self.expr(right)?)
            }
            (Name::EQUALS | Name::ARROW | Name::LIST, _) => self.with_evaluated_arguments(node)?,
            (Name::SUM, terms) if terms.iter().any(|term| term.name == Name::HIDDEN) => {
                let (hidden, shown): (Vec<Expr>, Vec<Expr>) =
                    terms.iter().cloned().partition(|term| term.name == Name::HIDDEN);
                let shown = self.expr(&clean::sum(self.cx, shown)?)?;
                clean::sum(self.cx, [shown].into_iter().chain(hidden))?
            }
            _ => self.table(node)?.write(self.calculator)?,
        };
        Ok(evaluated.in_place_of(node))
    }

    fn table(&mut self, node: &Expr) -> Result<Table> {
        self.cx.check_interrupt()?;
        let given = Entry::Given(node.detached());
        if node.is_leaf() {
            return Ok(Table {
                axes: Vec::new(),
                entries: (!node.is_zero()).then(|| (Key::new(), given)).into_iter().collect(),
            });
        }
        let is_arithmetic = matches!(node.name, Name::SUM | Name::PRODUCT | Name::POWER);
        if is_arithmetic && let Some(value) = self.calculator.exact(&given)? {
            return Table::scalar(Entry::Exact(value)).simplified(self.calculator);
        }
        let table = match node.name {
            Name::SUM => self.sum(node.children())?,
            Name::PRODUCT | Name::WEDGE => return self.product(node),
            Name::COMPONENTS => self.traced(Table::read(self.cx, node)?, false)?,
            _ => self.tensor(&node.detached().without_coefficient())?,
        };
        table.scaled(self.calculator, &node.coefficient)
    }

    fn sum(&mut self, terms: &[Expr]) -> Result<Table> {
        let mut total = Table::default();
        for term in terms {
            total.append(self.table(term)?)?;
            if terms.len() <= LONGEST_STEPWISE_SUM && !total.axes.is_empty() {
                total = total.simplified(self.calculator)?;
            }
        }
        total.simplified(self.calculator)
    }

    fn product(&mut self, node: &Expr) -> Result<Table> {
        let factors =
            node.children().iter().map(|factor| self.table(factor)).collect::<Result<Vec<_>>>()?;
        let is_ordered = |(factor, table): &(&Expr, &Table)| {
            let holds_ordered = |entry: &Entry| match entry {
                Entry::Given(expr) => {
                    Class::of(self.cx, expr) > Class::Numbered
                        && !commute::commutes_freely(self.cx, expr)
                }
                Entry::Exact(_) => false,
            };
            !commute::commutes_freely(self.cx, factor)
                || table.entries.iter().any(|(_, entry)| holds_ordered(entry))
        };
        let keeps_order = node.name == Name::WEDGE
            || node.children().iter().zip(&factors).filter(is_ordered).count() > 1;
        let product = tables::product(self.calculator, node.name, factors, keeps_order)?;
        product.scaled(self.calculator, &node.coefficient)?.simplified(self.calculator)
    }

    /// Anything with a head of its own. It has no coefficient.
    fn tensor(&mut self, node: &Expr) -> Result<Table> {
        let is_partial = self.cx.is(node, Kind::PartialDerivative);
        let table = match (
            self.rules.table(self.cx, node)?,
            derivative_parts(self.cx, node).filter(|_| is_partial),
        ) {
            (Some(given), Some((argument, variables)))
                if self.rules.table(self.cx, argument)?.is_some() =>
            {
                self.derivative(node, argument, &variables)?.overridden_by(given)
            }
            (Some(given), _) => given.in_name_order(),
            (None, Some((argument, variables))) => self.derivative(node, argument, &variables)?,
            (None, None) => match self.epsilon(node)? {
                Some(table) => table,
                None => self.spelled_out(node)?,
            },
        };
        self.traced(table, is_partial)
    }

    /// Sums over the indices that a table has twice. Entries that were only looked up are left as they are.
    fn traced(&mut self, table: Table, is_computed: bool) -> Result<Table> {
        let rank = table.axes.len();
        let table = tables::trace(table);
        if is_computed || table.axes.len() < rank {
            table.simplified(self.calculator)
        } else {
            table.added_up(self.calculator)
        }
    }

    /// The indices are those of the argument, then those of the derivative.
    fn derivative(&mut self, node: &Expr, argument: &Expr, variables: &[Expr]) -> Result<Table> {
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

    /// The derivative written around an entry, with its variables reversed as in Cadabra, or else zero.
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
        if !variables.iter().all(|variable| dependence.includes(variable) || is_abstract(variable))
        {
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

    /// The permutations of the values, in lexicographic order. `None` for any other tensor.
    fn epsilon(&self, node: &Expr) -> Result<Option<Table>> {
        let axes: Vec<Axis> =
            node.indices().filter_map(|index| Axis::new(self.cx, index)).collect();
        let rank = node.children().len();
        let Some(first) = axes
            .first()
            .filter(|first| first.values.len() <= rank && self.cx.is(node, Kind::EpsilonTensor))
        else {
            return Ok(None);
        };
        if axes.iter().any(|axis| !axis.has_values() || axis.values != first.values) {
            return Ok(None);
        }
        self.cx.check_terms((1..=axes.len()).fold(1, usize::saturating_mul))?;
        let fixed: Vec<Option<u32>> =
            node.children().iter().map(|index| first.place(index)).collect();
        let open = (0..first.values.len() as u32).filter(|place| !fixed.contains(&Some(*place)));
        let mut entries = Vec::new();
        for key in open.permutations(axes.len()) {
            let mut chosen = key.iter().copied();
            let places: Option<Vec<usize>> =
                fixed.iter().map(|place| Some(place.or_else(|| chosen.next())? as usize)).collect();
            if let Some(places) = places.filter(|places| places.iter().all_unique()) {
                entries
                    .push((key.into(), Entry::Given(Expr::number(Number::sign(is_odd(&places))))));
            }
        }
        Ok(Some(Table { axes, entries }))
    }

    /// Each component as the node itself with values for its indices, and components for the arguments whose
    /// indices it shows.
    fn spelled_out(&mut self, node: &Expr) -> Result<Table> {
        let is_open = self.cx.inherits_indices(node);
        let node = &if is_open { node.clone() } else { self.with_evaluated_arguments(node)? };
        let mut parts = Vec::new();
        for child in node.children() {
            parts.push(match Axis::new(self.cx, child).filter(|_| child.is_index()) {
                Some(axis) => {
                    let entries = axis.values.iter().zip(0..).map(|(value, place)| {
                        (Key::from_slice(&[place]), Entry::Given(value.clone()))
                    });
                    Table { entries: entries.collect(), axes: vec![axis] }
                }
                None if is_open && !child.is_index() && child.name != Name::LIST => {
                    self.table(child)?
                }
                None => Table::scalar(Entry::Given(child.clone())),
            });
        }
        let slots: Vec<&Axis> = parts.iter().flat_map(|part| &part.axes).collect();
        let order = (0..slots.len())
            .sorted_by(|&a, &b| name_order(&slots[a].index, &slots[b].index))
            .collect_vec();
        let axes: Vec<Axis> = order.iter().map(|&slot| slots[slot].clone()).collect();
        let lookups: Vec<FxHashMap<&[u32], &Entry>> = parts
            .iter()
            .map(|part| part.entries.iter().map(|(key, entry)| (&key[..], entry)).collect())
            .collect();
        let mut entries = Vec::new();
        for key in all_keys(self.cx, &axes)? {
            self.cx.check_interrupt()?;
            let in_slots: Key = order.iter().zip(&key).sorted().map(|(_, &place)| place).collect();
            let (mut rest, mut children) = (&in_slots[..], Vec::new());
            for ((part, lookup), child) in parts.iter().zip(&lookups).zip(node.children()) {
                let (own, later) = rest.split_at(part.axes.len());
                let value =
                    lookup.get(own).map(|entry| self.calculator.result(entry)).transpose()?;
                children.push(value.unwrap_or_else(Expr::zero).in_place_of(child));
                rest = later;
            }
            let vanishes = (self.cx.is(node, Kinds::LINEAR) || node.name == Name::INDEX_BRACKET)
                && children.iter().any(|child| !child.is_index() && child.is_zero());
            if !vanishes {
                entries.push((key, Entry::Given(clean::node(self.cx, node, children)?)));
            } else if !self.cx.is(node, Kinds::ACCENT) {
                // Cadabra lists these zeros, and scripts read entries by their place.
                entries.push((key, Entry::Given(Expr::zero())));
            }
        }
        Ok(Table { axes, entries })
    }

    fn with_evaluated_arguments(&mut self, node: &Expr) -> Result<Expr> {
        if node.name == Name::HIDDEN {
            return Ok(node.clone());
        }
        let children = node
            .children()
            .iter()
            .map(|child| if child.is_index() { Ok(child.clone()) } else { self.expr(child) });
        Ok(node.with_children(children.collect::<Result<Vec<_>>>()?))
    }
}

//! Giving every index its values, from the inside out.

mod derivatives;
mod lookup;
mod subjects;
mod symbolic;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

pub(crate) use self::derivatives::is_taken_by_entries;
use self::subjects::{Head, Subjects};
use crate::scalars::{Calculator, Class, Derivative, Entry, derivative_parts, is_covariant};
use crate::tables::{self, ComponentRules, Key, Table};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::{Context, Expr, Kind, Name, Result, clean, commute};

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

/// A longer sum is added up at once. That is faster, but a zero on the way no longer moves an entry
/// to the end.
const LONGEST_STEPWISE_SUM: usize = 16;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether the left side of a rule or equation is left alone.
    pub keeps_left_sides: bool,
    pub simplifies: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options { keeps_left_sides: false, simplifies: true }
    }
}

fn apply(call: &Call) -> Result<Expr> {
    let options = Options { keeps_left_sides: call.get(&RHSONLY), simplifies: call.get(&SIMPLIFY) };
    evaluate(call.cx, call.expr, call.get(&COMPONENTS), options)
}

/// All components of `expr`, given a list of rules for those of its tensors.
pub fn evaluate(cx: &Context, expr: &Expr, written: &Expr, options: Options) -> Result<Expr> {
    let mut rules = ComponentRules::new(cx, written)?;
    rules.drop_those_for_variables(cx, [expr, written]);
    let subjects = Subjects::new(cx, &rules, expr);
    Calculator::run(cx, options.simplifies, |calculator| {
        let mut evaluator = Evaluator {
            cx,
            calculator,
            rules: &rules,
            subjects: &subjects,
            options,
            is_differentiating: subjects.are_differentiated_in(cx, expr),
            open: Vec::new(),
            resolved_values: FxHashMap::default(),
        };
        evaluator.expr(expr)
    })
}

struct Evaluator<'e, 'c, 'a> {
    cx: &'e Context<'e>,
    calculator: &'e mut Calculator<'c, 'a>,
    rules: &'e ComponentRules,
    subjects: &'e Subjects,
    options: Options,
    /// Whether the expression, or a rule that has been used, differentiates what the rules give.
    is_differentiating: bool,
    /// The tensors whose rules are being read, outermost first.
    open: Vec<Head>,
    /// The right sides of rules, with the other rules applied.
    resolved_values: FxHashMap<Expr, Entry>,
}

impl Evaluator<'_, '_, '_> {
    fn expr(&mut self, node: &Expr) -> Result<Expr> {
        let evaluated = match (node.name, node.children()) {
            (Name::EQUALS | Name::ARROW, [_, right]) if self.options.keeps_left_sides => {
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
        if node.is_leaf() && !self.subjects.include(self.cx, node) {
            let entries = (!node.is_zero()).then(|| (Key::new(), given)).into_iter().collect();
            return Ok(Table { axes: Vec::new(), entries });
        }
        let is_arithmetic = matches!(node.name, Name::SUM | Name::PRODUCT | Name::POWER);
        if is_arithmetic
            && !self.subjects.occur_in(self.cx, node)
            && let Some(value) = self.calculator.exact(&given)?
        {
            return Table::scalar(Entry::Exact(value)).simplified(self.calculator);
        }
        let table = match node.name {
            Name::SUM => self.sum(node.children())?,
            Name::PRODUCT | Name::WEDGE => return self.product(node),
            Name::COMPONENTS => {
                let table = self.resolved(Table::read(self.cx, node)?)?;
                self.traced(table, false)?
            }
            Name::POWER if self.calculator.class(node).is_scalar() => {
                let power = self.spelled_out(&node.detached().without_coefficient())?;
                power.simplified(self.calculator)?
            }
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
        let mut ordered = 0;
        for (factor, table) in node.children().iter().zip(&factors) {
            let holds_ordered = |(_, entry): &(Key, Entry)| match entry {
                Entry::Given(expr) => {
                    self.calculator.class(expr) > Class::Numbered
                        && !commute::commutes_freely(self.cx, expr)
                }
                Entry::Exact(_) => false,
            };
            ordered += usize::from(
                !commute::commutes_freely(self.cx, factor)
                    || table.entries.iter().any(holds_ordered),
            );
        }
        let keeps_order = node.name == Name::WEDGE || ordered > 1;
        let product = tables::product(self.calculator, node.name, factors, keeps_order)?;
        product.scaled(self.calculator, &node.coefficient)?.simplified(self.calculator)
    }

    /// Anything with a head of its own. It has no coefficient.
    fn tensor(&mut self, node: &Expr) -> Result<Table> {
        let is_partial = self.cx.is(node, Kind::PartialDerivative);
        let parts = derivative_parts(self.cx, node);
        let table = match (self.looked_up(node)?, parts) {
            (Some(given), Some(Derivative { argument, variables }))
                if is_partial && self.has_own_derivatives(argument)? =>
            {
                self.derivative(node, argument, &variables)?.overridden_by(given)
            }
            (Some(given), _) => given.in_name_order(),
            (None, Some(Derivative { argument, variables })) if is_partial => {
                self.derivative(node, argument, &variables)?
            }
            (None, Some(Derivative { argument, .. })) if is_covariant(self.cx, node) => {
                self.covariant_derivative(node, argument)?
            }
            (None, _) => self.symbols(node)?,
        };
        self.traced(table, is_partial)
    }

    /// Whether the derivatives of `argument` that no rule gives follow from what else is known.
    fn has_own_derivatives(&mut self, argument: &Expr) -> Result<bool> {
        Ok(Dependence::of(self.cx, argument).is_declared || self.looked_up(argument)?.is_some())
    }

    /// Sums over the indices that a table has twice. Entries that were only looked up are left as
    /// they are.
    fn traced(&mut self, table: Table, is_computed: bool) -> Result<Table> {
        let rank = table.axes.len();
        let table = tables::trace(table);
        if is_computed || table.axes.len() < rank || self.calculator.has_assumptions() {
            table.simplified(self.calculator)
        } else {
            table.added_up(self.calculator)
        }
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

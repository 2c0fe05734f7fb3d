//! The conditions that `assume` has declared. They are read through the context at each step, so
//! that the cache knows which results rest on them.

use cdbls_scalar::{Condition, Domain};

use super::read::Failure;
use super::{Calculator, Class};
use cdbls_tensor::{Context, Error, Expr, Name, Result};

/// A condition on `left - right`.
struct Comparison<'e> {
    condition: Condition,
    left: &'e Expr,
    right: &'e Expr,
}

/// Fails if the assumptions in force are malformed or contradict each other.
pub fn check_assumptions(cx: &Context) -> Result<()> {
    Calculator::run(cx, true, |_| Ok(()))
}

/// What the assumptions say of each symbol.
pub fn domains(cx: &Context, symbols: &[Expr]) -> Result<Vec<Domain>> {
    Calculator::run(cx, true, |calculator| {
        let mut domain = |symbol| -> std::result::Result<Domain, Failure> {
            let value = calculator.read(symbol)?;
            Ok(calculator.algebra.domain(&value)?)
        };
        symbols.iter().map(|symbol| Ok(domain(symbol)?)).collect()
    })
}

/// Each assumption as a relation of two sides.
pub fn relations(cx: &Context) -> Result<Vec<Expr>> {
    let relation = |Comparison { condition, left, right }| {
        let name = match condition {
            Condition::Zero => Name::EQUALS,
            Condition::Positive => Name::GREATER,
            Condition::NonZero => Name::UNEQUALS,
        };
        Expr::new(name, vec![left.clone(), right.clone()])
    };
    Ok(comparisons(cx)?.into_iter().map(relation).collect())
}

impl Calculator<'_, '_> {
    pub(super) fn take_on_assumptions(&mut self) -> Result<()> {
        let floats = self.objects.floats;
        for comparison in comparisons(self.cx)? {
            self.take_on(&comparison).map_err(|failure| match failure {
                Failure::Algebra(cdbls_scalar::Error::Contradiction) => {
                    let Comparison { left, right, .. } = comparison;
                    Error::from(failure)
                        .with_hint(format!("the one between {left} and {right} cannot hold"))
                }
                other => other.into(),
            })?;
            self.values.clear();
        }
        // A decimal in a bound is no reason for decimals in results.
        self.objects.floats = floats;
        self.objects.forget_spellings();
        Ok(())
    }

    fn take_on(&mut self, comparison: &Comparison) -> std::result::Result<(), Failure> {
        let left = self.read(comparison.left)?;
        let right = self.read(&comparison.right.clone().negated())?;
        let difference = self.algebra.sum(vec![left, right])?;
        Ok(self.algebra.assume(&difference, comparison.condition)?)
    }
}

/// The equations first, as the algebra needs them.
fn comparisons<'a>(cx: &Context<'a>) -> Result<Vec<Comparison<'a>>> {
    let mut all = Vec::new();
    for assumption in cx.assumptions() {
        if !is_relation(assumption) {
            return Err(Error::runtime(format!(
                "assume: {assumption} is no equation or inequality."
            ))
            .with_hint("write conditions such as r > 2 M, or p + q = 1"));
        }
        add_chain(assumption, &mut all);
    }
    let sides = all.iter().flat_map(|comparison| [comparison.left, comparison.right]);
    let is_scalar = |side: &&Expr| Class::of(cx, side) <= Class::Numbered && !side.has_wildcards();
    if let Some(side) = sides.into_iter().find(|side| !is_scalar(side)) {
        return Err(Error::runtime(format!("assume: {side} is no commuting scalar."))
            .with_hint("use substitute for what holds of tensors"));
    }
    // Every real number is within an infinite bound.
    let is_infinite = |side: &Expr| side.name.text() == r"\infty";
    all.retain(|comparison| {
        let is_above = is_infinite(comparison.left) && !comparison.left.coefficient.is_negative();
        let is_below = is_infinite(comparison.right) && comparison.right.coefficient.is_negative();
        comparison.condition != Condition::Positive || !(is_above || is_below)
    });
    all.sort_by_key(|comparison| comparison.condition);
    Ok(all)
}

/// Adds each link of a chain such as `0 < a < M`, and returns its two ends.
fn add_chain<'e>(node: &'e Expr, all: &mut Vec<Comparison<'e>>) -> [&'e Expr; 2] {
    if !is_relation(node) {
        return [node, node];
    }
    let ends: Vec<[&Expr; 2]> = node.children().iter().map(|side| add_chain(side, all)).collect();
    for pair in ends.windows(2) {
        let [left, right] = [pair[0][1], pair[1][0]];
        all.push(match node.name {
            Name::GREATER => Comparison { condition: Condition::Positive, left, right },
            Name::LESS => Comparison { condition: Condition::Positive, left: right, right: left },
            Name::EQUALS => Comparison { condition: Condition::Zero, left, right },
            _ => Comparison { condition: Condition::NonZero, left, right },
        });
    }
    [ends[0][0], ends[ends.len() - 1][1]]
}

fn is_relation(node: &Expr) -> bool {
    matches!(node.name, Name::EQUALS | Name::UNEQUALS | Name::LESS | Name::GREATER)
        && node.children().len() > 1
}

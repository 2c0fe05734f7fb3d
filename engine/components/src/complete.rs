//! Adding the components of an inverse metric, a determinant or a trace to a list of rules.

use super::scalars::{Calculator, Entry};
use super::tables::{Axis, ComponentRules, assignment, warn_of_two_rules};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::indices::opposite;
use cdbls_tensor::{Context, Error, Expr, Kind, Name, Result, bail, clean};

const ADD: Typed<Expr> =
    Typed::expression("add", "The object to add rules for, or a list of them.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "complete",
    help: "Adds to a list of component rules those for an InverseMetric, a Determinant or a Trace.",
    parameters: &[ADD.parameter],
    deep: false,
    keeps: Keeps::Nothing,
    facts: &[Fact::TakesGoals],
    example: Example(
        &[
            "{r, w}::Coordinate.",
            "{a, b}::Indices(values={r, w}, position=fixed).",
            "g^{a b}::InverseMetric.",
            "ex := {g_{r r} = 1, g_{w w} = r**2}.",
            "complete(ex, $g^{a b}$);",
        ],
        "{g_{r r} = 1, g_{w w} = (r)**2, g^{r r} = 1, g^{w w} = (r)**(-2)}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let rules = ComponentRules::new(cx, call.expr)?;
    let mut added = Vec::new();
    for goal in call.get(&ADD).entries() {
        for (object, value) in
            Calculator::run(cx, true, |calculator| rules_for(calculator, &rules, goal))?
        {
            // A second rule for a component would be added to the first.
            if rules.values(cx, &object, false)?.unwrap_or_default().is_empty() {
                added.push(Expr::new(Name::EQUALS, vec![object, value]));
            }
        }
    }
    if added.is_empty() {
        return Ok(call.expr.clone());
    }
    Ok(Expr::new(Name::LIST, call.expr.entries().iter().cloned().chain(added).collect()))
}

fn rules_for(
    calculator: &mut Calculator,
    rules: &ComponentRules,
    goal: &Expr,
) -> Result<Vec<(Expr, Expr)>> {
    let cx = calculator.cx;
    if cx.property(goal, Kind::InverseMetric).is_some() {
        return inverse(calculator, rules, goal);
    }
    let Some(property) = cx.property(goal, Kind::Determinant | Kind::Trace) else {
        cx.warn(format!(
            "`complete` adds nothing for `{goal}`: it is no InverseMetric, Determinant or Trace."
        ));
        return Ok(Vec::new());
    };
    let Some(tensor) = property.argument("object") else {
        bail!(
            "complete: {goal} is not declared with the tensor that it is the {} of.",
            property.kind.name()
        );
    };
    let rows = matrix(cx, rules, tensor, &axes(cx, tensor)?)?;
    let value = match property.kind {
        Kind::Determinant => calculator.determinant(&rows)?,
        _ => {
            warn_of_plain_trace(cx, goal, tensor);
            Entry::Given(clean::sum(cx, rows.iter().enumerate().map(|(at, row)| row[at].clone()))?)
        }
    };
    Ok(vec![(goal.clone(), calculator.unrounded(&value)?)])
}

fn warn_of_plain_trace(cx: &Context, goal: &Expr, tensor: &Expr) {
    if let [first, second] = tensor.children()
        && first.role == second.role
        && !cx.has_free_position(first)
    {
        cx.warn(format!(
            "As in Cadabra, `{goal}` is the sum of the diagonal of `{tensor}`, with no metric."
        ));
    }
}

fn inverse(
    calculator: &mut Calculator,
    rules: &ComponentRules,
    goal: &Expr,
) -> Result<Vec<(Expr, Expr)>> {
    let cx = calculator.cx;
    let flipped = goal.children().iter().map(|child| child.clone().with_role(opposite(child.role)));
    let metric = goal.with_children(flipped.collect::<Vec<_>>());
    let axes = axes(cx, goal)?;
    let entries =
        calculator.inverse(&matrix(cx, rules, &metric, &axes)?).map_err(|error: Error| {
            error.with_hint(format!("a component of {metric} without a rule is zero"))
        })?;
    let size = axes[0].values.len() as u32;
    let entries = entries.iter().zip(0..).filter(|(entry, _)| !entry.is_zero());
    entries
        .map(|(entry, at)| {
            Ok((
                assignment(&axes, &[at / size, at % size]).apply(cx, goal),
                calculator.unrounded(entry)?,
            ))
        })
        .collect()
}

fn axes(cx: &Context, tensor: &Expr) -> Result<[Axis; 2]> {
    let axes: Vec<Axis> = tensor
        .indices()
        .filter_map(|index| Axis::new(cx, index))
        .filter(Axis::has_values)
        .collect();
    match <[Axis; 2]>::try_from(axes) {
        Ok(axes) if axes[0].values.len() == axes[1].values.len() => Ok(axes),
        _ => Err(Error::runtime(format!(
            "complete: {tensor} needs two indices with the same number of values."
        ))
        .with_hint("declare them as in {a, b}::Indices(values={t, r})")),
    }
}

/// The components that the rules give with exactly the index positions of `tensor`.
fn matrix(
    cx: &Context,
    rules: &ComponentRules,
    tensor: &Expr,
    axes: &[Axis; 2],
) -> Result<Vec<Vec<Expr>>> {
    let is_given = |pattern: &Expr| {
        let roles =
            |node: &Expr| node.children().iter().map(|child| child.role).collect::<Vec<_>>();
        pattern.name == tensor.name && roles(pattern) == roles(tensor)
    };
    if !rules.patterns().any(is_given) {
        bail!("complete: there is no rule for {tensor}, with its indices in these positions.");
    }
    let entry = |row, column| {
        let component = assignment(axes, &[row, column]).apply(cx, &tensor.detached());
        let values = rules.values(cx, &component, false)?.unwrap_or_default();
        if values.iter().filter(|value| !value.is_zero()).count() > 1 {
            warn_of_two_rules(cx, tensor);
        }
        clean::sum(cx, values)
    };
    let size = axes[0].values.len() as u32;
    (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect()
}

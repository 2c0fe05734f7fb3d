//! Ordinary differential equations as a system of first order.

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::{Context, Expr, Kinds, Name, Number, Result, bail, clean};

const FUNCTIONS: Typed<Expr> = Typed::optional_expression(
    "functions",
    "The unknown functions; by default, all that are differentiated.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "first_order_form",
    help: "Writes ordinary differential equations as a first-order system for ndsolve. The lower derivatives \
           of y become the unknowns y', y'' and so on.",
    parameters: &[FUNCTIONS.parameter],
    deep: true,
    keeps: Keeps::Nothing,
    facts: &[],
    example: Example(
        &[r"ex := m \ddot{y} + k y = 0.", "first_order_form(ex);"],
        r"{\dot(y) = y', \dot(y') = -k y (m)**(-1)}",
    ),
    apply: |call| first_order_form(call.cx, call.expr, call.get(&FUNCTIONS).entries()),
};

/// Dots, or a declared derivative taken repeatedly along one variable.
#[derive(Clone)]
pub struct Derivative {
    pub function: Expr,
    pub order: usize,
    /// One derivative of this kind, without its argument.
    operator: Expr,
}

impl Derivative {
    pub fn of(cx: &Context, node: &Expr) -> Option<Self> {
        let argument = itertools::Itertools::exactly_one(node.arguments()).ok()?;
        let dots = ["\\dot", "\\ddot", "\\dddot"].iter().position(|name| *name == node.name.text());
        let (order, operator) = match (dots, node.indices().next()) {
            (Some(dots), None) => (dots + 1, Expr::symbol(Name::new("\\dot"))),
            (None, Some(variable))
                if cx.is(node, Kinds::DERIVATIVE)
                    && node.indices().all(|index| index == variable) =>
            {
                (node.indices().count(), Expr::new(node.name, vec![variable.clone()]))
            }
            _ => return None,
        };
        match Self::of(cx, argument) {
            _ if !argument.coefficient.is_one() => None,
            Some(inner) => {
                (inner.operator == operator).then_some(Self { order: order + inner.order, ..inner })
            }
            None if matches!(argument.name, Name::SUM | Name::PRODUCT | Name::POWER) => None,
            None => Some(Self { function: argument.detached(), order, operator }),
        }
    }

    pub fn is_along(&self, variable: &Expr) -> bool {
        self.operator.indices().all(|index| index.is_like(variable))
    }

    /// The symbol that stands for a derivative of the function.
    fn primed(&self, order: usize) -> Expr {
        let mut symbol = self.function.clone();
        symbol.name = Name::new(&(symbol.name.text().to_owned() + &"'".repeat(order)));
        symbol
    }

    /// The equation that gives the slope of [`Self::primed`].
    fn equation(&self, order: usize, slope: Expr) -> Expr {
        let left =
            self.operator.with_children([self.operator.children(), &[self.primed(order)]].concat());
        Expr::new(Name::EQUALS, vec![left, slope])
    }
}

fn first_order_form(cx: &Context, equations: &Expr, functions: &[Expr]) -> Result<Expr> {
    let highest = highest_derivatives(cx, equations, functions)?;
    let mut system = Vec::new();
    for equation in equations.entries() {
        let (Name::EQUALS, [left, right]) = (equation.name, equation.children()) else {
            bail!("first_order_form: `{equation}` is not an equation.");
        };
        let vanishing =
            with_primes(cx, &clean::sum(cx, [left.clone(), right.clone().negated()])?, &highest)?;
        let mut present =
            highest.iter().filter(|found| contains(&vanishing, &found.primed(found.order)));
        let (Some(found), None) = (present.next(), present.next()) else {
            bail!(
                "first_order_form: `{equation}` must hold the highest derivative of exactly one function."
            );
        };
        let Some([factor, rest]) = split_linear(cx, &vanishing, &found.primed(found.order))? else {
            bail!("first_order_form: `{equation}` is not linear in its highest derivative.");
        };
        let divisor = clean::power(cx, collect_terms(cx, &factor)?, Expr::number(-1))?;
        let slope = clean::product(cx, Number::ONE, [rest.negated(), divisor])?;
        system.extend((1..found.order).map(|order| found.equation(order - 1, found.primed(order))));
        system.push(found.equation(found.order - 1, slope));
    }
    clean::node(cx, &Expr::symbol(Name::LIST), system)
}

fn highest_derivatives(
    cx: &Context,
    equations: &Expr,
    functions: &[Expr],
) -> Result<Vec<Derivative>> {
    let mut highest: Vec<Derivative> = Vec::new();
    let is_wanted =
        |found: &Derivative| functions.is_empty() || functions.contains(&found.function);
    for found in
        equations.descendants().filter_map(|node| Derivative::of(cx, node)).filter(is_wanted)
    {
        if let Some(taken) = (1..=found.order)
            .map(|order| found.primed(order))
            .find(|name| contains(equations, name))
        {
            bail!(
                "first_order_form: the name `{taken}` is needed for a derivative of `{}`.",
                found.function
            );
        }
        match highest.iter_mut().find(|known| known.function == found.function) {
            Some(known) if known.operator != found.operator => {
                bail!(
                    "first_order_form: `{}` has derivatives of more than one kind.",
                    found.function
                )
            }
            Some(known) => known.order = known.order.max(found.order),
            None => highest.push(found),
        }
    }
    Ok(highest)
}

fn with_primes(cx: &Context, expr: &Expr, unknowns: &[Derivative]) -> Result<Expr> {
    let is_unknown =
        |found: &Derivative| unknowns.iter().any(|unknown| unknown.function == found.function);
    if let Some(found) = Derivative::of(cx, expr).filter(is_unknown) {
        return Ok(found.primed(found.order).with_coefficient(expr.coefficient.clone()));
    }
    let children = expr.children().iter().map(|child| with_primes(cx, child, unknowns));
    Ok(expr.with_children(children.collect::<Result<Vec<_>>>()?))
}

/// The `factor` and `rest` of `factor * unknown + rest`, if the expression has that form.
fn split_linear(cx: &Context, expr: &Expr, unknown: &Expr) -> Result<Option<[Expr; 2]>> {
    if !contains(expr, unknown) {
        return Ok(Some([Expr::zero(), expr.clone()]));
    }
    if expr.is_like(unknown) {
        return Ok(Some([Expr::number(expr.coefficient.clone()), Expr::zero()]));
    }
    let parts = expr.children().iter().map(|part| split_linear(cx, part, unknown));
    let Some(parts) = parts.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
    let mut holders = (0..parts.len()).filter(|at| !parts[*at][0].is_zero());
    let sum = |side: usize| clean::sum(cx, parts.iter().map(|part| part[side].clone()));
    Ok(match (expr.name, holders.next(), holders.next()) {
        (Name::SUM, ..) => Some([sum(0)?, sum(1)?]),
        (Name::PRODUCT, Some(at), None) => {
            let product =
                |side: usize| clean::top(cx, &expr.with_child(at, parts[at][side].clone()));
            Some([product(0)?, product(1)?])
        }
        _ => None,
    })
}

fn contains(expr: &Expr, symbol: &Expr) -> bool {
    expr.descendants().any(|node| node.is_like(symbol))
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn each_equation_is_solved_for_its_highest_derivative() {
        let session = Session::new(&["t::Coordinate", r"\partial{#}::PartialDerivative"]);
        let equations =
            r"2 (\partial_{t t}{y} + z) = 4 \partial_{t}{y}, a (\partial_{t}{z} + y) = 0";
        assert_eq!(
            session.run("first_order_form", equations, &[]),
            r"{\partial_{t}(y) = y', \partial_{t}(y') = -z + 2y', \partial_{t}(z) = -a y (a)**(-1)}"
        );
        for refused in [r"\dot{y}**2 = y", r"\dot{y} = \dot{z}", r"\ddot{y} = y'", r"\dot{y} + y"] {
            assert!(
                session.try_run("first_order_form", &session.parse(refused), &[]).is_err(),
                "{refused}"
            );
        }
    }
}

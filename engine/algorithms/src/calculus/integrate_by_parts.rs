//! Moving a derivative off one factor of an integrand, and dropping boundary terms.

use super::Limits;
use super::wedges::product_of_forms;
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::matching::matches;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, clean};

const AWAY_FROM: Typed<Expr> =
    Typed::expression("away_from", "What stands under the derivative that is to move.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "integrate_by_parts",
    help: "In each term of an integral, moves one derivative off the given object. Total derivatives are dropped.",
    parameters: &[AWAY_FROM.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &[
            "D{#}::Derivative.",
            r"ex := \int{v D{u} + D{w}}{x}.",
            "print(integrate_by_parts(ex, $u$).input_form())",
        ],
        r"-\int{D(v) u}{x}",
    ),
    apply: |call| {
        call.inside_out(&|node| node.may_contain(Name::INTEGRAL), &|node, place| {
            let (Name::INTEGRAL, Some(at)) =
                (node.name, node.children().iter().position(|child| !child.is_index()))
            else {
                return Ok(None);
            };
            let outer = place.ancestors().take_while(|parent| parent.name == Name::INTEGRAL);
            let ranges = outer.chain([node]).flat_map(|integral| integral.arguments().skip(1));
            let integral = Integral {
                cx: call.cx,
                away_from: call.get(&AWAY_FROM),
                variables: ranges.flat_map(|range| variables(call.cx, range)).collect(),
            };
            let terms = node.children()[at].terms().iter().map(|term| integral.term(term));
            let integrand = clean::sum(call.cx, terms.collect::<Result<Vec<_>>>()?)?;
            if integrand != node.children()[at] && has_finite_limit(call.cx, node) {
                call.cx.warn(
                    "`integrate_by_parts` drops the boundary terms, although this integral has a \
                     finite limit.",
                );
            }
            clean::top(call.cx, &node.with_child(at, integrand)).map(Some)
        })
    },
};

/// The `x` of `{x, 0, L}`, or else all that is listed.
fn variables<'a>(cx: &Context, range: &'a Expr) -> &'a [Expr] {
    match Limits::of(cx, range) {
        Some(limits) => std::slice::from_ref(limits.variable),
        None => range.entries(),
    }
}

fn has_finite_limit(cx: &Context, integral: &Expr) -> bool {
    Limits::all(cx, integral)
        .any(|limits| limits.ends.iter().any(|end| end.name.text() != r"\infty"))
}

struct Integral<'a> {
    cx: &'a Context<'a>,
    away_from: &'a Expr,
    variables: Vec<&'a Expr>,
}

impl Integral<'_> {
    fn term(&self, term: &Expr) -> Result<Expr> {
        let cx = self.cx;
        if self.is_derivative(term) {
            // Any index of a partial derivative can be made the outermost.
            let count = if cx.is(term, Kind::PartialDerivative) { usize::MAX } else { 1 };
            return Ok(if self.is_total(term, count) { Expr::zero() } else { term.clone() });
        }
        if term.name != Name::PRODUCT {
            return Ok(term.clone());
        }
        let mut factors = term.children().to_vec();
        for at in 0..factors.len() {
            if !self.is_derivative(&factors[at]) {
                continue;
            }
            let Peeled { operator, operand } = outermost(cx, &factors[at]);
            if self.is_total(&factors[at], 1) && matches(cx, self.away_from, &operand) {
                factors[at] = operand;
                return Ok(self.moved(&operator, &factors, at)?.scaled(&term.coefficient));
            }
            // As in Cadabra, a derivative that was taken apart is put together in that form.
            factors[at] = applied(cx, &operator, operand)?;
        }
        clean::node(cx, term, factors)
    }

    /// A commutator obeys the product rule too, but its integral is no boundary term.
    fn is_derivative(&self, factor: &Expr) -> bool {
        factor.arguments().count() == 1 && self.cx.is(factor, Kinds::DERIVATIVE)
    }

    /// Whether one of the first `count` variables of `derivative` is integrated over.
    fn is_total(&self, derivative: &Expr, count: usize) -> bool {
        if derivative.indices().next().is_some() {
            return derivative.indices().take(count).any(|index| self.runs_over(index));
        }
        let declared =
            self.cx.property(derivative, Kinds::DERIVATIVE).and_then(|found| found.argument("to"));
        declared.is_none_or(|variable| self.runs_over(variable))
    }

    /// False only for a Coordinate, in an integral over other Coordinates.
    fn runs_over(&self, index: &Expr) -> bool {
        let may_be_it =
            |variable: &&Expr| variable.is_like(index) || !self.cx.is(variable, Kind::Coordinate);
        !self.cx.is(index, Kind::Coordinate)
            || self.variables.is_empty()
            || self.variables.iter().any(may_be_it)
    }

    /// Takes `operator` off number `at` of the `factors`: up to a total derivative, `u D(v) w` is
    /// `-D(u) v w - u v D(w)`. An odd operator gets a sign from each odd factor that it passes.
    fn moved(&self, operator: &Expr, factors: &[Expr], at: usize) -> Result<Expr> {
        let cx = self.cx;
        let before = &factors[..at];
        let own = &factors[at..=at];
        let after = &factors[at + 1..];
        let derivative = |block: &[Expr]| {
            applied(cx, operator, clean::product(cx, Number::ONE, block.to_vec())?)
        };
        let sign = |passed: &[Expr]| {
            let is_odd = |factor: &&Expr| {
                let as_form = cx.is(operator, Kind::ExteriorDerivative)
                    && commute::is_odd_form(cx, factor) == Some(true);
                as_form ^ (commute::swap(cx, operator, factor) == Swap::Anticommutes)
            };
            Number::sign(passed.iter().filter(is_odd).count() % 2 == 0)
        };
        let on_before = [&[derivative(before)?], own, after].concat();
        let on_after = [before, own, &[derivative(after)?]].concat();
        let product = |sign, factors| match cx.is(operator, Kind::ExteriorDerivative) {
            true => product_of_forms(cx, sign, factors),
            false => clean::product(cx, sign, factors),
        };
        clean::sum(cx, [product(sign(before), on_before)?, product(sign(own), on_after)?])
    }
}

/// `D_{a b}{u}` as `D_{a}`, with no argument, and `D_{b}{u}`.
struct Peeled {
    operator: Expr,
    operand: Expr,
}

fn outermost(cx: &Context, derivative: &Expr) -> Peeled {
    let mut indices: Vec<Expr> = derivative.indices().cloned().collect();
    let argument = derivative.arguments().next().expect("a derivative has an argument").detached();
    let mut inner = indices.split_off(indices.len().min(1));
    let operator = derivative.with_children(indices);
    if inner.is_empty() {
        return Peeled { operator, operand: argument };
    }
    // Cadabra reverses the rest, which is harmless only if they commute.
    if cx.is(derivative, Kind::PartialDerivative)
        && inner.iter().all(|index| commute::commutes_freely(cx, index))
    {
        inner.reverse();
    }
    inner.push(argument);
    Peeled { operator, operand: derivative.with_children(inner) }
}

fn applied(cx: &Context, operator: &Expr, operand: Expr) -> Result<Expr> {
    clean::node(cx, operator, [operator.children(), &[operand]].concat())
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_integrates(integrand: &str, away_from: &str, expected: &str) {
        let session = Session::new(&[
            "{t,r}::Coordinate",
            "P{#}::PartialDerivative",
            "Q{#}::Derivative",
            "T{#}::Derivative(to=t)",
            "R{#}::Derivative(to=r)",
            "{Q{#}, p, q}::AntiCommuting",
        ]);
        let result =
            session.run("integrate_by_parts", &format!(r"\int{{{integrand}}}{{t}}"), &[away_from]);
        assert_eq!(result, format!(r"\int{{{expected}}}{{t}}"));
    }

    #[test]
    fn the_factors_on_each_side_are_differentiated_as_a_block() {
        assert_integrates(
            "k v P_{i j}{u} w",
            "P_{j}{u}",
            "-P_{i}(k v) P_{j}(u) w-k v P_{j}(u) P_{i}(w)",
        );
    }

    #[test]
    fn an_odd_derivative_picks_up_signs() {
        assert_integrates("p Q{q} w", "q", "Q(p) q w + p q Q(w)");
    }

    #[test]
    fn only_the_variable_of_integration_gives_boundary_terms() {
        assert_integrates("P_{t}{u} + P_{r}{u} + v P_{r}{u}", "u", "P_{r}(u) + v P_{r}(u)");
        assert_integrates("T{u} + R{u} + v R{u} + v T{u}", "u", "R(u) + v R(u)-T(v) u");
    }

    #[test]
    fn a_limit_is_no_variable() {
        let session = Session::new(&["{t, r}::Coordinate", "P{#}::PartialDerivative"]);
        let result = session.run("integrate_by_parts", r"\int{P_{r}{u}}{t, 0, L}", &["u"]);
        assert_eq!(result, r"\int{P_{r}(u)}{{t, 0, L}}");
    }
}

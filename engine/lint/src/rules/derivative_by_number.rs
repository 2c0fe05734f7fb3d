//! A derivative is evaluated by an index whose values are numbers.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::{Context, Expr, Kind};

use super::{Check, Group, Rule};
use crate::flow::{Call, Components};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "derivative-by-number",
    group: Group::Derivatives,
    summary: "A derivative is evaluated by an index whose values are numbers.",
    explanation: "`evaluate` differentiates by the value of the index, and nothing depends on \
        the number 1. List the coordinates themselves as the values, and label the components \
        with them.",
    wrong: &[
        "{x, y}::Coordinate.",
        "{a, b}::Indices(values={1, 2}).",
        r"\partial{#}::PartialDerivative.",
        r"ex := \partial_{a}{v_{a}}.",
        "evaluate(ex, $v_{1} = x, v_{2} = y$);",
    ],
    right: &[
        "{x, y}::Coordinate.",
        "{a, b}::Indices(values={x, y}).",
        r"\partial{#}::PartialDerivative.",
        r"ex := \partial_{a}{v_{a}}.",
        "evaluate(ex, $v_{x} = x, v_{y} = y$);",
    ],
    checks: &[Check::Call(check)],
};

fn check(call: &Call, report: &mut Report) {
    let is_evaluated = call.algorithm.has(Fact::TakesComponents) && call.kernel.is_certain;
    let Some(subject) = call.outline().filter(|_| is_evaluated) else { return };
    let cx = call.cx;
    let has_coordinates = call.kernel.kinds.meets(Kind::Coordinate);
    let is_meant_to_vary = |value: &Expr| {
        let dependence = Dependence::of(cx, value);
        let is_coordinate = |symbol: &Expr| !has_coordinates || cx.is(symbol, Kind::Coordinate);
        !dependence.is_total
            && !dependence.symbols.iter().any(Expr::is_number)
            && dependence.symbols.iter().any(is_coordinate)
    };
    for derivative in
        subject.descendants().filter(|node| !node.is_leaf() && cx.is(node, Kind::PartialDerivative))
    {
        let Some(index) = derivative.indices().find(|index| is_numbered(cx, index)) else {
            continue;
        };
        let is_inside = |component: &Expr| {
            derivative
                .arguments()
                .flat_map(Expr::descendants)
                .any(|part| part.name == component.name)
        };
        let varies_itself = has_coordinates && derivative.arguments().any(is_meant_to_vary);
        let is_given = |components: Components| {
            components
                .rules()
                .any(|(component, value)| is_inside(component) && is_meant_to_vary(value))
        };
        if varies_itself || call.components().is_some_and(is_given) {
            let index = index.detached();
            let problem = match index.is_number() {
                true => format!("`{index}` is a number, not a coordinate"),
                false => format!("the values of `{index}` are numbers, not coordinates"),
            };
            report
                .warning(call.name_span(), format!("{problem}, so each derivative by it is zero"))
                .hint("list the coordinates, as in `Indices(values={x, y})`");
            return;
        }
    }
}

fn is_numbered(cx: &Context, index: &Expr) -> bool {
    match cx.index_set(index).filter(|set| !set.values.is_empty()) {
        Some(set) => set.values.iter().all(Expr::is_number),
        None => index.is_number() || cx.range(index).is_some_and(|range| range.size.is_number()),
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn constant_components_and_declared_fields_pass() {
        let start = "x::Coordinate.\n{a,b}::Indices.\n{a,b}::Integer(0..1).\nD{#}::PartialDerivative.\n\
            f::Depends(D{#}).\ns := D_{a}{v_{a}}.\n";
        assert_findings(RULE.code, &format!("{start}W«evaluate»(s, $v_{{0}} = x**2$)"));
        assert_findings(RULE.code, &format!("{start}evaluate(s, $v_{{0}} = k, v_{{1}} = f$)"));
    }
}

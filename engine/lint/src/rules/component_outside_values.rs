//! A component that is given to `evaluate` has an index value that the index does not take.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::matching::value_fits;
use cdbls_tensor::{Context, Expr, Name};
use rustc_hash::FxHashMap;

use super::{Check, Group, Rule};
use crate::flow::{Call, Given};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "component-outside-values",
    group: Group::Indices,
    summary: "A component that is given to `evaluate` has an index value that the index does not take.",
    explanation: "Such a component is never used, and the ones that were meant are taken to be zero.",
    wrong: &[
        "{t, r}::Coordinate.",
        "{a, b}::Indices(values={t, r}).",
        "ex := v_{a} v_{a}.",
        "evaluate(ex, $v_{0} = 1, v_{1} = 2$);",
    ],
    right: &[
        "{t, r}::Coordinate.",
        "{a, b}::Indices(values={t, r}).",
        "ex := v_{a} v_{a}.",
        "evaluate(ex, $v_{t} = 1, v_{r} = 2$);",
    ],
    checks: &[Check::Call(check)],
};

fn check(call: &Call, report: &mut Report) {
    let is_evaluate = call.algorithm.has(Fact::TakesComponents) && call.kernel.is_certain;
    let Some((subject, Given { argument, value: components, .. })) =
        call.subject().zip(call.first_parameter()).filter(|_| is_evaluate)
    else {
        return;
    };
    let mut uses: FxHashMap<Name, Vec<&Expr>> = FxHashMap::default();
    for tensor in subject.descendants().filter(|tensor| tensor.indices().next().is_some()) {
        uses.entry(tensor.name).or_default().push(tensor);
    }
    for component in components.entries().iter().filter_map(|rule| rule.children().first()) {
        let same_rank = |tensor: &&&Expr| tensor.indices().count() == component.indices().count();
        let mut tensors = uses.get(&component.name).into_iter().flatten().filter(same_rank);
        let Some((index, value)) =
            tensors.next().and_then(|tensor| misfit(call.cx, tensor, component))
        else {
            continue;
        };
        if tensors.all(|tensor| misfit(call.cx, tensor, component).is_some()) {
            let message = format!(
                "`{component}` is never used: `{}` is no value of the index `{}`",
                value.detached(),
                index.detached()
            );
            report
                .warning(argument, message)
                .hint("label the components with the `values` of their indices");
            return;
        }
    }
}

/// An index of `tensor`, and the value in `component` that it cannot take.
fn misfit<'a>(cx: &Context, tensor: &'a Expr, component: &'a Expr) -> Option<(&'a Expr, &'a Expr)> {
    tensor.indices().zip(component.indices()).find(|(index, value)| {
        let is_listed = cx
            .index_set(index)
            .is_some_and(|set| set.values.iter().any(|listed| listed.is_same_index(value)));
        let is_value = cx.index_set(value).is_none() && !value.has_wildcards();
        cx.dimension(index).is_some() && is_value && !is_listed && !value_fits(cx, index, value)
    })
}

//! `canonicalise` may move an index of free position through a partial derivative.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Context, Expr, Kind, Name};

use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "canonicalise-through-partial",
    group: Group::Derivatives,
    summary: "`canonicalise` may move an index of free position through a partial derivative.",
    explanation: "With `position=free`, the members of a dummy pair may trade places, so `u_{a} \
        \\partial_{b}{v^{a}}` becomes `u^{a} \\partial_{b}{v_{a}}`. That is wrong unless the \
        metric is constant. Declare the indices with `position=fixed`; in flat space, write all \
        indices lower or silence the rule.",
    wrong: &[
        "{a, b}::Indices.",
        r"\partial{#}::PartialDerivative.",
        r"ex := u_{a} \partial_{b}{v^{a}}.",
        "canonicalise(ex);",
    ],
    right: &[
        "{a, b}::Indices(position=fixed).",
        r"\partial{#}::PartialDerivative.",
        r"ex := u_{a} \partial_{b}{v^{a}}.",
        "canonicalise(ex);",
    ],
    checks: &[Check::Call(check)],
};

fn check(call: &Call, report: &mut Report) {
    let Some(subject) = call.subject().filter(|_| call.algorithm.has(Fact::RaisesAndLowersDummies))
    else {
        return;
    };
    if let Some(index) = crossing(call.cx, subject) {
        let name = index.detached();
        report
            .warning(
                call.name_span(),
                format!(
                    "this may raise or lower `{name}` inside a partial derivative, as its position is free"
                ),
            )
            .hint(format!("unless the metric is constant, declare `{name}` with `position=fixed`"));
    }
}

/// An upper and lower pair of which one member is inside a partial derivative, and the other is
/// not.
fn crossing<'a>(cx: &Context, expr: &'a Expr) -> Option<&'a Expr> {
    if matches!(expr.name, Name::SUM | Name::EQUALS | Name::ARROW | Name::LIST) {
        return expr.children().iter().find_map(|term| crossing(cx, term));
    }
    let mut slots = Vec::new();
    collect(cx, expr, None, &mut slots);
    slots.iter().enumerate().find_map(|(at, (index, inside))| {
        let (partner, other) =
            slots[..at].iter().find(|(partner, _)| partner.is_same_index(index))?;
        (partner.role != index.role && inside != other && cx.has_free_position(index))
            .then_some(*index)
    })
}

/// Each index with the innermost partial derivative around it, which is known by its address.
fn collect<'a>(
    cx: &Context,
    expr: &'a Expr,
    inside: Option<*const Expr>,
    slots: &mut Vec<(&'a Expr, Option<*const Expr>)>,
) {
    slots.extend(expr.indices().map(|index| (index, inside)));
    if expr.name != Name::SUM && expr.has_indices() && cx.inherits_indices(expr) {
        let inside = if cx.is(expr, Kind::PartialDerivative) {
            Some(std::ptr::from_ref(expr))
        } else {
            inside
        };
        expr.arguments().for_each(|argument| collect(cx, argument, inside, slots));
    }
}

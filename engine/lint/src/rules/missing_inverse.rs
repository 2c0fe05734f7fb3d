//! `evaluate` has the components of a metric, but not those of its inverse or determinant.

use cdbls_syntax::maths::{Head, Node};
use cdbls_syntax::{Span, statements};
use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Context, Expr, Kind, Name, as_written};

use super::antisymmetric_metric::METRIC;
use super::not_varied::has_same_shape;
use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::piece::{Piece, descendants};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-inverse",
    group: Group::Indices,
    summary: "`evaluate` has the components of a metric, but not those of its inverse or determinant.",
    explanation: "`evaluate` does not invert a metric. Components without a rule stay as \
        symbols, such as `g^{t t}`. `complete` adds the missing \
        rules to the list.",
    wrong: &[
        "{t, r}::Coordinate.",
        "{a, b}::Indices(values={t, r}, position=fixed).",
        "g^{a b}::InverseMetric.",
        "metric := {g_{t t} = -1, g_{r r} = r}.",
        "ex := g^{a b} v_{b}.",
        "evaluate(ex, metric);",
    ],
    right: &[
        "{t, r}::Coordinate.",
        "{a, b}::Indices(values={t, r}, position=fixed).",
        "g^{a b}::InverseMetric.",
        "metric := {g_{t t} = -1, g_{r r} = r}.",
        "complete(metric, $g^{a b}$)",
        "ex := g^{a b} v_{b}.",
        "evaluate(ex, metric);",
    ],
    checks: &[Check::Call(check)],
};

/// How far above a call the inverse is looked for.
const MAX_PIECES: usize = 30;

fn check(call: &Call, report: &mut Report) {
    let is_evaluated = call.algorithm.has(Fact::TakesComponents)
        && call.kernel.kinds.meets(METRIC | Kind::Determinant);
    let Some(components) = call.components().filter(|_| is_evaluated) else { return };
    let Some(subject) = call.outline().cloned().or_else(|| inverse_in_file(call)) else { return };
    let subject = &subject;
    let cx = call.cx;
    // The left of a rule or an equation is often only the name of the result.
    let is_named = matches!(subject.name, Name::EQUALS | Name::ARROW);
    let computed = if is_named { subject.children().last().unwrap_or(subject) } else { subject };
    for object in computed.descendants().filter(|part| !part.is_index()) {
        let Some(matrix) = matrix_of(cx, object) else { continue };
        let given = || components.rules().map(|(component, _)| component);
        let is_about_matrix =
            |component: &Expr| component.name == matrix && component.indices().count() == 2;
        if given().any(is_about_matrix)
            && !given().any(|component| has_same_shape(cx, component, object))
        {
            let object = object.detached().without_coefficient();
            let message = format!("no rule gives `{object}`, so its components stay as symbols");
            components
                .warn(report, message)
                .hint(format!("add its rules first, with `complete(rules, ${object}$)`"));
            return;
        }
    }
}

/// Stands in for an expression that is not known: an inverse metric that the maths above uses, in a
/// file that never completes anything.
fn inverse_in_file(call: &Call) -> Option<Expr> {
    let document = call.document;
    let completes = |name: &Span| {
        cdbls_catalogue::algorithm(&document.text[name.clone()])
            .is_some_and(|found| found.has(Fact::TakesGoals))
    };
    if !call.kernel.kinds.meets(Kind::InverseMetric) || document.names.unbound.iter().any(completes)
    {
        return None;
    }
    let is_definition = |piece: &&Piece| {
        document
            .statement_at(piece.span.start)
            .is_some_and(|own| matches!(own.kind, statements::Kind::Definition { .. }))
    };
    let above = document
        .pieces_in(&(0..call.name_span().start))
        .iter()
        .rev()
        .take(MAX_PIECES)
        .filter(is_definition);
    let is_named = |node: &&Node| matches!(&node.head, Head::Name(name) if document.habits(name).declared.meets(Kind::InverseMetric));
    let mut named =
        above.filter_map(Piece::tree).flat_map(descendants).filter(is_named).map(as_written);
    named.find(|tensor| call.cx.is(tensor, Kind::InverseMetric))
}

/// The name of the matrix of which `object` may be the inverse or the determinant.
fn matrix_of(cx: &Context, object: &Expr) -> Option<Name> {
    match object.children() {
        [] => Some(cx.declaration(object, Kind::Determinant)?.property.argument("object")?.name),
        [first, second] if first.is_index() && first.role == second.role => {
            cx.may_be(object.name, METRIC).then_some(object.name)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn an_inverse_may_come_in_by_a_rule() {
        let text = "{a,b}::Indices(values={0,1}, position=fixed).\ng^{a b}::InverseMetric.\n\
            r := v^{a} -> g^{a b} v_{b}.\ns := v^{a}.\nsubstitute(s, r)\nevaluate(s, W«$g_{0 0} = 1$»)";
        assert_findings(RULE.code, text);
    }

    #[test]
    fn the_determinant_needs_a_rule_too() {
        let start = "{a,b}::Indices(values={0,1}, position=fixed).\ng_{a b}::Metric.\n\
            g::Determinant(g_{a b}).\ns := g g_{a b}.\n";
        assert_findings(RULE.code, &format!("{start}evaluate(s, W«$g_{{0 0}} = 1$»)"));
        assert_findings(RULE.code, &format!("{start}evaluate(s, $g_{{0 0}} = 1, g = 1$)"));
    }
}

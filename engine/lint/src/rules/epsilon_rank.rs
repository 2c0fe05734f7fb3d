//! An epsilon tensor has more or fewer indices than each of them has values.

use cdbls_tensor::{Context, Expr, Kind};

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "epsilon-rank",
    group: Group::Indices,
    summary: "An epsilon tensor has more or fewer indices than each of them has values.",
    explanation: "The epsilon tensor of n dimensions has n indices. With any other number, \
        `epsilon_to_delta` still uses the formula for a true one, and its numbers mean nothing.",
    wrong: &[
        "{a, b, c}::Indices.",
        "{a, b, c}::Integer(0..3).",
        r"\epsilon{#}::EpsilonTensor.",
        r"ex := \epsilon_{a b c} u_{a} v_{b};",
    ],
    right: &[
        "{a, b, c}::Indices.",
        "{a, b, c}::Integer(1..3).",
        r"\epsilon{#}::EpsilonTensor.",
        r"ex := \epsilon_{a b c} u_{a} v_{b};",
    ],
    checks: &[Check::Maths(check), Check::Declaration(check_declaration)],
};

const HINT: &str = "check the range of the indices: `0..3` is four values";

fn check(maths: &Maths, report: &mut Report) {
    if !maths.declared.meets(Kind::EpsilonTensor) {
        return;
    }
    let is_epsilon = |part: &Part| !part.is_leaf() && maths.cx.is(part.expr(), Kind::EpsilonTensor);
    for epsilon in maths.tensors().filter(is_epsilon) {
        if let Some(problem) = problem(maths.cx, epsilon.expr())
            && report.is_first(&format!("{} {problem}", epsilon.name()))
        {
            report.warning(epsilon.span(), problem).hint(HINT);
        }
    }
}

fn check_declaration(declared: &Declared, report: &mut Report) {
    let Some(property) =
        declared.result.as_ref().ok().filter(|_| declared.kind == Kind::EpsilonTensor)
    else {
        return;
    };
    for (member, object) in property.members.iter().zip(declared.objects) {
        if let Some(problem) = problem(declared.cx, member) {
            report.warning(object.span.clone(), problem).hint(HINT);
        }
    }
}

fn problem(cx: &Context, epsilon: &Expr) -> Option<String> {
    let rank = epsilon.indices().count() as i64;
    let mut dimensions = epsilon.indices().map(|index| cx.dimension(index)?.as_integer());
    let dimension = dimensions.next().flatten().filter(|dimension| *dimension != rank)?;
    dimensions.all(|other| other == Some(dimension)).then(|| format!(
        "this epsilon tensor has {rank} indices that each take {dimension} values, so its identities do not hold"
    ))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_fixed_value_or_an_open_range_says_nothing() {
        let start = "{i,j}::Indices(values={1,2,3}).\n{m,n}::Indices(other).\n{m,n}::Integer(1..d).\n\
            e{#}::EpsilonTensor.\n";
        assert_findings(
            RULE.code,
            &format!("{start}s := {{e_{{0 i j}}, e_{{m n}}, W«e_{{i j}}», e_{{j i}}}}."),
        );
    }
}

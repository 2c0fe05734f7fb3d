//! An epsilon tensor has more or fewer indices than each of them has values.

use cdbls_tensor::Kind;

use super::{Check, Group, Rule};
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
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    if !maths.declared.meets(Kind::EpsilonTensor) {
        return;
    }
    let is_epsilon = |part: &Part| !part.is_leaf() && maths.cx.is(part.expr(), Kind::EpsilonTensor);
    for epsilon in maths.tensors().filter(is_epsilon) {
        let rank = epsilon.indices().count() as i64;
        let mut dimensions =
            epsilon.indices().map(|index| maths.cx.dimension(index.expr())?.as_integer());
        let Some(dimension) = dimensions.next().flatten() else { continue };
        if dimension != rank
            && dimensions.all(|other| other == Some(dimension))
            && report.is_first(&format!("{} {rank} {dimension}", epsilon.name()))
        {
            let message = format!(
                "this epsilon tensor has {rank} indices that each take {dimension} values, so its identities do not hold"
            );
            report
                .warning(epsilon.span(), message)
                .hint("check the range of the indices: `0..3` is four values");
        }
    }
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

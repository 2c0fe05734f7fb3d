//! Taking out of a trace the factors that it does not act on.

use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::implicit::{is_traced_over, open_spaces, overlap};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Context, Expr, Kind, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "untrace",
    help: "Moves in front of a trace the factors that have no implicit index of the set that is traced over.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::Needs(&[Kind::Trace])],
    example: Example(
        &["tr{#}::Trace.", "{M, N}::Matrix.", "ex := tr(M k N).", "untrace(ex);"],
        "k tr(M N)",
    ),
    apply: |call| call.inside_out(&not_index, &|node, _| untrace(call.cx, node)),
};

fn untrace(cx: &Context, trace: &Expr) -> Result<Option<Expr>> {
    let [argument] = trace.children() else { return Ok(None) };
    if argument.is_index() || argument.name == Name::SUM || !cx.is(trace, Kind::Trace) {
        return Ok(None);
    }
    let (coefficient, factors) = argument.split_factors();
    let mut outside = Vec::new();
    let mut inside = Vec::new();
    let mut is_negative = false;
    for factor in factors {
        let spaces = open_spaces(cx, &factor);
        let pass = |sign: Swap, other: &Expr| match overlap(&spaces, &open_spaces(cx, other)) {
            true => Swap::Forbidden,
            false => sign.then(commute::swap_ignoring_implicit(cx, &factor, other)),
        };
        let is_traced = spaces.iter().any(|space| is_traced_over(cx, trace, *space));
        match inside.iter().fold(Swap::Commutes, pass).flips_sign().filter(|_| !is_traced) {
            Some(flips) => {
                is_negative ^= flips;
                warn_if_it_may_be_a_matrix(cx, &factor);
                outside.push(factor);
            }
            None => inside.push(factor),
        }
    }
    if outside.is_empty() {
        return Ok(None);
    }
    outside.push(clean::node(cx, &trace.detached(), [clean::product(cx, coefficient, inside)?])?);
    clean::product(cx, Number::sign(is_negative), outside).map(Some)
}

/// `meld` and `sort_product` turn such objects round a trace as they do matrices.
fn warn_if_it_may_be_a_matrix(cx: &Context, factor: &Expr) {
    let is_operator = |part: &&Expr| cx.is(part, Kind::NonCommuting | Kind::SelfNonCommuting);
    if !cx.is(factor, Kind::Trace)
        && open_spaces(cx, factor).is_empty()
        && let Some(operator) = factor.descendants().find(is_operator)
    {
        cx.warn(format!(
            "untrace takes `{}` out of the trace, although it does not commute. If it is a matrix, \
             declare it `ImplicitIndex`.",
            operator.name
        ));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_untraces(expr: &str, expected: &str) {
        let session = Session::new(&[
            "{i,j}::Indices(spin)",
            "{x,y}::Indices(colour)",
            "tr{#}::Trace(indices=spin)",
            "D{#}::Derivative",
            "S::ImplicitIndex(S_{i j})",
            "C::ImplicitIndex(C_{x y})",
            "B::ImplicitIndex(B_{i j x y})",
            "{S_{i j}, q}::AntiCommuting",
        ]);
        assert_eq!(session.run("untrace", expr, &[]), expected);
    }

    #[test]
    fn what_holds_a_traced_matrix_stays() {
        assert_untraces("tr(D{S} C S**2 k) + tr(k)", "C k tr(D(S) (S)**2) + k tr(1)");
    }

    #[test]
    fn a_factor_leaves_only_if_it_can_pass_the_others() {
        assert_untraces("tr(S q)", "-q tr(S)");
        assert_untraces("tr(C B C)", "C tr(B C)");
    }
}

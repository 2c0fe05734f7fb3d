//! An algorithm is called with nothing declared for it to act on.

use cdbls_tensor::Kind;

use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "missing-declaration",
    group: Group::Declarations,
    summary: "An algorithm is called with nothing declared for it to act on.",
    explanation: "No name has a meaning of its own: `\\delta` is not a Kronecker delta, nor `g` a metric, \
        until it is declared one. The algorithm then does nothing, and says nothing.",
    wrong: &[r"ex := \delta_{a b} v_{b}.", "eliminate_kronecker(ex);"],
    right: &[r"\delta{#}::KroneckerDelta.", r"ex := \delta_{a b} v_{b}.", "eliminate_kronecker(ex);"],
    checks: &[Check::Call(check)],
};

fn check(call: &Call, report: &mut Report) {
    let needs: &[Kind] = match call.algorithm.name {
        "eliminate_kronecker" | "expand_delta" | "reduce_delta" => &[Kind::KroneckerDelta],
        "eliminate_metric" => &[Kind::Metric, Kind::InverseMetric],
        "eliminate_vielbein" => &[Kind::Vielbein, Kind::InverseVielbein],
        "epsilon_to_delta" => &[Kind::EpsilonTensor],
        "join_gamma" | "split_gamma" => &[Kind::GammaMatrix],
        "keep_weight" | "drop_weight" => &[Kind::Weight, Kind::WeightInherit],
        "untrace" => &[Kind::Trace],
        _ => return,
    };
    // A helper that tidies expressions may well call more than one of them needs.
    let is_met = needs.iter().any(|kind| call.kernel.kinds.meets(*kind));
    if !is_met && call.kernel.is_certain && call.subject().is_some() && report.is_first(call.algorithm.name) {
        let message = format!(
            "`{}` has nothing to act on: nothing is declared `{}`",
            call.algorithm.name,
            needs[0].name()
        );
        report.warning(call.name_span(), message);
    }
}

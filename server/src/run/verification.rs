//! What `--verify` says at the end of a run.

use cdbls_runtime::protocol::{Remark, RemarkKind, Verified};
use cdbls_syntax::printable;

/// The rest of the steps that were not checked are only counted.
const MOST_LISTED: usize = 10;

pub fn summary(verified: Verified, remarks: &[Remark]) -> String {
    let mut text = String::new();
    let not_judged: Vec<_> =
        remarks.iter().filter(|remark| remark.kind == RemarkKind::NotJudged).collect();
    for remark in not_judged.iter().take(MOST_LISTED) {
        let place = remark.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        text += &format!("{place}{}\n", printable(&remark.message));
    }
    if not_judged.len() > MOST_LISTED {
        text += "... and more, which --output-format json lists.\n";
    }
    let Verified { kept, changed, not_judged } = verified;
    let checked = kept + changed;
    let steps = if checked == 1 { "step" } else { "steps" };
    text + &format!(
        "Checked {checked} {steps}, of which {changed} changed the value. \
         {not_judged} could not be checked.\n"
    )
}

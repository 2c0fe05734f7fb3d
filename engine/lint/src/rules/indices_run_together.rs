//! Several indices are written without a space between them.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Expr, Kind, Name};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "indices-run-together",
    group: Group::Indices,
    summary: "Several indices are written without a space between them.",
    explanation: "`F_{ab}` has one index, called `ab`, and `g_{00}` has one index, the number 0. LaTeX names \
        need no space, as each begins with a backslash.",
    wrong: &["{a, b}::Indices.", "ex := F_{ab};"],
    right: &["{a, b}::Indices.", "ex := F_{a b};"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    for tensor in maths.tree.tensors() {
        for index in tensor.indices().filter(|index| index.is_leaf() && index.span().len() > 1) {
            let written = &maths.text[index.span()];
            let Some(pieces) = pieces(maths, tensor, index, written) else { continue };
            let spaced = pieces.join(" ");
            report
                .warning(index.span(), format!("`{written}` is read as one index"))
                .guess(format!("Write `{spaced}`"), [Edit::replace(index.span(), spaced)]);
        }
    }
}

/// The indices that `written` was meant to be.
fn pieces<'a>(maths: &Maths, tensor: Part, index: Part, written: &'a str) -> Option<Vec<&'a str>> {
    const MOST_INDICES: usize = 12;
    let is_known =
        |expr: &Expr| maths.cx.index_set(expr).is_some() || maths.cx.is(expr, Kind::Coordinate);
    if written.len() > MOST_INDICES || !written.is_ascii() || written.starts_with('\\') {
        return None;
    }
    let pieces = || (0..written.len()).map(|at| &written[at..=at]);
    let is_run_together = match &index.node().head {
        // `x_{12}` is a fine name, unless `x` is known to take two indices.
        Head::Integer(_) => {
            let mut patterns = maths.declarations_named(tensor.expr().name);
            let wanted = tensor.indices().count() + written.len() - 1;
            written.starts_with('0')
                || patterns.any(|found| found.pattern.indices().count() == wanted)
        }
        Head::Name(_) if !is_known(index.expr()) && !maths.around.habits(index).is_declared() => {
            pieces().all(|piece| piece == ";" || is_known(&Expr::symbol(Name::new(piece))))
        }
        _ => false,
    };
    is_run_together.then(|| pieces().collect())
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn letters_must_all_be_indices_or_coordinates() {
        assert_findings(
            RULE.code,
            "{a,b}::Indices.\nt::Coordinate.\ns := F_{W«at»} m_{eff} u_{a1} v_{W«a;b»}.",
        );
        assert_findings(RULE.code, "{a,b,ab}::Indices.\ns := F_{ab}.");
    }

    #[test]
    fn digits_are_split_on_evidence() {
        assert_findings(
            RULE.code,
            "{a,b}::Indices.\nh_{a b}::Symmetric.\ns := g_{W«00»} h_{W«12»} x_{12}.",
        );
        assert_fix(RULE.code, "s := g_{01}.", "s := g_{0 1}.");
    }
}

//! A declaration is refused.

use cdbls_tensor::Kind;

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "invalid-declaration",
    group: Group::Declarations,
    summary: "A declaration is refused.",
    explanation: "The property does not take such an argument, does not suit the object, or contradicts an \
        earlier one: a name cannot be both an index and a Coordinate, and `Depends` takes only \
        what is already a Coordinate, an index, a derivative or an accent.",
    wrong: &["{a, b}::Indices(positions=fixed)."],
    right: &["{a, b}::Indices(position=fixed)."],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Err(error) = declared.result else { return };
    let rests_on_others =
        matches!(declared.kind, Kind::Depends | Kind::Metric | Kind::SatisfiesBianchi);
    if rests_on_others && !declared.is_certain {
        return;
    }
    let (message, advice) = error.message().split_once('\n').unwrap_or((error.message(), ""));
    let found = report.error(declared.statement.clone(), message);
    found.hint = error.hint().map(Into::into);
    if !advice.is_empty() {
        found.hint(
            r"declare it first; a derivative is written with `{#}`, as in `Depends(\partial{#})`",
        );
    }
    let contradicts = |kind| {
        matches!(
            (kind, declared.kind),
            (Kind::Indices, Kind::Coordinate) | (Kind::Coordinate, Kind::Indices)
        )
    };
    if let Some((_, earlier)) =
        declared.earlier.iter().find(|(_, earlier)| contradicts(earlier.property.kind))
    {
        earlier.label(found, "declared here");
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_dependence_must_be_declared_first() {
        assert_findings(RULE.code, "E«u::Depends(t).»\nt::Coordinate.");
        assert_findings(RULE.code, "import elsewhere\nu::Depends(t).");
    }
}

//! A declaration is refused.

use cdbls_tensor::Kind;

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::flow::{Declared, Outcome};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "invalid-declaration",
    group: Group::Declarations,
    summary: "A declaration is refused.",
    explanation: "The property does not take such an argument, does not suit the object, or contradicts an \
        earlier one: a name cannot be both an index and a Coordinate, and `Depends` takes only \
        what is already a Coordinate, an index, a derivative or an accent. Most properties ignore an argument \
        that they do not know, which is a warning.",
    wrong: &["{a, b}::Indices(positions=fixed)."],
    right: &["{a, b}::Indices(position=fixed)."],
    checks: &[
        Check::Declaration(check),
        Check::Declaration(check_ignored),
        Check::Outcome(check_geometries),
    ],
};

fn check(declared: &Declared, report: &mut Report) {
    let Err(error) = declared.result else { return };
    let rests_on_others =
        matches!(declared.kind, Kind::Depends | Kind::Metric | Kind::SatisfiesBianchi);
    if rests_on_others && !declared.is_certain {
        return;
    }
    if index_and_coordinate(declared, report).is_some() {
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
}

/// The engine's message does not say which of the objects it is.
fn index_and_coordinate(declared: &Declared, report: &mut Report) -> Option<()> {
    let (other, state) = match declared.kind {
        Kind::Indices => (Kind::Coordinate, "a Coordinate, so it cannot be an index"),
        Kind::Coordinate => (Kind::Indices, "an index, so it cannot be a Coordinate"),
        _ => return None,
    };
    let earlier = declared.earlier.iter().find(|earlier| earlier.property.kind == other)?;
    let object = declared.objects[earlier.object].span.clone();
    let message = format!("{} is already {state}", declared.document.quote(object.clone()));
    earlier
        .label(report.error(object, message), "declared here")
        .hint("take it out of one of the two lists");
    Some(())
}

fn check_geometries(_: &Document, outcome: &Outcome, report: &mut Report) {
    for (call, error) in &outcome.refused_geometries {
        report.error(call.clone(), error.message()).hint = error.hint().map(Into::into);
    }
}

fn check_ignored(declared: &Declared, report: &mut Report) {
    if let Some(message) =
        declared.result.as_ref().ok().and_then(|property| property.ignored_warning())
    {
        let span = declared.arguments.map_or(&declared.statement, |arguments| &arguments.span);
        report.warning(span.clone(), message.trim_end_matches('.'));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn the_object_at_fault_is_named() {
        assert_findings(RULE.code, "{t,r}::Coordinate.\n{p,q,E«r»}::Indices.");
        assert_findings(RULE.code, "g_{a b}::Metric(W«signatur=-1»).");
    }

    #[test]
    fn a_dependence_must_be_declared_first() {
        assert_findings(RULE.code, "E«u::Depends(t).»\nt::Coordinate.");
        assert_findings(RULE.code, "import elsewhere\nu::Depends(t).");
    }
}

//! A declaration silently undoes an earlier one.

use cdbls_tensor::{Expr, Kind, Property};

use super::{Check, Group, Rule};
use crate::flow::{Declared, Earlier};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "replaced-declaration",
    group: Group::Declarations,
    summary: "A declaration silently undoes an earlier one.",
    explanation: "A second `Depends` on an object replaces the first instead of adding to it. A second index \
        set with the same name, or with none, replaces the first if its `position` differs, which \
        leaves the earlier indices undeclared.",
    wrong: &["{t, r}::Coordinate.", "f::Depends(t).", "f::Depends(r)."],
    right: &["{t, r}::Coordinate.", "f::Depends(t, r)."],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Ok(property) = declared.result else { return };
    if let Some(earlier) = &declared.earlier_set {
        let is_used_later = |member: &&Expr| {
            declared
                .document
                .symbol(member.name.text())
                .is_some_and(|symbol| symbol.last_use > declared.statement.end)
        };
        let lost = earlier
            .property
            .members
            .iter()
            .filter(|member| declared.cx.index_set(member).is_none());
        if let Some(lost) = list(lost.filter(is_used_later)) {
            let found = report.warning(
                declared.statement.clone(),
                format!("this replaces an index set, and leaves {lost} undeclared"),
            );
            earlier
                .label(found, "the earlier set")
                .hint("give each set a name of its own, as in `Indices(space, position=fixed)`");
        }
    }
    let is_replaced = |earlier: &Earlier| {
        // Once an expression has been written under the old declaration, a new one is a change of
        // plan.
        let is_unused = earlier.place.as_ref().is_some_and(|place| {
            !declared.document.has_expression_in(place.end..declared.statement.start)
        });
        declared.kind == Kind::Depends && earlier.property.kind == Kind::Depends && is_unused
    };
    for earlier in declared.earlier.iter().filter(|earlier| is_replaced(earlier)) {
        let is_kept = |old: &&Expr| dependences(property).any(|new| new == *old);
        if let Some(lost) = list(dependences(&earlier.property).filter(|old| !is_kept(old))) {
            let message = format!(
                "this replaces an earlier `Depends`, so `{}` no longer depends on {lost}",
                earlier.pattern
            );
            let found = report.warning(declared.objects[earlier.object].span.clone(), message);
            earlier.label(found, "replaced").hint("list everything in one `Depends(...)`");
        }
    }
}

fn dependences(property: &Property) -> impl Iterator<Item = &Expr> {
    property.arguments.iter().flat_map(|(_, value)| value.entries())
}

fn list<'a>(names: impl Iterator<Item = &'a Expr>) -> Option<String> {
    let names: Vec<_> = names.map(Expr::to_string).collect();
    (!names.is_empty()).then(|| format!("`{}`", names.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn nothing_is_lost_by_a_longer_list() {
        assert_findings(
            RULE.code,
            "{t,r}::Coordinate.\nu::Depends(t).\nu::Depends(t,r).\n{a,b}::Indices.\n{a,b}::Indices(position=fixed).",
        );
        assert_findings(
            RULE.code,
            "{a,b}::Indices.\nW«{m,n}::Indices(position=fixed).»\ns := u_{a}.",
        );
    }
}

//! A `TableauSymmetry` names a slot that the tensor does not have.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Expr, Kind, Name};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::flow::Declared;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "slot-out-of-range",
    group: Group::Declarations,
    summary: "A `TableauSymmetry` names a slot that the tensor does not have.",
    explanation: "Slots are counted from 0, so a tensor with three indices has the slots 0, 1 \
        and 2. The run stops when the symmetry is first used.",
    wrong: &["T_{a b c}::TableauSymmetry(shape={2}, indices={2,3})."],
    right: &["T_{a b c}::TableauSymmetry(shape={2}, indices={1,2})."],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Some(property) =
        declared.result.as_ref().ok().filter(|_| declared.kind == Kind::TableauSymmetry)
    else {
        return;
    };
    let slots =
        || property.tableaux().iter().flat_map(|tableau| tableau.rows.iter().flatten().copied());
    let Some(last) = slots().max() else { return };
    let mut counts =
        property.members.iter().filter_map(|member| Some((member, slot_count(declared, member)?)));
    let Some((member, count)) = counts.find(|(_, count)| *count <= last) else { return };
    let message = format!(
        "`{member}` has {count} indices, which count from 0, so the run stops when it needs slot {last}"
    );
    let found = report.warning(declared.statement.clone(), message);
    if last == count && slots().all(|slot| slot > 0) {
        let numbers =
            declared.arguments_named("indices").flat_map(crate::descendants).filter_map(|node| {
                let Head::Integer(digits) = &node.head else { return None };
                Some(Edit::replace(
                    node.span.clone(),
                    digits.parse::<usize>().ok()?.checked_sub(1)?.to_string(),
                ))
            });
        let edits: Vec<_> = numbers.collect();
        if !edits.is_empty() {
            found.guess("Count from 0", edits);
        }
    }
}

/// For `T{#}`, the most indices that the file gives it.
fn slot_count(declared: &Declared, pattern: &Expr) -> Option<usize> {
    if pattern.descendants().any(|part| part.name == Name::ANY_CHILDREN) {
        let most = declared.document.symbol(pattern.name.text())?.most_indices;
        let is_plain = pattern.children().len() == 1 && !declared.cx.inherits_indices(pattern);
        return (most > 0 && is_plain).then_some(most);
    }
    Some(pattern.descendants().filter(|part| part.is_index()).count()).filter(|count| *count > 0)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn an_open_pattern_is_held_to_its_uses() {
        let text = |slots| {
            format!("T{{#}}::TableauSymmetry(shape={{1,1}}, indices={{{slots}}}).\ns := T_{{a b}}.")
        };
        assert_fix(RULE.code, &text("1,2"), &text("0,1"));
        assert_findings(
            RULE.code,
            "D{#}::Derivative.\nD_{a}{v_{b}}::TableauSymmetry(shape={2}, indices={0,1}).",
        );
    }
}

//! A declaration has no effect, because an earlier one says otherwise.

use cdbls_tensor::{Kind, Kinds, Property};

use super::{Check, Group, Rule};
use crate::flow::{Declared, Earlier};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "conflicting-declaration",
    group: Group::Declarations,
    summary: "A declaration has no effect, because an earlier one says otherwise.",
    explanation: "The older one wins: of `Symmetric` and `AntiSymmetric`, of two commutation rules, of two \
        `SortOrder` lists that share an object, and of two index sets that share a name. To start \
        afresh, write `__cdbkernel__ = create_scope()`.",
    wrong: &["A_{a b}::Symmetric.", "A_{a b}::AntiSymmetric."],
    right: &["A_{a b}::Symmetric.", "B_{a b}::AntiSymmetric."],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Ok(property) = declared.result else { return };
    let Some(earlier) =
        declared.earlier.iter().find(|earlier| conflicts(declared, property, earlier))
    else {
        return;
    };
    let object = declared.objects[earlier.object].span.clone();
    let state = match earlier.property.kind {
        Kind::Indices => "in another index set".into(),
        Kind::SortOrder => "in another `SortOrder`".into(),
        kind => format!("`{}`", kind.name()),
    };
    let message = format!(
        "{} is already {state}, and the older declaration wins",
        declared.document.quote(object.clone())
    );
    earlier.label(report.warning(object, message), "the older declaration");
}

fn conflicts(declared: &Declared, new: &Property, earlier: &Earlier) -> bool {
    let number = earlier.object;
    let old = &*earlier.property;
    let both = |kinds: Kinds| kinds.meets(old.kind) && kinds.meets(new.kind);
    // A specific pattern takes precedence over `{#}`, so that is how an exception is made.
    let is_same_pattern = new
        .members
        .get(number)
        .is_some_and(|member| member.children().len() == earlier.pattern.children().len());
    match new.kind {
        Kind::Indices => {
            let name = |property: &Property| property.index_set().map(|set| set.name);
            old.kind == Kind::Indices
                && name(old) != name(new)
                && new.members.contains(&earlier.pattern)
        }
        Kind::SortOrder => old.kind == Kind::SortOrder && old.members != new.members,
        _ if old.kind == new.kind => false,
        _ if both(Kinds::COMMUTATION) => declared.earlier.iter().any(|also| {
            also.object != number && also.property.id == old.id && also.pattern != earlier.pattern
        }),
        _ => {
            is_same_pattern
                && (both(Kinds::SELF_COMMUTATION) || both(Kind::Symmetric | Kind::AntiSymmetric))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn lists_conflict_on_a_shared_pair() {
        assert_findings(
            RULE.code,
            "{p,q}::AntiCommuting.\n{p,r}::NonCommuting.\n{W«q»,p}::Commuting.",
        );
        assert_findings(RULE.code, "{x,y}::SortOrder.\n{x,y}::SortOrder.\n{W«y»,x}::SortOrder.");
        assert_findings(RULE.code, "{a,b}::Indices(one).\n{c,W«a»}::Indices(two).");
    }
}

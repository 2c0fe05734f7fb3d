//! Two lists of indices that have no name form one set.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Expr, Name};

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::piece::descendants;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "merged-index-sets",
    group: Group::Declarations,
    summary: "Two lists of indices that have no name form one set.",
    explanation: "A dummy of one list may then be renamed to an index of the other, and the second list's \
        `values` are ignored. The rule speaks where the lists use different alphabets or have \
        different `values`.",
    wrong: &["{i, j}::Indices.", r"{\mu, \nu}::Indices."],
    right: &["{i, j}::Indices(space).", r"{\mu, \nu}::Indices(spacetime)."],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Ok(property) = declared.result else { return };
    let Some(earlier) = &declared.earlier_set else { return };
    let Some(new) = property.index_set() else { return };
    let Some(old) = earlier.property.index_set() else { return };
    let Some(added) =
        new.members.strip_prefix(old.members.as_slice()).filter(|added| !added.is_empty())
    else {
        return;
    };
    let is_new_alphabet = added
        .iter()
        .all(|index| old.members.iter().all(|known| alphabet(known) != alphabet(index)));
    let written = || declared.arguments.into_iter().flat_map(descendants);
    let is_named =
        |name: &str| written().any(|node| matches!(&node.head, Head::Name(own) if own == name));
    let has_other_values = is_named("values")
        && old.values.iter().any(|value| !value.is_number() && !is_named(value.name.text()));
    if new.name == Name::EMPTY && (is_new_alphabet || has_other_values) {
        let found = report.warning(
            declared.statement.clone(),
            "these indices join the earlier set that has no name",
        );
        earlier
            .label(found, "the earlier set")
            .hint("give each set a name, as in `Indices(space)`");
    }
}

/// Tells `a`, `A`, `\alpha` and `\Gamma` apart.
#[derive(PartialEq)]
struct Alphabet {
    is_greek: bool,
    is_capital: bool,
}

fn alphabet(index: &Expr) -> Alphabet {
    let name = index.name.text();
    Alphabet {
        is_greek: name.starts_with('\\'),
        is_capital: name.trim_start_matches('\\').starts_with(char::is_uppercase),
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_set_may_be_extended() {
        assert_findings(RULE.code, "{a,b}::Indices.\n{c,d}::Indices.\nW«{A,B}::Indices.»");
    }
}

//! `sym` or `asym` is given an item that the expression does not have.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Expr, Name, Role};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "nothing-to-symmetrise",
    group: Group::Indices,
    summary: "`sym` or `asym` is given an item that the expression does not have.",
    explanation: "An index is listed with the position that it has in the expression, as in \
        `$_{a}, ^{b}$`. A bare name stands for a factor. If an item is not found, the expression \
        is left as it is.",
    wrong: &["ex := u_{a} v_{b}.", "asym(ex, $a, b$);"],
    right: &["ex := u_{a} v_{b}.", "asym(ex, $_{a}, _{b}$);"],
    checks: &[Check::Call(check)],
};

fn check(call: &Call, report: &mut Report) {
    let Some(given) = call.first_parameter().filter(|_| call.algorithm.has(Fact::PermutesItems))
    else {
        return;
    };
    let items = || given.value.entries().iter().flat_map(Expr::entries).map(Expr::as_item);
    let is_missing = |item: &&Expr| match call.subject() {
        Some(subject) => {
            !subject.descendants().any(|part| part.role == item.role && part.is_like(item))
        }
        None => !item.is_index() && call.cx.index_set(item).is_some(),
    };
    let Some(item) = items().find(is_missing) else { return };
    let name = call.algorithm.name;
    let is_index = call.cx.index_set(item).is_some() || role_in_subject(call, item).is_some();
    let problem = match item.is_index() {
        false if is_index => format!("the index `{item}` is listed without its position"),
        false => format!("the expression has no factor `{item}`"),
        true => {
            format!("the expression has no index `{}`", Expr::new(Name::EMPTY, vec![item.clone()]))
        }
    };
    let found =
        report.warning(given.argument.clone(), format!("{problem}, so `{name}` does nothing"));
    if is_index {
        found.hint("list each index as it stands in the expression, as in `$_{a}, ^{b}$`");
    }
    let is_flat = given.value.entries().iter().all(|entry| entry.name != Name::LIST);
    let placed = |item: &Expr| {
        let index = item.clone().with_role(role_in_subject(call, item)?);
        Some(Expr::new(Name::EMPTY, vec![index]).to_string())
    };
    if let Some(placed) = items().map(placed).collect::<Option<Vec<_>>>()
        && is_flat
        && given.argument.contains(&given.written_at.start)
    {
        let list = placed.join(", ");
        found.guess(format!("Write `{list}`"), [Edit::replace(given.written_at, list)]);
    }
}

/// The position of the first index with the name of `item`.
fn role_in_subject(call: &Call, item: &Expr) -> Option<Role> {
    let mut indices = call.subject()?.descendants().filter(|part| part.is_index());
    indices.find(|index| index.is_same_index(item)).map(|index| index.role)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn factors_may_be_permuted_too() {
        assert_findings(
            RULE.code,
            "s := u_{a} v w.\nsym(s, $v, w$)\nt := u_{a} v.\nsym(t, W«$v, w$»)",
        );
        assert_findings(RULE.code, "{a,b}::Indices.\nsym(load(), W«$a, b$»)");
    }

    #[test]
    fn the_positions_come_from_the_expression() {
        let call = |items| format!("s := u^{{a}} v^{{\\mu}}.\nasym(s, ${items}$)");
        assert_fix(RULE.code, &call(r"_{a}, \mu"), &call(r"^{a}, ^{\mu}"));
    }
}

//! The name of an expression, or the counter of a loop, is used in maths without `@(...)`.

use super::{Check, Group, Rule};
use crate::maths::{Maths, Usage};
use crate::report::Report;
use crate::{BindingKind, Edit};

pub static RULE: Rule = Rule {
    code: "python-name-in-maths",
    group: Group::Statements,
    summary: "The name of an expression, or the counter of a loop, is used in maths without `@(...)`.",
    explanation: "Inside maths a name is a plain symbol, whatever Python variables there are. The rule stays \
        silent for a name that has properties, that occurs in its own definition, or that stands \
        on the left of a rule or an equation anywhere in the file.",
    wrong: &["U := x**2.", "ex := 2 U;"],
    right: &["U := x**2.", "ex := 2 @(U);"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    let own = match maths.usage {
        Usage::Definition(target) => &maths.text[target.clone()],
        Usage::Parameter(algorithm) if algorithm.takes_definitions() => "",
        _ => return,
    };
    for part in maths.root().descendants().filter(|part| part.is_leaf()) {
        let name = part.name();
        let Some(binding) = maths.around.variable(part) else { continue };
        let is_symbol = maths.around.whole_file().symbol(name).is_some_and(|symbol| {
            symbol.habits.is_on_left
                || symbol.habits.is_declared()
                || symbol.first_use < binding.span.start
        });
        let is_index = part.is_index()
            && (binding.kind == BindingKind::Expression
                || maths.cx.index_set(part.expr()).is_some());
        if !is_symbol && !is_index && name != own && binding.scope.contains(&part.span().start) {
            report
                .warning(
                    part.span(),
                    format!("`{name}` is a plain symbol here, not the Python variable"),
                )
                .label(binding.span.clone(), "the variable")
                .guess(format!("Write `@({name})`"), Edit::wrap(part.span(), "@(", ")"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_name_that_is_also_a_symbol_passes() {
        assert_findings(RULE.code, "for n in range(3):\n    s := x**W«n» u_{W«n»}.\nt := n.");
        assert_findings(RULE.code, "U := x.\ns := 2 U.\nsubstitute(s, $U -> @(U)$)");
        assert_findings(RULE.code, "R := R_{a a}.\nr := R.\nV := x.\ns := V_{a} + f(W«V»)_{a}.");
    }
}

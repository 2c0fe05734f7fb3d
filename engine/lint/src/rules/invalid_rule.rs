//! `substitute` or `vary` is given something that is no valid rule.

use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::matching::Rules;
use cdbls_tensor::{ErrorKind, Wildcard};

use super::{Check, Group, Rule};
use crate::flow::{Call, Given};
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "invalid-rule",
    group: Group::Statements,
    summary: "`substitute` or `vary` is given something that is no valid rule.",
    explanation: "A rule is `pattern -> replacement` or an equation, or a flat list of those. The pattern \
        cannot have a numerical factor. A wildcard that occurs only in the replacement is left in \
        the result as it is, and gets a warning.",
    wrong: &["ex := 2 a b.", "substitute(ex, $2 a b -> c$);"],
    right: &["ex := 2 a b.", "substitute(ex, $a b -> c/2$);"],
    checks: &[Check::Call(check), Check::Maths(check_wildcards)],
};

fn check(call: &Call, report: &mut Report) {
    let takes_rules = call.algorithm.has(Fact::TakesRules);
    let Some(Given { argument, written_at: written, value: rules }) =
        call.first_parameter().filter(|_| takes_rules)
    else {
        return;
    };
    let Err(error) = Rules::new(call.cx, rules) else { return };
    if matches!(error.kind(), ErrorKind::Index(_)) && !call.kernel.is_certain {
        return;
    }
    let message = error.message().rsplit("substitute: ").next().unwrap_or_default();
    let found = report.error(argument.clone(), message);
    found.hint = error.hint().map(Into::into);
    if !argument.contains(&written.start) {
        found.label(written, "the rule");
    }
}

fn check_wildcards(maths: &Maths, report: &mut Report) {
    let is_wildcard = |part: &Part| {
        matches!(part.expr().name.wildcard(), Some(Wildcard::Name | Wildcard::Object))
    };
    for (left, right) in maths.rules().filter(|(_, right)| right.expr().has_wildcards()) {
        let is_bound = |wildcard: &Part| {
            left.descendants().any(|part| part.expr().name == wildcard.expr().name)
        };
        let is_open = maths.tree.pulls.iter().any(|pull| left.contains(*pull));
        let mut wildcards = right
            .descendants()
            .filter(is_wildcard)
            .filter(|part| !part.is_index() && !part.name().is_empty());
        if let Some(wildcard) = wildcards.find(|wildcard| !is_open && !is_bound(wildcard)) {
            report
                .warning(
                    wildcard.span(),
                    format!("the wildcard `{}` does not occur in the pattern", wildcard.name()),
                )
                .label(left.span(), "the pattern");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn a_named_rule_is_refused_where_it_is_used() {
        assert_findings(RULE.code, "s := x.\nr := x + y.\nsubstitute(s, E«r»)");
        assert_findings(
            RULE.code,
            "s := x.\nr := x + y.\nsubstitute(r, $x + y -> (x = y)$)\nsubstitute(s, r)",
        );
    }

    #[test]
    fn wildcards_must_be_bound() {
        assert_findings(RULE.code, "r := f(X??) -> X?? + W«Y??».");
    }
}

//! An algorithm is called with arguments that it does not take.

use cdbls_tensor::algorithms::Takes;
use ruff_python_ast::{Expr, Stmt};

use super::{Check, Group, Rule};
use crate::Edit;
use crate::document::Document;
use crate::flow::Call;
use crate::python::span;
use crate::report::Report;
use crate::spelling::nearest;

pub static RULE: Rule = Rule {
    code: "invalid-arguments",
    group: Group::Statements,
    summary: "An algorithm is called with arguments that it does not take.",
    explanation: "An argument is missing or one too many, a keyword is unknown, or a string stands where an \
        expression must.",
    wrong: &["ex := a.", r#"substitute(ex, "a -> b");"#],
    right: &["ex := a.", "substitute(ex, $a -> b$);"],
    checks: &[Check::Call(check), Check::File(check_post_process)],
};

fn check(call: &Call, report: &mut Report) {
    let (algorithm, arguments) = (call.algorithm, &call.node.arguments);
    if arguments.args.iter().any(Expr::is_starred_expr)
        || arguments.keywords.iter().any(|keyword| keyword.arg.is_none())
    {
        return;
    }
    let own = algorithm.parameters.iter().map(|parameter| (parameter.name, Some(parameter.takes)));
    let sweep = ["deep", "repeat", "depth"].map(|name| (name, None));
    let parameters: Vec<_> =
        [("ex", Some(Takes::Expr))].into_iter().chain(own).chain(sweep).collect();
    let names = || parameters.iter().map(|(name, _)| *name);
    let usage = || {
        format!("it is called as `{}({})`", algorithm.name, names().collect::<Vec<_>>().join(", "))
    };

    if let Some(extra) = arguments.args.get(parameters.len()) {
        report
            .error(span(extra), format!("`{}` takes no more arguments", algorithm.name))
            .hint(usage());
    }
    let mut has_unknown_keyword = false;
    for keyword in arguments.keywords.iter().filter_map(|keyword| keyword.arg.as_ref()) {
        if names().all(|name| name != keyword.as_str()) {
            has_unknown_keyword = true;
            let found = report
                .error(span(keyword), format!("`{}` has no parameter `{keyword}`", algorithm.name))
                .hint(usage());
            if let Some(similar) = nearest(keyword, names())
                .filter(|similar| arguments.find_keyword(similar).is_none())
            {
                found.guess(format!("Write `{similar}`"), [Edit::replace(span(keyword), similar)]);
            }
        }
    }
    for (place, (name, takes)) in parameters.iter().enumerate() {
        let takes_expression = matches!(takes, Some(Takes::Expr | Takes::OptionalExpr));
        match arguments.find_argument_value(name, place) {
            None if !has_unknown_keyword
                && takes.is_some_and(|takes| takes.default().is_none()) =>
            {
                report
                    .error(
                        span(call.node),
                        format!("`{}` needs its argument `{name}`", algorithm.name),
                    )
                    .hint(usage());
            }
            Some(Expr::StringLiteral(string)) if takes_expression => {
                let found = report
                    .error(span(string), format!("`{name}` must be an expression, not a string"));
                if let Some(content) = string
                    .as_single_part_string()
                    .and_then(|part| call.document.text.get(span(&part.content_range())))
                {
                    found.guess(
                        "Put it between `$`",
                        [Edit::replace(span(string), format!("${content}$"))],
                    );
                }
            }
            Some(given)
                if !takes_expression
                    && call.document.text[span(given)].starts_with('$')
                    && given.is_tuple_expr() =>
            {
                report
                    .error(span(given), format!("`{name}` cannot be an expression"))
                    .hint(usage());
            }
            _ => {}
        }
    }
}

fn check_post_process(document: &Document, report: &mut Report) {
    let functions = document.python.body.iter().filter_map(Stmt::as_function_def_stmt);
    for parameters in
        functions.filter(|def| &def.name == "post_process").map(|def| &*def.parameters)
    {
        if parameters
            .iter_non_variadic_params()
            .filter(|parameter| parameter.default.is_none())
            .count()
            > 1
        {
            report.warning(span(parameters), "`post_process` is called with the expression alone");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn arguments_are_matched_to_parameters() {
        assert_findings(
            RULE.code,
            "s := x.\nE«substitute(s)»\ndistribute(s, E«repeats»=True)\nsubstitute(s, rules=s, deep=False)\nsubstitute(*s)",
        );
        assert_findings(RULE.code, "s := x.\nsubstitute(s, $x -> y$, E«$y -> z$»)");
    }

    #[test]
    fn a_function_of_the_same_name_is_left_alone() {
        assert_findings(
            RULE.code,
            "def substitute(): pass\nsubstitute()\ndef post_processW«(k, ex)»: pass",
        );
    }
}

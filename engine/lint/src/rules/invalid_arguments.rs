//! An algorithm is called with arguments that it does not take.

use cdbls_tensor::algorithm::{Binding, Misuse, Takes};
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
    explanation: "An argument is missing, given twice or one too many, a keyword is unknown, or a string stands where an \
        expression must.",
    wrong: &["ex := a.", r#"substitute(ex, "a -> b");"#],
    right: &["ex := a.", "substitute(ex, $a -> b$);"],
    checks: &[Check::Call(check), Check::File(check_post_process)],
};

fn check(call: &Call, report: &mut Report) {
    let algorithm = call.algorithm;
    let arguments = &call.node.arguments;
    if arguments.args.iter().any(Expr::is_starred_expr)
        || arguments.keywords.iter().any(|keyword| keyword.arg.is_none())
    {
        return;
    }
    let keywords = arguments
        .keywords
        .iter()
        .filter_map(|keyword| Some((keyword.arg.as_ref()?.as_str(), &keyword.value)));
    let Binding { given, misuses } = algorithm.bind(&arguments.args, keywords);
    for misuse in misuses {
        report_misuse(call, misuse, report);
    }
    for ((name, takes), argument) in algorithm.signature().zip(given) {
        let takes_expression = matches!(takes, Some(Takes::Expr | Takes::OptionalExpr));
        match argument {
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
                    .hint(usage(call));
            }
            _ => {}
        }
    }
}

fn report_misuse(call: &Call, misuse: Misuse<&Expr>, report: &mut Report) {
    let function = call.algorithm.name;
    let arguments = &call.node.arguments;
    let keyword_span = |name: &str| {
        let keyword = arguments.find_keyword(name).and_then(|keyword| keyword.arg.as_ref());
        keyword.map_or_else(|| span(call.node), span)
    };
    let (place, problem) = match &misuse {
        Misuse::OneTooMany(extra) => (span(*extra), "takes no more arguments".into()),
        Misuse::UnknownKeyword(name, _) => {
            (keyword_span(name), format!("has no parameter `{name}`"))
        }
        Misuse::GivenTwice(name, _) => {
            (keyword_span(name), format!("gets two values for `{name}`"))
        }
        Misuse::Missing(name) => (span(call.node), format!("needs its argument `{name}`")),
    };
    let found = report.error(place.clone(), format!("`{function}` {problem}")).hint(usage(call));
    if let Misuse::UnknownKeyword(name, _) = &misuse
        && let Some(similar) = nearest(name, call.algorithm.signature().map(|(name, _)| name))
        && arguments.find_keyword(similar).is_none()
    {
        found.guess(format!("Write `{similar}`"), [Edit::replace(place, similar)]);
    }
}

fn usage(call: &Call) -> String {
    format!("it is called as `{}({})`", call.algorithm.name, call.algorithm.parameter_list())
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
        assert_findings(RULE.code, "s := x.\ndistribute(s, True, E«deep»=False)");
    }

    #[test]
    fn a_function_of_the_same_name_is_left_alone() {
        assert_findings(
            RULE.code,
            "def substitute(): pass\nsubstitute()\ndef post_processW«(k, ex)»: pass",
        );
    }
}

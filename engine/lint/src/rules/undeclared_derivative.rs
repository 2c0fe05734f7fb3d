//! A derivative is used without being declared, before it is, or with a declaration that does not
//! cover it.

use cdbls_syntax::statements::opens_block;
use cdbls_tensor::Kinds;

use super::free_index_mismatch::{Cause, mismatches};
use super::{Check, Group, Rule};
use crate::maths::{Maths, Part};
use crate::report::Report;
use crate::suppress::line_above;
use crate::{Diagnostic, Edit};

pub static RULE: Rule = Rule {
    code: "undeclared-derivative",
    group: Group::Derivatives,
    summary: "A derivative is used without being declared, before it is, or with a declaration that does not cover it.",
    explanation: "`\\partial` and `\\nabla` are plain functions until they are declared. The indices of the \
        argument are then hidden, and `product_rule`, `unwrap` and `evaluate` pass them by. It is \
        an error where that makes terms disagree. The pattern needs `{#}` to cover any indices and \
        arguments.",
    wrong: &[r"ex := \partial_{a}{u v};"],
    right: &[r"\partial{#}::PartialDerivative.", r"ex := \partial_{a}{u v};"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    for mismatch in mismatches(maths) {
        let Cause::Derivative(derivative) = mismatch.cause else { continue };
        report.is_first(derivative.name());
        let message = format!("{}, so the free indices do not match", message(maths, derivative));
        advise(maths, derivative, mismatch.report(maths, report, message));
    }
    for derivative in maths.tensors().filter(|part| is_undeclared(maths, *part)) {
        let is_plainly_one =
            is_known_as_derivative(maths, derivative) && derivative.arguments().next().is_some();
        if is_plainly_one && report.is_first(derivative.name()) {
            let name = derivative.name_span(maths.text);
            advise(maths, derivative, report.warning(name, message(maths, derivative)));
        }
    }
}

/// Whether `part` looks like a derivative, and is not one.
pub fn is_undeclared(maths: &Maths, part: Part) -> bool {
    let has_its_form = part.indices().next().is_some() && part.has_indices_inside();
    !part.is_leaf()
        && !part.name().is_empty()
        && maths.is_certain
        && part.arguments().next().is_some()
        && part.expr().name.wildcard().is_none()
        && (has_its_form || is_known_as_derivative(maths, part))
        && !maths.cx.inherits_indices(part.expr())
}

fn is_known_as_derivative(maths: &Maths, part: Part) -> bool {
    matches!(part.name(), r"\partial" | r"\nabla" | "∂" | "∇") || is_declared(maths, part)
}

/// Whether its name is declared a derivative, in the scope that is in force here or later.
fn is_declared(maths: &Maths, part: Part) -> bool {
    maths.around.habits(part).declared.meets(Kinds::DERIVATIVE)
        && (maths.cx.may_be(part.expr().name, Kinds::DERIVATIVE) || !maths.has_scopes)
}

fn message(maths: &Maths, derivative: Part) -> String {
    let name = derivative.name();
    match is_declared(maths, derivative) {
        true if maths.cx.may_be(derivative.expr().name, Kinds::DERIVATIVE) => {
            format!("the declaration of `{name}` does not cover this derivative")
        }
        true => format!("`{name}` is used before it is declared a derivative"),
        false => format!("`{name}` is not declared a derivative"),
    }
}

fn advise(maths: &Maths, derivative: Part, found: &mut Diagnostic) {
    let text = maths.text;
    let name = derivative.name();
    let document = maths.around.whole_file();
    let place = document.symbol(name).and_then(|symbol| symbol.declared_as(Kinds::DERIVATIVE));
    let Some(place) = place.filter(|_| is_declared(maths, derivative)) else {
        let kind =
            if matches!(name, r"\partial" | "∂") { "PartialDerivative" } else { "Derivative" };
        let declaration = format!("{name}{{#}}::{kind}.");
        let statement = document
            .statement_at(derivative.span().start)
            .map_or(0, |statement| statement.span.start);
        let is_header = opens_block(&text[statement..]);
        if is_header {
            found.hint(format!("declare `{declaration}` first"));
        } else {
            found.guess(
                format!("Declare `{declaration}`"),
                [line_above(text, statement, &declaration)],
            );
        }
        return;
    };
    found.label(place.clone(), "declared here");
    if maths.cx.may_be(derivative.expr().name, Kinds::DERIVATIVE) {
        let pattern = format!("{name}{{#}}");
        if text[place.clone()] != pattern {
            found.guess(format!("Declare it as `{pattern}`"), [Edit::replace(place, pattern)]);
        }
    } else {
        found.hint("move the declaration up");
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn a_mismatch_is_traced_to_the_derivative() {
        assert_findings(RULE.code, "s := P_{a b} + E«D_{a}{u_{b}}».");
        assert_findings(RULE.code, r"s := W«\nabla»_{a}{u} + \nabla_{a}{v} + f_{a}(x).");
    }

    #[test]
    fn late_and_narrow_declarations() {
        assert_findings(RULE.code, "s := W«D»{u v}.\nD{#}::Derivative.");
        assert_fix(
            RULE.code,
            "D::Derivative.\ns := D_{a}{u}.",
            "D{#}::Derivative.\ns := D_{a}{u}.",
        );
        assert_fix(
            RULE.code,
            "if x:\n  s := \\partial{u}.",
            "if x:\n  \\partial{#}::PartialDerivative.\n  s := \\partial{u}.",
        );
    }
}

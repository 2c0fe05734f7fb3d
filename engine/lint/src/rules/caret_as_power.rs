//! A caret is used for a power, but it makes an upper index.

use cdbls_syntax::maths::{Head, Role};
use cdbls_tensor::{Expr, Kind, Kinds};

use super::missing_argument::is_function;
use super::{Check, Group, Rule};
use crate::Edit;
use crate::maths::{Maths, Part};
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "caret-as-power",
    group: Group::Indices,
    summary: "A caret is used for a power, but it makes an upper index.",
    explanation: "`x^2` is the component 2 of `x`, and `e^{i x}` is a tensor with two indices. Powers are written \
        `x**2`, and the exponential `\\exp(i x)`. The rule speaks only where the base is a number, a bracket of \
        scalars, a Coordinate or `e`, or a name of which the file has no other components.",
    wrong: &["r::Coordinate.", "ex := r^2;"],
    right: &["r::Coordinate.", "ex := r**2;"],
    checks: &[Check::Maths(check)],
};

fn check(maths: &Maths, report: &mut Report) {
    let text = maths.text;
    if maths.is_declaration() || !text[maths.root().span()].contains('^') {
        return;
    }
    for base in maths.root().descendants().filter(|base| is_power(maths, *base)) {
        let indices: Vec<Part> = base.indices().collect();
        let first = indices[0].span();
        let last = indices[indices.len() - 1].span();
        let Some(caret) = text[..first.start].rfind('^') else { continue };
        let is_braced = text[caret + 1..first.start].contains('{');
        let end = if is_braced {
            last.end + text[last.end..].find('}').map_or(0, |at| at + 1)
        } else {
            last.end
        };
        let exponent = &text[first.start..last.end];
        let found = report
            .warning(caret..end.min(base.span().end), "`^` makes an upper index, not a power");
        if base.name() == "e" && base.arguments().next().is_none() {
            found.guess(r"Use `\exp`", [Edit::replace(base.span(), format!(r"\exp({exponent})"))]);
        } else if end == base.span().end
            && exponent.starts_with(|first: char| first.is_alphanumeric() || is_braced)
        {
            let is_bare = indices.len() == 1 && indices[0].is_leaf();
            let power = if is_bare { format!("**{exponent}") } else { format!("**({exponent})") };
            found.guess("Use `**`", [Edit::replace(caret..end, power)]);
        } else {
            found.hint(r"write `x**2`, or `\sin(x)**2`");
        }
    }
}

fn is_power(maths: &Maths, base: Part) -> bool {
    let Some(exponent) = base.indices().next() else { return false };
    let can_be_exponent = |index: Part| {
        index.node().role == Role::Upper && maths.cx.index_set(index.expr()).is_none()
    };
    if !base.indices().all(can_be_exponent) {
        return false;
    }
    let is_single = base.indices().count() == 1;
    let is_number = is_single && exponent.descendants().all(|part| part.name().is_empty());
    let habits = || maths.around.habits(base);
    // An exponent is a variable, which occurs elsewhere as one.
    let is_variable = |index: Part| {
        index.descendants().any(|part| {
            maths.cx.is(part.expr(), Kind::Coordinate) || maths.around.habits(part).is_used_bare
        })
    };
    match &base.node().head {
        Head::Integer(_) | Head::Float(_) => true,
        Head::Operator(_) => is_number && !base.has_indices_inside() && is_scalar(maths, base),
        Head::Name(name) if is_function(name) => true,
        Head::Name(name) if name == "e" && !is_number => {
            let is_free_name = !habits().is_declared() && !habits().is_on_left;
            let is_arithmetic =
                base.indices().any(|index| !index.is_leaf() || index.expr().is_number());
            is_free_name && (is_arithmetic || base.indices().any(is_variable))
        }
        Head::Name(_) if base.arguments().next().is_some() => false,
        Head::Name(_) if maths.cx.is(&Expr::symbol(base.expr().name), Kind::Coordinate) => {
            is_number || (is_single && is_variable(exponent) && !maths.cx.is_value(exponent.expr()))
        }
        Head::Name(_) => is_number && !habits().has_components && is_scalar(maths, base),
        Head::Pull(_) => false,
    }
}

/// A matrix may have an upper index that picks one of several, as `\sigma^2` does.
fn is_scalar(maths: &Maths, part: Part) -> bool {
    part.descendants().all(|inner| !maths.cx.may_be(inner.expr().name, Kinds::IMPLICIT_INDEX))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn the_base_must_be_a_scalar() {
        assert_findings(
            RULE.code,
            r"s := eW«^{x}» x + mW«^2» + (a + b)W«^{3}» + 10W«^{-3}» + \sinW«^2»(x).",
        );
        assert_findings(RULE.code, "s := x^{1} + v^{2} + v + v^{a} v_{a} + e^{1}.");
    }

    #[test]
    fn fixes() {
        assert_fix(RULE.code, "s := m m^{-1} m^2 e^{2 x}.", r"s := m m**(-1) m**2 \exp(2 x).");
    }
}

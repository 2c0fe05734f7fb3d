//! The degrees of differential forms, as far as signs depend on them.

use super::Swap;
use super::declared::listed;
use crate::{Context, Expr, Kind, Kinds, Name};

const FORM: Kinds = Kinds::of(&[Kind::DifferentialForm, Kind::ExteriorDerivative]);

/// What the degrees of two forms add to exchanging them in `product`. A list that holds both
/// overrides it.
pub fn swap_of_degrees(cx: &Context, product: Name, left: &Expr, right: &Expr) -> Swap {
    if product != Name::WEDGE || listed(cx, left, right).is_some() {
        return Swap::Commutes;
    }
    let is_form = |factor: &Expr| factor.descendants().any(|part| cx.is(part, FORM));
    match (is_odd_form(cx, left), is_odd_form(cx, right)) {
        (Some(this), Some(that)) => Swap::odd(this && that),
        _ if !is_form(left) || !is_form(right) => Swap::Commutes,
        _ => Swap::Forbidden,
    }
}

/// Whether the degree of `form` is odd. `None` if it is a symbol, or if `form` is an unknown
/// function of a form, such as a Hodge dual.
pub fn is_odd_form(cx: &Context, form: &Expr) -> Option<bool> {
    if let Some(found) = cx.declaration(form, Kind::DifferentialForm) {
        let Some(degree) = found.property.argument("degree") else { return Some(false) };
        return Some(degree.as_integer()? % 2 != 0);
    }
    let of_arguments =
        || form.arguments().try_fold(false, |odd, part| Some(odd ^ is_odd_form(cx, part)?));
    match form.name {
        Name::SUM => form.children().first().map_or(Some(false), |term| is_odd_form(cx, term)),
        Name::PRODUCT | Name::WEDGE | Name::INDEX_BRACKET | Name::HIDDEN => of_arguments(),
        Name::POWER | Name::INTEGRAL => Some(false),
        _ if cx.is(form, Kind::ExteriorDerivative) => of_arguments().map(|odd| !odd),
        _ if cx.is(form, Kinds::OPERATOR) => of_arguments(),
        _ if has_degree(cx, form) => None,
        _ => Some(false),
    }
}

/// Whether `factor` holds a form whose degree is not 0. An integral is a number.
pub fn has_degree(cx: &Context, factor: &Expr) -> bool {
    match cx.declaration(factor, FORM) {
        Some(found) if found.property.kind == Kind::ExteriorDerivative => true,
        Some(found) => found.property.argument("degree").is_some_and(|degree| !degree.is_zero()),
        None if factor.name == Name::INTEGRAL => false,
        None => factor.arguments().any(|argument| has_degree(cx, argument)),
    }
}

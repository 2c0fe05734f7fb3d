//! The clean-up of powers. Only what holds for every value of the symbols is done.

use super::{power, product};
use crate::{Context, Expr, Kind, Name, Number, Result};

/// `a**b**c` groups to the right.
pub fn tower(cx: &Context, levels: &[Expr]) -> Result<Expr> {
    let Some((top, below)) = levels.split_last() else { return Ok(Expr::one()) };
    below.iter().rev().try_fold(top.clone(), |exponent, base| power(cx, base.clone(), exponent))
}

/// `None` if the power is clean as it stands.
pub fn clean_power(cx: &Context, base: &Expr, exponent: &Expr) -> Result<Option<Expr>> {
    if exponent.as_number().is_some_and(Number::is_one) {
        return Ok(Some(base.clone()));
    }
    if let Some(value) = base.as_number() {
        return of_number(value, exponent);
    }
    if let Some(whole) = exponent.as_integer().filter(|_| !base.coefficient.is_one()) {
        let bare = power(cx, base.without_coefficient(), exponent.clone())?;
        return Ok(Some(bare.scaled(&base.coefficient.pow(whole)?)));
    }
    match (base.name, base.children()) {
        (Name::POWER, [inner, first]) if is_whole(cx, exponent) => {
            let both = product(cx, Number::ONE, [first.clone(), exponent.clone()])?;
            let merged = power(cx, inner.clone(), both)?;
            let number = power(cx, Expr::number(base.coefficient.clone()), exponent.clone())?;
            product(cx, Number::ONE, [number, merged]).map(Some)
        }
        _ => Ok(None),
    }
}

/// For an Integer `n`, `2 n` is whole, but `n/2` need not be.
fn is_whole(cx: &Context, exponent: &Expr) -> bool {
    exponent.coefficient.is_integer() && (exponent.is_number() || cx.is(exponent, Kind::Integer))
}

fn of_number(base: &Number, exponent: &Expr) -> Result<Option<Expr>> {
    if base.is_zero() {
        return of_zero(exponent);
    }
    if exponent.as_number().is_some_and(Number::is_minus_one) {
        return Ok(Some(Expr::number(base.reciprocal()?)));
    }
    Ok(base.is_one().then(|| Expr::number(base.clone())))
}

/// `0**p` stays: until `p` has a value, it may be 0, 1 or a pole.
fn of_zero(exponent: &Expr) -> Result<Option<Expr>> {
    match exponent.as_number() {
        Some(number) if number.is_zero() => Ok(Some(Expr::one())),
        Some(number) if number.is_negative() => Ok(Some(Expr::number(Number::ZERO.reciprocal()?))),
        Some(_) => Ok(Some(Expr::zero())),
        None => Ok(None),
    }
}

//! Values of an expression: on a grid of points, or written back into it.

use super::Complex;
use super::formula::Formula;
use cdbls_tensor::{Context, Expr, Kinds, Name, Number, Result, bail, clean};

/// Two gigabytes of results.
const MAX_POINTS: usize = 1 << 27;
const POINTS_PER_TASK: usize = 4096;

/// The value at every combination of the variables' values, with the last variable running fastest.
pub fn on_grid(
    cx: &Context,
    expr: &Expr,
    variables: &[Expr],
    axes: &[Vec<Complex>],
) -> Result<Vec<Complex>> {
    let formula = Formula::new(cx, expr, variables)?;
    let count = axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.len()));
    if count > MAX_POINTS {
        bail!("The values form a grid of more than {MAX_POINTS} points.");
    }
    let starts: Vec<_> = (0..count).step_by(POINTS_PER_TASK).collect();
    let blocks = cx.map_parallel(&starts, count, |&start| {
        let mut point = vec![Complex::ZERO; axes.len()];
        let value_at = |mut number: usize| {
            for (value, axis) in point.iter_mut().zip(axes).rev() {
                *value = axis[number % axis.len()];
                number /= axis.len();
            }
            formula.at(&point)
        };
        (start..count.min(start + POINTS_PER_TASK)).map(value_at).collect::<Result<Vec<_>>>()
    })?;
    Ok(blocks.concat())
}

/// Replaces each largest part that has a numerical value by that value, and fractions by floats.
pub fn with_numbers(
    cx: &Context,
    expr: &Expr,
    variables: &[Expr],
    values: &[Complex],
) -> Result<Expr> {
    cx.check_interrupt()?;
    if expr.is_index() || expr.as_number().is_some_and(Number::is_integer) {
        return Ok(expr.clone());
    }
    if let Ok(formula) = Formula::new(cx, expr, variables) {
        return Ok(written(cx, formula.at(values)?, expr)?.in_place_of(expr));
    }
    // A value for `x` must not make `\partial_{x}{x}` vanish.
    let is_variable = |node: &Expr| variables.iter().any(|variable| variable.is_like(node));
    if (expr.name == Name::INTEGRAL || cx.is(expr, Kinds::DERIVATIVE))
        && expr.descendants().any(is_variable)
    {
        bail!("nval: carry out `{expr}` before giving its variables a value.");
    }
    let convert = |part: &Expr| with_numbers(cx, part, variables, values);
    let children = match (expr.name, expr.children()) {
        (Name::INTERPOLATION, _) => return Ok(expr.clone()),
        // The left sides of a table's entries are labels.
        (Name::EQUALS, [labels, value]) if labels.name == Name::LIST => {
            vec![labels.clone(), convert(value)?]
        }
        (_, children) => children.iter().map(convert).collect::<Result<_>>()?,
    };
    let mut converted = clean::node(cx, expr, children)?;
    if !converted.coefficient.is_integer() {
        converted.coefficient = Number::float(converted.coefficient.to_f64());
    }
    Ok(converted)
}

fn written(cx: &Context, value: Complex, source: &Expr) -> Result<Expr> {
    if !value.is_finite() {
        bail!("nval: `{source}` has no finite value.");
    }
    let parts = [(Expr::one(), value.re), (Expr::symbol(Name::IMAGINARY_UNIT), value.im)];
    let terms = parts.into_iter().filter(|(_, size)| *size != 0.0);
    clean::sum(cx, terms.map(|(unit, size)| unit.with_coefficient(Number::float(size))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Session;

    fn at(expr: &str, x: f64) -> Complex {
        let session = Session::new(&["j::ImaginaryI"]);
        on_grid(&session.context(), &session.parse(expr), &[session.parse("x")], &[vec![x.into()]])
            .unwrap()[0]
    }

    #[test]
    fn real_results_have_no_imaginary_rounding_error() {
        assert_eq!(at("x**2", -3.0), 9.0.into());
        assert_eq!(at("2/x", 0.0), f64::INFINITY.into());
        assert_eq!(at("(j x)**2", 3.0), (-9.0).into());
        assert_eq!(at(r"\sqrt{-x}", 4.0), Complex::new(0.0, 2.0));
    }

    #[test]
    fn functions_continue_into_the_complex_plane() {
        assert!(at(r"\log(x) - j \pi", -1.0).norm() < 1e-15);
        assert!(at(r"\sin(\arcsin(x)) - x", -2.0).norm() < 1e-14);
        assert!(at(r"\Re(\exp(j x)) - 1/\sec(x)", 0.7).norm() < 1e-15);
    }

    #[test]
    fn numbers_replace_only_what_has_a_value() {
        let session = Session::new(&["x::Coordinate", r"\partial{#}::PartialDerivative"]);
        let convert = |expr| {
            with_numbers(
                &session.context(),
                &session.parse(expr),
                &[session.parse("x")],
                &[2.0.into()],
            )
            .map(|result| session.show(&result))
        };
        assert_eq!(convert(r"A_{x} \pi x y**2 + B/4").unwrap(), "6.28319A_{x} (y)**2 + 0.25B");
        assert_eq!(convert(r"1 + \sqrt{-2 x}").unwrap(), r"1 + 2\iu");
        assert!(convert(r"\partial_{x}{x**2}").is_err());
        assert!(convert("1/(x - 2)").is_err());
    }
}

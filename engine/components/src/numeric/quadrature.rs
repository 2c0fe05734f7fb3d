//! Definite integrals, by adaptive Gauss-Kronrod quadrature.

use super::Complex;
use super::formula::Formula;
use cdbls_tensor::{Context, Error, Expr, Result, bail};

/// Errors, relative to the integral of the magnitude: the one aimed for, and the largest that is accepted.
const AIM: f64 = 1e-13;
const ACCEPTED: f64 = 1e-7;
const MAX_PIECES: usize = 4000;

/// The nodes from 1 down to 0, each with its weight in the 15-point Kronrod and the 7-point Gauss rule.
const RULE: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_224, 0.0],
    [0.949_107_912_342_758_5, 0.063_092_092_629_978_56, 0.129_484_966_168_869_7],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_19, 0.0],
    [0.741_531_185_599_394_5, 0.140_653_259_715_525_92, 0.279_705_391_489_276_64],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [0.405_845_151_377_397_2, 0.190_350_578_064_785_42, 0.381_830_050_505_118_9],
    [0.207_784_955_007_898_48, 0.204_432_940_075_298_89, 0.0],
    [0.0, 0.209_482_141_084_727_82, 0.417_959_183_673_469_4],
];

struct Piece {
    ends: [f64; 2],
    value: Complex,
    magnitude: f64,
    error: f64,
}

/// Integrates over the first variable; `constants` are the values of the others. The ends may be infinite.
pub fn integrate(
    cx: &Context,
    expr: &Expr,
    variables: &[Expr],
    constants: &[Complex],
    [start, end]: [f64; 2],
) -> Result<Complex> {
    if start.is_nan() || end.is_nan() {
        bail!("nintegrate: an end of the range is not a number.");
    }
    let formula = Formula::new(cx, expr, variables)?;
    let mut point = [&[Complex::ZERO], constants].concat();
    let (low, high) = (start.min(end), start.max(end));
    if low == high {
        return Ok(Complex::ZERO);
    }
    let mut integrand = |t: f64| {
        let (position, stretch) = from_unit_interval(t, low, high);
        point[0] = position.into();
        Ok(formula.at(&point)? * stretch)
    };
    let integral = over_unit_interval(cx, &mut integrand)?;
    Ok(if start > end { -integral } else { integral })
}

/// The position for `t` between 0 and 1, and its derivative. Points crowd towards the ends, which takes the
/// edge off a singularity there.
fn from_unit_interval(t: f64, low: f64, high: f64) -> (f64, f64) {
    let crowded = |t: f64| t * t * (3.0 - 2.0 * t);
    let (done, left, speed) = (crowded(t), crowded(1.0 - t), 6.0 * t * (1.0 - t));
    let (position, stretch) = match (low.is_finite(), high.is_finite()) {
        (true, true) => (low * left + high * done, high - low),
        (true, false) => (low + done / left, left.powi(-2)),
        (false, true) => (high - left / done, done.powi(-2)),
        (false, false) => (1.0 / left - 1.0 / done, left.powi(-2) + done.powi(-2)),
    };
    (position, stretch * speed)
}

fn over_unit_interval(
    cx: &Context,
    integrand: &mut impl FnMut(f64) -> Result<Complex>,
) -> Result<Complex> {
    // Two pieces keep the nodes off the middle, where a range that is symmetric often has a singularity.
    let mut pieces = vec![Piece::new(integrand, [0.0, 0.5])?, Piece::new(integrand, [0.5, 1.0])?];
    let is_within = |pieces: &[Piece], tolerance: f64| {
        let error: f64 = pieces.iter().map(|piece| piece.error).sum();
        error.is_finite()
            && error <= tolerance * pieces.iter().map(|piece| piece.magnitude).sum::<f64>()
    };
    while !is_within(&pieces, AIM) && pieces.len() < MAX_PIECES {
        cx.check_interrupt()?;
        let by_error =
            |left: &usize, right: &usize| pieces[*left].error.total_cmp(&pieces[*right].error);
        let worst = (0..pieces.len()).max_by(by_error).unwrap_or_default();
        let [start, end] = pieces[worst].ends;
        let middle = start.midpoint(end);
        let (left, right) =
            (Piece::new(integrand, [start, middle])?, Piece::new(integrand, [middle, end])?);
        // Rounding has put a node on a singularity, so this is as close as floats get.
        if !(left.error + right.error).is_finite() || middle == start || middle == end {
            break;
        }
        pieces[worst] = left;
        pieces.push(right);
    }
    if !is_within(&pieces, ACCEPTED) {
        let hint = "it may diverge or oscillate too fast; split the range at any singular point";
        return Err(Error::runtime("nintegrate: the integral does not converge.").with_hint(hint));
    }
    Ok(pieces.iter().map(|piece| piece.value).sum())
}

impl Piece {
    fn new(integrand: &mut impl FnMut(f64) -> Result<Complex>, ends: [f64; 2]) -> Result<Self> {
        let (middle, radius) = (ends[0].midpoint(ends[1]), (ends[1] - ends[0]) / 2.0);
        let (mut fine, mut coarse, mut magnitude) = (Complex::ZERO, Complex::ZERO, 0.0);
        for [node, kronrod, gauss] in RULE {
            for side in if node == 0.0 { &[0.0][..] } else { &[-1.0, 1.0] } {
                let value = integrand(middle + side * node * radius)? * radius;
                fine += value * kronrod;
                coarse += value * gauss;
                magnitude += value.norm() * kronrod;
            }
        }
        Ok(Self { ends, value: fine, magnitude, error: (fine - coarse).norm() })
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::testing::Session;

    const INFINITY: f64 = f64::INFINITY;

    fn integral(expr: &str, range: [f64; 2]) -> Result<Complex> {
        let session = Session::new(&[]);
        integrate(&session.context(), &session.parse(expr), &[session.parse("x")], &[], range)
    }

    #[test]
    fn known_integrals() {
        for (expr, range, expected) in [
            ("x**2", [3.0, 0.0], -9.0),
            (r"\sin(x)", [-PI, PI], 0.0),
            (r"\abs(x - 1/3)", [0.0, 1.0], 5.0 / 18.0),
            (r"1/\sqrt{1 - x**2}", [-1.0, 1.0], PI),
            (r"\log(x)", [0.0, 1.0], -1.0),
            (r"\exp(-x**2)", [-INFINITY, INFINITY], PI.sqrt()),
            (r"x**3/(\exp(x) - 1)", [0.0, INFINITY], PI.powi(4) / 15.0),
            ("1/(1 + x**2)", [-INFINITY, 1.0], 0.75 * PI),
        ] {
            let found = integral(expr, range).unwrap();
            assert!((found - expected).norm() < 1e-9, "{expr}: {found}");
        }
    }

    #[test]
    fn divergent_integrals_are_errors() {
        for (expr, range) in
            [("1/x", [0.0, 1.0]), ("1/x", [1.0, INFINITY]), ("1/(x - 1)**2", [0.0, 3.0])]
        {
            assert!(integral(expr, range).is_err(), "{expr} over {range:?}");
        }
    }
}

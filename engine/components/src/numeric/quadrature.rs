//! Definite integrals, by adaptive Gauss-Kronrod quadrature.
//!
//! The range is cut at the features of the integrand. From each cut an *arm* reaches half way to
//! the next, and is divided into pieces that shrink towards the cut, so a peak there is seen
//! however narrow it is. Then the piece with the largest error is halved until the total is small.

use super::Complex;
use super::features::break_points;
use super::formula::Formula;
use cdbls_tensor::{Context, Error, Expr, Result, bail};

/// Errors, relative to the integral of the magnitude: the one aimed for, and the largest that is
/// accepted.
const AIM: f64 = 1e-13;
const ACCEPTED: f64 = 1e-7;
const MOST_SPLITS: usize = 4000;
/// How close to a cut the first pieces come: relative to its position, or else absolutely.
const CLOSEST_RELATIVE: f64 = 1e-12;
const CLOSEST: f64 = 1e-30;

/// The nodes from 1 down to 0, each with its weight in the 15-point Kronrod and the 7-point Gauss
/// rule.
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

/// A stretch of the range, with a parameter that runs from 0 at its cut to 1 at its other end.
#[derive(Clone, Copy)]
enum Arm {
    /// `cut + reach t**2`. Points crowd towards the cut, which takes the edge off a singularity.
    Finite { cut: f64, reach: f64 },
    /// `origin + reach/t**2`, whose cut is at infinity.
    Infinite { origin: f64, reach: f64 },
}

struct Piece {
    arm: Arm,
    ends: [f64; 2],
    value: Complex,
    magnitude: f64,
    error: f64,
}

struct Integrand {
    formula: Formula,
    /// The values of the variables.
    point: Vec<Complex>,
}

/// Integrates over the first variable; `constants` are the values of the others. The ends may be
/// infinite.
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
    let mut integrand = Integrand { formula, point: [&[Complex::ZERO], constants].concat() };
    if start == end {
        return Ok(Complex::ZERO);
    }
    let cuts = break_points(&integrand.formula, &integrand.point, [start.min(end), start.max(end)]);
    let mut pieces = Vec::new();
    for arm in cuts.windows(2).flat_map(|pair| Arm::between(pair[0], pair[1])) {
        cx.check_interrupt()?;
        integrand.add_first_pieces(arm, &mut pieces)?;
    }
    let integral = integrand.refined(cx, pieces)?;
    Ok(if start > end { -integral } else { integral })
}

impl Arm {
    /// One of the two may be infinite.
    fn between(low: f64, high: f64) -> [Arm; 2] {
        if low.is_finite() && high.is_finite() {
            let reach = high / 2.0 - low / 2.0;
            return [Arm::Finite { cut: low, reach }, Arm::Finite { cut: high, reach: -reach }];
        }
        let cut = if low.is_finite() { low } else { high };
        let reach = cut.abs().max(1.0) * if low.is_finite() { 1.0 } else { -1.0 };
        [Arm::Finite { cut, reach }, Arm::Infinite { origin: cut, reach }]
    }

    /// The position for a parameter, and how fast it moves.
    fn at(self, t: f64) -> [f64; 2] {
        match self {
            Arm::Finite { cut, reach } => [cut + reach * t * t, 2.0 * reach.abs() * t],
            Arm::Infinite { origin, reach } => {
                [origin + reach / (t * t), 2.0 * reach.abs() / (t * t * t)]
            }
        }
    }

    /// The parameter at which floats no longer tell a position from the cut.
    fn least_parameter(self) -> f64 {
        match self {
            Arm::Finite { cut, reach } => {
                (CLOSEST.max(CLOSEST_RELATIVE * cut.abs()) / reach.abs()).sqrt()
            }
            Arm::Infinite { .. } => CLOSEST.sqrt(),
        }
    }
}

impl Integrand {
    fn at(&mut self, position: f64) -> Result<Complex> {
        self.point[0] = position.into();
        self.formula.at(&self.point)
    }

    /// Next to a singularity values are mostly rounding error, so there the pieces go on shrinking
    /// only while most of the integral lies further in.
    fn add_first_pieces(&mut self, arm: Arm, pieces: &mut Vec<Piece>) -> Result<()> {
        let least = arm.least_parameter();
        let [at_cut, beside] =
            [0.0, least.min(1.0)].map(|t| self.at(arm.at(t)[0]).map_or(f64::NAN, Complex::norm));
        let is_regular =
            matches!(arm, Arm::Finite { .. }) && at_cut.is_finite() && at_cut <= 2.0 * beside;
        let mut inner = self.piece(arm, [0.0, 1.0])?;
        while inner.ends[1] > least {
            let Some([near, far]) = self.halves(&inner)? else { break };
            let goes_on = is_regular || near.magnitude >= 2.0 * far.magnitude;
            pieces.push(far);
            inner = near;
            if !goes_on {
                break;
            }
        }
        pieces.push(inner);
        Ok(())
    }

    fn refined(&mut self, cx: &Context, mut pieces: Vec<Piece>) -> Result<Complex> {
        let is_within = |pieces: &[Piece], tolerance: f64| {
            let error: f64 = pieces.iter().map(|piece| piece.error).sum();
            let magnitude: f64 = pieces.iter().map(|piece| piece.magnitude).sum();
            error.is_finite() && error <= tolerance * magnitude
        };
        for _ in 0..MOST_SPLITS {
            cx.check_interrupt()?;
            if is_within(&pieces, AIM) {
                break;
            }
            let Some(worst) = pieces.iter_mut().max_by(|a, b| a.error.total_cmp(&b.error)) else {
                break;
            };
            let Some([near, far]) = self.halves(worst)? else { break };
            *worst = near;
            pieces.push(far);
        }
        if !is_within(&pieces, ACCEPTED) {
            let hint =
                "it may diverge or oscillate too fast; split the range at any singular point";
            return Err(
                Error::runtime("nintegrate: the integral does not converge.").with_hint(hint)
            );
        }
        Ok(pieces.iter().map(|piece| piece.value).sum())
    }

    /// `None` if rounding has put a node on a singularity, so that this is as close as floats get.
    fn halves(&mut self, piece: &Piece) -> Result<Option<[Piece; 2]>> {
        let [start, end] = piece.ends;
        let middle = start.midpoint(end);
        let halves =
            [self.piece(piece.arm, [start, middle])?, self.piece(piece.arm, [middle, end])?];
        let is_sound =
            halves.iter().all(|half| half.error.is_finite()) && start < middle && middle < end;
        Ok(is_sound.then_some(halves))
    }

    fn piece(&mut self, arm: Arm, ends: [f64; 2]) -> Result<Piece> {
        let middle = ends[0].midpoint(ends[1]);
        let radius = (ends[1] - ends[0]) / 2.0;
        let mut fine = Complex::ZERO;
        let mut coarse = Complex::ZERO;
        let mut magnitude = 0.0;
        for [node, kronrod, gauss] in RULE {
            for side in if node == 0.0 { &[0.0][..] } else { &[-1.0, 1.0] } {
                let [position, speed] = arm.at(middle + side * node * radius);
                let value = self.at(position)? * speed * radius;
                fine += value * kronrod;
                coarse += value * gauss;
                magnitude += value.norm() * kronrod;
            }
        }
        Ok(Piece { arm, ends, value: fine, magnitude, error: (fine - coarse).norm() })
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
    fn narrow_peaks_are_found_wherever_they_are() {
        let everywhere = [-INFINITY, INFINITY];
        let bell = PI.sqrt();
        for (expr, range, expected) in [
            (r"\exp(-(x + 70000)**2)", everywhere, bell),
            (r"\exp(-x**2 + 600 x - 90000)", [0.0, INFINITY], bell),
            (r"\exp(-x**2) + \exp(-(x - 500)**2)", everywhere, 2.0 * bell),
            (r"\exp(-10**16 x**2)", [-1.0, 2.0], 1e-8 * bell),
            (r"1 + \exp(-10**6 (x - 137)**2)", [0.0, 1000.0], 1000.0 + 1e-3 * bell),
            (r"\exp(-x)", [0.0, 1e12], 1.0),
            (r"\exp(-x/10**9)", [0.0, INFINITY], 1e9),
            (r"\exp(-10**4 (\log(x) - 20)**2)/x", [0.0, INFINITY], 0.01 * bell),
            (r"\sech(x - 4000)**2", everywhere, 2.0),
            (r"(1 - \cos(x))/x**2", [0.0, 1.0], 0.486_385_376_235_322_7),
        ] {
            let found = integral(expr, range).unwrap_or_else(|error| panic!("{expr}: {error}"));
            assert!((found / expected - 1.0).norm() < 1e-8, "{expr}: {found}");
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

//! Initial-value problems, by the Dormand-Prince method with an adaptive step.

use super::Complex;
use super::features::break_points;
use super::first_order::Derivative;
use super::formula::Formula;
use super::interpolation::{Knot, Table};
use cdbls_tensor::{Context, Error, Expr, Name, Result, bail};

/// The error that one step may make, relative to the largest size that the unknown has had.
const TOLERANCE: f64 = 1e-11;
const MAX_STEPS: usize = 1_000_000;
/// Even a solution that the method follows exactly needs knots enough to be interpolated.
const MIN_STEPS: f64 = 200.0;

/// How far into the step each later stage lies, and its weights for the slopes before it. The last
/// stage is the end of the step.
const STAGES: [(f64, &[f64]); 6] = [
    (1. / 5., &[1. / 5.]),
    (3. / 10., &[3. / 40., 9. / 40.]),
    (4. / 5., &[44. / 45., -56. / 15., 32. / 9.]),
    (8. / 9., &[19372. / 6561., -25360. / 2187., 64448. / 6561., -212. / 729.]),
    (1., &[9017. / 3168., -355. / 33., 46732. / 5247., 49. / 176., -5103. / 18656.]),
    (1., &[35. / 384., 0., 500. / 1113., 125. / 192., -2187. / 6784., 11. / 84.]),
];
const ERROR_WEIGHTS: [f64; 7] =
    [71. / 57600., 0., -71. / 16695., 71. / 1920., -17253. / 339200., 22. / 525., -1. / 40.];

pub struct Problem {
    pub variable: Expr,
    pub range: [f64; 2],
    /// The initial values of the unknowns, which are zero unless given, and the values of any
    /// constants.
    pub values: Vec<(Expr, f64)>,
    /// Inequalities. The solution ends where one of them comes to hold.
    pub stop: Expr,
}

/// A list that equates each unknown to an interpolating function.
pub fn solve(cx: &Context, equations: &Expr, problem: &Problem) -> Result<Expr> {
    let [start, end] = problem.range;
    if !(end - start).is_normal() {
        bail!("NDSolver: the range needs two different, finite ends.");
    }
    let system = System::new(cx, equations, problem)?;
    let given = |unknown: &Expr| problem.values.iter().find(|(name, _)| name.is_like(unknown));
    let initial =
        system.unknowns.iter().map(|unknown| given(unknown).map_or(0.0, |(_, value)| *value));
    let path = system.follow(cx, system.point(start, initial.collect())?, end)?;
    let solutions = system.unknowns.iter().enumerate().map(|(at, unknown)| {
        let knot = |point: &Point| Knot {
            position: point.time,
            value: point.state[at],
            slope: point.slopes[at],
        };
        let function = Table::new(path.iter().map(knot).collect()).to_expr(&problem.variable);
        Expr::new(Name::EQUALS, vec![unknown.clone(), function])
    });
    Ok(Expr::new(Name::LIST, solutions.collect()))
}

/// Its formulas take the independent variable, then the unknowns, then the constants.
struct System {
    unknowns: Vec<Expr>,
    constants: Vec<f64>,
    slopes: Vec<Formula>,
    /// Each holds when the first is less than the second.
    stops: Vec<[Formula; 2]>,
}

struct Point {
    time: f64,
    state: Vec<f64>,
    /// NaN where the equation has no real value.
    slopes: Vec<f64>,
}

struct Step {
    reached: Point,
    /// An estimate for each unknown.
    errors: Vec<f64>,
}

impl System {
    fn new(cx: &Context, equations: &Expr, problem: &Problem) -> Result<Self> {
        let sides = equations
            .entries()
            .iter()
            .map(|equation| read_equation(cx, equation, &problem.variable));
        let (unknowns, slopes): (Vec<_>, Vec<_>) = sides.collect::<Result<_>>()?;
        if unknowns.is_empty() || !itertools::Itertools::all_unique(&mut unknowns.iter()) {
            bail!("NDSolver: each unknown needs exactly one equation.");
        }
        let (names, constants): (Vec<_>, _) = problem.values.iter().cloned().unzip();
        let variables = [std::slice::from_ref(&problem.variable), &unknowns, &names].concat();
        let formula = |expr| Formula::new(cx, expr, &variables);
        let stops = problem.stop.entries().iter().map(|stop| match (stop.name, stop.children()) {
            (Name::LESS, [less, more]) | (Name::GREATER, [more, less]) => {
                Ok([formula(less)?, formula(more)?])
            }
            _ => bail!("NDSolver: stopping conditions have to be inequalities."),
        });
        let stops = stops.collect::<Result<_>>()?;
        let slopes = slopes.into_iter().map(formula).collect::<Result<_>>()?;
        Ok(Self { unknowns, constants, slopes, stops })
    }

    fn follow(&self, cx: &Context, start: Point, end: f64) -> Result<Vec<Point>> {
        if self.stops_at(&start)? {
            bail!("NDSolver: a stopping condition holds at the start.");
        }
        let longest = (end - start.time) / MIN_STEPS;
        let mut width = longest;
        let mut sizes: Vec<_> = start.state.iter().map(|value| value.abs()).collect();
        let mut landings = self.landings(&start, end);
        let mut path = vec![start];
        for _ in 0..MAX_STEPS {
            cx.check_interrupt()?;
            let here = &path[path.len() - 1];
            landings.pop_if(|landing| *landing == here.time);
            let goal = landings.last().copied().unwrap_or(end);
            let time =
                if width.abs() >= (goal - here.time).abs() { goal } else { here.time + width };
            if time == here.time {
                let error = Error::runtime(format!(
                    "NDSolver: the solution is singular or not real at {time}."
                ));
                return Err(
                    error.with_hint("end the range before that, or give a stopping condition")
                );
            }
            let Step { reached: next, errors } = self.step(here, time)?;
            let excess = excess(&errors, &next.state, &sizes);
            width *= (0.9 * excess.powf(-0.2)).clamp(0.2, 5.0).min(longest / width);
            if excess > 1.0 {
                continue;
            }
            sizes
                .iter_mut()
                .zip(&next.state)
                .for_each(|(size, value)| *size = size.max(value.abs()));
            let stops = self.stops_at(&next)?;
            path.push(if stops { self.first_stop(here, next)? } else { next });
            if stops || time == end {
                return Ok(path);
            }
        }
        let error =
            Error::runtime(format!("NDSolver: the end is not reached in {MAX_STEPS} steps."));
        Err(error.with_hint("the equations may be stiff; try a shorter range"))
    }

    /// The times at which a step must end, as a short pulse there could be stepped over. The
    /// nearest is last.
    fn landings(&self, start: &Point, end: f64) -> Vec<f64> {
        let range = [start.time.min(end), start.time.max(end)];
        let values = self.values(start.time, &start.state);
        let mut landings = Vec::new();
        for time in self.slopes.iter().flat_map(|slope| break_points(slope, &values, range)) {
            let is_regular = |point: Point| point.slopes.iter().all(|slope| slope.is_finite());
            let is_inside = range[0] < time && time < range[1];
            if is_inside && self.point(time, start.state.clone()).is_ok_and(is_regular) {
                landings.push(time);
            }
        }
        landings.sort_by(|a, b| (a - end).abs().total_cmp(&(b - end).abs()));
        landings.dedup();
        landings
    }

    fn step(&self, from: &Point, time: f64) -> Result<Step> {
        let width = time - from.time;
        let mut stages: Vec<Point> = Vec::with_capacity(STAGES.len());
        let change = |stages: &[Point], weights: &[f64], at: usize| {
            let slopes = [from].into_iter().chain(stages).map(|stage| stage.slopes[at]);
            width * slopes.zip(weights).map(|(slope, weight)| slope * weight).sum::<f64>()
        };
        for (fraction, weights) in STAGES {
            let state = from
                .state
                .iter()
                .enumerate()
                .map(|(at, value)| value + change(&stages, weights, at));
            stages.push(self.point(time - (1.0 - fraction) * width, state.collect())?);
        }
        let errors = (0..from.state.len()).map(|at| change(&stages, &ERROR_WEIGHTS, at)).collect();
        Ok(Step { reached: stages.swap_remove(STAGES.len() - 1), errors })
    }

    /// Bisects a step in which a stopping condition has come to hold.
    fn first_stop(&self, from: &Point, mut stopped: Point) -> Result<Point> {
        let mut going = from.time;
        loop {
            let time = going.midpoint(stopped.time);
            if time == going || time == stopped.time {
                return Ok(stopped);
            }
            let point = self.step(from, time)?.reached;
            if self.stops_at(&point)? { stopped = point } else { going = time }
        }
    }

    fn point(&self, time: f64, state: Vec<f64>) -> Result<Point> {
        let values = self.values(time, &state);
        let real = |slope: Complex| if slope.im == 0.0 { slope.re } else { f64::NAN };
        let slopes =
            self.slopes.iter().map(|slope| slope.at(&values).map(real)).collect::<Result<_>>()?;
        Ok(Point { time, state, slopes })
    }

    fn stops_at(&self, point: &Point) -> Result<bool> {
        let values = self.values(point.time, &point.state);
        self.stops.iter().try_fold(false, |stops, [less, more]| {
            Ok(stops || less.at(&values)?.re < more.at(&values)?.re)
        })
    }

    fn values(&self, time: f64, state: &[f64]) -> Vec<Complex> {
        [time].iter().chain(state).chain(&self.constants).map(Complex::from).collect()
    }
}

/// The unknown of an equation, and its slope.
fn read_equation<'a>(
    cx: &Context,
    equation: &'a Expr,
    variable: &Expr,
) -> Result<(Expr, &'a Expr)> {
    let (Name::EQUALS, [left, right]) = (equation.name, equation.children()) else {
        bail!("NDSolver: found a non-equation.");
    };
    match Derivative::of(cx, left) {
        Some(found)
            if found.order == 1 && left.coefficient.is_one() && found.is_along(variable) =>
        {
            Ok((found.function, right))
        }
        _ => Err(Error::runtime("NDSolver: all left-hand sides must be first-order derivatives.")
            .with_hint("first_order_form brings equations into that form")),
    }
}

/// The largest error, as a multiple of what is tolerated. A step that gave no number is infinitely
/// wrong.
fn excess(errors: &[f64], state: &[f64], sizes: &[f64]) -> f64 {
    let sizes: Vec<_> =
        state.iter().zip(sizes).map(|(value, size)| size.max(value.abs())).collect();
    // An unknown that starts from zero has no size of its own yet.
    let least = sizes.iter().fold(1e-30, |least: f64, size| least.max(size * 1e-6));
    let ratios = errors.iter().zip(&sizes).map(|(error, size)| {
        if (error + size).is_finite() {
            error.abs() / (TOLERANCE * size.max(least))
        } else {
            f64::INFINITY
        }
    });
    ratios.fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::numeric::domains;
    use crate::testing::Session;

    fn solved(
        equations: &str,
        values: &[(&str, f64)],
        range: [f64; 2],
        stop: &str,
    ) -> Result<Expr> {
        let session = Session::new(&["t::Coordinate", r"\partial{#}::PartialDerivative"]);
        let values = values.iter().map(|(name, value)| (session.parse(name), *value)).collect();
        let problem =
            Problem { variable: session.parse("t"), range, values, stop: session.parse(stop) };
        solve(&session.context(), &session.parse(equations), &problem)
    }

    fn first_at(solution: &Expr, time: f64) -> Result<f64> {
        Table::of(&solution.children()[0].children()[1]).unwrap().at(time.into())
    }

    #[test]
    fn an_oscillator_is_followed_in_both_directions() {
        for end in [30.0, -30.0] {
            let equations = r"\dot{x} = v, \partial_{t}{v} = -k x";
            let solution = solved(equations, &[("v", 2.0), ("k", 4.0)], [0.0, end], "").unwrap();
            for time in [0.0, 0.0371 * end, end] {
                assert!((first_at(&solution, time).unwrap() - (2.0 * time).sin()).abs() < 1e-8);
            }
            assert!(first_at(&solution, 1.01 * end).is_err());
        }
    }

    #[test]
    fn a_solution_may_start_flat_from_zero() {
        let solution = solved(r"\dot{x} = 8 t**7", &[], [0.0, 2.0], "").unwrap();
        assert!((first_at(&solution, 2.0).unwrap() - 256.0).abs() < 1e-7);
    }

    #[test]
    fn a_short_pulse_is_not_stepped_over() {
        let pulse = r"\dot{x} = 1000 \exp(-10**6 (t - 637.3)**2)";
        for (start, range, sign) in [(1.0, [0.0, 1e4], 1.0), (0.0, [1e4, 0.0], -1.0)] {
            let solution = solved(pulse, &[("x", start)], range, "").unwrap();
            let change = first_at(&solution, range[1]).unwrap() - start;
            assert!((change - sign * std::f64::consts::PI.sqrt()).abs() < 1e-7, "{change}");
        }
    }

    #[test]
    fn the_domain_ends_where_a_condition_comes_to_hold() {
        let solution =
            solved(r"\dot{x} = v, \dot{v} = -x", &[("x", 1.0)], [0.0, 9.0], "v > 5, x < 0")
                .unwrap();
        assert!((domains(&solution)[0].1[1] - FRAC_PI_2).abs() < 1e-9);
    }

    #[test]
    fn a_singularity_is_reported_with_its_place() {
        let error = solved(r"\dot{x} = x**2", &[("x", 1.0)], [0.0, 2.0], "").unwrap_err();
        let place: f64 =
            error.message().rsplit(' ').next().unwrap().trim_end_matches('.').parse().unwrap();
        assert!((place - 1.0).abs() < 1e-6, "{error}");
    }
}

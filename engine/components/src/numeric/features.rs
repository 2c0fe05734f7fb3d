//! The points near which an integrand may change faster than any sampling would show.
//!
//! A narrow peak lies where some inner part of the formula is zero or extreme, as `x - 100` is in
//! `exp(-(x - 100)**2)`. The inner parts vary slowly, so those points are easy to find.

use super::Complex;
use super::formula::Formula;

const MOST_PARTS: usize = 100;
/// A part with more of them oscillates, which the quadrature sees for itself.
const MOST_PER_PART: usize = 16;
const MOST_IN_ALL: usize = 64;
/// Closer points, relative to their size, count as one.
const RESOLUTION: f64 = 1e-7;

/// The two ends of the range and the features between them, in ascending order. `point` has the
/// values of the variables, of which the first runs.
pub fn break_points(formula: &Formula, point: &[Complex], [low, high]: [f64; 2]) -> Vec<f64> {
    let grid = grid(low, high);
    let mut point = point.to_vec();
    let mut zeros = vec![0.0];
    let mut extremes = Vec::new();
    for part in formula.inner_parts().into_iter().take(MOST_PARTS) {
        let mut at = |position: f64| {
            point[0] = position.into();
            part.at(&point).map_or(f64::NAN, |value| value.re + value.im)
        };
        let values: Vec<f64> = grid.iter().map(|&position| at(position)).collect();
        let crossings = (1..grid.len()).filter(|&n| crosses_zero(values[n - 1], values[n]));
        zeros.extend(crossings.take(MOST_PER_PART).map(|n| zero(&mut at, [grid[n - 1], grid[n]])));
        let turns = (2..grid.len()).filter(|&n| turns(values[n - 2], values[n - 1], values[n]));
        extremes.extend(turns.take(MOST_PER_PART).map(|n| {
            let rise = (values[n - 1] - values[n - 2]).signum();
            highest(|position| rise * at(position), [grid[n - 2], grid[n]])
        }));
    }
    // A zero is found more exactly than an extreme, so it goes first.
    let mut points = vec![low, high];
    for candidate in zeros.into_iter().chain(extremes) {
        let is_apart = |known: &f64| (known - candidate).abs() > RESOLUTION * candidate.abs();
        if low < candidate
            && candidate < high
            && points.len() < MOST_IN_ALL
            && points.iter().all(is_apart)
        {
            points.push(candidate);
        }
    }
    points.sort_by(f64::total_cmp);
    points
}

/// Eight points to each power of ten on both sides of zero, and even steps over a finite range.
fn grid(low: f64, high: f64) -> Vec<f64> {
    let sizes = (-80..=160).map(|step| 10_f64.powf(f64::from(step) / 8.0));
    let even = (0..=256).map(|step| low + (high - low) * f64::from(step) / 256.0);
    let all = sizes.flat_map(|size| [-size, size]).chain(even).chain([low, high]);
    let mut grid: Vec<f64> =
        all.filter(|point| point.is_finite() && (low..=high).contains(point)).collect();
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    grid
}

fn crosses_zero(before: f64, after: f64) -> bool {
    (before < 0.0 && after >= 0.0) || (before > 0.0 && after <= 0.0)
}

/// Whether the middle value is extreme by more than rounding noise.
fn turns(before: f64, middle: f64, after: f64) -> bool {
    let rise = middle - before;
    rise.abs() > 1e-9 * middle.abs() && rise.signum() * (after - middle) <= 0.0
}

/// By bisection, down to neighbouring floats.
fn zero(at: &mut impl FnMut(f64) -> f64, [mut start, mut end]: [f64; 2]) -> f64 {
    let first = at(start);
    loop {
        let middle = start.midpoint(end);
        if middle == start || middle == end {
            return end;
        }
        if crosses_zero(first, at(middle)) { end = middle } else { start = middle }
    }
}

/// By dropping the lower third of the range, over and over.
fn highest(mut at: impl FnMut(f64) -> f64, [mut start, mut end]: [f64; 2]) -> f64 {
    for _ in 0..90 {
        let third = (end - start) / 3.0;
        if at(start + third) < at(end - third) { start += third } else { end -= third }
    }
    start.midpoint(end)
}

//! Functions known by their values and slopes at some points. In an expression, one is the node
//! `\interpolation(argument, {position, value, slope, position, ...})`.

use super::Complex;
use cdbls_tensor::{Error, Expr, Name, Number, Result};

#[derive(Clone, Copy)]
pub struct Knot {
    pub position: f64,
    pub value: f64,
    pub slope: f64,
}

/// At least two knots, in ascending order.
pub struct Table(Vec<Knot>);

/// The argument of each interpolating function in `expr`, with the interval on which all of that
/// argument's are defined.
pub fn domains(expr: &Expr) -> Vec<(Expr, [f64; 2])> {
    let mut domains: Vec<(Expr, [f64; 2])> = Vec::new();
    for node in expr.descendants() {
        let Some([start, end]) = Table::of(node).map(|table| table.domain()) else { continue };
        let argument = &node.children()[0];
        match domains.iter_mut().find(|(known, _)| known == argument) {
            Some((_, common)) => *common = [common[0].max(start), common[1].min(end)],
            None => domains.push((argument.clone(), [start, end])),
        }
    }
    domains
}

impl Table {
    /// The knots may also descend.
    pub fn new(mut knots: Vec<Knot>) -> Self {
        knots.sort_by(|left, right| left.position.total_cmp(&right.position));
        Self(knots)
    }

    pub fn of(expr: &Expr) -> Option<Self> {
        let (Name::INTERPOLATION, [_, data]) = (expr.name, expr.children()) else { return None };
        let numbers = data.children().iter().map(|number| number.as_number().map(Number::to_f64));
        let numbers = numbers.collect::<Option<Vec<_>>>()?;
        let knots = numbers.as_chunks().0.iter().map(|&[position, value, slope]| Knot {
            position,
            value,
            slope,
        });
        Some(Self::new(knots.collect())).filter(|table| table.0.len() > 1)
    }

    pub fn to_expr(&self, argument: &Expr) -> Expr {
        let numbers = self.0.iter().flat_map(|knot| [knot.position, knot.value, knot.slope]);
        let data = numbers.map(|number| Expr::number(Number::float(number))).collect();
        Expr::new(Name::INTERPOLATION, vec![argument.detached(), Expr::new(Name::LIST, data)])
    }

    pub fn at(&self, position: Complex) -> Result<f64> {
        let [start, end] = self.domain();
        // Evenly spaced samples may overshoot an end by a rounding error.
        let slack = 1e-12 * (end - start);
        if position.im != 0.0 || !(start - slack..=end + slack).contains(&position.re) {
            let error = Error::runtime("NInterpolatingFunction: evaluated outside domain.");
            return Err(error.with_hint(format!("it is defined from {start} to {end}")));
        }
        let next =
            self.0.partition_point(|knot| knot.position < position.re).clamp(1, self.0.len() - 1);
        Ok(between(self.0[next - 1], self.0[next], position.re))
    }

    fn domain(&self) -> [f64; 2] {
        [self.0[0].position, self.0[self.0.len() - 1].position]
    }
}

/// The cubic with the values and slopes of both knots.
fn between(from: Knot, to: Knot, position: f64) -> f64 {
    let width = to.position - from.position;
    let t = (position - from.position) / width;
    let rise = to.value - from.value;
    let bend = (1.0 - t) * (width * from.slope - rise) - t * (width * to.slope - rise);
    from.value + t * rise + t * (1.0 - t) * bend
}

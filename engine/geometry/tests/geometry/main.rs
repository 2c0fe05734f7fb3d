//! Geometries, held to textbooks and to exact values on random metrics.

mod components;
mod random;
mod textbook;

use cdbls_tensor::algorithm::{Arguments, Value};
use cdbls_tensor::testing::Session;
use cdbls_tensor::{Expr, Result};

const INDICES: &str = "{a, b, c, d, e, f, i, j, k, l, m, n, w#}";

/// A scope with `Geometry($g_{a b}$)`.
struct Space(Session);

impl Space {
    /// `range` goes into the declaration of the indices.
    fn new(range: &str, declarations: &[&str], keywords: &[(&str, &str)]) -> Self {
        let indices = format!("{INDICES}::Indices(position=fixed{range})");
        let start = [r"{t, x, y, r, \theta, \phi, s0, s1, s2}::Coordinate", &indices];
        let mut space = Self(Session::new(&[&start, declarations].concat()));
        space.declare("g_{a b}", keywords).unwrap();
        space
    }

    fn declare(&mut self, metric: &str, keywords: &[(&str, &str)]) -> Result<()> {
        let keywords: Vec<_> =
            keywords.iter().map(|(key, value)| (key.to_string(), self.0.parse(value))).collect();
        let metric = self.0.parse(metric);
        cdbls_geometry::declare(&mut self.0.scope, &metric, &keywords)
    }

    fn try_apply(&self, method: &str, expr: &str, arguments: &[&str]) -> Result<Expr> {
        let name = format!("Geometry.{method}");
        let algorithm = cdbls_geometry::ALGORITHMS.iter().find(|known| known.name == name).unwrap();
        let mut given = arguments.iter();
        let values = algorithm.parameters.iter().map(|parameter| match parameter.name {
            "_metric" => Value::Expr(self.0.parse("g_{a b}")),
            _ => given.next().map_or_else(
                || parameter.takes.default().unwrap(),
                |text| Value::Expr(self.0.parse(text)),
            ),
        });
        let arguments = Arguments { values: values.collect(), sweep: algorithm.default_sweep() };
        algorithm.run(&self.0.context(), &self.0.parse(expr), &arguments)
    }

    /// The result as input, which is also a check that its indices are in order.
    #[track_caller]
    fn apply(&self, method: &str, expr: &str, arguments: &[&str]) -> String {
        let result = self
            .try_apply(method, expr, arguments)
            .unwrap_or_else(|error| panic!("{expr}: {error}"));
        cdbls_tensor::indices::check(&self.0.context(), &result).unwrap();
        self.0.show(&result).trim().into()
    }

    #[track_caller]
    fn assert_equal(&self, left: &str, right: &str) {
        assert_eq!(self.apply("simplify", &format!("({left}) - ({right})"), &[]), "0", "{left}");
    }

    #[track_caller]
    fn assert_fails(&self, method: &str, expr: &str, arguments: &[&str], words: &str) {
        let error = self.try_apply(method, expr, arguments).expect_err(expr);
        assert!(error.message().contains(words), "{expr}: {error}");
    }
}

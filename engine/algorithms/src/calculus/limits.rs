//! The range of a definite integral.

use cdbls_tensor::{Context, Expr, Kind, Name};

/// The `{x, 0, L}` of `\int{f}{x, 0, L}`.
pub struct Limits<'a> {
    pub variable: &'a Expr,
    pub ends: &'a [Expr],
}

impl<'a> Limits<'a> {
    /// `None` for a variable alone, and for a list of Coordinates such as `{x, y, z}`.
    pub fn of(cx: &Context, range: &'a Expr) -> Option<Self> {
        let (Name::LIST, [variable, ends @ ..]) = (range.name, range.children()) else {
            return None;
        };
        let are_variables = ends.iter().all(|end| cx.is(end, Kind::Coordinate));
        (ends.len() == 2 && !are_variables).then_some(Self { variable, ends })
    }

    /// Those of each variable of `node`, if it is an integral.
    pub fn all(cx: &Context, node: &'a Expr) -> impl Iterator<Item = Self> {
        let count = if node.name == Name::INTEGRAL { usize::MAX } else { 0 };
        node.arguments().skip(1).take(count).filter_map(move |range| Self::of(cx, range))
    }
}

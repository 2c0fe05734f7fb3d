//! The names that belong to one metric: its covariant derivative, connection and curvature.

use cdbls_tensor::{Context, Expr, Kind, Name};

/// What a `LeviCivita` declaration says.
#[derive(Clone, Debug, PartialEq)]
pub struct Connection {
    /// With two lower indices.
    pub metric: Expr,
    pub derivative: Name,
    pub partial: Name,
    pub christoffel: Name,
    /// Of the Riemann tensor, the Ricci tensor and their scalar.
    pub curvature: Name,
    pub weyl: Name,
    pub einstein: Name,
    pub determinant: Name,
    pub delta: Name,
    /// The objects that are no fields.
    pub constants: Vec<Expr>,
}

/// A tensor that the metric determines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Derived {
    Christoffel,
    Riemann,
    Ricci,
    Scalar,
    Weyl,
    Einstein,
}

impl Connection {
    /// With the usual names, and the metric's own for its determinant.
    pub fn new(metric: Expr) -> Self {
        Self {
            derivative: Name::new("\\nabla"),
            partial: Name::PARTIAL,
            christoffel: Name::new("\\Gamma"),
            curvature: Name::new("R"),
            weyl: Name::new("C"),
            einstein: Name::new("G"),
            determinant: metric.name,
            delta: Name::new("\\delta"),
            constants: Vec::new(),
            metric,
        }
    }

    /// The connection that `object` is declared a part of.
    pub fn of(cx: &Context, object: &Expr) -> Option<Self> {
        let property = &cx.declaration(object, Kind::LeviCivita)?.property;
        let mut connection = Self::new(property.argument("metric")?.clone());
        for (key, name) in connection.names_mut() {
            *name = property.argument(key).map_or(*name, |given| given.name);
        }
        connection.constants = property.entries("constants").cloned().collect();
        Some(connection)
    }

    /// Each name, with its key in the declaration.
    pub fn names_mut(&mut self) -> [(&'static str, &mut Name); 8] {
        [
            ("derivative", &mut self.derivative),
            ("partial", &mut self.partial),
            ("christoffel", &mut self.christoffel),
            ("curvature", &mut self.curvature),
            ("weyl", &mut self.weyl),
            ("einstein", &mut self.einstein),
            ("determinant", &mut self.determinant),
            ("delta", &mut self.delta),
        ]
    }

    pub fn derived(&self, tensor: &Expr) -> Option<Derived> {
        if tensor.arguments().next().is_some() {
            return None;
        }
        Some(match tensor.children().len() {
            3 if tensor.name == self.christoffel => Derived::Christoffel,
            4 if tensor.name == self.curvature => Derived::Riemann,
            2 if tensor.name == self.curvature => Derived::Ricci,
            0 if tensor.name == self.curvature => Derived::Scalar,
            4 if tensor.name == self.weyl => Derived::Weyl,
            2 if tensor.name == self.einstein => Derived::Einstein,
            _ => return None,
        })
    }

    /// Whether `object` has the name and the number of indices of one of the constants.
    pub fn is_constant(&self, object: &Expr) -> bool {
        let is_it = |constant: &Expr| {
            constant.name == object.name && constant.children().len() == object.children().len()
        };
        self.constants.iter().any(is_it)
    }
}

/// The name of a function, and how often it is differentiated by each argument.
///
/// `f''(R)` is the second derivative of `f(R)`. With several arguments each prime is followed by
/// the number of one, so `K'1'2(u, X)` is the mixed derivative of `K(u, X)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Primed {
    pub stem: &'static str,
    pub orders: Vec<usize>,
}

impl Primed {
    pub fn of(name: Name, arguments: usize) -> Self {
        let mut primed = Self { stem: name.text(), orders: vec![0; arguments] };
        while let Some((stem, mark)) = primed.stem.rsplit_once('\'') {
            let argument = match (mark.parse::<usize>(), arguments) {
                (Err(_), 1) if mark.is_empty() => 0,
                (Ok(number), 2..) if (1..=arguments).contains(&number) => number - 1,
                _ => break,
            };
            primed.stem = stem;
            primed.orders[argument] += 1;
        }
        primed
    }

    pub fn differentiated(&self, argument: usize) -> Self {
        let mut primed = self.clone();
        primed.orders[argument] += 1;
        primed
    }

    pub fn name(&self) -> Name {
        let mark = |argument: usize| match self.orders.len() {
            1 => "'".into(),
            _ => format!("'{}", argument + 1),
        };
        let marks =
            self.orders.iter().enumerate().map(|(argument, order)| mark(argument).repeat(*order));
        Name::new(&format!("{}{}", self.stem, marks.collect::<String>()))
    }
}

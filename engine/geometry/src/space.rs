//! One geometry, as the declarations describe it.

use cdbls_algorithms::symmetries::{Bianchi, tableaux};
use cdbls_symmetry::Young;
use cdbls_tensor::dependence::values_of;
use cdbls_tensor::indices::Fresh;
use cdbls_tensor::properties::IndexSet;
use cdbls_tensor::{Context, Error, Expr, Kind, Name, Result, Role};
use cdbls_verify::{Connection, Derived};

use crate::declare::index_set;

pub struct Space<'a> {
    pub cx: &'a Context<'a>,
    pub names: Connection,
    pub set: &'a IndexSet,
}

/// What a geometry makes of a tensor that is its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Own {
    /// In any positions, and also the delta.
    Metric,
    Determinant,
    Derived(Derived),
}

impl<'a> Space<'a> {
    pub fn new(cx: &'a Context<'a>, metric: &Expr) -> Result<Self> {
        let names = Connection::of(cx, metric).ok_or_else(|| {
            Error::runtime(format!("{metric} has no geometry here.")).with_hint(
                "a Geometry belongs to the scope in which it was made, and to its index set",
            )
        })?;
        Ok(Self { cx, set: index_set(cx, metric)?, names })
    }

    /// One of the metric's indices.
    pub fn index(&self) -> Expr {
        self.names.metric.children()[0].detached()
    }

    /// Whether `index` is an abstract one of the metric's set.
    pub fn has_index(&self, index: &Expr) -> bool {
        !self.cx.is_value(index)
            && self.cx.index_set(index).is_some_and(|set| set.name == self.set.name)
    }

    /// Whether `index` is one of the values that those take.
    pub fn has_value(&self, index: &Expr) -> bool {
        values_of(self.cx, &self.index())
            .is_some_and(|values| values.iter().any(|value| value.is_same_index(index)))
    }

    pub fn own(&self, tensor: &Expr) -> Result<Option<Own>> {
        let names = &self.names;
        let is_ours =
            |index: &Expr| index.is_index() && (self.has_index(index) || self.has_value(index));
        if !tensor.children().iter().all(is_ours) {
            return Ok(None);
        }
        let is_delta = || tensor.name == names.delta || self.cx.is(tensor, Kind::KroneckerDelta);
        let own = match tensor.children().len() {
            0 if tensor.name == names.determinant => Some(Own::Determinant),
            2 if tensor.name == names.metric.name || is_delta() => Some(Own::Metric),
            _ => names.derived(tensor).map(Own::Derived),
        };
        let is_redeclared = || self.cx.is(tensor, Kind::AntiSymmetric | Kind::DAntiSymmetric);
        match own {
            Some(Own::Derived(Derived::Christoffel)) if is_redeclared() => {
                Err(Error::not_implemented(format!(
                    "{tensor} is declared with torsion, which Geometry lacks."
                )))
            }
            Some(Own::Derived(_)) if is_redeclared() => Err(Error::runtime(format!(
                "{} is declared antisymmetric, but is also a curvature of {}.",
                tensor.name, names.metric
            ))
            .with_hint(
                "rename the curvature with a keyword of Geometry: curvature=, weyl= or einstein=",
            )),
            own => Ok(own),
        }
    }

    /// Whether the determinant of any tensor occurs in `expr`.
    pub fn has_determinant(&self, expr: &Expr) -> bool {
        let mut symbols = expr.descendants().filter(|part| part.is_leaf() && !part.is_index());
        symbols.any(|symbol| self.cx.is(symbol, Kind::Determinant))
    }

    pub fn name_of(&self, tensor: Derived) -> Name {
        match tensor {
            Derived::Christoffel => self.names.christoffel,
            Derived::Riemann | Derived::Ricci | Derived::Scalar => self.names.curvature,
            Derived::Weyl => self.names.weyl,
            Derived::Einstein => self.names.einstein,
        }
    }

    /// The declared symmetries of a field. Those of one position hold in the others, too.
    pub fn tableaux(&self, field: &Expr) -> Result<Vec<Young>> {
        for form in self.spellings(field) {
            let found = tableaux(self.cx, &form, Bianchi::Declared)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    /// `field` as it is, with all indices of the metric low, and with all of them high.
    pub fn spellings(&self, field: &Expr) -> [Expr; 3] {
        [field.clone(), self.levelled(field, Role::Lower), self.levelled(field, Role::Upper)]
    }

    fn levelled(&self, node: &Expr, role: Role) -> Expr {
        match node.is_index() {
            true if self.has_index(node) => node.clone().with_role(role),
            true => node.clone(),
            false => node.with_children(
                node.children().iter().map(|child| self.levelled(child, role)).collect::<Vec<_>>(),
            ),
        }
    }
}

/// The error for something that a geometry cannot work with.
pub fn unfit(object: &Expr, why: &str) -> Error {
    Error::not_implemented(format!(
        "Geometry cannot work with {}: {why}.",
        object.detached().to_string().trim()
    ))
}

pub fn density(object: &Expr) -> Error {
    unfit(object, "it is the covariant derivative of a tensor density")
        .with_hint("take the determinant out of the derivative, or use the partial derivative")
}

/// A new index. Where a set runs out its first name is numbered, which its declaration also covers.
pub fn dummy(fresh: &mut Fresh, set: &IndexSet) -> Result<Expr> {
    fresh.take(set).or_else(|_| {
        let mut endless = set.clone();
        let families = set.members.first().map(|first| Name::new(&format!("{}#", first.name)));
        endless.members.extend(families.map(Expr::symbol));
        fresh.take(&endless)
    })
}

pub fn lower(index: &Expr) -> Expr {
    index.clone().with_role(Role::Lower)
}

pub fn upper(index: &Expr) -> Expr {
    index.clone().with_role(Role::Upper)
}

/// Applies `change` to each side of an equation and each entry of a list, and to the right of a
/// rule.
pub fn on_each_side(expr: &Expr, change: &mut dyn FnMut(&Expr) -> Result<Expr>) -> Result<Expr> {
    match (expr.name, expr.children()) {
        _ if expr.is_empty() => Ok(expr.clone()),
        (Name::ARROW, [_, right]) => Ok(expr.with_child(1, on_each_side(right, change)?)),
        (Name::LIST | Name::EQUALS, parts) => {
            let parts = parts.iter().map(|part| on_each_side(part, change));
            Ok(expr.with_children(parts.collect::<Result<Vec<_>>>()?))
        }
        _ => change(expr),
    }
}

/// `expr` with other nodes for those that `replace` gives one for. Coefficients are kept.
pub fn replaced(
    cx: &Context,
    expr: &Expr,
    replace: &mut dyn FnMut(&Expr) -> Result<Option<Expr>>,
) -> Result<Expr> {
    if expr.is_index() || expr.is_number() {
        return Ok(expr.clone());
    }
    if let Some(new) = replace(expr)? {
        return Ok(new.scaled(&expr.coefficient).in_place_of(expr));
    }
    let children = expr.children().iter().map(|child| replaced(cx, child, replace));
    cdbls_tensor::clean::node(cx, expr, children.collect::<Result<Vec<_>>>()?)
}

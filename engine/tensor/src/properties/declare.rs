//! Adding a declaration to a scope: what it may not contradict, and what it replaces.

use std::sync::Arc;

use super::markers::imaginary_unit_marker;
use super::{Declaration, Kind, Kinds, Property, Scope, arguments};
use crate::{Context, Digest, Expr, Number, Result, bail};

impl Scope {
    /// `objects::kind(arguments)`. After an error the scope is as it was.
    pub fn declare(
        &mut self,
        kind: Kind,
        objects: &Expr,
        arguments: &Expr,
    ) -> Result<Arc<Property>> {
        let is_list = Kinds::LIST.meets(kind);
        if is_list && objects.entries().len() < 2 {
            bail!("A list property cannot be assigned to a single object.");
        }
        let members: Vec<Expr> = objects
            .entries()
            .iter()
            .map(|object| object.detached().with_coefficient(Number::ONE))
            .collect();
        if members.is_empty() {
            bail!("{}: there is no object to attach the property to.", kind.name());
        }
        let cx = Context::new(self);
        let mut property = Property::bare(kind, members);
        arguments::read(&cx, arguments, &mut property)?;
        property.members.iter().try_for_each(|member| check_object(&cx, kind, member))?;
        if kind == Kind::Indices {
            return Ok(self.declare_indices(property));
        }

        let property = sealed(property);
        let statement = self.next_statement();
        let mut patterns = property.members.clone();
        if kind == Kind::RiemannTensor {
            patterns.extend(property.members.iter().filter_map(with_opposite_positions));
        }
        if kind == Kind::ImaginaryI {
            patterns.push(imaginary_unit_marker());
        }
        for (place, pattern) in patterns.into_iter().enumerate() {
            if !is_list {
                self.remove_replaced(&pattern, &property);
            }
            self.insert(Declaration { pattern, property: property.clone(), place, statement });
        }
        Ok(property)
    }

    fn remove_replaced(&mut self, pattern: &Expr, property: &Property) {
        // A bare `D` is covered by `D{#}`, but does not replace it.
        let is_replaced = |older: &&Declaration| {
            older.property.label() == property.label()
                && (older.pattern.is_leaf() || !pattern.is_leaf())
        };
        let covering = Context::new(self).declarations(pattern, property.kind);
        let older = covering.into_iter().find(is_replaced).cloned();
        if let Some(older) = older {
            self.remove(&older);
        }
    }
}

/// The finished property, with its `id`.
pub(super) fn sealed(mut property: Property) -> Arc<Property> {
    let hashes = |exprs: &[Expr]| exprs.iter().map(Expr::content_hash).collect::<Vec<_>>();
    let arguments: Vec<_> =
        property.arguments.iter().map(|(key, value)| (key, value.content_hash())).collect();
    let values = property.index_set().map(|set| hashes(&set.values));
    property.id = Digest::of((property.kind.name(), hashes(&property.members), arguments, values));
    Arc::new(property)
}

/// The all-upper form of an all-lower pattern, and the reverse.
fn with_opposite_positions(pattern: &Expr) -> Option<Expr> {
    let role = pattern.indices().next()?.role;
    let opposite = crate::indices::opposite(role);
    let flipped = pattern
        .children()
        .iter()
        .map(|child| (child.role == role).then(|| child.clone().with_role(opposite)));
    Some(pattern.with_children(flipped.collect::<Option<Vec<_>>>()?))
}

fn check_object(cx: &Context, kind: Kind, object: &Expr) -> Result<()> {
    let name = kind.name();
    let index_count = object.indices().count();
    match kind {
        Kind::Indices if cx.is(object, Kind::Coordinate) => {
            bail!("Object already has a Coordinate property attached to it.")
        }
        // Finding the set of such an index would need the set of its own indices, without end.
        Kind::Indices if object.descendants().any(|node| node.is_index() && node.has_indices()) => {
            bail!("Indices: the indices on {object} cannot have indices themselves.")
        }
        Kind::Coordinate if cx.is(object, Kind::Indices) => {
            bail!("Object already has an Indices property attached to it.")
        }
        Kind::RiemannTensor | Kind::WeylTensor if index_count != 4 => {
            bail!("{name}: need exactly 4 indices.")
        }
        Kind::Metric | Kind::InverseMetric if index_count != 2 => {
            bail!("{name}: needs exactly 2 indices.")
        }
        Kind::SatisfiesBianchi if !cx.is(object, Kinds::DERIVATIVE) => {
            bail!("SatisfiesBianchi: can only apply to objects with Derivative property.")
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;
    use crate::{Expr, Kind};

    #[test]
    fn an_index_may_have_one_level_of_indices() {
        let mut session = Session::new(&["{a_{1}, a_{2}}::Indices"]);
        let nested = session.parse("{b_{b_{c}}, c}");
        let error = session.scope.declare(Kind::Indices, &nested, &Expr::empty()).unwrap_err();
        assert!(error.message().contains("cannot have indices themselves"));
    }
}

//! Adding a declaration to a scope: what it may not contradict, and what it replaces.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::lookup::set_marker;
use super::{Declaration, Details, Kind, Kinds, Property, Scope, arguments};
use crate::{Context, Digest, Expr, Name, Number, Result, bail};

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
        let (arguments, details) = arguments::read(&cx, kind, arguments)?;
        members.iter().try_for_each(|member| check_object(&cx, kind, member))?;
        let property = Property { kind, members, arguments, details, id: Digest::default() };
        if kind == Kind::Indices {
            return Ok(self.declare_indices(property));
        }

        let property = sealed(property);
        let statement = self.next_statement();
        let mut patterns = property.members.clone();
        if kind == Kind::RiemannTensor {
            patterns.extend(property.members.iter().filter_map(with_opposite_positions));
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

    /// Sets of one name merge if they agree in position and parent; otherwise the new one replaces the old.
    /// Each index keeps the `values` that it was declared with, or else takes those of the first declaration.
    fn declare_indices(&mut self, mut property: Property) -> Arc<Property> {
        let Details::IndexSet(set) = &mut property.details else {
            unreachable!("Indices has a set")
        };
        let marker = set_marker(set.name);
        let mut older = self.take_index_set(set.name, &marker);
        let first = older.first().and_then(|first| first.property.index_set());
        match first.filter(|old| (old.position, old.parent) == (set.position, set.parent)) {
            Some(old) if set.values.is_empty() => set.values.clone_from(&old.values),
            Some(_) => {}
            None => older.clear(),
        }
        let members = older.iter().map(|declaration| &declaration.pattern).chain(&property.members);
        let members: Vec<Expr> = members.unique().cloned().collect();

        let with_all_members = |mut property: Property| {
            if let Details::IndexSet(set) = &mut property.details {
                set.members.clone_from(&members);
            }
            sealed(Property { members: members.clone(), ..property })
        };
        let newest = (with_all_members(property), self.next_statement());
        let mut updated = FxHashMap::default();
        for (place, pattern) in members.iter().cloned().chain([marker]).enumerate() {
            let (property, statement) = older.get(place).map_or_else(
                || newest.clone(),
                |old| {
                    let update = || with_all_members((*old.property).clone());
                    (updated.entry(old.property.id).or_insert_with(update).clone(), old.statement)
                },
            );
            self.insert(Declaration { pattern, property, place, statement });
        }
        newest.0
    }

    /// Removes the declarations of a set, and returns those of its members, in order.
    fn take_index_set(&mut self, name: Name, marker: &Expr) -> Vec<Declaration> {
        let members =
            Context::new(self).index_set_named(name).map_or(Vec::new(), |set| set.members.clone());
        let mut taken = Vec::new();
        for (place, member) in members.iter().chain([marker]).enumerate() {
            let is_it = |found: &&Declaration| {
                found.place == place
                    && found.property.index_set().is_some_and(|set| set.name == name)
            };
            let found = self.declarations_named(member.name).find(is_it).cloned();
            found.iter().for_each(|declaration| self.remove(declaration));
            taken.extend(found.filter(|_| member != marker));
        }
        taken
    }
}

fn sealed(mut property: Property) -> Arc<Property> {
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

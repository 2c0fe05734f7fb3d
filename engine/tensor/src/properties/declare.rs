//! Adding a declaration to a scope: what it may not contradict, and what it replaces.

use std::sync::Arc;

use super::lookup::set_marker;
use super::{Declaration, Details, Kind, Kinds, Property, Scope, arguments};
use crate::expr::mix;
use crate::{Context, Expr, Name, Number, Result, bail};

impl Scope {
    /// `objects::kind(arguments)`. After an error the scope is as it was.
    pub fn declare(&mut self, kind: Kind, objects: &Expr, arguments: &Expr) -> Result<Arc<Property>> {
        let is_list = Kinds::LIST.meets(kind);
        if is_list && objects.entries().len() < 2 {
            bail!("A list property cannot be assigned to a single object.");
        }
        let members: Vec<Expr> =
            objects.entries().iter().map(|object| object.detached().with_coefficient(Number::ONE)).collect();
        if members.is_empty() {
            bail!("{}: there is no object to attach the property to.", kind.name());
        }
        let cx = Context::new(self);
        let (arguments, details) = arguments::read(&cx, kind, arguments)?;
        members.iter().try_for_each(|member| check_object(&cx, kind, member))?;
        let property = Property { kind, members, arguments, details, id: 0 };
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
        let covering = Context::new(self).declarations(pattern, property.kind);
        let older = covering.into_iter().find(|older| older.property.label() == property.label()).cloned();
        if let Some(older) = older {
            self.remove(&older);
        }
    }

    /// Sets of one name merge if they agree in position and parent; otherwise the new one replaces the old.
    fn declare_indices(&mut self, mut property: Property) -> Arc<Property> {
        let Details::IndexSet(set) = &mut property.details else { unreachable!("Indices has a set") };
        let marker = set_marker(set.name);
        let previous =
            Context::new(self).declaration(&marker, Kind::Indices).map(|found| found.property.clone());
        let mut statements = Vec::new();
        if let Some(previous) = previous {
            let old = previous.index_set().expect("Indices has a set");
            let merges = (old.position, old.parent) == (set.position, set.parent);
            for (place, member) in old.members.iter().chain([&marker]).enumerate() {
                let declaration = self
                    .declarations_named(member.name)
                    .find(|found| found.property.id == previous.id && found.place == place)
                    .expect("each member of a set is declared")
                    .clone();
                self.remove(&declaration);
                statements.extend((merges && *member != marker).then_some(declaration.statement));
            }
            if merges {
                set.members.clone_from(&old.members);
                set.values.clone_from(&old.values);
                property.arguments.clone_from(&previous.arguments);
            }
        }
        for member in property.members.drain(..) {
            if !set.members.contains(&member) {
                set.members.push(member);
            }
        }
        property.members.clone_from(&set.members);

        let property = sealed(property);
        let newest = self.next_statement();
        for (place, pattern) in property.members.iter().cloned().chain([marker]).enumerate() {
            let statement = statements.get(place).copied().unwrap_or(newest);
            self.insert(Declaration { pattern, property: property.clone(), place, statement });
        }
        property
    }
}

fn sealed(mut property: Property) -> Arc<Property> {
    let word = |text: &str| Name::new(text).stable_hash();
    let arguments = property.arguments.iter().map(|(key, value)| mix(word(key), value.content_hash()));
    let members = property.members.iter().map(Expr::content_hash);
    property.id = members.chain(arguments).fold(word(property.kind.name()), mix);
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
        Kind::Coordinate if cx.is(object, Kind::Indices) => {
            bail!("Object already has an Indices property attached to it.")
        }
        Kind::RiemannTensor | Kind::WeylTensor if index_count != 4 => {
            bail!("{name}: need exactly 4 indices.")
        }
        Kind::Metric | Kind::InverseMetric if index_count != 2 => bail!("{name}: needs exactly 2 indices."),
        Kind::Metric if object.indices().any(|index| cx.index_set(index).is_none()) => {
            bail!("Metric: indices of a metric object must have been declared as Indices.")
        }
        Kind::SatisfiesBianchi if !cx.is(object, Kinds::DERIVATIVE) => {
            bail!("SatisfiesBianchi: can only apply to objects with Derivative property.")
        }
        _ => Ok(()),
    }
}

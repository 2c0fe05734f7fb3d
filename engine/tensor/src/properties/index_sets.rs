//! Declaring an index set, perhaps for the second time.
//!
//! As in Cadabra, sets of one name merge if they agree in position and parent, and otherwise the
//! new one replaces the old. A letter that two sets list belongs to the older one. But a letter
//! always stands for the `values` that were last given for it, or else for those of its set.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::declare::sealed;
use super::markers::set_marker;
use super::{Declaration, Details, IndexSet, Property, Scope};
use crate::{Context, Expr, Name};

impl Scope {
    pub(super) fn declare_indices(&mut self, mut property: Property) -> Arc<Property> {
        let Details::IndexSet(set) = &mut property.details else {
            unreachable!("Indices has a set")
        };
        if !set.values.is_empty() {
            property.members.iter().for_each(|letter| self.give_values(letter, set));
        }
        let marker = set_marker(set.name);
        let mut older = self.take_index_set(set.name, &marker);
        let first = older.first().and_then(|first| first.property.index_set());
        match first.filter(|old| old.position == set.position && old.parent == set.parent) {
            Some(old) if set.values.is_empty() => set.take_values_of(old),
            Some(_) => {}
            None => older.clear(),
        }
        let older_members = older.iter().map(|declaration| &declaration.pattern);
        let members = older_members.chain(&property.members).unique().cloned().collect_vec();

        let newest = with_members(property, &members);
        let statement = self.next_statement();
        let mut updated = FxHashMap::default();
        for mut old in older.iter().cloned() {
            let update = || with_members((*old.property).clone(), &members);
            old.property = updated.entry(old.property.id).or_insert_with(update).clone();
            self.insert(old);
        }
        for (place, pattern) in members.into_iter().chain([marker]).enumerate().skip(older.len()) {
            self.insert(Declaration { pattern, property: newest.clone(), place, statement });
        }
        newest
    }

    /// Makes `letter` stand for the values of `new` in every set that lists it.
    fn give_values(&mut self, letter: &Expr, new: &IndexSet) {
        let is_outdated = |found: &&Declaration| {
            let set = found.property.index_set();
            found.pattern == *letter && set.is_some_and(|set| set.values != new.values)
        };
        let outdated = self.declarations_named(letter.name).filter(is_outdated).cloned();
        for declaration in outdated.collect_vec() {
            let mut property = (*declaration.property).clone();
            if let Details::IndexSet(set) = &mut property.details {
                set.take_values_of(new);
            }
            self.remove(&declaration);
            self.insert(Declaration { property: sealed(property), ..declaration });
        }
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

impl IndexSet {
    fn take_values_of(&mut self, other: &Self) {
        self.values.clone_from(&other.values);
        self.range.clone_from(&other.range);
    }
}

fn with_members(mut property: Property, members: &[Expr]) -> Arc<Property> {
    property.members = members.to_vec();
    if let Details::IndexSet(set) = &mut property.details {
        set.members = members.to_vec();
    }
    sealed(property)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn a_letter_stays_in_its_oldest_set_when_sets_grow() {
        let session = Session::new(&[
            "{i, j}::Indices(one)",
            "{x, y}::Indices(two)",
            "{x, y}::Indices(one)",
            "{i, j}::Indices(two)",
        ]);
        let cx = session.context();
        let set_of = |text| cx.index_set(&session.parse(text)).unwrap().name.text();
        assert_eq!([set_of("j"), set_of("y")], ["one", "two"]);
    }

    #[test]
    fn a_letter_has_the_values_that_it_was_last_given() {
        let session = Session::new(&[
            "{i, j, k, l}::Indices(one, values={1, 2})",
            "{i, j}::Indices(one, values={1, 2, 3})",
            "{k, z}::Indices(two, values={1, 3, 5, 7})",
        ]);
        let cx = session.context();
        let dimension = |text| cx.dimension(&session.parse(text)).unwrap().to_string();
        assert_eq!(["j", "k", "l"].map(dimension), ["3", "4", "2"]);
    }
}

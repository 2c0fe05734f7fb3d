//! Asking for the properties of an object. Every question is recorded in the context.

use std::ops::ControlFlow;

use super::markers::set_marker;
use super::{Declaration, IndexSet, Kind, Kinds, Position, Property};
use crate::matching::Matcher;
use crate::{Context, Expr, Name, Wildcard};

impl<'a> Context<'a> {
    /// The first declaration of one of `kinds` that covers `object` itself.
    #[inline]
    pub fn declaration(&self, object: &Expr, kinds: impl Into<Kinds>) -> Option<&'a Declaration> {
        self.search(object, kinds.into(), ControlFlow::Break)
    }

    /// All declarations of `kinds` that cover `object` itself, in order of precedence.
    pub fn declarations(
        &self,
        object: &Expr,
        kinds: impl Into<Kinds>,
    ) -> smallvec::SmallVec<[&'a Declaration; 2]> {
        let mut all = smallvec::SmallVec::new();
        self.search(object, kinds.into(), |found| {
            all.push(found);
            ControlFlow::Continue(())
        });
        all
    }

    /// Whether `object` itself is declared as one of `kinds`. An accent on a derivative is no
    /// derivative.
    #[inline]
    pub fn is(&self, object: &Expr, kinds: impl Into<Kinds>) -> bool {
        self.declaration(object, kinds).is_some()
    }

    /// The property of `object`, or of what it wraps if it is an accent.
    #[inline]
    pub fn property(&self, object: &Expr, kinds: impl Into<Kinds>) -> Option<&'a Property> {
        self.inherited(object, kinds.into(), Kinds::ACCENT).map(|found| &*found.property)
    }

    /// The declaration of `object`, or failing that of its arguments if it is one of `wrappers`.
    #[inline]
    pub fn inherited(
        &self,
        object: &Expr,
        kinds: Kinds,
        wrappers: Kinds,
    ) -> Option<&'a Declaration> {
        match self.declaration(object, kinds) {
            None if !object.is_leaf() && self.is(object, wrappers) => {
                object.arguments().find_map(|argument| self.inherited(argument, kinds, wrappers))
            }
            found => found,
        }
    }

    /// False only if no object called `name` has any of `kinds`. Matches no pattern, so it is very
    /// cheap.
    #[inline]
    pub fn may_be(&self, name: Name, kinds: impl Into<Kinds>) -> bool {
        let kinds = kinds.into();
        self.consulted.record(name, kinds);
        self.scope.shelves_for(name).iter().any(|shelf| shelf.kinds.meets(kinds))
    }

    /// The set that `index` belongs to.
    #[inline]
    pub fn index_set(&self, index: &Expr) -> Option<&'a IndexSet> {
        self.declaration(index, Kind::Indices)?.property.index_set()
    }

    /// The set of that name, as in `rename_dummies(ex, "latin")`.
    pub fn index_set_named(&self, name: Name) -> Option<&'a IndexSet> {
        self.declaration(&set_marker(name), Kind::Indices)?.property.index_set()
    }

    /// Whether an upper and a lower `index` are the same thing.
    #[inline]
    pub fn has_free_position(&self, index: &Expr) -> bool {
        self.index_set(index).is_some_and(|set| set.position == Position::Free)
    }

    /// Whether `index` is a number, a Coordinate or a Symbol. These never pair up.
    #[inline]
    pub fn is_value(&self, index: &Expr) -> bool {
        index.is_number() || self.property(index, Kinds::VALUE).is_some()
    }

    /// Whether the indices in the arguments of `node` count as its own.
    #[inline]
    pub fn inherits_indices(&self, node: &Expr) -> bool {
        match node.name {
            Name::PRODUCT | Name::SUM | Name::WEDGE | Name::FRACTION => true,
            Name::HIDDEN | Name::INDEX_BRACKET | Name::INTEGRAL => true,
            Name::POWER | Name::LIST => false,
            _ => self.is(node, Kinds::INHERITS_INDICES),
        }
    }

    #[inline]
    fn search(
        &self,
        object: &Expr,
        kinds: Kinds,
        mut visit: impl FnMut(&'a Declaration) -> ControlFlow<&'a Declaration>,
    ) -> Option<&'a Declaration> {
        self.consulted.record(object.name, kinds);
        for shelf in self.scope.shelves_for(object.name) {
            if !shelf.kinds.meets(kinds) {
                continue;
            }
            for declaration in &shelf.declarations {
                if kinds.meets(declaration.property.kind)
                    && self.covers(declaration, object)
                    && let ControlFlow::Break(found) = visit(declaration)
                {
                    return Some(found);
                }
            }
        }
        None
    }

    /// For a declaration that is filed under the name of `object`, or under its stem.
    #[inline]
    pub(super) fn covers(&self, declaration: &Declaration, object: &Expr) -> bool {
        let pattern = &declaration.pattern;
        let names_agree = pattern.name == object.name
            || match pattern.name.wildcard() {
                // Both were found under one stem, but only an index covers its name with digits.
                None => {
                    declaration.property.kind == Kind::Indices
                        && object.name.stem_and_number().is_some()
                }
                Some(Wildcard::Family) => match object.name.stem_and_number() {
                    Some((stem, _)) if pattern.name.stem() == Some(stem) => true,
                    _ => {
                        declaration.property.kind == Kind::Indices
                            && pattern.name.stem() == Some(object.name)
                    }
                },
                Some(Wildcard::Object) => return true,
                Some(_) => true,
            };
        match pattern.children() {
            _ if !names_agree => false,
            [] => object.is_leaf(),
            [only] if only.name == Name::ANY_CHILDREN && only.is_leaf() => true,
            _ => Matcher::new(self).children(pattern, object),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Kind;
    use crate::testing::Session;

    #[test]
    fn a_wildcard_as_the_head_covers_only_its_own_letter() {
        let session = Session::new(&["S?_{i j}::Symmetric", "Q??::Symmetric"]);
        let covers = |text| session.context().is(&session.parse(text), Kind::Symmetric);
        assert_eq!(["S_{i j}", "S2_{i j}", "Q"].map(covers), [true; 3]);
        assert_eq!(["T_{i j}", "S", "u v"].map(covers), [false; 3]);
    }
}

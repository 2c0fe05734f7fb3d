//! The declarations in force, filed by the name of their head.

use std::sync::{Arc, LazyLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Kind, Kinds, Lookup, Property};
use crate::{Digest, Expr, Name};

/// One object of a declaration statement.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub pattern: Expr,
    pub property: Arc<Property>,
    /// The place of the pattern in its list.
    pub place: usize,
    /// The number of the statement in its scope; see [`Scope::statements`].
    pub statement: usize,
}

/// A kernel's declarations.
#[derive(Clone, Default)]
pub struct Scope {
    /// By the head's name. `u#`, `u?` and `u??` are filed under `u`: as in Cadabra, a wildcard
    /// in that place covers only `u`, `u1`, `u2` and so on.
    shelves: FxHashMap<Name, Shelf>,

    statements: usize,
}

/// Declarations in order of precedence: specific before `{#}`, then oldest first.
#[derive(Clone, Default)]
pub(super) struct Shelf {
    pub kinds: Kinds,
    pub declarations: Vec<Declaration>,
}

static NO_SHELF: Shelf = Shelf { kinds: Kinds::NONE, declarations: Vec::new() };

static BUILT_IN: LazyLock<Scope> = LazyLock::new(|| {
    let any = |name: &str| Expr::new(Name::new(name), vec![Expr::symbol(Name::ANY_CHILDREN)]);
    let mut scope = Scope::empty();
    for (kind, pattern) in [
        (Kind::Accent, any("\\hat")),
        (Kind::Accent, any("\\bar")),
        (Kind::Accent, any("\\tilde")),
        (Kind::Accent, any("\\overline")),
        (Kind::Derivative, any("\\commutator")),
        (Kind::Derivative, any("\\anticommutator")),
        (Kind::NumericalFlat, any("\\int")),
        (Kind::Distributable, any("\\indexbracket")),
        (Kind::ImaginaryI, Expr::symbol(Name::IMAGINARY_UNIT)),
    ] {
        scope.declare(kind, &pattern, &Expr::empty()).expect("the built-in declarations are valid");
    }
    scope
});

impl Scope {
    /// With the built-in accents, commutators and `\iu`.
    pub fn new() -> Self {
        BUILT_IN.clone()
    }

    pub fn empty() -> Self {
        Self::default()
    }

    /// How many statements have been declared, which is the number that the next one will get.
    pub fn statements(&self) -> usize {
        self.statements
    }

    /// Everything in force, in the order of declaration.
    pub fn declarations(&self) -> Vec<&Declaration> {
        let all = self.shelves.values().flat_map(|shelf| &shelf.declarations);
        all.filter(|declaration| declaration.place < declaration.property.members.len())
            .sorted_by_key(|declaration| (declaration.statement, declaration.place))
            .collect()
    }

    /// The declarations that could cover an object called `name`, whatever its indices.
    pub fn declarations_named(&self, name: Name) -> impl Iterator<Item = &Declaration> {
        self.shelves_for(name).into_iter().flat_map(|shelf| &shelf.declarations)
    }

    /// A hash of all that the look-up can see, the same in every process.
    pub fn fingerprint(&self, lookup: &Lookup) -> Digest {
        let seen = self
            .declarations_named(lookup.name)
            .filter(|found| lookup.kinds.meets(found.property.kind));
        seen.fold(Digest::default(), |all, found| Digest::of((all, found.property.id, found.place)))
    }

    /// Its own declarations, and those of its stem (`a` for `a1`).
    #[inline]
    pub(super) fn shelves_for(&self, name: Name) -> [&Shelf; 2] {
        let shelf = |name: Name| self.shelves.get(&name).unwrap_or(&NO_SHELF);
        [shelf(name), name.stem().map_or(&NO_SHELF, shelf)]
    }

    pub(super) fn next_statement(&mut self) -> usize {
        self.statements += 1;
        self.statements - 1
    }

    pub(super) fn insert(&mut self, declaration: Declaration) {
        let shelf = self.shelf_mut(declaration.pattern.name);
        shelf.kinds = shelf.kinds | declaration.property.kind;
        let rank = |found: &Declaration| (takes_any_children(&found.pattern), found.statement);
        let at = shelf.declarations.partition_point(|other| rank(other) <= rank(&declaration));
        shelf.declarations.insert(at, declaration);
    }

    pub(super) fn remove(&mut self, declaration: &Declaration) {
        let key = |declaration: &Declaration| (declaration.statement, declaration.place);
        self.shelf_mut(declaration.pattern.name)
            .declarations
            .retain(|other| key(other) != key(declaration));
    }

    fn shelf_mut(&mut self, name: Name) -> &mut Shelf {
        let filed_under = name.wildcard().and(name.stem()).unwrap_or(name);
        self.shelves.entry(filed_under).or_default()
    }
}

fn takes_any_children(pattern: &Expr) -> bool {
    pattern.children().iter().any(|child| child.name == Name::ANY_CHILDREN)
}

//! The vector spaces that indices run over: their values, their size, and what a position means.

use cdbls_tensor::properties::{IndexSet, Position};
use cdbls_tensor::{Context, Expr, Kind, Name, Result, Role};
use itertools::Itertools;

use super::survey::{Class, Numbered, Sighting, Survey, declared};
use super::{Doubt, Premises, quoted, refusal};

/// The longest range whose values are listed.
const MOST_VALUES: i64 = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// An index set; `None` for all undeclared indices.
    Set(Option<Name>),
    /// The implicit indices that belong to no set.
    Matrices,
    /// A value that no index takes, such as the 1 in `c_{1}`.
    Lone(Expr),
}

pub struct Families {
    all: Numbered<Key, Family>,
    /// For each index of the survey.
    pub memberships: Vec<Membership>,
    /// Where implicit indices of no named set belong.
    unnamed_space: Option<usize>,
}

pub struct Family {
    /// The name of its index set.
    pub name: Option<Name>,
    pub position: Position,
    pub relation: Relation,
    /// The values that have a name, which come first.
    pub values: Vec<Expr>,
    pub size: Size,
    /// The family whose orthonormal frame this one uses: its own, unless a vielbein joins it to
    /// another.
    pub frame: usize,
    pub has_vielbein: bool,
    /// It has gamma matrices, which need an even dimension to be general.
    pub has_gammas: bool,
    /// It has gamma matrices or an epsilon tensor, which are constant unless a metric is named.
    pub is_flat: bool,
}

/// What an upper index has to do with a lower one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// They are the same.
    Cartesian,
    /// A metric turns one into the other.
    Tied,
    /// Nothing: `u^{a}` and `u_{a}` are two objects.
    Loose,
}

#[derive(Clone, PartialEq)]
pub enum Size {
    /// By the range of the indices.
    Declared(usize),
    /// By the rank of an epsilon tensor, or the declaration of a spinor.
    Implied(usize),
    /// A symbol plus a number.
    Symbol {
        name: Name,
        offset: i64,
    },
    /// That of the spinors of another family.
    Spinors(usize),
    /// That of the spinors of this dimension, when no gamma matrix acts on them.
    SpinorsOfDimension(usize),
    /// Of matrices whose indices are never written: large enough to show no identity of small ones.
    Matrices,
    /// One value alone.
    Lone,
    Open,
}

pub struct Membership {
    pub family: usize,
    pub takes: Takes,
}

/// The values of its family that an index stands for, by their places.
#[derive(PartialEq)]
pub enum Takes {
    All,
    Some(Vec<usize>),
    /// It is this value.
    One(usize),
}

impl Takes {
    /// The highest place that it singles out.
    pub fn last_place(&self) -> Option<usize> {
        match self {
            Self::All => None,
            Self::Some(places) => places.last().copied(),
            Self::One(place) => Some(*place),
        }
    }
}

/// The family and position of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side {
    pub family: usize,
    pub is_upper: bool,
}

impl Side {
    pub fn lower(family: usize) -> Self {
        Self { family, is_upper: false }
    }

    pub fn upper(family: usize) -> Self {
        Self { family, is_upper: true }
    }
}

impl std::ops::Index<usize> for Families {
    type Output = Family;

    fn index(&self, family: usize) -> &Family {
        &self.all[family]
    }
}

impl Families {
    pub fn new(cx: &Context, survey: &Survey, premises: Premises, doubt: &Doubt) -> Result<Self> {
        let mut families =
            Self { all: Numbered::default(), memberships: Vec::new(), unnamed_space: None };
        let mut homes = Vec::new();
        for (index, known) in &survey.indices {
            if index.indices().any(|own| !cx.is_value(own)) {
                return Err(refusal(index, "it is an index with an index of its own"));
            }
            homes.push(if known.is_value {
                None
            } else {
                Some(families.add_index(cx, index, premises, doubt)?)
            });
        }
        for ((index, _), home) in survey.indices.iter().zip(homes) {
            let membership = match home {
                Some(family) => families.membership(cx, index, family),
                None => families.place_value(cx, survey, index, doubt),
            };
            families.memberships.push(membership);
        }
        families.add_spaces(cx, survey)?;
        let is_form =
            |found: &Sighting| !declared(cx, &found.whole, Kind::DifferentialForm).is_empty();
        if premises.has_dimension && survey.indices.is_empty() && !survey.sightings().any(is_form) {
            families.all.values_mut().for_each(|space| space.size = Size::Open);
        }
        for sighting in survey.sightings() {
            families.learn_from(survey, sighting)?;
        }
        families.settle_relations(survey, doubt);
        families.size_spinors(cx, survey, doubt)?;
        Ok(families)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Family> {
        self.all.values()
    }

    pub fn of(&self, survey: &Survey, index: &Expr) -> usize {
        self.memberships[survey.index_number(index)].family
    }

    pub fn side(&self, survey: &Survey, index: &Expr) -> Side {
        let family = self.of(survey, index);
        Side {
            family,
            is_upper: index.role == Role::Upper && self[family].relation != Relation::Cartesian,
        }
    }

    /// Whether `node` is the `d` of `Integer(1..d)`.
    pub fn is_size_symbol(&self, node: &Expr) -> bool {
        let names_it =
            |family: &Family| matches!(family.size, Size::Symbol { name, .. } if name == node.name);
        node.is_leaf() && !node.is_index() && self.iter().any(names_it)
    }

    /// The family of the implicit indices of a matrix or a spinor.
    pub fn space(&self, sighting: &Sighting) -> Option<usize> {
        match sighting.implicit.as_ref()?.set {
            Some(set) => self.all.get_index_of(&Key::Set(Some(set))),
            None => self.unnamed_space,
        }
    }

    fn family(&mut self, key: Key, set: Option<&IndexSet>) -> usize {
        let number = self.all.len();
        let entry = self.all.entry(key);
        let found = entry.index();
        entry.or_insert_with(|| Family {
            name: set.map(|set| set.name),
            position: set.map_or(Position::Free, |set| set.position),
            relation: Relation::Cartesian,
            values: Vec::new(),
            size: Size::Open,
            frame: number,
            has_vielbein: false,
            has_gammas: false,
            is_flat: false,
        });
        found
    }

    fn add_index(
        &mut self,
        cx: &Context,
        index: &Expr,
        premises: Premises,
        doubt: &Doubt,
    ) -> Result<usize> {
        if cx.is(index, Kind::AntiCommuting | Kind::SelfAntiCommuting) {
            return Err(refusal(index, "it is an anticommuting index"));
        }
        if index.has_wildcards() || index.name == Name::SUM || !index.coefficient.is_one() {
            doubt.note(format_args!("what the index {} stands for", quoted(index)));
        }
        let mut set = cx.index_set(index);
        let mut values = listed_values(cx, index);
        if let Some(parent) = set.and_then(|set| cx.index_set_named(set.parent?)) {
            let whole =
                parent.members.first().map_or(Vec::new(), |member| listed_values(cx, member));
            if !values.is_empty() && values.iter().all(|value| whole.contains(value)) {
                set = Some(parent);
                values = whole;
            } else {
                doubt.note(format_args!("which values of its parent {} takes", quoted(index)));
            }
        }
        let name = set.map(|set| set.name).filter(|_| !premises.merges_sets);
        let number = self.family(Key::Set(name), set);
        let family = &mut self.all[number];
        family.values = family.values.iter().chain(&values).unique().cloned().collect();
        let size = match cx.range(index) {
            _ if !values.is_empty() => Size::Declared(family.values.len()),
            Some(range) => symbolic_size(&range.size).unwrap_or_else(|| {
                doubt.note(format_args!(
                    "that {} is the range of {}",
                    quoted(&range.size),
                    quoted(index)
                ));
                Size::Open
            }),
            None => Size::Open,
        };
        match (&family.size, &size) {
            (_, Size::Open) => {}
            (Size::Open, _) | (Size::Declared(_), Size::Declared(_)) => family.size = size,
            (known, _) if *known == size => {}
            _ => return Err(refusal(index, "another index of its set has another range")),
        }
        Ok(number)
    }

    fn membership(&self, cx: &Context, index: &Expr, family: usize) -> Membership {
        let own = listed_values(cx, index);
        let places =
            self[family].values.iter().positions(|value| own.contains(value)).collect_vec();
        let takes_all = own.is_empty() || places.len() == self[family].values.len();
        Membership { family, takes: if takes_all { Takes::All } else { Takes::Some(places) } }
    }

    /// A value belongs to the family that lists it. Failing that it joins a family that lists none,
    /// if it stands where the indices of that family do.
    fn place_value(
        &mut self,
        cx: &Context,
        survey: &Survey,
        value: &Expr,
        doubt: &Doubt,
    ) -> Membership {
        let listing = self.iter().positions(|family| family.values.contains(value)).collect_vec();
        if listing.len() > 1 {
            doubt.note(format_args!("of which index set {} is a value", quoted(value)));
        }
        let unlisted = || {
            self.iter().position(|family| !matches!(family.size, Size::Declared(_) | Size::Lone))
        };
        let known = listing
            .first()
            .copied()
            .or_else(|| unlisted().filter(|_| is_component(cx, survey, value)));
        let family = known.unwrap_or_else(|| {
            let lone = self.family(Key::Lone(value.clone()), None);
            self.all[lone].size = Size::Lone;
            self.all[lone].position = Position::Independent;
            lone
        });
        let values = &mut self.all[family].values;
        if !values.contains(value) {
            values.push(value.clone());
        }
        Membership {
            family,
            takes: Takes::One(values.iter().take_while(|other| *other != value).count()),
        }
    }

    fn add_spaces(&mut self, cx: &Context, survey: &Survey) -> Result<()> {
        let mut named =
            survey.bracket_indices.iter().map(|index| self.of(survey, index)).collect_vec();
        let mut unnamed = None;
        for sighting in survey.sightings() {
            match sighting.implicit.as_ref().map(|implicit| implicit.set) {
                Some(Some(set)) => {
                    named.push(self.family(Key::Set(Some(set)), cx.index_set_named(set)))
                }
                Some(None) => unnamed = Some(&sighting.whole),
                None => {}
            }
        }
        let Some(matrix) = unnamed else { return Ok(()) };
        self.unnamed_space = Some(match named.into_iter().unique().collect_vec()[..] {
            [] => {
                let space = self.family(Key::Matrices, None);
                self.all[space].size = Size::Matrices;
                space
            }
            [only] => only,
            _ => {
                return Err(refusal(
                    matrix,
                    "it does not say in which of several spaces it is a matrix",
                ));
            }
        });
        Ok(())
    }

    /// What a metric, a vielbein, an epsilon tensor or a gamma matrix says of the family of its
    /// indices.
    fn learn_from(&mut self, survey: &Survey, sighting: &Sighting) -> Result<()> {
        let tensor = &sighting.whole;
        let own =
            sighting.bare.indices().map(|index| self.of(survey, index)).unique().collect_vec();
        if sighting.class != Class::Ordinary
            && own.iter().any(|family| self[*family].size == Size::Lone)
        {
            return Err(refusal(tensor, "its indices have no known range"));
        }
        match (sighting.class, &own[..]) {
            (Class::Ordinary, _) | (_, []) | (Class::Delta | Class::Derived { .. }, [_]) => {}
            (Class::Metric, &[family]) => self.all[family].relation = Relation::Tied,
            (Class::Vielbein, &[one, other]) => self.join(tensor, one, other)?,
            (Class::Vielbein, _) => return Err(refusal(tensor, "its indices are of one set")),
            (Class::Gamma, &[family]) => {
                self.all[family].has_gammas = true;
                self.all[family].is_flat = true;
            }
            (Class::Epsilon, &[family]) => {
                let rank = sighting.bare.indices().count();
                self.all[family].is_flat = true;
                match self[family].size {
                    Size::Declared(size) | Size::Implied(size) if size == rank => {}
                    Size::Open => {}
                    _ => {
                        return Err(refusal(
                            tensor,
                            "it has not as many indices as these have values",
                        ));
                    }
                }
                let frame = self[family].frame;
                for joined in self.all.values_mut().filter(|other| other.frame == frame) {
                    joined.size = Size::Implied(rank);
                }
            }
            _ => return Err(refusal(tensor, "its indices are of different sets")),
        }
        Ok(())
    }

    /// Gives two families one frame, and so one size.
    fn join(&mut self, vielbein: &Expr, one: usize, other: usize) -> Result<()> {
        let size = match (&self[one].size, &self[other].size) {
            (size, Size::Open) | (Size::Open, size) => size.clone(),
            (Size::Implied(this), Size::Declared(that))
            | (Size::Declared(that), Size::Implied(this))
                if this == that =>
            {
                Size::Implied(*this)
            }
            (this, that) if this == that => this.clone(),
            _ => return Err(refusal(vielbein, "its two indices have different ranges")),
        };
        let frames = [self[one].frame, self[other].frame];
        for family in self.all.values_mut().filter(|family| frames.contains(&family.frame)) {
            family.frame = frames[0].min(frames[1]);
            family.size = size.clone();
            family.relation = Relation::Tied;
            family.has_vielbein = true;
        }
        Ok(())
    }

    fn settle_relations(&mut self, survey: &Survey, doubt: &Doubt) {
        let mut has_level_delta = vec![false; self.all.len()];
        for delta in survey.sightings().filter(|sighting| sighting.class == Class::Delta) {
            for (first, second) in delta.bare.indices().tuples() {
                has_level_delta[self.of(survey, first)] |= first.role == second.role;
            }
        }
        for (family, has_level_delta) in self.all.values_mut().zip(has_level_delta) {
            family.relation = match family.position {
                Position::Independent if family.relation == Relation::Tied && has_level_delta => {
                    doubt.note("what a delta with two upper or two lower indices has to do with the metric");
                    Relation::Tied
                }
                _ if family.relation == Relation::Tied => Relation::Tied,
                Position::Fixed if !has_level_delta => Relation::Tied,
                Position::Independent if !has_level_delta => Relation::Loose,
                _ => Relation::Cartesian,
            };
        }
        for ((index, _), membership) in survey.indices.iter().zip(&self.memberships) {
            if matches!(membership.takes, Takes::Some(_))
                && self[membership.family].relation == Relation::Tied
            {
                doubt.note(format_args!("the metric on the range of {}", quoted(index)));
            }
        }
    }

    /// Gamma matrices fix the size of the space that they act in. A spinor fixes the dimension, if
    /// the indices have no range.
    fn size_spinors(&mut self, cx: &Context, survey: &Survey, doubt: &Doubt) -> Result<()> {
        let gammas =
            survey.sightings().filter(|sighting| sighting.class == Class::Gamma).collect_vec();
        for gamma in &gammas {
            let Some(space) = self.space(gamma) else { continue };
            let Some(index) = gamma.bare.indices().next() else { continue };
            let vectors = self[self.of(survey, index)].frame;
            let is_foreign = |other: &&Sighting| {
                self.space(other) == Some(space) && other.bare.name != gamma.bare.name
            };
            if gammas.iter().any(is_foreign) || vectors == space {
                return Err(refusal(&gamma.whole, "it shares its space with another algebra"));
            }
            match self[space].size {
                Size::Spinors(known) if known != vectors => {
                    return Err(refusal(&gamma.whole, "it is used with indices of different sets"));
                }
                Size::Declared(_) | Size::Symbol { .. } => {
                    doubt.note("the range of the spinor indices")
                }
                _ => {}
            }
            self.all[space].size = Size::Spinors(vectors);
        }
        for sighting in survey.sightings() {
            let spinors = declared(cx, &sighting.whole, Kind::Spinor);
            let Some(spinor) = spinors.first().and_then(|found| found.property.spinor()) else {
                continue;
            };
            let Some(space) = self.space(sighting) else { continue };
            let dimension =
                usize::try_from(spinor.dimension).ok().filter(|size| (2..=24).contains(size));
            let dimension = dimension
                .ok_or_else(|| refusal(&sighting.whole, "its dimension is not 2 to 24"))?;
            match self[space].size {
                Size::Spinors(vectors) if self[vectors].size == Size::Open => {
                    self.all[vectors].size = Size::Implied(dimension);
                }
                Size::Open | Size::Matrices => {
                    self.all[space].size = Size::SpinorsOfDimension(dimension)
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// The values of `index`, if they can be listed.
fn listed_values(cx: &Context, index: &Expr) -> Vec<Expr> {
    let declared = cx.index_set(index).map_or(&[][..], |set| &set.values);
    let ends = cx.range(index).and_then(|range| range.from.as_integer().zip(range.to.as_integer()));
    match ends {
        Some((from, to)) if declared.is_empty() && to.saturating_sub(from) < MOST_VALUES => {
            (from..=to).map(Expr::number).collect()
        }
        _ => declared.to_vec(),
    }
}

/// Reads `d` or `d - 1`.
fn symbolic_size(size: &Expr) -> Option<Size> {
    let (numbers, symbols): (Vec<_>, Vec<_>) =
        size.terms().iter().partition(|term| term.is_number());
    let offset = numbers.first().map_or(Some(0), |number| number.as_integer())?;
    match symbols[..] {
        [symbol] if symbol.is_leaf() && symbol.coefficient.is_one() => {
            Some(Size::Symbol { name: symbol.name, offset })
        }
        _ => None,
    }
}

/// Whether `value` picks a component of something that is also used with an abstract index.
fn is_component(cx: &Context, survey: &Survey, value: &Expr) -> bool {
    let is_it = |index: &Expr| index.is_same_index(value);
    let is_abstract = |index: &Expr| !cx.is_value(index);
    let carriers = survey.sightings().filter(|sighting| sighting.bare.indices().any(is_it));
    let has_abstract_twin = |carrier: &Sighting| {
        let is_twin = |other: &&Expr| {
            other.name == carrier.bare.name
                && other.children().len() == carrier.bare.children().len()
        };
        let mut twins = survey.sightings().map(|other| &other.bare).filter(is_twin);
        carrier.class != Class::Ordinary || twins.any(|twin| twin.indices().any(is_abstract))
    };
    let is_direction =
        |indices: &[Expr]| indices.iter().any(is_it) && indices.iter().any(is_abstract);
    let is_label = cx.is(value, Kind::Symbol);
    !is_label
        && (carriers.clone().any(has_abstract_twin)
            || survey.operators.values().any(|operator| is_direction(&operator.indices)))
}

//! The two orders of expressions: that of factors, and that of terms.

use std::cmp::Ordering::{self, Equal};

use smallvec::SmallVec;

pub use cdbls_symmetry::is_odd;

use crate::indices::{name_order, opposite};
use crate::matching::value_fits;
use crate::properties::{Declaration, IndexSet, Position};
use crate::{Context, Expr, Kind, Kinds, Wildcard};

/// The SortOrder entry of `object`. An unlisted derivative or accent has that of its argument.
/// As in Cadabra, an entry with a wildcard for its name, such as `Q??`, lists nothing.
#[inline]
pub fn sort_entry<'a>(cx: &Context<'a>, object: &Expr) -> Option<&'a Declaration> {
    let is_named = |found: &&Declaration| {
        !matches!(found.pattern.name.wildcard(), Some(Wildcard::Name | Wildcard::Object))
    };
    match cx.declaration(object, Kind::SortOrder).filter(is_named) {
        None if !object.is_leaf() && cx.is(object, Kinds::DERIVATIVE | Kinds::ACCENT) => {
            object.arguments().find_map(|argument| sort_entry(cx, argument))
        }
        found => found,
    }
}

/// How `sort_product` ranks two factors, given their [`sort_entry`].
///
/// This is Cadabra's relation, which is neither transitive nor antisymmetric: it must not be given
/// to `sort_by`.
#[inline]
pub fn compare_factors(
    cx: &Context,
    left: (&Expr, Option<&Declaration>),
    right: (&Expr, Option<&Declaration>),
) -> Ordering {
    let listed = left.1.zip(right.1).filter(|(this, that)| this.property.id == that.property.id);
    let listed = listed.map(|(this, that)| this.place.cmp(&that.place));
    if left.0.name != right.0.name && !(left.0.is_index() || right.0.is_index()) {
        return listed.unwrap_or_else(|| left.0.name.cmp(&right.0.name));
    }
    let mut reading = Reading { cx, positions: Equal, names: Equal, opposite: SmallVec::new() };
    match reading.nodes(left.0, right.0).then(reading.positions) {
        Equal => reading.names,
        order => listed.unwrap_or(order),
    }
}

/// Two factors being read side by side. Its methods return the first decisive difference, such as
/// one in a name or in the number of children. If there is none, the positions of indices decide,
/// and then their names.
struct Reading<'a, 'c> {
    cx: &'c Context<'c>,
    /// The last difference in position.
    positions: Ordering,
    /// The first difference in index names.
    names: Ordering,
    /// Each index met in the left factor, with the one in the same slot of the right factor. When
    /// its partner turns up, the right factor is expected to have the same contraction.
    opposite: SmallVec<[(&'a Expr, &'a Expr); 12]>,
}

impl<'a> Reading<'a, '_> {
    fn nodes(&mut self, left: &'a Expr, right: &'a Expr) -> Ordering {
        let order =
            left.name.cmp(&right.name).then(left.children().len().cmp(&right.children().len()));
        if order.is_ne() {
            return order;
        }
        let mut orders = left
            .children()
            .iter()
            .zip(right.children())
            .map(|(left, right)| self.children(left, right));
        orders.find(|order| order.is_ne()).unwrap_or(Equal)
    }

    #[inline]
    fn children(&mut self, left: &'a Expr, right: &'a Expr) -> Ordering {
        match (left.is_index(), right.is_index()) {
            (true, true) => self.indices(left, right),
            (false, false) => {
                let coefficients = if left.name == right.name {
                    left.coefficient.cmp(&right.coefficient)
                } else {
                    Equal
                };
                coefficients.then_with(|| self.nodes(left, right))
            }
            (true, false) => Ordering::Less,
            (false, true) => name_order(left, right).then(Ordering::Greater),
        }
    }

    fn indices(&mut self, left: &'a Expr, right: &'a Expr) -> Ordering {
        let cx = self.cx;
        if let Some(&(first, opposite_first)) =
            self.opposite.iter().find(|(first, _)| first.is_same_index(left))
        {
            let role = if first.role == left.role {
                opposite_first.role
            } else {
                opposite(opposite_first.role)
            };
            return name_order(opposite_first, right).then(role.cmp(&right.role));
        }
        let is_free = |set: &IndexSet| set.position == Position::Free;
        let this = cx.index_set(left);
        let that = cx.index_set(right);
        let is_value = this.is_none() && is_fixed_value(cx, left);
        let ignores_position = match (this, that) {
            (_, None) if is_value => {
                return name_order(left, right).then(left.role.cmp(&right.role));
            }
            (_, None) if right.is_number() => return Ordering::Less,
            (Some(this), Some(that)) => is_free(this) || is_free(that),
            (Some(this), None) => is_free(this) && value_fits(cx, left, right),
            (None, Some(that)) => is_value && is_free(that),
            (None, None) => false,
        };
        if left.role != right.role && !ignores_position {
            self.positions = left.role.cmp(&right.role);
            return Equal;
        }
        match (this, that) {
            (Some(this), Some(that)) if this.name != that.name => return this.name.cmp(&that.name),
            (None, Some(_)) if value_fits(cx, right, left) => return Equal,
            (Some(_), None) if value_fits(cx, left, right) => {}
            (Some(_), None) | (None, Some(_)) => return name_order(right, left),
            _ => {}
        }
        self.opposite.push((left, right));
        self.names =
            self.names.then_with(|| name_order(left, right).then(left.role.cmp(&right.role)));
        Equal
    }
}

fn is_fixed_value(cx: &Context, index: &Expr) -> bool {
    index.is_number() || cx.is(index, Kind::Coordinate)
}

/// The total order of `sort_sum`, which ignores the terms' own coefficients.
pub fn compare_terms(left: &Expr, right: &Expr) -> Ordering {
    left.name.cmp(&right.name).then_with(|| compare_below(left, right))
}

fn compare_below(left: &Expr, right: &Expr) -> Ordering {
    if left.allocation() == right.allocation() {
        return Equal;
    }
    let first_difference = |these: &mut dyn Iterator<Item = &Expr>,
                            those: &mut dyn Iterator<Item = &Expr>| loop {
        match (these.next(), those.next()) {
            (Some(this), Some(that)) => match compare_children(this, that) {
                Equal => {}
                order => break order,
            },
            (this, that) => break this.is_some().cmp(&that.is_some()),
        }
    };
    (left.children().len().cmp(&right.children().len()))
        .then_with(|| first_difference(&mut left.arguments(), &mut right.arguments()))
        .then_with(|| first_difference(&mut left.indices(), &mut right.indices()))
}

fn compare_children(left: &Expr, right: &Expr) -> Ordering {
    (right.is_number().cmp(&left.is_number()))
        .then_with(|| left.coefficient.cmp(&right.coefficient))
        .then_with(|| left.name.cmp(&right.name))
        .then(left.role.cmp(&right.role))
        .then_with(|| compare_below(left, right))
}

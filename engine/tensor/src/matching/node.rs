//! Matching a pattern against one whole node. No symmetry or reordering is tried.

use smallvec::SmallVec;

use crate::indices::classify;
use crate::properties::{IndexSet, Position};
use crate::{Context, Expr, Kind, Name, Wildcard};

/// What a wildcard or an index of the pattern took.
#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub pattern: &'a Expr,
    pub value: &'a Expr,
    pub bound: Bound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// `flipped` if it was found in the other position.
    Index { flipped: bool },
    /// The name of the value, and its coefficient unless that belongs to the match as a whole.
    Head { with_coefficient: bool },
    /// The whole value.
    Object,
}

impl Binding<'_> {
    /// What a name wildcard stands for: a name, and any coefficient that came with it.
    pub(super) fn head(&self) -> Expr {
        match self.bound {
            Bound::Head { with_coefficient: false } => Expr::symbol(self.value.name),
            _ => Expr::symbol(self.value.name).with_coefficient(self.value.coefficient.clone()),
        }
    }
}

/// Bindings accumulate over calls. After a failure, [`Matcher::rewind`] drops those that it left.
pub struct Matcher<'a, 'c> {
    pub(super) cx: &'c Context<'c>,
    pub bindings: SmallVec<[Binding<'a>; 12]>,
}

impl<'a, 'c> Matcher<'a, 'c> {
    #[inline]
    pub fn new(cx: &'c Context<'c>) -> Self {
        Self { cx, bindings: SmallVec::new() }
    }

    /// Matches without looking at the coefficient of `object`, unless a wildcard takes it.
    #[inline]
    pub fn top(&mut self, pattern: &'a Expr, object: &'a Expr) -> bool {
        self.node(pattern, object, true)
    }

    /// Matches two children, which must agree in role and coefficient.
    #[inline]
    pub fn child(&mut self, pattern: &'a Expr, object: &'a Expr) -> bool {
        self.node(pattern, object, false)
    }

    /// Matches the children of the two nodes, and nothing else about them.
    #[inline]
    pub fn children(&mut self, pattern: &'a Expr, object: &'a Expr) -> bool {
        let wanted = pattern.children();
        let found = object.children();
        match wanted {
            [any] if any.name == Name::ANY_CHILDREN => self.any_children(any, found),
            _ => {
                wanted.len() == found.len()
                    && wanted.iter().zip(found).all(|(wanted, found)| self.child(wanted, found))
            }
        }
    }

    /// The binding of a name of the pattern, in whatever role it is written.
    #[inline]
    pub fn binding(&self, name: &Expr) -> Option<&Binding<'a>> {
        self.bindings.iter().find(|binding| match binding.bound {
            Bound::Index { .. } => binding.pattern.is_like(name),
            _ => binding.pattern.name == name.name,
        })
    }

    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    pub fn rewind(&mut self, mark: usize) {
        self.bindings.truncate(mark);
    }

    /// Whether a wildcard at the top of `pattern` takes the coefficient of `object` with it.
    pub(super) fn takes_coefficient(pattern: &Expr, object: &Expr) -> bool {
        match pattern.name.wildcard() {
            Some(Wildcard::Object) => true,
            Some(Wildcard::Name) => object.is_number(),
            _ => object.is_number() || object.is_index(),
        }
    }

    #[inline]
    fn node(&mut self, pattern: &'a Expr, object: &'a Expr, is_top: bool) -> bool {
        if pattern.is_index() || object.is_index() {
            // An index that is a whole pattern, as in `_{a} -> _{b}`, stands for itself alone.
            if is_top && !pattern.has_wildcards() {
                let may_flip =
                    || pattern.is_index() && object.is_index() && self.cx.has_free_position(object);
                return pattern.is_same_index(object)
                    && (pattern.role == object.role || may_flip());
            }
            return pattern.is_index() && object.is_index() && self.index(pattern, object);
        }
        match pattern.name.wildcard() {
            Some(Wildcard::Object) => self.bind(pattern, object, Bound::Object),
            Some(Wildcard::Name) => {
                let with_coefficient = !is_top || object.is_number();
                self.children(pattern, object)
                    && self.bind(pattern, object, Bound::Head { with_coefficient })
            }
            _ if pattern.is_leaf()
                && pattern.name == object.name
                && self.is_trace_of_one(object) =>
            {
                is_top || pattern.coefficient == object.coefficient
            }
            _ => {
                pattern.name == object.name
                    && ((is_top && !object.is_number())
                        || pattern.coefficient == object.coefficient)
                    && self.children(pattern, object)
            }
        }
    }

    /// Cadabra writes `Tr{1}` as a bare `Tr`, so that is the pattern that scripts have for it.
    fn is_trace_of_one(&self, object: &Expr) -> bool {
        matches!(object.children(), [only] if *only == Expr::one())
            && self.cx.is(object, Kind::Trace)
    }

    fn index(&mut self, pattern: &'a Expr, index: &'a Expr) -> bool {
        let cx = self.cx;
        let flipped = pattern.role != index.role;
        let is_free = |set: &IndexSet| set.position == Position::Free;
        if matches!(pattern.name.wildcard(), Some(Wildcard::Name | Wildcard::Object)) {
            let may_flip = || {
                let stem = pattern.name.stem().and_then(|stem| cx.index_set(&Expr::symbol(stem)));
                stem.is_some_and(|this| match cx.index_set(index) {
                    Some(that) => is_free(this) || is_free(that),
                    None => is_free(this) && index.is_number(),
                })
            };
            return (!flipped || may_flip()) && self.bind(pattern, index, Bound::Index { flipped });
        }
        if pattern.is_number() {
            return pattern == index;
        }
        let fits = match (cx.index_set(pattern), cx.index_set(index)) {
            (Some(set), Some(other)) => set.name == other.name && (!flipped || is_free(set)),
            (Some(set), None) => (!flipped || is_free(set)) && value_matches(cx, pattern, index),
            (None, _) if flipped => false,
            (None, _) if pattern.name == Name::SUM || pattern.has_wildcards() => {
                return pattern.name == index.name && self.children(pattern, index);
            }
            (None, _) if cx.is(pattern, Kind::Coordinate) => return pattern == index,
            (None, _) if index.is_number() => value_matches(cx, pattern, index),
            (None, other) => other.is_none(),
        };
        fits && (pattern.coefficient.is_one()
            || index.is_number()
            || pattern.coefficient == index.coefficient)
            && self.bind(pattern, index, Bound::Index { flipped })
    }

    /// `#` takes anything; `#{a, 1..2}` takes one or two indices of the set of `a`.
    fn any_children(&self, any: &Expr, children: &[Expr]) -> bool {
        any.children().iter().flat_map(Expr::entries).all(|restriction| {
            match (restriction.name, restriction.children()) {
                (Name::SEQUENCE, [from, to]) => {
                    let count = children.len() as i64;
                    from.as_integer().is_none_or(|from| from <= count)
                        && to.as_integer().is_none_or(|to| count <= to)
                }
                _ => {
                    let set_of = |index| self.cx.index_set(index).map(|set| set.name);
                    children.iter().all(|child| set_of(child) == set_of(restriction))
                }
            }
        })
    }

    #[inline]
    fn bind(&mut self, pattern: &'a Expr, value: &'a Expr, bound: Bound) -> bool {
        let Some(earlier) = self.binding(pattern) else {
            self.bindings.push(Binding { pattern, value, bound });
            return true;
        };
        match (earlier.bound, bound) {
            (Bound::Index { flipped: before }, Bound::Index { flipped }) => {
                // `A_{n} B_{-n}` wants the same name, or numbers that are each other's negatives.
                let signed =
                    |value: &Expr, pattern: &Expr| &value.coefficient * &pattern.coefficient;
                before == flipped
                    && earlier.value.is_like(value)
                    && signed(earlier.value, pattern) == signed(value, earlier.pattern)
            }
            (Bound::Head { .. }, Bound::Head { .. }) if !value.is_number() => {
                earlier.head() == Binding { pattern, value, bound }.head()
            }
            (Bound::Object, Bound::Object) => is_same_up_to_dummies(self.cx, earlier.value, value),
            _ => earlier.value.is_same_index(value),
        }
    }
}

fn is_same_up_to_dummies(cx: &Context, this: &Expr, that: &Expr) -> bool {
    if this.is_same_index(that) {
        return true;
    }
    let mut matcher = Matcher::new(cx);
    if !matcher.child(this, that) {
        return false;
    }
    let Ok(these) = classify(cx, this) else { return false };
    let Ok(those) = classify(cx, that) else { return false };
    let is_renamed_dummy =
        |binding: &Binding| these.is_dummy(binding.pattern) && those.is_dummy(binding.value);
    these.dummies.len() == those.dummies.len()
        && matcher
            .bindings
            .iter()
            .all(|binding| binding.pattern == binding.value || is_renamed_dummy(binding))
}

/// As [`value_fits`], but a number that only may be within a range such as `0..d-1` does not match.
fn value_matches(cx: &Context, index: &Expr, value: &Expr) -> bool {
    let is_open =
        || cx.range(index).is_some_and(|range| !range.from.is_number() || !range.to.is_number());
    value_fits(cx, index, value) && !(value.is_number() && is_open())
}

/// Whether the number or Coordinate `value` is one that `index` may stand for.
pub fn value_fits(cx: &Context, index: &Expr, value: &Expr) -> bool {
    let is_in_range = |number| {
        let declared = cx.property(index, Kind::Integer);
        declared.is_some_and(|integer| integer.range().is_none_or(|range| range.allows(number)))
    };
    value.as_number().is_some_and(|number| number.is_integer() && is_in_range(number))
        || cx
            .index_set(index)
            .is_some_and(|set| set.values.iter().any(|allowed| allowed.is_same_index(value)))
}

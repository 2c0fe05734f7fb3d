//! The values that an index runs over, and how those of two indices compare.

use std::cmp::Ordering;

use itertools::Itertools;

use super::{IndexSet, Kind, Range};
use crate::collect::collect_terms;
use crate::{Context, Digest, Expr, Number, clean};

/// Where the values of one index lie, seen from those of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    /// All are among them: space within space-time.
    Within,
    /// None is: time, seen from space.
    Apart,
    /// The two are declared to differ, and some may lie outside: space-time, seen from space.
    Beyond,
    /// The declarations do not relate them.
    Unknown,
}

impl Overlap {
    /// Whether the index may be put for the other. As in Cadabra, it may unless there is a reason.
    pub fn fits(self) -> bool {
        matches!(self, Self::Within | Self::Unknown)
    }
}

/// No chain of `parent=` is followed further, so a circular one does no harm.
const MOST_ANCESTORS: usize = 16;

impl<'a> Context<'a> {
    /// The range from `Integer(from..to)`, or from `values=` that are successive whole numbers.
    /// Of the two, the later declaration counts.
    pub fn range(&self, index: &Expr) -> Option<&'a Range> {
        let listed = self.index_set(index).and_then(|set| set.range.as_ref());
        let Some(integer) = self.property(index, Kind::Integer) else { return listed };
        let values_are_later = || {
            let both = self.declarations(index, Kind::Integer | Kind::Indices);
            both.first().is_some_and(|first| first.property.kind == Kind::Integer)
        };
        listed.filter(|_| values_are_later()).or(integer.range()).or(listed)
    }

    /// The number of values that `index` takes, from its range or else its `values`.
    pub fn dimension(&self, index: &Expr) -> Option<Expr> {
        self.range(index).map(|range| range.size.clone()).or_else(|| {
            let count = self.index_set(index)?.values.len();
            (count > 0).then(|| Expr::number(count as i64))
        })
    }

    /// Whether a dummy pair called `one` may be called `other`: false if their values, ranges or
    /// kinds of position are known to differ.
    pub fn are_interchangeable(&self, one: &Expr, other: &Expr) -> bool {
        let sets = self.index_set(one).zip(self.index_set(other));
        let sets_agree = sets.is_none_or(|(this, that)| {
            let are_both_listed = !this.values.is_empty() && !that.values.is_empty();
            std::ptr::eq(this, that)
                || (this.position == that.position
                    && (!are_both_listed || this.values == that.values))
        });
        let ranges = || self.range(one).zip(self.range(other));
        sets_agree
            && ranges().is_none_or(|(this, that)| this.from == that.from && this.to == that.to)
    }

    /// `None` for most indices. If `index` has other values than the first of its set that has any,
    /// a hash of its own: two indices of a set may trade names only if they agree in this.
    pub fn own_range(&self, index: &Expr) -> Option<Digest> {
        let hash = |index: &Expr| {
            let values = self.index_set(index).map_or(&[][..], |set| &set.values);
            let ends = self.range(index).into_iter().flat_map(|range| [&range.from, &range.to]);
            let parts =
                if values.is_empty() { ends.collect_vec() } else { values.iter().collect() };
            let hashes = parts.into_iter().map(Expr::content_hash).collect_vec();
            (!hashes.is_empty()).then(|| Digest::of(hashes))
        };
        let own = hash(index)?;
        let usual = self.index_set(index).and_then(|set| set.members.iter().find_map(hash));
        (usual != Some(own)).then_some(own)
    }

    /// Where the values of `index`, which may be a single value, lie among those of `other`.
    pub fn overlap(&self, index: &Expr, other: &Expr) -> Overlap {
        let by_numbers = self.overlap_of_lists(index, other).or_else(|| {
            let whole = self.range(other)?;
            match self.range(index) {
                Some(part) => self.overlap_of_ranges([&part.from, &part.to], whole),
                None if index.is_number() => self.overlap_of_ranges([index, index], whole),
                None => None,
            }
        });
        let by_parents = || self.overlap_of_sets(self.index_set(index)?, self.index_set(other)?);
        by_numbers.or_else(by_parents).unwrap_or_else(|| self.overlap_by_size(index, other))
    }

    /// `None` also if one has numbers and the other coordinates: 0 may be another name for t.
    fn overlap_of_lists(&self, index: &Expr, other: &Expr) -> Option<Overlap> {
        let whole = &self.index_set(other)?.values;
        let part = match self.index_set(index) {
            Some(set) if set.values == *whole => return None,
            Some(set) => &set.values[..],
            None if self.is_value(index) => std::slice::from_ref(index),
            None => return None,
        };
        let is_listed = |value: &&Expr| whole.iter().any(|listed| listed.is_same_index(value));
        let is_comparable = |value: &Expr| match value.is_number() {
            true => whole.iter().any(Expr::is_number),
            false => self.is(value, Kind::Coordinate) && !whole.iter().all(Expr::is_number),
        };
        match part.iter().filter(is_listed).count() {
            0 if part.is_empty() || !part.iter().all(is_comparable) => None,
            0 => Some(Overlap::Apart),
            shared if shared == part.len() => Some(Overlap::Within),
            _ => Some(Overlap::Beyond),
        }
    }

    /// `None` if it depends on the value of a symbol, as for `1..3` in `1..d`.
    fn overlap_of_ranges(&self, [from, to]: [&Expr; 2], whole: &Range) -> Option<Overlap> {
        let is_less = |left, right| self.compare(left, right) == Some(Ordering::Less);
        if is_less(to, &whole.from) || is_less(&whole.to, from) {
            return Some(Overlap::Apart);
        }
        if is_less(from, &whole.from) || is_less(&whole.to, to) {
            return Some(Overlap::Beyond);
        }
        let is_decided =
            self.compare(from, &whole.from).is_some() && self.compare(to, &whole.to).is_some();
        is_decided.then_some(Overlap::Within)
    }

    /// `None` unless the difference is a number.
    fn compare(&self, left: &Expr, right: &Expr) -> Option<Ordering> {
        if let Some((left, right)) = left.as_number().zip(right.as_number()) {
            return Some(left.cmp(right));
        }
        if left == right {
            return Some(Ordering::Equal);
        }
        let difference = clean::sum(self, [left.detached(), right.detached().negated()]).ok()?;
        Some(collect_terms(self, &difference).ok()?.as_number()?.cmp(&Number::ZERO))
    }

    /// What `parent=` says of two different sets.
    fn overlap_of_sets(&self, part: &IndexSet, whole: &IndexSet) -> Option<Overlap> {
        let lineage = |set: &IndexSet| {
            std::iter::successors(Some(set.name), |name| self.index_set_named(*name)?.parent)
                .take(MOST_ANCESTORS)
        };
        if part.name == whole.name {
            None
        } else if lineage(part).any(|name| name == whole.name) {
            Some(Overlap::Within)
        } else {
            let are_related = lineage(part).any(|name| lineage(whole).any(|other| other == name));
            are_related.then_some(Overlap::Beyond)
        }
    }

    /// The last resort: an index with more values than another cannot lie within it.
    fn overlap_by_size(&self, index: &Expr, other: &Expr) -> Overlap {
        let sizes = self.dimension(index).zip(self.dimension(other));
        let sets = self.index_set(index).zip(self.index_set(other));
        match sizes.map(|(this, that)| self.compare(&this, &that)) {
            Some(None | Some(Ordering::Greater)) => Overlap::Beyond,
            _ if sets.is_some_and(|(this, that)| this.name == that.name) => Overlap::Within,
            _ => Overlap::Unknown,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Overlap::*;
    use crate::testing::Session;

    #[test]
    fn values_ranges_and_parents_all_relate_indices() {
        let session = Session::new(&[
            "{t, x, y}::Coordinate",
            "{a, b}::Indices(full, values={t, x, y})",
            "{i, j}::Indices(space, values={x, y})",
            "{M, N}::Indices(bulk)",
            "{m, n}::Indices(brane, parent=bulk)",
            "{p, q}::Indices(extra, parent=bulk)",
            "u::Integer(0..d)",
            "v::Integer(1..d)",
            "w::Integer(1..3)",
        ]);
        for (index, other, expected) in [
            ("i", "a", Within),
            ("a", "i", Beyond),
            ("t", "i", Apart),
            ("0", "i", Unknown),
            ("m", "M", Within),
            ("M", "m", Beyond),
            ("m", "p", Beyond),
            ("n", "m", Within),
            ("v", "u", Within),
            ("u", "v", Beyond),
            ("0", "v", Apart),
            ("2", "v", Unknown),
            ("w", "v", Beyond),
            ("a", "M", Unknown),
        ] {
            let found = session.context().overlap(&session.parse(index), &session.parse(other));
            assert_eq!(found, expected, "{index} in {other}");
        }
    }

    #[test]
    fn of_values_and_integer_the_later_gives_the_range() {
        let size = |declarations: &[&str]| {
            let session = Session::new(declarations);
            session.context().range(&session.parse("i")).map(|range| range.size.to_string())
        };
        let values = "{i, j}::Indices(values={2, 0, 1})";
        assert_eq!(size(&[values, "i::Integer(1..d)"]).unwrap(), "d");
        assert_eq!(size(&["i::Integer(1..d)", values]).unwrap(), "3");
        assert_eq!(size(&["{i, j}::Indices(values={0, 2})"]), None);
    }
}

//! A whole pattern: conditions, and a product or sum at its top that may match a part.

use smallvec::SmallVec;

use super::Matcher;
use super::condition::Condition;
use super::partial::Search;
use crate::indices::{IndexList, classify};
use crate::{Context, Expr, Name, Number, Result};

#[derive(Debug)]
pub struct Pattern<'a> {
    /// Without the conditions.
    pub shape: &'a Expr,
    conditions: Vec<Condition<'a>>,
    /// The indices that are written more than once, which may be dummies. Wildcards are not among
    /// them.
    repeated: Vec<&'a Expr>,
    /// The heads that anything which matches must contain.
    pub(super) heads: u64,
}

pub struct Match<'a, 'c> {
    pub matcher: Matcher<'a, 'c>,
    /// For a product or sum pattern, the operand that each of its own took. Otherwise empty.
    pub operands: SmallVec<[usize; 8]>,
    /// What the replacement is multiplied by: the node's coefficient, the sign of moving factors
    /// together, or the ratio of the matched terms to the pattern's.
    pub scale: Number,
}

impl<'a> Pattern<'a> {
    pub fn new(written: &'a Expr) -> Result<Self> {
        let (shape, conditions) = match (written.name, written.children()) {
            (Name::CONDITIONAL, [shape, conditions @ ..]) => (shape, conditions),
            _ => (written, &[][..]),
        };
        let shape = shape.as_item();
        let conditions = conditions
            .iter()
            .flat_map(Expr::entries)
            .map(Condition::read)
            .collect::<Result<_>>()?;
        Ok(Self {
            shape,
            conditions,
            repeated: repeated_indices(shape),
            heads: required_heads(shape),
        })
    }

    /// Unless `partial`, a product pattern must use up all factors.
    #[inline]
    pub fn find<'c>(
        &self,
        cx: &'c Context<'c>,
        object: &'a Expr,
        partial: bool,
    ) -> Result<Option<Match<'a, 'c>>> {
        if self.heads & !object.heads() != 0 {
            return Ok(None);
        }
        let mut matcher = Matcher::new(cx);
        if matches!(self.shape.name, Name::PRODUCT | Name::SUM) && !self.shape.is_index() {
            let wanted = self.shape.children().len();
            let offered = object.children().len();
            let must_use_all = !partial && object.name == Name::PRODUCT;
            if object.name != self.shape.name
                || wanted > offered
                || (must_use_all && wanted < offered)
            {
                return Ok(None);
            }
            return Search::run(self, matcher, object);
        }
        if !matcher.top(self.shape, object) || !self.accepts(&matcher) {
            return Ok(None);
        }
        let scale = if Matcher::takes_coefficient(self.shape, object) {
            Number::ONE
        } else {
            object.coefficient.clone()
        };
        Ok(Some(Match { matcher, operands: SmallVec::new(), scale }))
    }

    /// The checks that need all the bindings of a match.
    pub(super) fn accepts(&self, matcher: &Matcher) -> bool {
        self.conditions.iter().all(|condition| condition.holds(matcher))
            && self.repeated.iter().all(|index| self.keeps_its_sum(matcher, index))
    }

    /// `u_{a} u_{a}` is a sum over all values of `a`. It does not match the one term `u_{x} u_{x}`,
    /// nor a sum over another range.
    fn keeps_its_sum(&self, matcher: &Matcher, index: &Expr) -> bool {
        let cx = matcher.cx;
        let Some(binding) = matcher.binding(index) else { return true };
        let is_summed = |part| classify(cx, part).is_ok_and(|indices| indices.is_dummy(index));
        let is_other_sum =
            cx.is_value(binding.value) || !cx.are_interchangeable(index, binding.value);
        !is_other_sum || !self.shape.descendants().any(is_summed)
    }

    pub fn matches(&self, cx: &Context, object: &'a Expr, partial: bool) -> Result<bool> {
        Ok(self.find(cx, object, partial)?.is_some())
    }
}

fn repeated_indices(pattern: &Expr) -> Vec<&Expr> {
    let is_named_index = |node: &&Expr| node.is_index() && !node.has_wildcards();
    let indices: IndexList = pattern.descendants().filter(is_named_index).collect();
    let is_repeat =
        |at: &usize| indices[..*at].iter().any(|other| other.is_same_index(indices[*at]));
    (0..indices.len()).filter(is_repeat).map(|at| indices[at]).collect()
}

fn required_heads(pattern: &Expr) -> u64 {
    if pattern.is_index() || pattern.name == Name::ANY_CHILDREN {
        return 0;
    }
    let own = if pattern.name.wildcard().is_some() { 0 } else { pattern.name.bit() };
    pattern.children().iter().map(required_heads).fold(own, |all, heads| all | heads)
}

//! A whole pattern: conditions, and a product or sum at its top that may match a part.

use smallvec::SmallVec;

use super::Matcher;
use super::condition::Condition;
use super::partial::Search;
use crate::{Context, Expr, Name, Number, Result};

#[derive(Debug)]
pub struct Pattern<'a> {
    /// Without the conditions.
    pub shape: &'a Expr,
    pub(super) conditions: Vec<Condition<'a>>,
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
        Ok(Self { shape, conditions, heads: required_heads(shape) })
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
            let (wanted, offered) = (self.shape.children().len(), object.children().len());
            let must_use_all = !partial && object.name == Name::PRODUCT;
            if object.name != self.shape.name
                || wanted > offered
                || (must_use_all && wanted < offered)
            {
                return Ok(None);
            }
            return Search::run(self, matcher, object);
        }
        if !matcher.top(self.shape, object)
            || !self.conditions.iter().all(|condition| condition.holds(&matcher))
        {
            return Ok(None);
        }
        let scale = if Matcher::takes_coefficient(self.shape, object) {
            Number::ONE
        } else {
            object.coefficient.clone()
        };
        Ok(Some(Match { matcher, operands: SmallVec::new(), scale }))
    }

    pub fn matches(&self, cx: &Context, object: &'a Expr, partial: bool) -> Result<bool> {
        Ok(self.find(cx, object, partial)?.is_some())
    }
}

fn required_heads(pattern: &Expr) -> u64 {
    if pattern.is_index() || pattern.name == Name::ANY_CHILDREN {
        return 0;
    }
    let own = if pattern.name.wildcard().is_some() { 0 } else { pattern.name.bit() };
    pattern.children().iter().map(required_heads).fold(own, |all, heads| all | heads)
}

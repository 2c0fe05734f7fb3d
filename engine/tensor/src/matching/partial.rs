//! Finding the factors of a pattern among those of a product, or its terms among those of a sum.

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Match, Matcher, Pattern};
use crate::commute::{self, Swap};
use crate::{Context, Expr, Name, Number, Result};

/// Operands of the pattern are taken in written order, each trying the unused ones from the left.
pub struct Search<'p, 'a, 'c> {
    pattern: &'p Pattern<'a>,
    object: &'a Expr,
    matcher: Matcher<'a, 'c>,
    taken: SmallVec<[usize; 8]>,
}

impl<'p, 'a, 'c> Search<'p, 'a, 'c> {
    pub fn run(
        pattern: &'p Pattern<'a>,
        matcher: Matcher<'a, 'c>,
        object: &'a Expr,
    ) -> Result<Option<Match<'a, 'c>>> {
        let mut search = Self { pattern, object, matcher, taken: SmallVec::new() };
        let scale = search.extend(None)?;
        Ok(scale.map(|scale| Match { matcher: search.matcher, operands: search.taken, scale }))
    }

    /// Completes the assignment and returns its scale. `ratio` is that of the terms matched so far.
    fn extend(&mut self, ratio: Option<&Number>) -> Result<Option<Number>> {
        let Some(wanted) = self.pattern.shape.children().get(self.taken.len()) else {
            return Ok(self.finish(ratio));
        };
        self.matcher.cx.check_interrupt()?;
        let is_named = wanted.name.wildcard().is_none();
        let mark = self.matcher.mark();
        for (at, operand) in self.object.children().iter().enumerate() {
            if (is_named && operand.name != wanted.name)
                || operand.name == Name::HIDDEN
                || self.taken.contains(&at)
            {
                continue;
            }
            self.matcher.rewind(mark);
            if !self.matcher.top(wanted, operand) {
                continue;
            }
            let is_sum = self.object.name == Name::SUM;
            let own_ratio =
                is_sum.then(|| operand.coefficient.divided_by(&wanted.coefficient)).transpose()?;
            if ratio.is_some() && ratio != own_ratio.as_ref() {
                continue;
            }
            self.taken.push(at);
            if let Some(scale) = self.extend(own_ratio.as_ref())? {
                return Ok(Some(scale));
            }
            self.taken.pop();
        }
        Ok(None)
    }

    fn finish(&self, ratio: Option<&Number>) -> Option<Number> {
        if !self.pattern.accepts(&self.matcher) {
            return None;
        }
        let Some(ratio) = ratio else { return self.gather().flips_sign().map(Number::sign) };
        // A wildcard that takes the coefficient of its term has taken the ratio too.
        let has_taken_ratio = |(wanted, at): (&Expr, &usize)| {
            Matcher::takes_coefficient(wanted, &self.object.children()[*at])
        };
        match self
            .pattern
            .shape
            .children()
            .iter()
            .zip(&self.taken)
            .map(has_taken_ratio)
            .all_equal_value()
        {
            Ok(true) => Some(Number::ONE),
            Ok(false) => Some(ratio.clone()),
            Err(_) => ratio.is_one().then_some(Number::ONE),
        }
    }

    /// Moving each matched factor, in the order of the pattern, to just right of those before it.
    fn gather(&self) -> Swap {
        let cx = self.matcher.cx;
        match self.gather_by(commute::swap) {
            Swap::Forbidden
                if commute::takes_whole_bilinears(cx, self.object.children(), &self.taken) =>
            {
                self.gather_by(commute::swap_with_partner)
            }
            sign => sign,
        }
    }

    fn gather_by(&self, swap: fn(&Context, &Expr, &Expr) -> Swap) -> Swap {
        let cx = self.matcher.cx;
        let factors = self.object.children();
        let Some((&first, others)) = self.taken.split_first() else { return Swap::Commutes };
        let mut sign = Swap::Commutes;
        for (done, &at) in others.iter().enumerate() {
            if commute::commutes_freely(cx, &factors[at]) {
                continue;
            }
            let gathered = &self.taken[..=done];
            let between =
                (at.min(first) + 1..at.max(first)).filter(|other| !gathered.contains(other));
            let also_passed = if at < first { gathered } else { &[] };
            for other in between.chain(also_passed.iter().copied()) {
                sign = sign.then(swap(cx, &factors[at], &factors[other]));
            }
        }
        sign
    }
}

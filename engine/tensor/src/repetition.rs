//! Repeating a step until it settles, and stopping one that never will long before it fills the
//! memory.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::walk::Rule;
use crate::{Context, Error, ErrorKind, Expr, Limits, Result};

/// A repetition that starts large may go past [`Limits::growth`], to this many times its first
/// result.
const TIMES_THE_FIRST: usize = 1000;

/// The rounds so far of one `repeat=True` or `converge`, in nodes. All zero before the first.
///
/// What is limited is the `total` size of the rounds that leave the expression larger than ever
/// before. That is about the work spent on growing, whether each round doubles the expression or
/// adds one factor, and rounds that only rework a large expression are free.
#[derive(Clone, Copy, Debug, Default)]
pub struct Growth {
    pub first: usize,
    pub largest: usize,
    pub total: usize,
}

impl Growth {
    /// Takes in the result of one more round.
    pub fn record(&mut self, limits: &Limits, result: &Expr) -> Result<()> {
        let size = result.size();
        if self.first == 0 {
            self.first = size;
        }
        if size > self.largest {
            self.largest = size;
            self.total = self.total.saturating_add(size);
        }
        self.check(limits, self.total)
    }

    /// Fails if `nodes` is more than all rounds together may make. The first round may make any
    /// number.
    fn check(&self, limits: &Limits, nodes: usize) -> Result<()> {
        if self.first == 0 || nodes <= limits.growth.max(self.first.saturating_mul(TIMES_THE_FIRST))
        {
            return Ok(());
        }
        let message = format!(
            "The expression keeps growing as the step is repeated, from {} symbols to {}.",
            self.first, self.largest
        );
        Err(Error::new(ErrorKind::Limit, message).with_hint(
            "a rule probably applies to its own result; if the growth is meant, repeat the step in a Python loop",
        ))
    }
}

/// `repeat=True`, where one `round` applies the rule that it is given throughout the expression.
pub(crate) fn until_settled(
    cx: &Context,
    expr: &Expr,
    rule: Rule,
    round: impl Fn(&Expr, Rule) -> Result<Expr>,
) -> Result<Expr> {
    let mut current = expr.clone();
    let mut landmark = expr.clone();
    let mut growth = Growth::default();
    for number in 1..=cx.limits.rounds {
        // A rule with a long right side could pass the limit a hundredfold within one round.
        let added = AtomicUsize::new(0);
        let next = round(&current, &|node, place| {
            let new = rule(node, place)?;
            if let Some(more @ 1..) = new.as_ref().map(|new| new.size().saturating_sub(node.size()))
            {
                growth.check(&cx.limits, added.fetch_add(more, Relaxed).saturating_add(more))?;
            }
            Ok(new)
        })?;
        if next == current {
            return Ok(next);
        }
        if next == landmark {
            return Err(endless(
                "repeat=True never settles: the expression returns to an earlier form.".into(),
            ));
        }
        growth.record(&cx.limits, &next)?;
        // Brent's method: a landmark that moves ever more seldom is met again in a cycle of any
        // length.
        if number.is_power_of_two() {
            landmark = next.clone();
        }
        current = next;
    }
    Err(endless(format!("repeat=True has not settled after {} rounds.", cx.limits.rounds)))
}

fn endless(message: String) -> Error {
    Error::new(ErrorKind::Limit, message).with_hint("a rule probably applies to its own result")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Session;

    #[test]
    fn rounds_that_do_not_grow_are_free() {
        let limits = Limits { growth: 10, ..Limits::default() };
        let mut growth = Growth::default();
        let expr = Session::new(&[]).parse("u + v");
        (0..5000).for_each(|_| growth.record(&limits, &expr).unwrap());
        assert_eq!(growth.total, expr.size());
    }
}

//! Counting the work that a question takes, so that where it gives up does not depend on the
//! machine.

use std::cell::Cell;

use cdbls_tensor::{Context, Error, ErrorKind, Result};

/// The most entries of one array: 256 MB.
const MOST_ENTRIES: usize = 1 << 25;

/// How much work a question may take. The unit is one multiplication, about a nanosecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(pub u64);

impl Budget {
    /// For a remark that nobody asked for.
    pub const NOTE: Self = Self(20_000_000);
    /// For one of the many steps of a script.
    pub const STEP: Self = Self(50_000_000);
    /// For a question that a script asks.
    pub const SCRIPT: Self = Self(30_000_000_000);
}

pub struct Work<'a> {
    cx: &'a Context<'a>,
    budget: u64,
    spent: Cell<u64>,
}

impl<'a> Work<'a> {
    pub fn new(cx: &'a Context<'a>, budget: Budget) -> Self {
        Self { cx, budget: budget.0, spent: Cell::new(0) }
    }

    /// Call before doing the work.
    #[inline]
    pub fn spend(&self, units: usize) -> Result<()> {
        self.check_affordable(units)?;
        self.spent.set(self.spent.get() + units as u64);
        self.cx.check_interrupt()
    }

    /// Gives up at once on what could not be finished.
    #[inline]
    pub fn check_affordable(&self, units: usize) -> Result<()> {
        if self.spent.get().saturating_add(units as u64) > self.budget {
            return Err(Error::new(ErrorKind::Limit, "takes too much work"));
        }
        Ok(())
    }

    /// The number of entries of an array of this shape, each of which costs `units`.
    pub fn spend_on_array(&self, shape: &[usize], units: usize) -> Result<usize> {
        let entries = shape.iter().fold(1, |count: usize, length| count.saturating_mul(*length));
        if entries > MOST_ENTRIES {
            return Err(Error::new(ErrorKind::Limit, "has too many components"));
        }
        self.spend(entries.saturating_mul(units))?;
        Ok(entries)
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }
}

//! Staying awake for a message that is about to come. `_linger.py` does the same for Python.
//!
//! Waking a sleeping core takes longer than most requests do, above all in a virtual machine. But
//! where both sides share a core, lingering only holds up the other, so each failure in a row
//! doubles the waits without it.

use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_micros(200);
const MOST_SKIPPED: u32 = 255;

#[derive(Default)]
pub struct Linger {
    /// How many waits went without lingering after the last failure, and how many of them are still
    /// to come.
    skipped: u32,
    to_skip: u32,
}

impl Linger {
    pub fn until(&mut self, mut is_ready: impl FnMut() -> bool) {
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return;
        }
        // On a shared core the message is often here already, which says nothing for lingering.
        if is_ready() {
            return;
        }
        let start = Instant::now();
        while !is_ready() {
            if start.elapsed() > PATIENCE {
                self.skipped = MOST_SKIPPED.min(2 * self.skipped + 1);
                self.to_skip = self.skipped;
                return;
            }
        }
        self.skipped /= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_seldom_tried_where_it_never_helps() {
        let mut linger = Linger::default();
        let is_tried = |_: &usize| {
            let mut has_looked = false;
            linger.until(|| {
                has_looked = true;
                false
            });
            has_looked
        };
        assert_eq!((0..100).filter(is_tried).collect::<Vec<_>>(), [0, 2, 6, 14, 30, 62]);
    }
}

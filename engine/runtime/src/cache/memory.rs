//! The steps kept in memory, bounded in bytes and in age.

use std::sync::Arc;

use cdbls_tensor::{Digest, Expr, Lookup, Scope};
use rustc_hash::FxHashMap;

use super::Entry;

/// An entry that this many runs did not use is dropped. If it was costly, it is still on disk.
pub(super) const LIFETIME_IN_RUNS: u64 = 32;

/// A loop that redeclares a property repeats a step under ever new declarations.
const VARIANTS: usize = 16;

pub(super) struct Memory {
    /// One entry for each set of declarations under which the step has run.
    entries: FxHashMap<Digest, Vec<Kept>>,
    bytes: usize,
    capacity: usize,
    run: u64,
}

struct Kept {
    entry: Arc<Entry>,
    last_run: u64,
}

impl Kept {
    /// An upper bound, as shared subtrees count each time.
    fn bytes(&self) -> usize {
        let nodes = self.entry.step.result.size() * size_of::<Expr>();
        nodes + self.entry.consulted.len() * size_of::<Lookup>() + 2 * size_of::<Entry>()
    }

    /// Replay is cyclic, so the least recently used entry is the very next one needed. What counts
    /// instead is the last run that used an entry, and then the time that it saves for each byte.
    fn worth(&self) -> (u64, u128) {
        (self.last_run, self.entry.cost.as_nanos() * 1024 / self.bytes() as u128)
    }
}

impl Memory {
    pub fn new(capacity: usize) -> Memory {
        Memory { entries: FxHashMap::default(), bytes: 0, capacity, run: 0 }
    }

    pub fn get(&mut self, key: Digest, scope: &Scope) -> Option<&Entry> {
        let kept =
            self.entries.get_mut(&key)?.iter_mut().rfind(|kept| kept.entry.holds_in(scope))?;
        kept.last_run = self.run;
        Some(&kept.entry)
    }

    pub fn insert(&mut self, key: Digest, entry: Arc<Entry>) {
        let kept = Kept { entry, last_run: self.run };
        if kept.bytes() > self.capacity / 2 {
            return;
        }
        self.bytes += kept.bytes();
        let variants = self.entries.entry(key).or_default();
        if variants.len() == VARIANTS {
            self.bytes -= variants.remove(0).bytes();
        }
        variants.push(kept);
        if self.bytes > self.capacity {
            self.shrink_to(self.capacity / 4 * 3);
        }
    }

    pub fn end_run(&mut self) {
        self.run += 1;
        let run = self.run;
        self.retain(|kept| run - kept.last_run <= LIFETIME_IN_RUNS);
    }

    pub fn clear(&mut self) {
        self.retain(|_| false);
    }

    fn shrink_to(&mut self, bytes: usize) {
        let mut all: Vec<_> =
            self.entries.values().flatten().map(|kept| (kept.worth(), kept.bytes())).collect();
        all.sort_unstable();
        let mut total = 0;
        let first_without_room = all.into_iter().rev().find(|(_, size)| {
            total += size;
            total > bytes
        });
        if let Some((worth, _)) = first_without_room {
            self.retain(|kept| kept.worth() > worth);
        }
    }

    fn retain(&mut self, keep: impl Fn(&Kept) -> bool) {
        self.entries.retain(|_, variants| {
            variants.retain(&keep);
            !variants.is_empty()
        });
        self.bytes = self.entries.values().flatten().map(Kept::bytes).sum();
    }
}

//! The record of which declarations a step asked for, kept without locks for all its threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::Kinds;
use crate::Name;

/// A step asked whether objects called `name` have any of `kinds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lookup {
    pub name: Name,
    pub kinds: Kinds,
}

/// Enough for the names of a typical step.
const FIRST_SLOTS: usize = 64;

/// A set of kinds for each name that was asked about.
///
/// Each name has one slot that it may take. If another name was there first, it goes on to a
/// larger table. So a step pays for the names that it meets, however many the process has seen.
pub struct Consulted {
    /// Their number is a power of two.
    slots: Box<[Slot]>,
    next: OnceLock<Box<Consulted>>,
}

#[derive(Default)]
struct Slot {
    /// One more than the id of the name, and 0 while the slot is vacant.
    owner: AtomicUsize,
    kinds: AtomicU64,
}

impl Consulted {
    pub fn new() -> Self {
        Self::with_slots(FIRST_SLOTS)
    }

    #[inline]
    pub fn record(&self, name: Name, kinds: Kinds) {
        let slot = self.slot(name);
        let is_known = slot.owner.load(Relaxed) == name.id() + 1
            && slot.kinds.load(Relaxed) & kinds.0 == kinds.0;
        if !is_known {
            self.record_new(name, kinds);
        }
    }

    pub fn take(&self) -> Vec<Lookup> {
        let tables = std::iter::successors(Some(self), |table| table.next.get().map(Box::as_ref));
        let used =
            tables.flat_map(|table| &table.slots).filter(|slot| slot.kinds.load(Relaxed) != 0);
        used.map(|slot| Lookup {
            name: Name::from_id(slot.owner.load(Relaxed) - 1),
            kinds: Kinds(slot.kinds.swap(0, Relaxed)),
        })
        .collect()
    }

    fn with_slots(count: usize) -> Self {
        Self { slots: (0..count).map(|_| Slot::default()).collect(), next: OnceLock::new() }
    }

    #[inline]
    fn slot(&self, name: Name) -> &Slot {
        &self.slots[name.id() & (self.slots.len() - 1)]
    }

    #[inline(never)]
    fn record_new(&self, name: Name, kinds: Kinds) {
        let slot = self.slot(name);
        let me = name.id() + 1;
        let owner = match slot.owner.load(Relaxed) {
            0 => slot.owner.compare_exchange(0, me, Relaxed, Relaxed).err().unwrap_or(me),
            taken => taken,
        };
        if owner == me {
            slot.kinds.fetch_or(kinds.0, Relaxed);
        } else {
            let larger = || Box::new(Self::with_slots(self.slots.len() * 4));
            self.next.get_or_init(larger).record(name, kinds);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    #[test]
    fn names_that_share_a_slot_are_all_recorded() {
        let consulted = Consulted::new();
        let names: Vec<_> = (0..1000).map(|number| Name::new("asked").numbered(number)).collect();
        for kind in [Kind::Metric, Kind::Symmetric] {
            names.iter().for_each(|name| consulted.record(*name, kind.into()));
        }
        let mut found = consulted.take();
        found.sort_by_key(|lookup| lookup.name.stem_and_number());
        assert!(found.iter().map(|lookup| &lookup.name).eq(&names));
        assert!(found.iter().all(|lookup| lookup.kinds == Kind::Metric | Kind::Symmetric));
        assert!(consulted.take().is_empty());
    }
}

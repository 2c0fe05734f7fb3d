//! The record of which declarations a step asked for, kept without locks for all its threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::Kinds;
use crate::Name;

/// A step asked whether objects called `name` have any of `kinds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lookup {
    pub name: Name,
    pub kinds: Kinds,
}

const PAGE: usize = 128;

/// A set of kinds for each name, in pages, so that a short step pays only for the names it meets.
pub struct Consulted {
    pages: Box<[OnceLock<Box<[AtomicU64; PAGE]>>]>,
    /// For a step that makes more than a page of new names.
    overflow: Mutex<FxHashMap<Name, Kinds>>,
}

impl Consulted {
    pub fn new() -> Self {
        let pages = (0..Name::count() / PAGE + 2).map(|_| OnceLock::new()).collect();
        Self { pages, overflow: Mutex::default() }
    }

    #[inline]
    pub fn record(&self, name: Name, kinds: Kinds) {
        let known = self.pages.get(name.id() / PAGE).and_then(OnceLock::get);
        if known.is_none_or(|page| page[name.id() % PAGE].load(Relaxed) & kinds.0 != kinds.0) {
            self.record_new(name, kinds);
        }
    }

    pub fn take(&self) -> Vec<Lookup> {
        let mut overflow = self.overflow.lock().expect("recording does not panic");
        let mut lookups: Vec<_> =
            overflow.drain().map(|(name, kinds)| Lookup { name, kinds }).collect();
        for (number, page) in self.pages.iter().enumerate() {
            for (at, slot) in page.get().into_iter().flat_map(|page| page.iter().enumerate()) {
                if slot.load(Relaxed) != 0 {
                    lookups.push(Lookup {
                        name: Name::from_id(number * PAGE + at),
                        kinds: Kinds(slot.swap(0, Relaxed)),
                    });
                }
            }
        }
        lookups
    }

    #[cold]
    fn record_new(&self, name: Name, kinds: Kinds) {
        if let Some(page) = self.pages.get(name.id() / PAGE) {
            let page = page.get_or_init(|| Box::new([const { AtomicU64::new(0) }; PAGE]));
            page[name.id() % PAGE].fetch_or(kinds.0, Relaxed);
        } else {
            self.overflow.lock().expect("recording does not panic").entry(name).or_default().0 |=
                kinds.0;
        }
    }
}

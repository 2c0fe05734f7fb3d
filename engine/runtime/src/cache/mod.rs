//! The results of earlier steps, in memory and on disk.
//!
//! A step is filed under a hash of its name and arguments. Which declarations it depends on is
//! known only once it has run, so each entry lists those it looked up, and is used only while they
//! are unchanged.

mod disk;
mod memory;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cdbls_tensor::{Digest, Expr, Lookup, Scope};

pub use disk::{BYTECODE, RESULTS, cache_folder, clean_cache};

use crate::{Settings, lock};
use disk::Disk;
use memory::Memory;

const MEMORY_BYTES: usize = 1 << 30;

/// A single run reuses little, and should not hold on to all its intermediate results.
const SINGLE_RUN_MEMORY_BYTES: usize = 16 << 20;

/// What a step gave.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub result: Expr,
    pub changed: bool,
    pub warnings: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    step: Step,
    consulted: Vec<Lookup>,
    /// Of what those look-ups found.
    fingerprint: Digest,
    cost: Duration,
}

impl Entry {
    fn holds_in(&self, scope: &Scope) -> bool {
        fingerprint(&self.consulted, scope) == self.fingerprint
    }
}

fn fingerprint(consulted: &[Lookup], scope: &Scope) -> Digest {
    Digest::of(consulted.iter().map(|lookup| scope.fingerprint(lookup)).collect::<Vec<_>>())
}

pub struct Cache {
    is_enabled: bool,
    memory: Mutex<Memory>,
    disk: Disk,
}

impl Cache {
    pub fn new(settings: &Settings) -> Cache {
        let capacity = if settings.runs_again { MEMORY_BYTES } else { SINGLE_RUN_MEMORY_BYTES };
        // The cache counts towards the memory of an evaluation, so it must leave that room to work.
        let allowed = settings.limits.memory_bytes.map_or(u64::MAX, |bytes| bytes / 4);
        Cache {
            is_enabled: settings.caches_steps,
            memory: Mutex::new(Memory::new(capacity.min(allowed.try_into().unwrap_or(usize::MAX)))),
            disk: Disk::new(settings.cache_folder.clone(), disk::CAPACITY),
        }
    }

    pub fn get(&self, key: Digest, scope: &Scope) -> Option<Step> {
        if !self.is_enabled {
            return None;
        }
        if let Some(entry) = lock(&self.memory).get(key, scope) {
            return Some(entry.step.clone());
        }
        let entry = Arc::new(self.disk.get(key, scope)?);
        lock(&self.memory).insert(key, Arc::clone(&entry));
        Some(entry.step.clone())
    }

    pub fn insert(
        &self,
        key: Digest,
        scope: &Scope,
        consulted: Vec<Lookup>,
        step: &Step,
        cost: Duration,
    ) {
        if !self.is_enabled {
            return;
        }
        let entry = Entry {
            step: step.clone(),
            fingerprint: fingerprint(&consulted, scope),
            consulted,
            cost,
        };
        self.disk.insert_if_costly(key, &entry);
        lock(&self.memory).insert(key, Arc::new(entry));
    }

    /// Drops what has long gone unused, and brings the disk back within its bound.
    pub fn end_run(&self) {
        lock(&self.memory).end_run();
        self.disk.trim();
    }

    pub fn release_memory(&self) {
        lock(&self.memory).clear();
    }

    pub fn save_figure(&self, png: &[u8]) -> std::io::Result<PathBuf> {
        self.disk.save_figure(png)
    }
}

#[cfg(test)]
mod tests;

//! Tests of reuse, bounds and damage.

use std::fs;

use cdbls_tensor::{Kind, Name};

use super::*;

fn entry(terms: i64, cost_in_ms: u64, scope: &Scope) -> Entry {
    let result = Expr::new(Name::SUM, (1..=terms).map(Expr::number).collect());
    let consulted = vec![Lookup { name: Name::new("x"), kinds: Kind::Coordinate.into() }];
    let fingerprint = fingerprint(&consulted, scope);
    Entry {
        step: Step { result, changed: true, warnings: vec!["Mind the sign.".into()] },
        consulted,
        fingerprint,
        cost: Duration::from_millis(cost_in_ms),
    }
}

fn scope_with_coordinate(name: &str) -> Scope {
    let mut scope = Scope::new();
    scope.declare(Kind::Coordinate, &Expr::symbol(Name::new(name)), &Expr::empty()).unwrap();
    scope
}

fn step_files(folder: &std::path::Path) -> Vec<PathBuf> {
    fs::read_dir(folder.join(disk::STEPS))
        .into_iter()
        .flatten()
        .map(|file| file.unwrap().path())
        .collect()
}

#[test]
fn an_entry_depends_only_on_the_declarations_that_it_looked_up() {
    let folder = tempfile::tempdir().unwrap();
    let scope = Scope::new();
    let disk = Disk::new(folder.path().into(), 1 << 20);
    let mut memory = Memory::new(1 << 20);
    disk.insert_if_costly(Digest::of(1_u64), &entry(3, 100, &scope));
    memory.insert(Digest::of(1_u64), Arc::new(entry(3, 100, &scope)));
    for (name, holds) in [("y", true), ("x", false)] {
        let scope = scope_with_coordinate(name);
        assert_eq!(memory.get(Digest::of(1_u64), &scope).is_some(), holds);
        assert_eq!(
            disk.get(Digest::of(1_u64), &scope).map(|found| found.step),
            holds.then(|| entry(3, 0, &scope).step)
        );
    }
}

#[test]
fn memory_keeps_the_costly_steps_when_it_is_full() {
    let scope = Scope::new();
    let mut memory = Memory::new(1 << 20);
    for key in 0..1000 {
        memory.insert(
            Digest::of(key),
            Arc::new(entry(1000, if key == 0 { 5000 } else { key }, &scope)),
        );
    }
    let kept = (0..1000_u64).filter(|key| memory.get(Digest::of(*key), &scope).is_some()).count();
    assert!(kept > 1 && kept * 1000 * size_of::<Expr>() <= 1 << 20, "{kept} kept");
    assert!(memory.get(Digest::of(0_u64), &scope).is_some());
}

#[test]
fn memory_forgets_what_no_run_uses() {
    let scope = Scope::new();
    let mut memory = Memory::new(1 << 20);
    (0..2_u64).for_each(|key| memory.insert(Digest::of(key), Arc::new(entry(3, 1, &scope))));
    for _ in 0..=memory::LIFETIME_IN_RUNS {
        assert!(memory.get(Digest::of(0_u64), &scope).is_some());
        memory.end_run();
    }
    assert!(memory.get(Digest::of(1_u64), &scope).is_none());
}

#[test]
fn a_damaged_file_is_a_miss() {
    let folder = tempfile::tempdir().unwrap();
    let scope = Scope::new();
    let disk = Disk::new(folder.path().into(), 1 << 20);
    disk.insert_if_costly(Digest::of(1_u64), &entry(3, 100, &scope));
    let [file] = &step_files(folder.path())[..] else { panic!("one file is written") };
    let bytes = fs::read(file).unwrap();
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1;
        for damaged in [&flipped[..], &bytes[..at]] {
            fs::write(file, damaged).unwrap();
            assert!(disk.get(Digest::of(1_u64), &scope).is_none());
        }
    }
    disk.insert_if_costly(Digest::of(1_u64), &entry(3, 100, &scope));
    assert!(disk.get(Digest::of(1_u64), &scope).is_some());
}

#[test]
fn the_disk_is_bounded_and_takes_no_cheap_step() {
    let folder = tempfile::tempdir().unwrap();
    let scope = Scope::new();
    let disk = Disk::new(folder.path().into(), 10_000);
    disk.insert_if_costly(Digest::of(0_u64), &entry(3, 0, &scope));
    assert!(step_files(folder.path()).is_empty());
    (0..100).for_each(|key| disk.insert_if_costly(Digest::of(key), &entry(100, 100, &scope)));
    disk.trim();
    let bytes: u64 =
        step_files(folder.path()).iter().map(|file| fs::metadata(file).unwrap().len()).sum();
    assert!((1..=10_000).contains(&bytes), "{bytes} bytes");
}

#[test]
fn writers_can_share_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    let scope = Scope::new();
    std::thread::scope(|threads| {
        for _ in 0..4 {
            threads.spawn(|| {
                let disk = Disk::new(folder.path().into(), 1 << 30);
                for key in 2..30_u64 {
                    let written = entry(key as i64, 100, &scope);
                    disk.insert_if_costly(Digest::of(key), &written);
                    assert_eq!(disk.get(Digest::of(key), &scope).unwrap().step, written.step);
                }
            });
        }
    });
}

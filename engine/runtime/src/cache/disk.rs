//! The cache folder: costly steps, the host's bytecode and displayed figures.
//!
//! Files appear by renaming and carry a checksum, so several processes can share the folder, and
//! damage is only a miss. Failing to write is never an error.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{env, path};

use cdbls_tensor::{Digest, Kinds, Lookup, Name, Scope};

use super::{Entry, Step};
use crate::host::Value;

pub const BYTECODE: &str = "cdbls-bytecode";
pub(super) const STEPS: &str = "cdbls-steps";
const FIGURES: &str = "cdbls-figures";
/// Where the language server keeps the last results of each file.
pub const RESULTS: &str = "cdbls-results";

/// Nothing else in the folder is ever deleted: `CDBLS_CACHE_DIR` may name one that holds other
/// things.
const SUBFOLDERS: [&str; 4] = [BYTECODE, STEPS, FIGURES, RESULTS];

pub(super) const CAPACITY: u64 = 1 << 30;

/// How many sets of declarations one step is kept for.
const VARIANTS: u64 = 4;

/// A step is written if computing it took well more than writing and reading it would.
const LEAST_COST: Duration = Duration::from_millis(4);
const LEAST_COST_PER_NODE: Duration = Duration::from_nanos(300);

/// `CDBLS_CACHE_DIR`, or else the system's usual place.
pub fn cache_folder() -> PathBuf {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = |folder| env::home_dir().map(|home| home.join(folder));
    let usual = match env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => in_home("Library/Caches"),
        _ => variable("XDG_CACHE_HOME").or_else(|| in_home(".cache")),
    };
    let folder = variable("CDBLS_CACHE_DIR").or(usual.map(|folder| folder.join("cdbls")));
    let folder = folder.unwrap_or_else(|| ".cdbls-cache".into());
    path::absolute(&folder).unwrap_or(folder)
}

/// Deletes all that cdbls keeps in `folder`, and returns how many bytes that was.
pub fn clean_cache(folder: &Path) -> io::Result<u64> {
    let bytes = stored_files(folder).iter().map(|file| file.bytes).sum();
    for subfolder in SUBFOLDERS {
        match fs::remove_dir_all(folder.join(subfolder)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    Ok(bytes)
}

pub(super) struct Disk {
    folder: PathBuf,
    capacity: u64,
    /// Another build of cdbls may give other results.
    build: Digest,
    has_grown: AtomicBool,
}

impl Disk {
    pub fn new(folder: PathBuf, capacity: u64) -> Disk {
        let binary = env::current_exe().and_then(fs::metadata).ok();
        let build = Digest::of((
            env!("CARGO_PKG_VERSION"),
            binary.map(|file| (file.len(), file.modified().ok())),
        ));
        Disk { folder, capacity, build, has_grown: AtomicBool::new(false) }
    }

    pub fn get(&self, key: Digest, scope: &Scope) -> Option<Entry> {
        let paths = (0..VARIANTS).map(|variant| self.step_path(key, variant));
        paths.map_while(|path| Some((fs::read(&path).ok()?, path))).find_map(|(bytes, path)| {
            let entry = decode(key, &bytes, scope)?;
            // Trimming goes by this time.
            let _ = File::options()
                .write(true)
                .open(path)
                .and_then(|file| file.set_modified(SystemTime::now()));
            Some(entry)
        })
    }

    pub fn insert_if_costly(&self, key: Digest, entry: &Entry) {
        if entry.cost < LEAST_COST + LEAST_COST_PER_NODE.mul_f64(entry.step.result.size() as f64) {
            return;
        }
        let free = (0..VARIANTS).find(|variant| !self.step_path(key, *variant).exists());
        let _ = self.write(
            &self.step_path(key, free.unwrap_or(entry.fingerprint.shortened() % VARIANTS)),
            &encode(key, entry),
        );
    }

    pub fn save_figure(&self, png: &[u8]) -> io::Result<PathBuf> {
        let path = self.folder.join(FIGURES).join(format!("{}.png", Digest::of(png)));
        self.write(&path, png).map(|()| path)
    }

    /// Deletes the files that were used longest ago, until the rest fit.
    pub fn trim(&self) {
        if !self.has_grown.swap(false, Relaxed) {
            return;
        }
        let mut files = stored_files(&self.folder);
        files.sort_by_key(|file| std::cmp::Reverse(file.used));
        let mut total = 0;
        for file in files {
            total += file.bytes;
            if total > self.capacity {
                let _ = fs::remove_file(file.path);
            }
        }
    }

    fn step_path(&self, key: Digest, variant: u64) -> PathBuf {
        self.folder.join(STEPS).join(format!("{}-{variant}", Digest::of((key, self.build))))
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let folder = path.parent().unwrap_or(&self.folder);
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.persist(path)?;
        self.has_grown.store(true, Relaxed);
        Ok(())
    }
}

struct StoredFile {
    path: PathBuf,
    bytes: u64,
    used: SystemTime,
}

fn stored_files(folder: &Path) -> Vec<StoredFile> {
    let entries = SUBFOLDERS
        .iter()
        .flat_map(|subfolder| fs::read_dir(folder.join(subfolder)))
        .flatten()
        .flatten();
    let described = entries.filter_map(|entry| {
        let metadata = entry.metadata().ok()?;
        Some(StoredFile {
            path: entry.path(),
            bytes: metadata.len(),
            used: metadata.modified().ok()?,
        })
    });
    described.collect()
}

/// A description, the result, and a checksum of both and of the key.
fn encode(key: Digest, entry: &Entry) -> Vec<u8> {
    let consulted =
        entry.consulted.iter().map(|lookup| (lookup.name.text().into(), lookup.kinds.0.into()));
    let description = [
        Value::Map(consulted.collect()),
        entry.fingerprint.to_string().into(),
        entry.step.changed.into(),
        (entry.cost.as_nanos() as u64).into(),
        entry.step.warnings.clone().into(),
    ];
    let mut bytes = Vec::new();
    Value::List(description.into()).write(&mut bytes);
    bytes.extend(cdbls_tensor::encode(&entry.step.result));
    bytes.extend(Digest::of((key, &bytes[..])).0.to_le_bytes());
    bytes
}

/// `None` if the bytes are damaged, or the entry is for other declarations.
fn decode(key: Digest, bytes: &[u8], scope: &Scope) -> Option<Entry> {
    let (mut content, checksum) = bytes.split_last_chunk()?;
    if Digest::of((key, content)).0 != u128::from_le_bytes(*checksum) {
        return None;
    }
    let Value::List(description) = Value::read(&mut content).ok()? else { return None };
    let [
        Value::Map(consulted),
        Value::Text(stored),
        Value::Bool(changed),
        cost,
        Value::List(warnings),
    ] = &description[..]
    else {
        return None;
    };
    let word = |value: &Value| match value {
        Value::Integer(integer) => u64::try_from(integer).ok(),
        _ => None,
    };
    let lookups = consulted
        .iter()
        .map(|(name, kinds)| Some(Lookup { name: Name::new(name), kinds: Kinds(word(kinds)?) }));
    let consulted: Vec<_> = lookups.collect::<Option<_>>()?;
    let fingerprint = super::fingerprint(&consulted, scope);
    if fingerprint.to_string() != *stored {
        return None;
    }
    let warnings = warnings.iter().map(|warning| match warning {
        Value::Text(text) => Some(text.clone()),
        _ => None,
    });
    let step = Step {
        result: cdbls_tensor::decode(content).ok()?,
        changed: *changed,
        warnings: warnings.collect::<Option<_>>()?,
    };
    Some(Entry { step, consulted, fingerprint, cost: Duration::from_nanos(word(cost)?) })
}

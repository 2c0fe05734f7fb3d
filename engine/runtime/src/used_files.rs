//! Sorts the files that a run used into its inputs and its outputs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// The clock that stamps files may be this far behind.
const FILE_CLOCK_LAG: Duration = Duration::from_millis(10);

const MODULE_EXTENSIONS: [&str; 4] = ["cdb", "cnb", "ipynb", "py"];

/// What Python tells as it happens, so that a run that is killed has told too.
#[derive(Clone)]
pub enum FileUse {
    Read(PathBuf),
    Written(PathBuf),
    /// The script starts a process at this time. Which files that writes cannot be seen.
    Subprocess(SystemTime),
}

#[derive(Default)]
pub struct UsedFiles {
    /// With the time of the first reading.
    read: BTreeMap<PathBuf, SystemTime>,
    written: BTreeSet<PathBuf>,
    first_subprocess: Option<SystemTime>,
}

pub struct SortedFiles {
    /// Those that were only read.
    pub inputs: Vec<PathBuf>,
    /// Those that the script or one of its processes wrote.
    pub outputs: Vec<PathBuf>,
}

impl UsedFiles {
    pub fn record(&mut self, file_use: FileUse) {
        match file_use {
            FileUse::Read(path) => _ = self.read.entry(path).or_insert_with(SystemTime::now),
            FileUse::Written(path) => _ = self.written.insert(path),
            FileUse::Subprocess(time) => {
                _ = self.first_subprocess.get_or_insert(time - FILE_CLOCK_LAG)
            }
        }
    }

    pub fn sorted(&self) -> SortedFiles {
        let from_subprocess =
            self.read.iter().filter(|(path, read)| self.is_from_subprocess(path, **read));
        let outputs: BTreeSet<_> =
            from_subprocess.map(|(path, _)| path).chain(&self.written).collect();
        let inputs = self.read.keys().filter(|path| !outputs.contains(path)).cloned().collect();
        SortedFiles { inputs, outputs: outputs.into_iter().cloned().collect() }
    }

    fn is_from_subprocess(&self, path: &Path, read: SystemTime) -> bool {
        let Some(started) = self.first_subprocess else { return false };
        let Ok(modified) = path.metadata().and_then(|file| file.modified()) else { return false };
        // A module that changes after its import is far more likely to be the user's edit.
        let is_module =
            path.extension().is_some_and(|own| MODULE_EXTENSIONS.iter().any(|known| own == *known));
        (started..=if is_module { read } else { SystemTime::now() }).contains(&modified)
    }
}

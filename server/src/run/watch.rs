//! `--watch`: runs the file again whenever it, or a file that it read, changes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use cdbls_runtime::Runner;

use super::{Arguments, ctrl_c, terminal, timings};

/// Looking at a few files is cheap, and unlike notifications it works on network drives and in containers.
const POLL: Duration = Duration::from_millis(50);

type Stamp = Option<(SystemTime, u64)>;

pub fn main(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    arguments.job()?;
    ctrl_c::catch();
    let mut runner = Runner::new(arguments.settings()?);
    let main_file = std::path::absolute(arguments.file())?;
    let mut files = vec![main_file.clone()];
    while !ctrl_c::PRESSED.load(Relaxed) {
        let mut watched: Vec<_> = files.iter().map(|file| (file.clone(), stamp(file))).collect();
        match arguments.job() {
            Err(error) => writeln!(io::stderr(), "cdbls: {error:#}")?,
            Ok(job) => {
                let stop = AtomicBool::new(false);
                let summary = thread::scope(|threads| {
                    threads.spawn(|| wait_for_change(&watched, &stop));
                    let summary = terminal::run(&mut runner, &job, arguments, &stop);
                    stop.store(true, Relaxed);
                    summary
                })?;
                files = [main_file.clone()].into_iter().chain(summary.files_read.iter().cloned()).collect();
                // A change during the run counts, unless the script made it.
                watched.retain(|(file, _)| !summary.files_written.contains(file));
                watched.extend(files.iter().map(|file| (file.clone(), stamp(file))));
                writeln!(io::stderr(), "--- {}. Watching for changes.", timings::totals(&summary))?;
            }
        }
        wait_for_change(&watched, &AtomicBool::new(false));
    }
    Ok(ExitCode::from(ctrl_c::EXIT_STATUS))
}

/// Sets `stop` at a change or at Ctrl-C, and returns once it is set.
fn wait_for_change(watched: &[(PathBuf, Stamp)], stop: &AtomicBool) {
    while !stop.load(Relaxed) {
        let has_changed =
            ctrl_c::PRESSED.load(Relaxed) || watched.iter().any(|(file, known)| stamp(file) != *known);
        // After a change, this lets an editor finish writing.
        thread::sleep(POLL);
        stop.fetch_or(has_changed, Relaxed);
    }
}

fn stamp(file: &Path) -> Stamp {
    let metadata = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}

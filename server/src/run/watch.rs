//! `--watch`: runs the file again whenever it, or a file that it read, changes.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use cdbls_runtime::protocol::{Outcome, Summary};
use cdbls_runtime::{Job, Runner};
use cdbls_syntax::source::Source;

use super::{RunArguments, ctrl_c, terminal, timings};

/// Looking at a few files is cheap, and unlike notifications it works on network drives and in
/// containers.
const POLL: Duration = Duration::from_millis(50);

/// The time and size of a file, if it exists.
type Stamp = Option<(SystemTime, u64)>;
type Watched = BTreeMap<PathBuf, Stamp>;

pub fn main(arguments: &RunArguments) -> anyhow::Result<ExitCode> {
    arguments.job()?;
    ctrl_c::catch();
    let mut runner = Runner::new(arguments.settings()?);
    let main_file = std::path::absolute(arguments.file())?;
    let mut inputs = Vec::new();
    // What the script has written since it last ran to its end.
    let mut outputs = Vec::new();
    while !ctrl_c::PRESSED.load(Relaxed) {
        let files = inputs.iter().chain([&main_file]).filter(|file| !outputs.contains(*file));
        let mut watched: Watched = files.map(|file| (file.clone(), stamp(file))).collect();
        match arguments.job() {
            Err(error) => {
                writeln!(io::stderr(), "cdbls: {error:#}")?;
                watched.entry(main_file.clone()).or_default();
            }
            Ok(job) => {
                let started = SystemTime::now();
                let summary = run_until_change(&mut runner, &job, arguments, &watched)?;
                let totals = timings::totals(&summary);
                inputs = summary.files_read;
                // The files that a paper takes in with `\Input`.
                inputs.extend(
                    Source::read(&main_file).into_iter().flat_map(|source| source.paper.inputs),
                );
                outputs.extend(summary.files_written);
                // Even if the change was the script's own, the user still waits for a whole run.
                if summary.outcome == Outcome::Interrupted && must_stop(&watched) {
                    continue;
                }
                // A change during the run counts, unless the script made it.
                watched.retain(|file, _| !outputs.contains(file));
                outputs.clear();
                watched.entry(main_file.clone()).or_insert_with(|| stamp(&main_file));
                // A new input was not watched during the run. If it is younger, the run may have
                // missed a change.
                for file in &inputs {
                    let as_read = || stamp(file).filter(|(modified, _)| *modified < started);
                    watched.entry(file.clone()).or_insert_with(as_read);
                }
                writeln!(io::stderr(), "--- {totals}. Watching for changes.")?;
            }
        }
        wait_for_change(&watched, &AtomicBool::new(false));
    }
    Ok(ExitCode::from(ctrl_c::EXIT_STATUS))
}

fn run_until_change(
    runner: &mut Runner,
    job: &Job,
    arguments: &RunArguments,
    watched: &Watched,
) -> io::Result<Summary> {
    let stop = AtomicBool::new(false);
    thread::scope(|threads| {
        threads.spawn(|| wait_for_change(watched, &stop));
        // The scope would wait for that thread for ever if a panic got past here.
        let summary =
            cdbls_runtime::surviving_panic(|| terminal::run(runner, job, arguments, &stop));
        stop.store(true, Relaxed);
        summary.map_err(io::Error::other)?
    })
}

/// Sets `stop` at a change or at Ctrl-C, and returns once it is set.
fn wait_for_change(watched: &Watched, stop: &AtomicBool) {
    while !stop.load(Relaxed) {
        let is_due = must_stop(watched);
        // After a change, this lets an editor finish writing.
        thread::sleep(POLL);
        stop.fetch_or(is_due, Relaxed);
    }
}

fn must_stop(watched: &Watched) -> bool {
    ctrl_c::PRESSED.load(Relaxed) || watched.iter().any(|(file, known)| stamp(file) != *known)
}

fn stamp(file: &Path) -> Stamp {
    let metadata = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}

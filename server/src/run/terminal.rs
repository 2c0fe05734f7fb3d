//! One run of a file from the command line.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Context;
use cdbls_runtime::protocol::{Event, Outcome, Stream, Summary};
use cdbls_runtime::{Console, Job, Runner, Settings, Tracing};

use super::document::Document;
use super::progress::ProgressLine;
use super::{RunArguments, RunFormat, ctrl_c, error, latex, tex, timings, verification};

pub fn main(arguments: &RunArguments) -> anyhow::Result<ExitCode> {
    let job = arguments.job()?;
    ctrl_c::catch();
    let mut runner = Runner::new(arguments.settings()?);
    let summary = run(&mut runner, &job, arguments, &ctrl_c::PRESSED)?;
    // Freeing the cache node by node would only delay the exit.
    std::mem::forget(runner);
    Ok(match summary.outcome {
        Outcome::Completed if summary.verified.changed > 0 => ExitCode::FAILURE,
        Outcome::Completed => ExitCode::SUCCESS,
        Outcome::Failed { .. } => ExitCode::FAILURE,
        Outcome::Interrupted => ExitCode::from(ctrl_c::EXIT_STATUS),
        Outcome::Exited { code } => ExitCode::from(code as u8),
    })
}

/// Runs `job`, and prints all that `arguments` ask for.
pub fn run(
    runner: &mut Runner,
    job: &Job,
    arguments: &RunArguments,
    interrupt: &AtomicBool,
) -> io::Result<Summary> {
    let mut progress = ProgressLine::new(job, arguments.shows_progress());
    let mut document = Document::default();
    let mut written = Ok(());
    let summary = runner.evaluate(job, interrupt, &mut |event| match event {
        Event::Started { line, .. } => progress.show(line),
        Event::Output { stream, text, .. } if arguments.prints(stream) => {
            progress.make_way_for(&text);
            if let Err(error) = print(stream, &text) {
                written = Err(error);
                interrupt.store(true, Relaxed);
            }
        }
        Event::Remark { remark, .. } => {
            if let Some(report) = error::remark(&remark, job) {
                progress.clear();
                // A closed stderr is no reason to stop the run.
                let _ = writeln!(anstream::stderr(), "{report}");
            }
            document.remarks.push(remark);
        }
        event => document.record(event),
    });
    progress.clear();
    written?;
    let results = runner.results();
    match arguments.output_format {
        RunFormat::Text => {}
        RunFormat::Json => {
            print(Stream::Stdout, &format!("{}\n", document.json(job, &summary, &results)))?
        }
        RunFormat::Latex => print(Stream::Stdout, &latex::document(&document, &results))?,
    }
    if arguments.timings {
        print(Stream::Stderr, &timings::table(job, &document, &summary))?;
    }
    match &summary.outcome {
        Outcome::Failed { error } => writeln!(anstream::stderr(), "{}", error::report(error, job))?,
        Outcome::Interrupted => print(Stream::Stderr, "Interrupted.\n")?,
        Outcome::Completed | Outcome::Exited { .. } => {}
    }
    if arguments.verify {
        print(Stream::Stderr, &verification::summary(summary.verified, &document.remarks))?;
    }
    if arguments.writes_tags
        && summary.outcome == Outcome::Completed
        && summary.verified.changed == 0
    {
        tex::write(&job.path, &job.text, &document.tags)
            .map_err(|error| io::Error::other(format!("{error:#}")))?;
    }
    Ok(summary)
}

fn print(stream: Stream, text: &str) -> io::Result<()> {
    match stream {
        Stream::Stdout => {
            io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush())
        }
        Stream::Stderr => io::stderr().write_all(text.as_bytes()),
    }
}

impl RunArguments {
    pub(super) fn file(&self) -> &Path {
        &self.command_line[0]
    }

    pub(super) fn job(&self) -> anyhow::Result<Job> {
        let arguments =
            self.command_line[1..].iter().map(|argument| argument.to_string_lossy().into_owned());
        let mut job = Job::read(self.file(), arguments.collect())
            .with_context(|| format!("cannot read {}", self.file().display()))?;
        // A faulty `cdbls.toml` is for `check` to report, and does not stop a run.
        let settings = cdbls_lint::Settings::discover(self.file()).unwrap_or_default();
        job.options.import_paths = settings.import_paths;
        Ok(job)
    }

    pub(super) fn settings(&self) -> anyhow::Result<Settings> {
        let is_text = self.output_format == RunFormat::Text;
        // Output passes through here if the progress line must make way for it, or a closed pipe
        // end the watch.
        let is_relayed = !is_text || self.shows_progress() || self.watch;
        let console = if is_relayed { Console::Relayed } else { Console::Inherited };
        let tracing = match (is_text, self.timings) {
            (true, false) => Tracing::Off,
            (true, true) => Tracing::BesideOutput,
            (false, _) => Tracing::InsteadOfDisplay,
        };
        let usual = Settings::from_environment(console).map_err(anyhow::Error::msg)?;
        Ok(Settings {
            tracing,
            caches_steps: !self.no_cache,
            runs_again: self.watch,
            verifies: self.verify,
            records_tags: self.writes_tags,
            ..usual
        })
    }

    fn shows_progress(&self) -> bool {
        io::stderr().is_terminal()
            && (self.output_format != RunFormat::Text || io::stdout().is_terminal())
    }

    /// Whether the script's output goes straight out, and not into the document.
    fn prints(&self, stream: Stream) -> bool {
        self.output_format == RunFormat::Text
            || (self.output_format == RunFormat::Latex && stream == Stream::Stderr)
    }
}

//! Sees one run to its end: passes on its reports, stops it when asked or past a limit, and judges
//! how it went.

use std::io::{PipeReader, Read};
use std::path::PathBuf;
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use crate::cache::Cache;
use crate::checkpoints::{Checkpoints, Paused, Record};
use crate::host::Process;
use crate::memory::MemoryWatch;
use crate::protocol::{Outcome, Remark, ScriptError, Stream, Summary, Verified};
use crate::session::Progress;
use crate::trace::{Statement, Trace};
use crate::used_files::{FileUse, UsedFiles};
use crate::{Console, Job, Settings, Tracing};

/// A script that reports faster than its reports are taken waits once this many are queued.
pub const QUEUED_REPORTS: usize = 1024;

/// How soon a request to stop is noticed.
const TICK: Duration = Duration::from_millis(10);
/// Once Python has closed the channel, its exit is a moment away, and the user waits for it.
const EXIT_TICK: Duration = Duration::from_micros(100);
/// How often results are sent on, and the line and the memory are looked at.
const SURVEY: Duration = Duration::from_millis(40);
/// What an interrupted script has for closing its files, before it is killed.
const GRACE: Duration = Duration::from_millis(100);
const GRACE_AFTER_CTRL_C: Duration = Duration::from_secs(2);
/// After Python's exit, how long its last output is waited for: a subprocess may hold a stream open
/// for ever.
const LINGER: Duration = Duration::from_secs(1);
const LINGER_AFTER_STOP: Duration = Duration::from_millis(30);

/// What the engine thread and the readers of Python's pipes tell the supervisor.
#[derive(Clone)]
pub enum Report {
    /// Python has started and taken its job. Its process may be a child of the one that was
    /// started, which in a virtual environment on Windows is only a launcher.
    Began {
        process: u32,
    },
    /// The main file is compiled, and its statements come next.
    ScriptStarts,
    /// Python has left a copy of itself, as a checkpoint.
    Paused(Box<Paused>),
    Statement(Statement),
    Output {
        line: Option<usize>,
        stream: Stream,
        text: String,
    },
    Figure {
        line: usize,
        path: PathBuf,
    },
    Remark(Remark),
    Tag {
        tag: String,
        text: String,
    },
    File(FileUse),
    /// The line that the script is at; 0 if none.
    Line(usize),
    Ended {
        outcome: Outcome,
        used_sympy: bool,
    },
    /// One of those pipes has nothing more.
    Closed,
}

pub struct Supervisor<'a> {
    settings: &'a Settings,
    process: Process,
    progress: &'a Progress,
    cache: &'a Cache,
    trace: Trace<'a>,
    memory: Option<MemoryWatch>,
    open_sources: usize,
    /// The process that has taken the job.
    python: Option<u32>,
    awaits_line: bool,
    output_bytes: usize,
    files: UsedFiles,
    ending: Option<Ending>,
    stop: Option<Stop>,
    recording: Recording<'a>,
}

/// What a run needs to leave checkpoints, and to go on from one.
pub struct Recording<'a> {
    pub job: &'a Job,
    pub checkpoints: &'a mut Checkpoints,
    /// What was reported above the checkpoint that this run goes on from.
    pub inherited: Record,
    /// `None` if the run makes no checkpoints, and while its file is being compiled.
    pub so_far: Option<Record>,
}

/// How the script said that it ended.
struct Ending {
    outcome: Outcome,
    used_sympy: bool,
}

pub struct Supervised {
    pub summary: Summary,
    /// `None` if the script did not live to say.
    pub used_sympy: Option<bool>,
}

struct Stop {
    kill_at: Instant,
    /// The message, if it was a limit that stopped the run.
    limit: Option<String>,
}

impl<'a> Supervisor<'a> {
    pub fn new(
        settings: &'a Settings,
        process: Process,
        progress: &'a Progress,
        cache: &'a Cache,
        trace: Trace<'a>,
        recording: Recording<'a>,
    ) -> Self {
        Supervisor {
            settings,
            process,
            progress,
            cache,
            trace,
            memory: None,
            open_sources: 1,
            python: None,
            awaits_line: false,
            output_bytes: 0,
            files: UsedFiles::default(),
            ending: None,
            stop: None,
            recording,
        }
    }

    /// Starts the threads that turn what comes from these pipes into reports.
    pub fn listen(
        &mut self,
        lines: impl Iterator<Item = usize> + Send + 'static,
        captured: Option<[PipeReader; 2]>,
        reports: &SyncSender<Report>,
    ) {
        for (pipe, stream) in captured.into_iter().flatten().zip([Stream::Stdout, Stream::Stderr]) {
            let reports = reports.clone();
            self.open_sources += 1;
            thread::spawn(move || relay(pipe, stream, &reports));
        }
        let reports = reports.clone();
        self.open_sources += 1;
        thread::spawn(move || {
            let reported = lines.map(Report::Line).chain([Report::Closed]);
            // The supervisor stops listening once it has given the run up.
            reported.map_while(|report| reports.send(report).ok()).for_each(drop);
        });
    }

    pub fn run(mut self, reports: &Receiver<Report>, interrupt: &AtomicBool) -> Supervised {
        let status = self.until_exit(reports, interrupt);
        self.progress.is_interrupted.store(true, Relaxed);
        self.process.kill();
        // What is queued counts in any case: it may say how the script ended.
        reports.try_iter().take(QUEUED_REPORTS).for_each(|report| self.take(report));
        let deadline =
            Instant::now() + if self.stop.is_some() { LINGER_AFTER_STOP } else { LINGER };
        while self.open_sources > 0
            && let Some(left) = deadline.checked_duration_since(Instant::now())
            && let Ok(report) = reports.recv_timeout(left)
        {
            self.take(report);
        }
        // Ctrl-C reaches Python too, and can end one that is starting up before it is noticed here.
        if self.python.is_none() && interrupt.load(Relaxed) {
            self.stop(None);
        }
        let used_sympy = self.ending.as_ref().map(|ending| ending.used_sympy);
        let outcome = self.outcome(status);
        self.trace.finish(outcome == Outcome::Completed);
        let files = self.files.sorted();
        let summary = Summary {
            steps_computed: self.progress.steps_computed.load(Relaxed),
            steps_reused: self.progress.steps_reused.load(Relaxed),
            verified: Verified {
                kept: self.progress.values_kept.load(Relaxed),
                changed: self.progress.values_changed.load(Relaxed),
                not_judged: self.progress.values_not_judged.load(Relaxed),
            },
            files_read: files.inputs,
            files_written: files.outputs,
            ..Summary::without_steps(outcome)
        };
        Supervised { summary, used_sympy }
    }

    fn until_exit(&mut self, reports: &Receiver<Report>, interrupt: &AtomicBool) -> ExitStatus {
        let mut next_survey = Instant::now() + SURVEY;
        loop {
            let is_ending = self.open_sources == 0 || self.stop.is_some();
            if let Ok(report) = reports.recv_timeout(if is_ending { EXIT_TICK } else { TICK }) {
                self.take(report);
            }
            if interrupt.load(Relaxed) {
                self.stop(None);
            }
            if let Some(status) = self.process.exit_status() {
                return status;
            }
            let now = Instant::now();
            match &self.stop {
                Some(stop) if now >= stop.kill_at => self.process.kill(),
                None if now >= next_survey => {
                    self.survey();
                    next_survey = Instant::now() + SURVEY;
                }
                _ => {}
            }
        }
    }

    fn take(&mut self, report: Report) {
        if let Some(record) = &mut self.recording.so_far {
            record.add(&report);
        }
        match report {
            Report::ScriptStarts => self.start_recording(),
            Report::Paused(paused) => {
                if let Recording { job, checkpoints, so_far: Some(record), .. } =
                    &mut self.recording
                {
                    checkpoints.add(*paused, job, record.clone());
                }
            }
            Report::Began { process } => self.python = Some(process),
            Report::Statement(statement) => self.trace.statement(statement),
            Report::Output { line, stream, text } => self.output(line, stream, text),
            Report::Figure { line, path } => self.trace.figure(line, path),
            Report::Tag { tag, text } => self.trace.tag(tag, text),
            Report::Remark(remark) => self.trace.remark(remark),
            Report::File(file_use) => self.files.record(file_use),
            Report::Line(line) => {
                self.awaits_line = false;
                self.trace.reach(line);
            }
            Report::Ended { outcome, used_sympy } => {
                self.ending = Some(Ending { outcome, used_sympy })
            }
            Report::Closed => self.open_sources -= 1,
        }
    }

    fn start_recording(&mut self) {
        self.recording.so_far = Some(Record::default());
        std::mem::take(&mut self.recording.inherited)
            .into_reports()
            .for_each(|report| self.take(report));
    }

    fn output(&mut self, line: Option<usize>, stream: Stream, text: String) {
        let limit = self.settings.limits.output_bytes;
        self.output_bytes += text.len();
        if self.settings.tracing == Tracing::InsteadOfDisplay && self.output_bytes > limit {
            self.trace.reach(line.unwrap_or(0));
            return self.stop(Some(format!("The script printed more than {} MB.", limit >> 20)));
        }
        self.trace.output(line, stream, text);
    }

    fn survey(&mut self) {
        self.trace.flush();
        if !std::mem::replace(&mut self.awaits_line, true) {
            self.process.ask_line();
        }
        let Some(python) = self.python else { return };
        let limit = self.settings.limits.memory_bytes;
        self.memory = self.memory.take().or_else(|| MemoryWatch::new(python, limit));
        if let Some(message) = self.memory.as_mut().and_then(MemoryWatch::excess) {
            self.process.demand_line();
            self.stop(Some(message));
            self.cache.release_memory();
            self.recording.checkpoints.clear();
        }
    }

    fn stop(&mut self, limit: Option<String>) {
        if self.stop.is_some() {
            return;
        }
        let is_ctrl_c = limit.is_none() && self.settings.console != Console::Detached;
        self.stop = Some(Stop {
            kill_at: Instant::now() + if is_ctrl_c { GRACE_AFTER_CTRL_C } else { GRACE },
            limit,
        });
        self.progress.is_interrupted.store(true, Relaxed);
        if self.python.is_some() { self.process.interrupt() } else { self.process.kill() }
    }

    fn outcome(&mut self, status: ExitStatus) -> Outcome {
        let message = match (self.stop.take(), self.ending.take(), status.code()) {
            (Some(Stop { limit: Some(message), .. }), ..) => message,
            (Some(_), ..) => return Outcome::Interrupted,
            (None, Some(ending), _) => return ending.outcome,
            _ if self.python.is_none() => format!(
                "Python ended before it could run the file ({status}). cdbls needs Python 3.9 or later: \
                 install it, or set CDBLS_PYTHON to its path."
            ),
            // The script called `os._exit`.
            (None, None, Some(0)) => return Outcome::Completed,
            (None, None, Some(code @ 1..)) => return Outcome::Exited { code },
            // Windows gives a crash a negative code.
            (None, None, _) => format!("Python was killed ({status})."),
        };
        Outcome::Failed {
            error: ScriptError { message, trace: self.trace.place().into_iter().collect() },
        }
    }
}

fn relay(mut pipe: PipeReader, stream: Stream, reports: &SyncSender<Report>) {
    let mut buffer = [0; 1 << 14];
    let mut held = 0;
    while let Ok(count @ 1..) = pipe.read(&mut buffer[held..]) {
        let end = held + count;
        // A character may be split between two reads.
        held = buffer[..end].utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        let text = String::from_utf8_lossy(&buffer[..end - held]).into_owned();
        if reports.send(Report::Output { line: None, stream, text }).is_err() {
            return;
        }
        buffer.copy_within(end - held..end, 0);
    }
    let _ = reports.send(Report::Closed);
}

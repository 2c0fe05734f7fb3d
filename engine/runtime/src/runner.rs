//! Evaluates files one after another, over one cache.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Instant;

use cdbls_syntax::source::Source;

use crate::cache::{BYTECODE, Cache};
use crate::host::{Interpreter, find_python};
use crate::protocol::{Event, Outcome, RunId, ScriptError, Summary};
use crate::session::{self, Progress, Session};
use crate::supervisor::{QUEUED_REPORTS, Supervisor};
use crate::trace::Trace;
use crate::{Results, Settings, spawn_with_deep_stack, surviving_panic};

/// One evaluation of a file.
#[derive(Clone, Debug)]
pub struct Job {
    pub run: RunId,
    pub path: PathBuf,
    pub text: String,
    /// The rest of `sys.argv`.
    pub arguments: Vec<String>,
}

impl Job {
    pub fn new(run: RunId, path: PathBuf, text: String) -> Job {
        Job { run, path, text, arguments: Vec::new() }
    }

    /// Reads any kind of file that cdbls runs.
    pub fn read(path: &Path, arguments: Vec<String>) -> io::Result<Job> {
        Ok(Job { arguments, ..Job::new(0, path.into(), Source::read(path)?.text) })
    }
}

pub struct Runner {
    settings: Settings,
    python: Result<PathBuf, String>,
    cache: Arc<Cache>,
    results: Arc<Results>,
    next_interpreter: Option<Interpreter>,
    last_run_used_sympy: bool,
}

impl Runner {
    /// Also starts Python for the first run.
    pub fn new(settings: Settings) -> Runner {
        let mut runner = Runner {
            python: find_python(),
            cache: Arc::new(Cache::new(&settings)),
            results: Arc::default(),
            next_interpreter: None,
            last_run_used_sympy: false,
            settings,
        };
        runner.next_interpreter = runner.start_python().ok();
        runner
    }

    /// The expressions behind the [`ValueId`](crate::protocol::ValueId)s of this runner's events.
    pub fn results(&self) -> Arc<Results> {
        Arc::clone(&self.results)
    }

    /// Runs `job` until it ends or `interrupt` is set. Its events go to `emit`, with `Finished` last.
    /// Call this on a thread from [`spawn_with_deep_stack`].
    pub fn evaluate(
        &mut self,
        job: &Job,
        interrupt: &AtomicBool,
        emit: &mut dyn FnMut(Event),
    ) -> Summary {
        let started = Instant::now();
        let mut summary = self.supervise(job, interrupt, emit).unwrap_or_else(|message| {
            Summary::without_steps(Outcome::Failed {
                error: ScriptError { message, trace: Vec::new() },
            })
        });
        summary.seconds = started.elapsed().as_secs_f64();
        emit(Event::Finished { run: job.run, summary: summary.clone() });
        self.cache.end_run();
        if self.settings.runs_again {
            self.next_interpreter = self.start_python().ok();
        }
        summary
    }

    fn supervise(
        &mut self,
        job: &Job,
        interrupt: &AtomicBool,
        emit: &mut dyn FnMut(Event),
    ) -> Result<Summary, String> {
        self.next_interpreter.take_if(|waiting| waiting.process.exit_status().is_some());
        let interpreter = self.next_interpreter.take().map_or_else(|| self.start_python(), Ok)?;
        let Interpreter { process, channel, lines, captured } = interpreter;
        let (reports, received) = mpsc::sync_channel(QUEUED_REPORTS);
        let progress = Arc::new(Progress::default());
        let setup = session::Setup {
            job: job.clone(),
            settings: self.settings.clone(),
            cache: Arc::clone(&self.cache),
            progress: Arc::clone(&progress),
            reports: reports.clone(),
        };
        // Never joined: a step that ignores its interruption must not hold up the next run.
        spawn_with_deep_stack(move || {
            channel.join().map(|channel| Session::new(setup, channel).serve())
        })
        .map_err(|error| format!("The engine could not start: {error}"))?;

        let trace = Trace::new(job, &self.results, emit);
        let mut supervisor =
            Supervisor::new(&self.settings, process, &progress, &self.cache, trace);
        supervisor.listen(lines.of(&job.path), captured, &reports);
        let (summary, used_sympy) = surviving_panic(|| supervisor.run(&received, interrupt))
            .inspect_err(|_| progress.is_interrupted.store(true, Relaxed))?;
        self.last_run_used_sympy = used_sympy.unwrap_or(self.last_run_used_sympy);
        Ok(summary)
    }

    fn start_python(&self) -> Result<Interpreter, String> {
        let python = self.python.as_ref()?;
        let bytecode = self.settings.cache_folder.join(BYTECODE);
        Interpreter::start(
            python,
            self.settings.console,
            &bytecode,
            session::tables,
            self.last_run_used_sympy,
        )
        .map_err(|error| format!("Python could not be started as {}: {error}", python.display()))
    }
}

impl Summary {
    /// Of a run that never began.
    pub fn without_steps(outcome: Outcome) -> Summary {
        let (files_read, files_written) = Default::default();
        Summary {
            outcome,
            steps_computed: 0,
            steps_reused: 0,
            seconds: 0.0,
            files_read,
            files_written,
        }
    }
}

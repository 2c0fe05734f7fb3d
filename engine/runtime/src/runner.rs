//! Evaluates files one after another, over one cache.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Instant;

use cdbls_syntax::source::Source;

use crate::cache::Cache;
use crate::checkpoints::{Checkpoints, Record};
use crate::host::{Interpreter, find_python};
use crate::protocol::{Event, Outcome, RunId, RunOptions, ScriptError, Summary, Verified};
use crate::session::{self, Progress, Session};
use crate::supervisor::{QUEUED_REPORTS, Recording, Supervised, Supervisor};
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
    pub options: RunOptions,
}

impl Job {
    pub fn new(run: RunId, path: PathBuf, text: String) -> Job {
        Job { run, path, text, arguments: Vec::new(), options: RunOptions::default() }
    }

    /// What the editor holds of a file, if that is not on the disk.
    pub(crate) fn unsaved_text(&self, path: &Path) -> Option<&str> {
        // The editor and Python may reach one file through different links.
        let is_same = |other: &Path| {
            other == path
                || other.file_name() == path.file_name()
                    && other
                        .canonicalize()
                        .is_ok_and(|real| path.canonicalize().is_ok_and(|own| own == real))
        };
        self.options.unsaved.iter().find(|(other, _)| is_same(other)).map(|(_, text)| text.as_str())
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
    checkpoints: Checkpoints,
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
            checkpoints: Checkpoints::new(&settings),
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

    /// Runs `job` until it ends or `interrupt` is set. Its events go to `emit`, with `Finished`
    /// last. Call this on a thread from [`spawn_with_deep_stack`].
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
        if self.settings.runs_again && self.next_interpreter.is_none() {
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
        let progress = Arc::new(Progress::default());
        let mut inherited = Record::default();
        let mut heritage = None;
        let mut resumes_after = None;
        let interpreter = match self.checkpoints.resume(job) {
            Some(resumed) => {
                progress.steps_reused.store(resumed.steps, Relaxed);
                inherited = resumed.record;
                heritage = Some(resumed.heritage);
                resumes_after = Some(resumed.line);
                resumed.interpreter
            }
            None => self.fresh_interpreter()?,
        };
        let Interpreter { process, channel, lines, captured } = interpreter;
        let (reports, received) = mpsc::sync_channel(QUEUED_REPORTS);
        let setup = session::Setup {
            job: job.clone(),
            settings: self.settings.clone(),
            cache: self.cache_for(job),
            progress: Arc::clone(&progress),
            reports: reports.clone(),
            is_supervised: true,
            resumes_after,
        };
        // Never joined: a step that ignores its interruption must not hold up the next run.
        spawn_with_deep_stack(move || {
            channel.join().map(|channel| match heritage {
                Some(heritage) => Session::inheriting(heritage, setup, channel).serve(),
                None => Session::new(setup, channel).serve(),
            })
        })
        .map_err(|error| format!("The engine could not start: {error}"))?;

        let trace = Trace::new(job, &self.results, emit);
        let recording =
            Recording { job, checkpoints: &mut self.checkpoints, inherited, so_far: None };
        let mut supervisor =
            Supervisor::new(&self.settings, process, &progress, &self.cache, trace, recording);
        supervisor.listen(lines.of(&job.path), captured, &reports);
        let Supervised { summary, used_sympy } =
            surviving_panic(|| supervisor.run(&received, interrupt))
                .inspect_err(|_| progress.is_interrupted.store(true, Relaxed))?;
        self.last_run_used_sympy = used_sympy.unwrap_or(self.last_run_used_sympy);
        Ok(summary)
    }

    fn cache_for(&self, job: &Job) -> Arc<Cache> {
        if !job.options.is_fresh {
            return Arc::clone(&self.cache);
        }
        Arc::new(Cache::new(&Settings { caches_steps: false, ..self.settings.clone() }))
    }

    fn fresh_interpreter(&mut self) -> Result<Interpreter, String> {
        self.next_interpreter.take_if(|waiting| waiting.process.exit_status().is_some());
        self.next_interpreter.take().map_or_else(|| self.start_python(), Ok)
    }

    fn start_python(&self) -> Result<Interpreter, String> {
        let python = self.python.as_ref()?;
        Interpreter::start(python, &self.settings, self.last_run_used_sympy).map_err(|error| {
            format!("Python could not be started as {}: {error}", python.display())
        })
    }
}

impl Summary {
    /// Of a run that never began.
    pub fn without_steps(outcome: Outcome) -> Summary {
        Summary {
            outcome,
            steps_computed: 0,
            steps_reused: 0,
            verified: Verified::default(),
            seconds: 0.0,
            files_read: Vec::new(),
            files_written: Vec::new(),
        }
    }
}

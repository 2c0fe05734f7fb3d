//! `cdbls worker`: evaluates files for the language server, in a process whose crash costs only one
//! run.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use anyhow::Context;
use cdbls_runtime::protocol::{Event, Outcome, Page, Request, RunOptions, Summary};
use cdbls_runtime::{Console, Job, Runner, Settings, Tracing};

/// A run that is waiting or under way.
struct Pending {
    job: Job,
    interrupt: AtomicBool,
    /// Another run is waiting, for which the notes on this one give way.
    has_successor: AtomicBool,
}

pub fn main() -> anyhow::Result<ExitCode> {
    // A run takes every core, and typing must stay quick. This comes before any thread or Python
    // starts.
    cdbls_runtime::lower_priority();
    let usual = Settings::from_environment(Console::Detached).map_err(anyhow::Error::msg)?;
    let mut runner =
        Runner::new(Settings { tracing: Tracing::InsteadOfDisplay, runs_again: true, ..usual });
    let results = runner.results();
    let (queue, queued) = mpsc::channel::<Arc<Pending>>();
    let evaluator = cdbls_runtime::spawn_with_deep_stack(move || {
        let served = crate::surviving_panic(|| {
            queued.iter().for_each(|pending| evaluate(&mut runner, &pending));
            Ok(())
        });
        // A worker that can no longer evaluate must end, or its client would wait for ever.
        if let Err(error) = served {
            crate::complain(&error);
            std::process::exit(crate::TOOL_FAILED.into());
        }
    })?;

    let mut pending: Vec<Arc<Pending>> = Vec::new();
    let mut next_options = RunOptions::default();
    let served = io::stdin().lock().lines().try_for_each(|line| {
        // The evaluator lets go of a run when it has finished.
        pending.retain(|run| Arc::strong_count(run) > 1);
        match serde_json::from_str(&line?)
            .context("the worker got a request that it does not know")?
        {
            Request::Evaluate { run, path, text } => {
                interrupt(&pending, |job| job.path == path);
                cut_notes_short(&pending);
                let job =
                    Job { options: std::mem::take(&mut next_options), ..Job::new(run, path, text) };
                let new =
                    Arc::new(Pending { job, interrupt: false.into(), has_successor: false.into() });
                pending.push(Arc::clone(&new));
                queue.send(new).ok().context("the evaluator has stopped")?;
            }
            Request::Interrupt { run } => interrupt(&pending, |job| job.run == run),
            Request::Page { id, value, form, first_term, terms } => {
                send(Event::Page { id, page: results.page(value, form, first_term, terms) });
            }
            Request::Whole { id, value, form } => {
                let page = |text| Page { terms: vec![text], total_terms: 1, ..Page::default() };
                send(Event::Page { id, page: results.whole(value, form).map(page) });
            }
            Request::Prepare { path, options, still_shown } => {
                results.hold(&path, &still_shown);
                next_options = options;
            }
            Request::Forget { path } => results.forget(&path),
        }
        anyhow::Ok(())
    });
    interrupt(&pending, |_| true);
    cut_notes_short(&pending);
    drop(queue);
    // A panic there has ended the process.
    let _ = evaluator.join();
    served.map(|()| ExitCode::SUCCESS)
}

fn evaluate(runner: &mut Runner, Pending { job, interrupt, has_successor }: &Pending) {
    if interrupt.load(Relaxed) {
        let summary = Summary::without_steps(Outcome::Interrupted);
        return send(Event::Finished { run: job.run, summary });
    }
    let mut results = BTreeMap::new();
    let summary = runner.evaluate(job, interrupt, &mut |event| {
        if let Event::Result { result, .. } = &event {
            results.insert(result.first_line, result.clone());
        }
        send(event);
    });
    if summary.outcome != Outcome::Interrupted {
        runner.results().explain(job, results.values(), has_successor, &mut send);
    }
}

fn interrupt(pending: &[Arc<Pending>], is_meant: impl Fn(&Job) -> bool) {
    pending
        .iter()
        .filter(|run| is_meant(&run.job))
        .for_each(|run| run.interrupt.store(true, Relaxed));
}

fn cut_notes_short(pending: &[Arc<Pending>]) {
    pending.iter().for_each(|run| run.has_successor.store(true, Relaxed));
}

fn send(event: Event) {
    if let Ok(line) = serde_json::to_string(&event) {
        // If the client has gone, the end of stdin follows.
        let _ = writeln!(io::stdout().lock(), "{line}");
    }
}

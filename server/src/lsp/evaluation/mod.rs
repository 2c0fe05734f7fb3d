//! The life of a run: starting, stopping, taking in the worker's reports, and surviving its death.

pub mod alignment;
pub mod inline;
pub mod notification;
pub mod pages;
pub mod progress;
pub mod results;
pub mod worker;

use std::sync::Arc;
use std::time::Duration;

use cdbls_runtime::protocol::{Event, Outcome, Request, RunId, Summary};
use lsp_types::{MessageType, Url};

use self::alignment::Alignment;
use self::progress::Progress;
use self::results::{Run, Status, fresh_id};
use self::worker::{Report, Worker};
use super::session::{Document, Session, State};
use super::settings::Evaluate;
use super::snapshot::Snapshot;

/// The pause in typing after which `onType` evaluates.
const TYPING_PAUSE: Duration = Duration::from_millis(300);
/// A worker that has not stopped a run by then never will, and is replaced.
const INTERRUPT_DEADLINE: Duration = Duration::from_secs(5);
const INPUT_POLL: Duration = Duration::from_secs(1);

impl Session {
    pub fn evaluate(self: &Arc<Self>, uri: &Url) {
        self.interrupt(uri);
        let mut state = self.state();
        let shows_progress = state.abilities.progress;
        let Some(document) = state.documents.get_mut(uri) else { return };
        document.run.as_mut().map(Run::notice_changed_inputs);
        let snapshot = document.snapshot.clone();
        let run = document.run.take();
        let run = document.run.insert(Run::begin(snapshot.clone(), run)).id;
        let title = format!("Evaluating {}", snapshot.name());
        document.progress =
            shows_progress.then(|| Progress::begin(self.client.clone(), run, title));
        document.publish();
        let request =
            Request::Evaluate { run, path: snapshot.script_path(), text: snapshot.source.clone() };
        self.send_run(&mut state, request);
    }

    /// Evaluates when the typing pauses, unless the text is half-typed or its code is what last ran.
    pub async fn evaluate_typed(self: Arc<Self>, uri: Url, version: i32) {
        tokio::time::sleep(TYPING_PAUSE).await;
        let wanted = self.read(&uri, move |view| {
            let snapshot = &view.snapshot;
            let is_latest = snapshot.version == version;
            let has_run = |run: &Run| Alignment::new(&run.evaluated, snapshot).is_same_code();
            let wanted = is_latest
                && !snapshot.has_syntax_error()
                && !view.run.as_ref().is_some_and(has_run);
            wanted.then(|| snapshot.clone())
        });
        let Ok(Some(snapshot)) = wanted.await else { return };
        let still_wanted = {
            let state = self.state();
            state.settings.evaluate == Evaluate::OnType
                && state
                    .documents
                    .get(&uri)
                    .is_some_and(|document| document.snapshot.version == version)
                && !state.is_script_output(&snapshot)
        };
        if still_wanted {
            self.evaluate(&uri);
        }
    }

    pub fn interrupt(self: &Arc<Self>, uri: &Url) {
        let mut state = self.state();
        let running = state.documents.get(uri).and_then(Document::running);
        let (Some(run), Some(worker)) = (running, &mut state.worker) else { return };
        worker.send(Request::Interrupt { run });
        let session = self.clone();
        tokio::spawn(async move {
            tokio::time::sleep(INTERRUPT_DEADLINE).await;
            let mut state = session.state();
            if state.worker.as_ref().and_then(Worker::running) == Some(run) {
                session.replace_worker(&mut state, |run| run.status = Status::Interrupted);
            }
        });
    }

    pub fn clear_results(self: &Arc<Self>, uri: &Url) {
        self.interrupt(uri);
        let state = &mut *self.state();
        let Some(document) = state.documents.get_mut(uri) else { return };
        document.progress = None;
        if let (Some(run), Some(worker)) = (document.run.take(), &mut state.worker) {
            worker.send(Request::Forget { path: run.evaluated.script_path() });
        }
        document.publish();
    }

    /// Ends the worker and its runs. The next run starts another.
    pub fn stop_worker(&self) -> Option<tokio::task::JoinHandle<()>> {
        let mut state = self.state();
        let (runs, stopped) = state.worker.take()?.stop();
        for run in runs.iter().filter_map(worker::run_of) {
            state.update_run(run, |run, _| run.status = Status::Interrupted);
        }
        Some(stopped)
    }

    /// Editors do not report changes to arbitrary files, so the few that the runs read are polled.
    pub async fn watch_inputs(self: Arc<Self>) {
        loop {
            tokio::time::sleep(INPUT_POLL).await;
            self.notice_changed_inputs();
        }
    }

    pub fn notice_changed_inputs(&self) {
        for document in self.state().documents.values_mut() {
            if document.running().is_none()
                && document.run.as_mut().is_some_and(Run::notice_changed_inputs)
            {
                document.publish();
            }
        }
    }

    fn send_run(self: &Arc<Self>, state: &mut State, request: Request) {
        if state.worker.is_none() {
            let (session, started) = (self.clone(), fresh_id());
            state.worker_id = started;
            match Worker::start(&state.settings.python, move |report| {
                session.receive(started, report)
            }) {
                Ok(worker) => state.worker = Some(worker),
                Err(error) => {
                    state.update_run(worker::run_of(&request).unwrap_or_default(), |run, _| {
                        run.fail(format!("cdbls could not start its worker process: {error}."));
                    })
                }
            }
        }
        if let Some(worker) = &mut state.worker {
            worker.send(request);
        }
    }

    /// Only the run that the worker was busy with is lost: those that waited go to a new worker.
    fn replace_worker(self: &Arc<Self>, state: &mut State, end: impl FnOnce(&mut Run)) {
        let Some((mut runs, _)) = state.worker.take().map(Worker::stop) else { return };
        if let Some(lost) = runs.pop_front().as_ref().and_then(worker::run_of) {
            state.update_run(lost, |run, _| end(run));
        }
        for request in runs {
            if state
                .documents
                .values()
                .any(|document| document.running() == worker::run_of(&request))
            {
                self.send_run(state, request);
            }
        }
    }

    fn receive(self: &Arc<Self>, worker_id: u64, report: Report) {
        let state = &mut *self.state();
        let Some(worker) = state.worker.as_mut().filter(|_| state.worker_id == worker_id) else {
            return;
        };
        let event = match report {
            Report::Event(event) => event,
            Report::Died(ending) => {
                let message = format!(
                    "The evaluation's worker process crashed or was killed ({ending}). The next run starts a new \
                     one. If nothing killed it and memory did not run out, please report this bug."
                );
                return self.replace_worker(state, |run| run.fail(message));
            }
        };
        match event {
            Event::Remark { .. } | Event::Tag { .. } => {}
            Event::Page { id, page } => worker.deliver_page(id, page),
            Event::Started { run, line } => state.update_run(run, |run, progress| {
                run.line = Some(line.saturating_sub(1));
                let lines = run.evaluated.text.line_of(usize::MAX) + 1;
                progress.inspect(|progress| {
                    progress.report(format!("line {line}"), (100 * line / lines) as u32)
                });
            }),
            Event::Result { run, result } => state.update_run(run, |run, _| {
                run.record(result.last_line.saturating_sub(1), |entry| entry.result = Some(result));
            }),
            Event::Output { run, line: Some(line), text, .. } => state.update_run(run, |run, _| {
                run.record(line.saturating_sub(1), |entry| entry.add_output(&text));
            }),
            Event::Output { line: None, text, .. } => {
                let client = self.client.clone();
                tokio::spawn(async move { client.log_message(MessageType::LOG, text).await });
            }
            Event::Figure { run, line, path } => state.update_run(run, |run, _| {
                run.record(line.saturating_sub(1), |entry| {
                    entry.add_output(&format!("Figure saved as {}\n", path.display()));
                    entry.figure = Some(path);
                });
            }),
            Event::Finished { run, summary } => {
                worker.finish(run);
                state.update_run(run, |run, progress| {
                    progress.inspect(|progress| progress.report(describe(&summary), 100));
                    run.finish(summary);
                });
            }
        }
    }
}

impl State {
    /// Reports of a run that a newer one has replaced are dropped here.
    fn update_run(&mut self, id: RunId, update: impl FnOnce(&mut Run, Option<&Progress>)) {
        let Some(document) =
            self.documents.values_mut().find(|document| document.running() == Some(id))
        else {
            return;
        };
        if let Some(run) = &mut document.run {
            update(run, document.progress.as_ref());
        }
        if document.running().is_none() {
            document.progress = None;
        }
        document.publish();
    }

    /// Whether the editor has only reloaded a file that a script wrote.
    fn is_script_output(&self, snapshot: &Snapshot) -> bool {
        let Some(path) = &snapshot.path else { return false };
        let mut runs = self.documents.values().filter_map(|document| document.run.as_ref());
        runs.any(|run| run.files_written.contains(path))
            && std::fs::read(path).is_ok_and(|bytes| bytes == snapshot.source.as_bytes())
    }
}

fn describe(summary: &Summary) -> String {
    let outcome = match summary.outcome {
        Outcome::Completed => "finished",
        Outcome::Interrupted => "interrupted",
        Outcome::Exited { .. } | Outcome::Failed { .. } => "failed",
    };
    let Summary { seconds, steps_computed, steps_reused, .. } = summary;
    format!("{outcome} in {seconds:.2} s; steps: {steps_computed} computed, {steps_reused} reused")
}

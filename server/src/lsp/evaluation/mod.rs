//! The life of a run: starting, stopping, taking in the worker's reports, and surviving its death.

pub mod alignment;
pub mod entry;
mod extent;
pub mod inline;
pub mod notification;
pub mod pages;
mod pool;
pub mod progress;
pub mod results;
mod store;
pub mod worker;

use std::sync::Arc;
use std::time::Duration;

use cdbls_runtime::protocol::{Event, Outcome, Request, RunId, RunOptions, Summary};
use lsp_types::{MessageType, Url};

use self::alignment::Alignment;
use self::entry::Note;
use self::extent::Extent;
use self::progress::Progress;
use self::results::{Run, Status};
use self::worker::{Order, Report, WorkerId};
use super::document::{OpenDocument, is_saved};
use super::session::{Session, State, in_background};
use super::settings::Evaluate;
use super::snapshot::Snapshot;

/// The pause in typing after which `onType` evaluates.
const TYPING_PAUSE: Duration = Duration::from_millis(300);
/// A worker that has not stopped a run by then never will, and is replaced.
const INTERRUPT_DEADLINE: Duration = Duration::from_secs(5);
const INPUT_POLL: Duration = Duration::from_secs(1);

/// The default is all of the file, reusing what earlier runs computed.
#[derive(Clone, Copy, Default)]
pub struct Wish {
    /// A line of the script.
    pub last_line: Option<usize>,
    pub is_fresh: bool,
}

impl Session {
    pub fn evaluate(self: &Arc<Self>, uri: &Url, wish: Wish) -> Option<RunId> {
        self.interrupt(uri);
        let state = &mut *self.state();
        state.share_unsaved();
        let snapshot = state.owner(uri).filter(|snapshot| !snapshot.is_idle())?;
        let options = RunOptions { is_fresh: wish.is_fresh, ..state.run_options(&snapshot) };
        let document = state.documents.get_mut(uri)?;
        let mut previous = document.run.take();
        previous.as_mut().map(|run| run.notice_changed_inputs(&snapshot));
        let worker = previous.as_ref().map_or(0, |run| run.worker);

        let run = document.run.insert(Run::begin(snapshot.clone(), previous));
        let extent = Extent::of(run, wish);
        run.extent = Some(extent).filter(|extent| extent.end < snapshot.script().len());
        let id = run.id;
        let order = Order {
            run: id,
            path: snapshot.script_path(),
            text: snapshot.script()[..extent.end].to_owned(),
            options,
            still_shown: run.values(),
        };
        let title = format!("Evaluating {}", snapshot.name());
        tracing::info!(run = id, "{title}");
        document.progress =
            state.abilities.progress.then(|| Progress::begin(self.client.clone(), id, title));
        document.publish();
        match (snapshot.source.faults.first(), &order.options.folder) {
            (Some(fault), _) => state.update_run(id, |run, _| run.fail(fault.message.clone())),
            (_, Some(folder)) if !folder.is_dir() => state.update_run(id, |run, _| {
                let folder = folder.display();
                run.fail(format!(
                    "The setting cdbls.workingFolder names {folder}, which is no folder."
                ));
            }),
            _ => self.send_order(state, order, worker),
        }
        Some(id)
    }

    /// Evaluates when the typing pauses, unless the text is half-typed or its code is what last
    /// ran.
    pub async fn evaluate_typed(self: Arc<Self>, uri: Url, version: i32) {
        tokio::time::sleep(TYPING_PAUSE).await;
        let wanted = self.read(&uri, move |view| {
            let snapshot = &view.snapshot;
            let has_run = |run: &Run| {
                !run.is_restored
                    && run.extent.is_none()
                    && Alignment::new(&run.evaluated, snapshot).is_same_code()
            };
            let wanted = snapshot.version() == version
                && !snapshot.has_syntax_error()
                && !view.run.as_ref().is_some_and(has_run);
            wanted.then(|| snapshot.clone())
        });
        let Ok(Some(snapshot)) = wanted.await else { return };
        let still_wanted = {
            let state = self.state();
            state.settings.evaluate == Evaluate::OnType
                && state.owner(&uri).is_some_and(|present| present.version() == version)
                && !state.is_script_output(&snapshot)
        };
        if still_wanted {
            self.evaluate(&uri, Wish::default());
        }
    }

    pub fn interrupt(self: &Arc<Self>, uri: &Url) {
        let state = self.state();
        let Some(run) = state.documents.get(uri).and_then(OpenDocument::running) else { return };
        state.workers.values().for_each(|worker| worker.send(Request::Interrupt { run }));
        let session = self.clone();
        tokio::spawn(async move {
            tokio::time::sleep(INTERRUPT_DEADLINE).await;
            let mut state = session.state();
            if let Some(worker) = state.worker_busy_with(run) {
                tracing::warn!(worker, run, "Replacing a worker that did not stop its run");
                session.replace_worker(&mut state, worker, |run| run.status = Status::Interrupted);
            }
        });
    }

    /// They do not come back after a reload either.
    pub fn clear_results(self: &Arc<Self>, uri: &Url) {
        self.drop_results(uri);
        self.state().owner(uri).as_deref().map(store::forget);
    }

    pub fn drop_results(self: &Arc<Self>, uri: &Url) {
        self.interrupt(uri);
        let state = &mut *self.state();
        let Some(document) = state.documents.get_mut(uri) else { return };
        document.progress = None;
        document.publish();
        if let Some(path) = document.run.take().map(|run| run.evaluated.script_path()) {
            state
                .workers
                .values()
                .for_each(|worker| worker.send(Request::Forget { path: path.clone() }));
        }
        state.retire_spare_workers();
    }

    /// Editors do not report changes to arbitrary files, so the few that the runs read are polled.
    pub async fn watch_inputs(self: Arc<Self>) {
        loop {
            tokio::time::sleep(INPUT_POLL).await;
            self.notice_changed_inputs();
        }
    }

    pub fn notice_changed_inputs(&self) {
        let mut state = self.state();
        if state.documents.len() > 1 {
            state.share_unsaved();
        }
        for document in state.documents.values_mut().filter(|document| document.running().is_none())
        {
            if document
                .run
                .as_mut()
                .is_some_and(|run| run.notice_changed_inputs(&document.snapshot))
            {
                document.publish();
            }
        }
    }

    fn receive(self: &Arc<Self>, id: WorkerId, report: Report) {
        let state = &mut *self.state();
        // These may be the last words of a worker that has been replaced.
        let Some(worker) = state.workers.get_mut(&id) else { return };
        let event = match report {
            Report::Event(event) => *event,
            Report::Died(ending) => {
                tracing::error!(worker = id, "A worker died: {ending}");
                let message = format!(
                    "The evaluation's worker process crashed or was killed ({ending}). The next run \
                     starts a new one. If nothing killed it and memory did not run out, please report \
                     this bug, with this file, `cdbls --version` and the server's log."
                );
                return self.replace_worker(state, id, |run| run.fail(message));
            }
        };
        match event {
            Event::Page { id, page } => worker.deliver_page(id, page),
            Event::Started { run, line } => state.update_run(run, |run, progress| {
                run.line = Some(line.saturating_sub(1));
                let lines = run.evaluated.line_of(usize::MAX) + 1;
                let message =
                    format!("line {}", run.evaluated.editor_line(line.saturating_sub(1)) + 1);
                progress.inspect(|progress| progress.report(message, (100 * line / lines) as u32));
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
                run.record(line.saturating_sub(1), |entry| entry.add_figure(path));
            }),
            Event::Remark { run, remark } => state.update_run(run, |run, _| match remark.line {
                Some(line) => run.record(line.saturating_sub(1), |entry| {
                    entry.add_note(Note { kind: remark.kind, message: remark.message });
                }),
                None => tracing::warn!(run = run.id, "{}", remark.message),
            }),
            Event::Tag { run, tag, text } => state.update_run(run, |run, _| {
                Arc::make_mut(&mut run.tags).push((tag, text));
            }),
            Event::Finished { run, summary } => {
                worker.finish(run);
                self.finish(state, run, summary);
                state.retire_spare_workers();
            }
        }
    }

    fn finish(self: &Arc<Self>, state: &mut State, id: RunId, mut summary: Summary) {
        tracing::info!(run = id, "The run {}", describe(&summary));
        if let Outcome::Failed { error } = &mut summary.outcome
            && error.trace.is_empty()
        {
            error.message = state.settings.about_interpreter(&error.message);
        }
        let refreshes_tex = state.settings.refresh_tex;
        state.update_run(id, |run, progress| {
            progress.inspect(|progress| progress.report(describe(&summary), 100));
            run.finish(summary);
            tokio::spawn(self.clone().store_results_soon(run.evaluated.uri.clone(), id));
            let is_complete = run.status == Status::Finished && run.extent.is_none();
            if refreshes_tex && is_complete && run.evaluated.is_paper() {
                tokio::spawn(self.clone().write_tags(run.clone()));
            }
        });
    }

    /// Only for text that is saved, since LaTeX reads the two files together.
    async fn write_tags(self: Arc<Self>, Run { evaluated, tags, .. }: Run) {
        let write = move || match &evaluated.path {
            Some(path) if is_saved(&evaluated) && evaluated.contents.unsaved.is_empty() => {
                crate::run::tex::write(path, evaluated.script(), &tags)
            }
            _ => Ok(()),
        };
        if let Ok(Err(error)) = in_background(write).await {
            self.client.show_message(MessageType::ERROR, format!("{error:#}")).await;
        }
    }
}

impl State {
    /// Reports of a run that a newer one has replaced are dropped here.
    fn update_run(&mut self, id: RunId, update: impl FnOnce(&mut Run, Option<&Progress>)) {
        for document in self.documents.values_mut() {
            if let Some(run) = document.run.as_mut().filter(|run| run.id == id) {
                update(run, document.progress.as_ref());
                document.progress.take_if(|_| run.status != Status::Running);
                return document.publish();
            }
        }
    }

    fn run_options(&self, snapshot: &Snapshot) -> RunOptions {
        let path = snapshot.script_path();
        let around = self.folders.iter().filter(|folder| path.starts_with(folder));
        let root =
            around.max_by_key(|folder| folder.as_os_str().len()).map(|folder| folder.as_path());
        let folder = Some(&self.settings.working_folder).filter(|folder| !folder.is_empty());
        let in_root = |folder: &String| {
            Some(root.or(path.parent())?.join(folder.replace("${workspaceFolder}", ".")))
        };
        let unsaved =
            snapshot.contents.unsaved.iter().map(|(path, text)| (path.clone(), text.to_string()));
        let project = snapshot.project_settings().as_ref();
        RunOptions {
            folder: folder.and_then(in_root),
            import_paths: project.map_or(Vec::new(), |project| project.import_paths.clone()),
            unsaved: unsaved.collect(),
            is_fresh: false,
        }
    }

    /// Whether the editor has only reloaded a file that a script wrote.
    fn is_script_output(&self, snapshot: &Snapshot) -> bool {
        let Some(path) = &snapshot.path else { return false };
        let mut runs = self.documents.values().filter_map(|document| document.run.as_ref());
        runs.any(|run| run.files_written.contains(path)) && is_saved(snapshot)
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

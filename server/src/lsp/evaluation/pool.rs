//! The worker processes. One serves all documents until a run would have to wait for another
//! document's; then a second one starts, and it ends when no result that is shown comes from it.

use std::sync::Arc;

use cdbls_runtime::protocol::RunId;
use tokio::task::JoinHandle;

use super::results::{Run, Status, fresh_id};
use super::worker::{Order, Worker, WorkerId};
use crate::lsp::session::{Session, State};

impl Session {
    /// `preferred` has the steps of the document's last run in memory.
    pub(super) fn send_order(
        self: &Arc<Self>,
        state: &mut State,
        order: Order,
        preferred: WorkerId,
    ) {
        let is_free = |id: &WorkerId| {
            state.workers.get(id).is_some_and(|worker| worker.is_free_for(&order.path))
        };
        let free = std::iter::once(preferred).chain(state.workers.keys().copied()).find(is_free);
        match free.map_or_else(|| self.start_worker(state), Ok) {
            Ok(id) => {
                state.update_run(order.run, |run, _| run.worker = id);
                state.workers.entry(id).and_modify(|worker| worker.evaluate(order));
            }
            Err(error) => state.update_run(order.run, |run, _| {
                run.fail(format!("cdbls could not start its worker process: {error}."));
            }),
        }
    }

    fn start_worker(self: &Arc<Self>, state: &mut State) -> std::io::Result<WorkerId> {
        let id = fresh_id();
        let session = self.clone();
        let worker =
            Worker::start(&state.settings.python, move |report| session.receive(id, report))?;
        tracing::info!(worker = id, python = state.settings.python, "Started a worker");
        state.workers.insert(id, worker);
        Ok(id)
    }

    /// Only the run that the worker was busy with is lost: one that waited goes to another worker.
    pub(super) fn replace_worker(
        self: &Arc<Self>,
        state: &mut State,
        id: WorkerId,
        end: impl FnOnce(&mut Run),
    ) {
        let Some(mut orders) = state.workers.remove(&id).map(|worker| worker.stop().unfinished)
        else {
            return;
        };
        if let Some(lost) = orders.pop_front() {
            state.update_run(lost.run, |run, _| end(run));
        }
        for order in orders {
            if state.documents.values().any(|document| document.running() == Some(order.run)) {
                self.send_order(state, order, id);
            }
        }
    }

    /// Ends the workers and their runs. Each task completes when its process has gone.
    pub fn stop_workers(&self) -> Vec<JoinHandle<()>> {
        let mut state = self.state();
        let mut exits = Vec::new();
        for stopped in std::mem::take(&mut state.workers).into_values().map(Worker::stop) {
            for order in stopped.unfinished {
                state.update_run(order.run, |run, _| run.status = Status::Interrupted);
            }
            exits.push(stopped.exit);
        }
        exits
    }
}

impl State {
    pub(super) fn worker_busy_with(&self, run: RunId) -> Option<WorkerId> {
        self.workers.iter().find(|(_, worker)| worker.running() == Some(run)).map(|(id, _)| *id)
    }

    /// The oldest always stays, ready for the next run.
    pub(super) fn retire_spare_workers(&mut self) {
        let oldest = self.workers.keys().next().copied();
        let runs = || self.documents.values().filter_map(|document| document.run.as_ref());
        self.workers.retain(|&id, worker| {
            Some(id) == oldest || worker.running().is_some() || runs().any(|run| run.needs(id))
        });
    }
}

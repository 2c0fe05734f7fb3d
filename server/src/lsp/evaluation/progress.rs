//! A run's `$/progress`.

use cdbls_runtime::protocol::RunId;
use lsp_types::notification::Progress as ProgressNotification;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use tokio::sync::watch;
use tower_lsp::Client;

/// Dropping it ends the progress, with the last message that it was given.
pub struct Progress(watch::Sender<Stage>);

#[derive(Clone, Default)]
struct Stage {
    message: String,
    percentage: u32,
}

impl Progress {
    pub fn begin(client: Client, run: RunId, title: String) -> Self {
        let (sender, mut updates) = watch::channel(Stage::default());
        tokio::spawn(async move {
            let create = WorkDoneProgressCreateParams { token: token(run) };
            if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
                return;
            }
            let send = |progress| {
                let value = ProgressParamsValue::WorkDone(progress);
                client.send_notification::<ProgressNotification>(ProgressParams {
                    token: token(run),
                    value,
                })
            };
            let cancellable = Some(true);
            let begin =
                WorkDoneProgressBegin { title, cancellable, message: None, percentage: Some(0) };
            send(WorkDoneProgress::Begin(begin)).await;
            while updates.changed().await.is_ok() {
                let stage = updates.borrow_and_update().clone();
                let message = Some(stage.message);
                let percentage = Some(stage.percentage);
                send(WorkDoneProgress::Report(WorkDoneProgressReport {
                    cancellable,
                    message,
                    percentage,
                }))
                .await;
            }
            let message = Some(updates.borrow().message.clone());
            send(WorkDoneProgress::End(WorkDoneProgressEnd { message })).await;
        });
        Self(sender)
    }

    /// The percentage never falls, though loops and calls go back up the file.
    pub fn report(&self, message: String, percentage: u32) {
        self.0.send_modify(|latest| {
            *latest = Stage { message, percentage: percentage.clamp(latest.percentage, 100) }
        });
    }
}

pub fn token(run: RunId) -> ProgressToken {
    ProgressToken::String(format!("cdbls/run/{run}"))
}

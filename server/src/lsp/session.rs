//! The state that changes: settings, open documents and the workers.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use cdbls_syntax::Span;
use lsp_types::{ConfigurationItem, MessageType, Position, Url};
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;

use super::capabilities::Abilities;
use super::document::OpenDocument;
use super::evaluation::results::{Placed, Run, Status};
use super::evaluation::worker::{Worker, WorkerId};
use super::output::Output;
use super::settings::{Evaluate, Settings};
use super::snapshot::Snapshot;
use super::transport::bug;
use super::workspace::Workspace;

/// How long evaluation waits for an editor that has been asked for its settings.
const SETTINGS_PATIENCE: Duration = Duration::from_secs(2);

pub struct Session {
    pub client: Client,
    /// For large messages, which `client` would encode on the thread that takes the keystrokes.
    pub output: Output,
    state: Mutex<State>,
    /// Held while the settings are being read.
    reading_settings: tokio::sync::Mutex<()>,
}

#[derive(Default)]
pub struct State {
    pub abilities: Abilities,
    pub folders: Vec<PathBuf>,
    pub settings: Settings,
    /// From the initialisation, the last change notification and the last answer to our request.
    setting_layers: [Value; 3],
    /// A notebook is here under its own URI, and not under those of its cells.
    pub documents: HashMap<Url, OpenDocument>,
    /// The document that has edits which the others have not been told of.
    pub last_edited: Option<Url>,
    pub workers: BTreeMap<WorkerId, Worker>,
}

/// All that a request may look at, as it was when the request came.
pub struct View {
    /// What the request named: the document, or one of its cells.
    pub uri: Url,
    pub snapshot: Arc<Snapshot>,
    /// The byte of the editor's text at which the user is typing.
    pub typing: Option<usize>,
    pub run: Option<Run>,
    pub settings: Settings,
    pub abilities: Abilities,
    pub workspace: Workspace,
}

#[derive(Clone, Copy)]
pub enum Layer {
    Options,
    Pushed,
    Pulled,
}

impl Session {
    pub fn new(client: Client, output: Output) -> Self {
        Self {
            client,
            output,
            state: Mutex::default(),
            reading_settings: tokio::sync::Mutex::default(),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does `work` on another thread. A document that is not open, or holds no code, gives the
    /// empty answer.
    pub async fn read<T: Default + Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Result<T> {
        let Some(view) = self.state().view(uri) else { return Ok(T::default()) };
        in_background(move || work(&view)).await
    }

    /// Keeps the results for the next session, and ends the workers.
    pub async fn stop(&self) {
        let uris: Vec<Url> = self.state().documents.keys().cloned().collect();
        uris.iter().for_each(|uri| self.store_results_now(uri));
        futures::future::join_all(self.stop_workers()).await;
    }

    /// Waits for settings that are on their way, so that nothing runs under those that they
    /// replace.
    pub async fn evaluation_mode(&self) -> Evaluate {
        let _settled = self.reading_settings.lock().await;
        self.state().settings.evaluate
    }

    pub async fn pull_settings(self: &Arc<Self>) {
        if !self.state().abilities.configuration {
            return;
        }
        let _reading = self.reading_settings.lock().await;
        let session = self.clone();
        // tower-lsp panics at the answer to a request that was dropped, so this gets a task of its
        // own.
        let asked = tokio::spawn(async move {
            let section = ConfigurationItem { scope_uri: None, section: Some("cdbls".to_owned()) };
            if let Ok(Some(section)) =
                session.client.configuration(vec![section]).await.map(|mut all| all.pop())
            {
                session.configure(Layer::Pulled, section);
            }
        });
        let _ = tokio::time::timeout(SETTINGS_PATIENCE, asked).await;
    }

    pub fn configure(&self, layer: Layer, value: Value) {
        let mut state = self.state();
        if state.setting_layers[layer as usize] == value {
            return;
        }
        state.setting_layers[layer as usize] = value;
        let (settings, complaints) = Settings::from_layers(&state.setting_layers.each_ref());
        let must_stop =
            settings.evaluate == Evaluate::Off || settings.python != state.settings.python;
        state.settings = settings;
        state.documents.values().for_each(OpenDocument::publish);
        drop(state);
        if must_stop {
            self.stop_workers();
        }
        if !complaints.is_empty() {
            let client = self.client.clone();
            tokio::spawn(async move {
                client.show_message(MessageType::WARNING, complaints.join(" ")).await
            });
        }
    }
}

/// Keeps slow work, and its panics, off the thread that takes the messages.
pub async fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let (sender, answer) = oneshot::channel();
    // A request that was cancelled while it waited for a thread is not worked on.
    tokio::task::spawn_blocking(move || (!sender.is_closed()).then(|| sender.send(work()).is_ok()));
    answer.await.map_err(|_| bug())
}

impl State {
    pub fn workspace(&self) -> Workspace {
        let open = self.documents.values().map(|document| document.snapshot.clone());
        Workspace::new(self.folders.clone(), open, self.abilities.encoding)
    }

    /// The open document that `uri` names, or of which it is a cell.
    pub fn owner(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        let has_cell =
            || self.documents.values().find(|document| document.snapshot.cell(uri).is_some());
        self.documents.get(uri).or_else(has_cell).map(|document| document.snapshot.clone())
    }

    fn view(&mut self, uri: &Url) -> Option<View> {
        let owner = self.owner(uri).filter(|owner| !owner.is_idle())?.uri.clone();
        if self.last_edited.as_ref().is_some_and(|edited| *edited != owner) {
            self.share_unsaved();
        }
        let document = self.documents.get(&owner)?;
        Some(View {
            uri: uri.clone(),
            snapshot: document.snapshot.clone(),
            typing: document.typing,
            run: document.run.clone(),
            settings: self.settings.clone(),
            abilities: self.abilities,
            workspace: self.workspace(),
        })
    }
}

impl View {
    pub fn results(&self) -> Vec<Placed> {
        self.run.as_ref().map_or(Vec::new(), |run| run.place(&self.snapshot))
    }

    pub fn status(&self) -> Status {
        self.run.as_ref().map_or(Status::Idle, |run| run.status)
    }

    /// The byte of the script at a position; `None` in prose.
    pub fn offset(&self, position: Position) -> Option<usize> {
        self.snapshot.offset(&self.uri, position)
    }

    /// Whether `span` of the script starts in the document or cell that was asked about.
    pub fn shows(&self, span: &Span) -> bool {
        self.snapshot.shows(&self.uri, span.start)
    }
}

//! The state that changes: settings, open documents and the worker.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use cdbls_runtime::protocol::RunId;
use lsp_types::{
    ConfigurationItem, MessageType, TextDocumentContentChangeEvent, TextDocumentItem, Url,
};
use serde_json::Value;
use tokio::sync::{oneshot, watch};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;

use super::capabilities::Abilities;
use super::evaluation::progress::Progress;
use super::evaluation::results::{Placed, Run, Status};
use super::evaluation::worker::Worker;
use super::output::Output;
use super::settings::{Evaluate, Settings};
use super::snapshot::Snapshot;
use super::text::Text;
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
    pub documents: HashMap<Url, Document>,
    pub worker: Option<Worker>,
    /// Tells the reports of the present worker from the last words of an earlier one.
    pub worker_id: u64,
}

pub struct Document {
    pub snapshot: Arc<Snapshot>,
    pub run: Option<Run>,
    pub progress: Option<Progress>,
    changes: watch::Sender<()>,
}

/// All that a request may look at, as it was when the request came.
pub struct View {
    pub snapshot: Arc<Snapshot>,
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

    /// Does `work` on another thread. A document that is not open gives the empty answer.
    pub async fn read<T: Default + Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Result<T> {
        let Some(view) = self.state().view(uri) else { return Ok(T::default()) };
        in_background(move || work(&view)).await
    }

    pub fn open(self: &Arc<Self>, item: TextDocumentItem) {
        self.clear_results(&item.uri);
        let mut state = self.state();
        let text = Text::new(&item.text, state.abilities.encoding);
        let snapshot = Arc::new(Snapshot::new(item.uri.clone(), item.version, text));
        let (changes, watcher) = watch::channel(());
        let document = Document { snapshot, run: None, progress: None, changes };
        document.publish();
        state.documents.insert(item.uri.clone(), document);
        self.start_publishing(item.uri, watcher);
    }

    pub fn edit(&self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        if let Some(document) = self.state().documents.get_mut(uri) {
            let mut text = document.snapshot.text.clone();
            changes.iter().for_each(|change| text.apply(change));
            document.renew(version, text);
        }
    }

    pub fn close(self: &Arc<Self>, uri: &Url) {
        self.clear_results(uri);
        self.state().documents.remove(uri);
    }

    /// Lints again the documents that a changed file may configure, or be imported by.
    pub fn files_changed(&self, changed: &[Url]) {
        self.notice_changed_inputs();
        for (uri, document) in &mut self.state().documents {
            let imports = document.snapshot.source.contains("import");
            let matters = |changed: &Url| {
                changed.path().ends_with(cdbls_lint::FILE_NAME) || (imports && changed != uri)
            };
            if changed.iter().any(matters) {
                document.renew(document.snapshot.version, document.snapshot.text.clone());
            }
        }
    }

    /// Waits for settings that are on their way, so that nothing runs under those that they replace.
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
        // tower-lsp panics at the answer to a request that was dropped, so this gets a task of its own.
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
        state.documents.values().for_each(Document::publish);
        drop(state);
        if must_stop {
            self.stop_worker();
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

    fn view(&self, uri: &Url) -> Option<View> {
        let document = self.documents.get(uri)?;
        Some(View {
            snapshot: document.snapshot.clone(),
            run: document.run.clone(),
            settings: self.settings.clone(),
            abilities: self.abilities,
            workspace: self.workspace(),
        })
    }
}

impl Document {
    /// Has the diagnostics and results sent again, if they have changed.
    pub fn publish(&self) {
        self.changes.send_replace(());
    }

    /// Forgets all that was known of the text before.
    fn renew(&mut self, version: i32, text: Text) {
        let next = Arc::new(self.snapshot.next(version, text));
        let outdated = std::mem::replace(&mut self.snapshot, next);
        // Freeing the analysis of a long file takes milliseconds.
        tokio::task::spawn_blocking(move || drop(outdated));
        self.publish();
    }

    pub fn running(&self) -> Option<RunId> {
        self.run.as_ref().filter(|run| run.status == Status::Running).map(|run| run.id)
    }
}

impl View {
    pub fn results(&self) -> Vec<Placed> {
        self.run.as_ref().map_or(Vec::new(), |run| run.place(&self.snapshot))
    }

    pub fn status(&self) -> Status {
        self.run.as_ref().map_or(Status::Idle, |run| run.status)
    }
}

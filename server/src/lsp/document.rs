//! An open document, and how it changes.

use std::sync::Arc;
use std::time::Duration;

use cdbls_runtime::protocol::RunId;
use cdbls_syntax::source;
use lsp_types::Url;
use tokio::sync::watch;

use super::evaluation::progress::Progress;
use super::evaluation::results::{Run, Status};
use super::session::{Session, State};
use super::snapshot::{Contents, Snapshot, Unsaved};

/// After such a pause, a line that is unfinished is no longer being typed.
const THINKING_TIME: Duration = Duration::from_secs(4);

pub struct OpenDocument {
    pub snapshot: Arc<Snapshot>,
    pub run: Option<Run>,
    pub progress: Option<Progress>,
    /// The byte of the editor's text at which the user is typing.
    pub typing: Option<usize>,
    /// Cleared when its text is found on disk, so that a later change there counts as the newer
    /// one.
    may_be_unsaved: bool,
    changes: watch::Sender<()>,
}

impl Session {
    pub fn open(self: &Arc<Self>, uri: Url, contents: Contents) {
        self.close(&uri);
        let may_be_unsaved = contents.notebook.is_none();
        let snapshot = Arc::new(Snapshot::new(uri.clone(), contents));
        let (changes, watcher) = watch::channel(());
        let document = OpenDocument {
            snapshot,
            run: None,
            progress: None,
            typing: None,
            may_be_unsaved,
            changes,
        };
        document.publish();
        let mut state = self.state();
        state.documents.insert(uri.clone(), document);
        state.share_unsaved();
        self.start_publishing(uri.clone(), watcher);
        tokio::spawn(self.clone().restore_results(uri));
    }

    /// `change` gives the place of the cursor, if it was the typing of a line.
    pub fn edit(self: &Arc<Self>, uri: &Url, change: impl FnOnce(&mut Contents) -> Option<usize>) {
        let state = &mut *self.state();
        let Some(document) = state.documents.get_mut(uri) else { return };
        let mut contents = document.snapshot.contents.clone();
        document.typing = change(&mut contents);
        document.may_be_unsaved = contents.notebook.is_none();
        if document.typing.is_some() {
            tokio::spawn(self.clone().end_typing(uri.clone(), contents.version));
        }
        document.renew(contents);
        state.last_edited = Some(uri.clone());
    }

    async fn end_typing(self: Arc<Self>, uri: Url, version: i32) {
        tokio::time::sleep(THINKING_TIME).await;
        let mut state = self.state();
        let document = state.documents.get_mut(&uri);
        if let Some(document) = document.filter(|document| document.snapshot.version() == version) {
            document.typing = None;
            document.publish();
        }
    }

    pub fn close(self: &Arc<Self>, uri: &Url) {
        self.store_results_now(uri);
        self.drop_results(uri);
        let mut state = self.state();
        if state.documents.remove(uri).is_some() {
            state.share_unsaved();
        }
    }

    /// Lints again the documents that a changed file may configure, or be imported by.
    pub fn files_changed(&self, changed: &[Url]) {
        self.notice_changed_inputs();
        for (uri, document) in &mut self.state().documents {
            let reads_others = document.reads_other_files();
            let matters = |changed: &Url| {
                changed.path().ends_with(cdbls_lint::FILE_NAME) || (reads_others && changed != uri)
            };
            if changed.iter().any(matters) {
                document.renew(document.snapshot.contents.clone());
            }
        }
    }
}

impl State {
    /// Lets each document read the others as the editor has them. This is not done at each
    /// keystroke, but once a second, and before another document is asked about or run.
    pub fn share_unsaved(&mut self) {
        self.last_edited = None;
        let mut all = Unsaved::new();
        for document in self.documents.values_mut().filter(|document| document.may_be_unsaved) {
            document.may_be_unsaved = !is_saved(&document.snapshot);
            if let Some(path) = document.snapshot.path.clone().filter(|_| document.may_be_unsaved) {
                all.insert(path, document.snapshot.source.host().into());
            }
        }
        for document in self.documents.values_mut() {
            let mut unsaved = all.clone();
            let reads_others = !all.is_empty() && document.reads_other_files();
            unsaved.retain(|path, _| reads_others && Some(path) != document.snapshot.path.as_ref());
            if unsaved != document.snapshot.contents.unsaved {
                document.renew(Contents { unsaved, ..document.snapshot.contents.clone() });
            }
        }
    }
}

impl OpenDocument {
    /// Has the diagnostics and results sent again, if they have changed.
    pub fn publish(&self) {
        self.changes.send_replace(());
    }

    pub fn running(&self) -> Option<RunId> {
        self.run.as_ref().filter(|run| run.status == Status::Running).map(|run| run.id)
    }

    fn reads_other_files(&self) -> bool {
        let snapshot = &self.snapshot;
        snapshot.script().contains("import") || !snapshot.source.paper.inputs.is_empty()
    }

    /// Forgets all that was known of the text before.
    fn renew(&mut self, contents: Contents) {
        let next = Arc::new(self.snapshot.next(contents));
        let outdated = std::mem::replace(&mut self.snapshot, next);
        // Freeing the analysis of a long file takes milliseconds.
        tokio::task::spawn_blocking(move || drop(outdated));
        self.publish();
    }
}

/// Whether the file holds what the editor has, whatever ends its lines.
pub fn is_saved(snapshot: &Snapshot) -> bool {
    let on_disk = snapshot.path.as_deref().and_then(source::read_text);
    on_disk.is_some_and(|text| text.lines().eq(snapshot.source.host().lines()))
}

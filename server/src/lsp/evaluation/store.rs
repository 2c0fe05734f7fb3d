//! Keeps the last results of each file in the cache folder, to show them again after a reload.
//!
//! They come back as stale, and nothing runs. Of each expression the first page is kept.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use cdbls_runtime::protocol::{Form, RunId};
use lsp_types::Url;
use serde::{Deserialize, Serialize};

use super::entry::{Entry, FirstPage};
use super::pages::TERMS_PER_PAGE;
use super::results::{Run, Status};
use crate::lsp::session::{Session, in_background};
use crate::lsp::snapshot::Snapshot;

/// The editor gets its results, and asks for those that it shows, before the rest are fetched.
const PAUSE: Duration = Duration::from_millis(500);
/// Past this much text, further results are kept with their preview alone.
const MOST_PAGE_BYTES: usize = 8 << 20;
const MOST_FILES: usize = 100;

#[derive(Serialize, Deserialize)]
struct Stored {
    path: PathBuf,
    script: String,
    entries: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
struct StoredEntry {
    line: usize,
    entry: Entry,
    page: Option<FirstPage>,
}

impl Session {
    pub async fn restore_results(self: Arc<Self>, uri: Url) {
        let path =
            self.state().documents.get(&uri).and_then(|document| stored_path(&document.snapshot));
        let Some(path) = path else { return };
        let named = uri.clone();
        let Ok(Some(run)) = in_background(move || read(&path, named)).await else { return };
        if let Some(document) = self.state().documents.get_mut(&uri) {
            document.run.get_or_insert(run);
            document.publish();
        }
    }

    /// Unless another run begins meanwhile.
    pub(super) async fn store_results_soon(self: Arc<Self>, uri: Url, id: RunId) {
        tokio::time::sleep(PAUSE).await;
        let latest_id = || Some(self.state().documents.get(&uri)?.run.as_ref()?.id);
        let latest = || self.state().documents.get(&uri)?.run.clone().filter(|run| run.id == id);

        let Some(run) = latest().filter(|run| stored_path(&run.evaluated).is_some()) else {
            return;
        };
        let mut bytes = 0;
        for entry in run.entries.values() {
            if bytes > MOST_PAGE_BYTES || latest_id() != Some(id) {
                break;
            }
            bytes += self.keep_first_page(entry).await.unwrap_or_default();
        }
        if let Some(run) = latest() {
            let _ = in_background(move || write(&run)).await;
        }
    }

    /// For a document that closes, and cannot wait for the worker.
    pub fn store_results_now(&self, uri: &Url) {
        let run = self.state().documents.get(uri).and_then(|document| document.run.clone());
        run.filter(|run| !run.is_restored).as_ref().map(write);
    }

    /// Gives the size of the page.
    async fn keep_first_page(&self, entry: &Entry) -> Option<usize> {
        if entry.first_page.get().is_none() {
            let value = entry.value()?.expression.as_ref()?.value;
            let latex = self.ask_page(entry, value, Form::Latex, 0..TERMS_PER_PAGE).await?;
            let text = self.ask_page(entry, value, Form::Unicode, 0..TERMS_PER_PAGE).await?;
            entry.first_page.get_or_init(|| FirstPage { latex, text });
        }
        let FirstPage { latex, text } = entry.first_page.get()?;
        Some(latex.terms.iter().chain(&text.terms).map(String::len).sum())
    }
}

pub fn forget(snapshot: &Snapshot) {
    // There may be nothing to forget.
    let _ = stored_path(snapshot).map(|path| std::fs::remove_file(file_for(&path)));
}

/// A notebook keeps its outputs itself.
fn stored_path(snapshot: &Snapshot) -> Option<PathBuf> {
    snapshot.path.clone().filter(|_| snapshot.contents.notebook.is_none() && !snapshot.is_idle())
}

fn folder() -> PathBuf {
    cdbls_runtime::cache_folder().join(cdbls_runtime::RESULTS)
}

fn file_for(path: &Path) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    path.hash(&mut hasher);
    folder().join(format!("{:016x}.json", hasher.finish()))
}

/// A file that is damaged, or that another version wrote in another way, is passed over.
fn read(path: &Path, uri: Url) -> Option<Run> {
    let stored: Stored = serde_json::from_slice(&std::fs::read(file_for(path)).ok()?).ok()?;
    let entry = |StoredEntry { line, entry, page }| (line, Arc::new(entry.restored(page)));
    let mut run = Run::begin(Arc::new(Snapshot::of_script(uri, &stored.script)), None);
    run.entries = stored.entries.into_iter().map(entry).collect();
    run.status = Status::Finished;
    run.is_restored = true;
    (stored.path == path && !run.entries.is_empty()).then_some(run)
}

fn write(run: &Run) {
    let Some(path) = stored_path(&run.evaluated) else { return };
    let entry = |(&line, entry): (&usize, &Arc<Entry>)| StoredEntry {
        line,
        entry: Entry::clone(entry),
        page: entry.first_page.get().cloned(),
    };
    let entries = run.entries.iter().map(entry).collect();
    let stored = Stored { path, script: run.evaluated.script().to_owned(), entries };
    if let Err(error) = replace(&stored) {
        tracing::warn!("The results of {} could not be kept: {error}", stored.path.display());
    }
}

fn replace(stored: &Stored) -> std::io::Result<()> {
    std::fs::create_dir_all(folder())?;
    let draft = tempfile::NamedTempFile::new_in(folder())?;
    std::fs::write(&draft, serde_json::to_vec(stored)?)?;
    draft.persist(file_for(&stored.path))?;
    let dated =
        |file: std::fs::DirEntry| Some((file.metadata().ok()?.modified().ok()?, file.path()));
    let mut files: Vec<_> = std::fs::read_dir(folder())?.flatten().filter_map(dated).collect();
    files.sort();
    files.iter().rev().skip(MOST_FILES).try_for_each(|(_, oldest)| std::fs::remove_file(oldest))
}

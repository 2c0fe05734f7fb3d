//! When the server sends what it sends unasked. Each document has two tasks, so that results never
//! delay diagnostics, and a burst of changes gives one message.

use std::sync::{Arc, Weak};
use std::time::Duration;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{PublishDiagnosticsParams, Url};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::diagnostics;
use super::document::OpenDocument;
use super::evaluation::notification::{Drawn, ResultsParams};
use super::evaluation::results::Status;
use super::session::{Session, in_background};
use super::settings::Evaluate;
use super::snapshot::Snapshot;

/// The least time between two messages about the results of one document.
const RESULTS_PACE: Duration = Duration::from_millis(20);
/// Added to that for each result, since the editor draws them all again.
const PACE_PER_RESULT: Duration = Duration::from_micros(40);
const SLOWEST_PACE: Duration = Duration::from_millis(250);
/// How long results give way to the diagnostics of an edit.
const DIAGNOSTICS_FIRST: Duration = Duration::from_millis(50);
/// Results that an edit has left as they were are sent again only after such a pause in the typing.
const TYPING_PAUSE: Duration = Duration::from_millis(200);

/// What the editor was last told to ask for again.
#[derive(Default)]
struct Refreshed {
    hints: Vec<(String, u64, bool)>,
    lens: Option<(bool, Evaluate)>,
}

/// All that the diagnostics of a document depend on.
struct Basis {
    snapshot: Weak<Snapshot>,
    version: i32,
    revision: Option<u64>,
    typing: Option<usize>,
}

impl Basis {
    fn of(document: &OpenDocument) -> Self {
        Self {
            snapshot: Arc::downgrade(&document.snapshot),
            version: document.snapshot.version(),
            revision: document.run.as_ref().map(|run| run.revision),
            typing: document.typing,
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.snapshot.ptr_eq(&other.snapshot)
            && self.revision == other.revision
            && self.typing == other.typing
    }
}

impl Session {
    /// The tasks end when the document is closed.
    pub fn start_publishing(self: &Arc<Self>, uri: Url, changes: watch::Receiver<()>) {
        let (sender, is_checking) = watch::channel(false);
        tokio::spawn(self.clone().publish_diagnostics(uri.clone(), changes.clone(), sender));
        tokio::spawn(self.clone().publish_results(uri, changes, is_checking));
    }

    async fn publish_diagnostics(
        self: Arc<Self>,
        uri: Url,
        mut changes: watch::Receiver<()>,
        is_checking: watch::Sender<bool>,
    ) {
        let basis = || self.state().documents.get(&uri).map(Basis::of);
        let mut published: Option<Basis> = None;
        let mut sent: Vec<PublishDiagnosticsParams> = Vec::new();
        while changes.changed().await.is_ok() {
            let Some(present) = basis() else { break };
            if published.as_ref().is_some_and(|last| last.is_same(&present)) {
                continue;
            }
            is_checking.send_replace(true);
            let messages = self.read(&uri, diagnostics::all).await.unwrap_or_else(|bug| {
                let diagnostics = vec![diagnostics::error("bug", bug.message.into())];
                vec![PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(present.version))]
            });
            if basis().is_some_and(|latest| latest.version == present.version) {
                let is_same_text =
                    published.is_some_and(|last| last.snapshot.ptr_eq(&present.snapshot));
                // A cell that has gone, or a LaTeX file that no longer has code, is cleared once.
                let gone = sent.iter().filter(|old| messages.iter().all(|new| new.uri != old.uri));
                let cleared = gone
                    .map(|old| PublishDiagnosticsParams::new(old.uri.clone(), Vec::new(), None));
                let news =
                    messages.iter().filter(|message| !is_same_text || !sent.contains(message));
                for message in cleared.chain(news.cloned()).collect::<Vec<_>>() {
                    self.client.send_notification::<PublishDiagnostics>(message).await;
                }
                sent = messages;
                published = Some(present);
            }
            is_checking.send_replace(false);
        }
    }

    async fn publish_results(
        self: Arc<Self>,
        uri: Url,
        mut changes: watch::Receiver<()>,
        mut is_checking: watch::Receiver<bool>,
    ) {
        let latest_run = || Some(self.state().documents.get(&uri)?.run.as_ref()?.id);
        let mut published: Option<ResultsParams> = None;
        let mut refreshed = Refreshed::default();
        while changes.changed().await.is_ok() {
            // The same change wakes the other task, in no fixed order.
            tokio::task::yield_now().await;
            let _ = timeout(DIAGNOSTICS_FIRST, is_checking.wait_for(|busy| !busy)).await;
            let run = latest_run();
            let Ok(results) = self.read(&uri, |view| Some(ResultsParams::of(view))).await else {
                continue;
            };
            let idle = || self.state().owner(&uri).as_deref().map(ResultsParams::none);
            let Some(results) = results.or_else(idle) else { continue };
            self.refresh(&results.shown, &mut refreshed);
            let pause = SLOWEST_PACE
                .min(RESULTS_PACE + PACE_PER_RESULT * results.shown.results.len() as u32);
            let is_news = match published.as_ref().filter(|last| last.shown.status != Status::Idle)
            {
                _ if !self.state().abilities.results => false,
                None => results.shown.status != Status::Idle,
                Some(last) if last.shown != results.shown => true,
                Some(last) if last.version == results.version => false,
                Some(_) if pauses(&changes).await => true,
                Some(_) => continue,
            };
            if is_news {
                let Ok((message, results)) = in_background(|| (results.encode(), results)).await
                else {
                    continue;
                };
                // The end of an earlier run must not be taken for that of one which began
                // meanwhile.
                if run != latest_run() {
                    continue;
                }
                self.output.send_encoded(message);
                published = Some(results);
            }
            sleep(pause).await;
        }
    }

    /// Has the editor ask again for the inlay hints and the code lens, if they have changed.
    fn refresh(&self, shown: &Drawn, last: &mut Refreshed) {
        let state = self.state();
        // An editor asks again after an edit by itself, so hints that have only moved need no
        // refresh.
        let hints = shown.results.iter().filter(|_| state.settings.inlay_hints);
        let hints: Vec<_> =
            hints.map(|result| (result.text.clone(), result.id, result.stale)).collect();
        if state.abilities.hint_refresh && hints != last.hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        let lens = Some((shown.status == Status::Running, state.settings.evaluate));
        if state.abilities.lens_refresh && last.lens.is_some() && lens != last.lens {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
        *last = Refreshed { hints, lens };
    }
}

/// Whether nothing changes for a while. A change that does come is still news to `changes`.
async fn pauses(changes: &watch::Receiver<()>) -> bool {
    // A run may report changes without end.
    sleep(RESULTS_PACE).await;
    timeout(TYPING_PAUSE, changes.clone().changed()).await.is_err()
}

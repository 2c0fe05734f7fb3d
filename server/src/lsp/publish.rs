//! When the server sends what it sends unasked. Each document has two tasks, so that results never delay
//! diagnostics, and a burst of changes gives one message.

use std::sync::{Arc, Weak};
use std::time::Duration;

use lsp_types::Url;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::diagnostics;
use super::evaluation::notification::{Results, Shown};
use super::evaluation::results::Status;
use super::session::{Session, in_background};
use super::settings::Evaluate;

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
        let sources = || {
            let state = self.state();
            let document = state.documents.get(&uri)?;
            let failed = document.run.as_ref().filter(|run| run.error.is_some()).map(|run| run.id);
            Some((Arc::downgrade(&document.snapshot), document.snapshot.version, failed))
        };
        let mut published = (Weak::new(), None);
        while changes.changed().await.is_ok() {
            let Some((snapshot, version, failed)) = sources() else { break };
            if published.0.ptr_eq(&snapshot) && published.1 == failed {
                continue;
            }
            is_checking.send_replace(true);
            let found = self.read(&uri, diagnostics::all).await;
            let found = found
                .unwrap_or_else(|bug| vec![diagnostics::of_whole_file("bug", bug.message.into())]);
            if sources().is_some_and(|(_, present, _)| present == version) {
                self.client.publish_diagnostics(uri.clone(), found, Some(version)).await;
                published = (snapshot, failed);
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
        let (mut published, mut refreshed) = (None::<Results>, Refreshed::default());
        while changes.changed().await.is_ok() {
            // The same change wakes the other task, in no fixed order.
            tokio::task::yield_now().await;
            let _ = timeout(DIAGNOSTICS_FIRST, is_checking.wait_for(|busy| !busy)).await;
            let run = latest_run();
            let Ok(Some(results)) = self.read(&uri, |view| Some(Results::of(view))).await else {
                continue;
            };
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
                // The end of an earlier run must not be taken for that of one which began meanwhile.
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
    fn refresh(&self, shown: &Shown, last: &mut Refreshed) {
        let state = self.state();
        // An editor asks again after an edit by itself, so hints that have only moved need no refresh.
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

//! What the server sends unasked. Each document has two tasks, so that results never delay diagnostics, and
//! a burst of changes gives one message.

use std::sync::{Arc, Weak};
use std::time::Duration;

use lsp_types::Url;
use lsp_types::notification::Notification;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;

use super::diagnostics;
use super::evaluation::alignment::Alignment;
use super::evaluation::inline::Kind;
use super::evaluation::results::{Placed, Status};
use super::session::{Session, View};

/// The least time between two messages about the results of one document.
const RESULTS_PACE: Duration = Duration::from_millis(20);

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Results {
    uri: Url,
    version: i32,
    status: Status,
    seconds: Option<f64>,
    running: Option<Lines>,
    results: Vec<InlineResult>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct Lines {
    start_line: usize,
    end_line: usize,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct InlineResult {
    id: u64,
    #[serde(flatten)]
    lines: Lines,
    kind: Kind,
    text: String,
    stale: bool,
}

impl Notification for Results {
    type Params = Self;
    const METHOD: &'static str = "cdbls/results";
}

impl Session {
    /// Ends when the document is closed.
    pub async fn publish_diagnostics(self: Arc<Self>, uri: Url, mut changes: watch::Receiver<()>) {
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
            let found = self.read(&uri, diagnostics::all).await;
            let found =
                found.unwrap_or_else(|bug| vec![diagnostics::of_whole_file("bug", bug.message.into())]);
            if sources().is_some_and(|(_, present, _)| present == version) {
                self.client.publish_diagnostics(uri.clone(), found, Some(version)).await;
                published = (snapshot, failed);
            }
        }
    }

    /// Ends when the document is closed.
    pub async fn publish_results(self: Arc<Self>, uri: Url, mut changes: watch::Receiver<()>) {
        let mut published: Option<Results> = None;
        let (mut shown_hints, mut shown_lens) = (Vec::new(), None);
        while changes.changed().await.is_ok() {
            let latest_run = || Some(self.state().documents.get(&uri)?.run.as_ref()?.id);
            let run = latest_run();
            let Ok(Some(results)) = self.read(&uri, |view| Some(results(view))).await else { continue };
            // The end of an earlier run must not be taken for that of one which began meanwhile.
            if run != latest_run() {
                continue;
            }
            let (abilities, settings) = {
                let state = self.state();
                (state.abilities, state.settings.clone())
            };
            // An editor asks again after an edit by itself, so hints that have only moved need no refresh.
            let hints = results.results.iter().filter(|_| settings.inlay_hints);
            let hints: Vec<_> = hints.map(|result| (result.text.clone(), result.id, result.stale)).collect();
            if abilities.hint_refresh && hints != shown_hints {
                let client = self.client.clone();
                tokio::spawn(async move { client.inlay_hint_refresh().await });
            }
            let lens = Some((results.status == Status::Running, settings.evaluate));
            if abilities.lens_refresh && shown_lens.is_some() && lens != shown_lens {
                let client = self.client.clone();
                tokio::spawn(async move { client.code_lens_refresh().await });
            }
            (shown_hints, shown_lens) = (hints, lens);
            let is_news = match &published {
                Some(published) if published.status != Status::Idle => *published != results,
                _ => results.status != Status::Idle,
            };
            if abilities.results && is_news {
                self.client.send_notification::<Results>(results.clone()).await;
                published = Some(results);
            }
            tokio::time::sleep(RESULTS_PACE).await;
        }
    }
}

fn results(view: &View) -> Results {
    let snapshot = &view.snapshot;
    let running = view.run.as_ref().filter(|run| run.status == Status::Running).and_then(|run| {
        let (start_line, end_line) =
            snapshot.statement_lines(Alignment::new(&run.evaluated, snapshot).line(run.line?)?);
        Some(Lines { start_line, end_line })
    });
    let inline = |Placed { line, stale, entry }| InlineResult {
        id: entry.id,
        lines: Lines { start_line: snapshot.statement_lines(line).0, end_line: line },
        kind: entry.kind(),
        text: entry.inline(view.settings.inline_width),
        stale,
    };
    Results {
        uri: snapshot.uri.clone(),
        version: snapshot.version,
        status: view.status(),
        seconds: view.run.as_ref().and_then(|run| run.seconds),
        running,
        results: view.results().into_iter().map(inline).collect(),
    }
}

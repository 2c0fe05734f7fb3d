//! What the server sends unasked. Each document has two tasks, so that results never delay diagnostics, and
//! a burst of changes gives one message.

use std::sync::{Arc, Weak};
use std::time::Duration;

use lsp_types::Url;
use serde::Serialize;
use tokio::sync::watch;

use super::diagnostics;
use super::evaluation::alignment::Alignment;
use super::evaluation::inline::Kind;
use super::evaluation::results::{Placed, Status};
use super::session::{Session, View};

/// The least time between two messages about the results of one document.
const RESULTS_PACE: Duration = Duration::from_millis(20);
/// Added to that for each result, since the editor draws them all again.
const PACE_PER_RESULT: Duration = Duration::from_micros(40);
const SLOWEST_PACE: Duration = Duration::from_millis(250);
/// How long results give way to the diagnostics of an edit.
const DIAGNOSTICS_FIRST: Duration = Duration::from_millis(50);

#[derive(Serialize)]
struct Notification<'a> {
    jsonrpc: &'static str,
    method: &'static str,
    params: &'a Results,
}

#[derive(PartialEq, Serialize)]
struct Results {
    uri: Url,
    version: i32,
    status: Status,
    seconds: Option<f64>,
    running: Option<Lines>,
    results: Vec<InlineResult>,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct Lines {
    start_line: usize,
    end_line: usize,
}

#[derive(PartialEq, Serialize)]
struct InlineResult {
    id: u64,
    #[serde(flatten)]
    lines: Lines,
    kind: Kind,
    text: String,
    stale: bool,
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
            let found =
                found.unwrap_or_else(|bug| vec![diagnostics::of_whole_file("bug", bug.message.into())]);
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
        let mut published: Option<Results> = None;
        let (mut shown_hints, mut shown_lens) = (Vec::new(), None);
        while changes.changed().await.is_ok() {
            // The same change wakes the other task, in no fixed order.
            tokio::task::yield_now().await;
            let _ = tokio::time::timeout(DIAGNOSTICS_FIRST, is_checking.wait_for(|busy| !busy)).await;
            let latest_run = || Some(self.state().documents.get(&uri)?.run.as_ref()?.id);
            let run = latest_run();
            let Ok(Some((results, message))) = self.read(&uri, encoded_results).await else { continue };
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
            let pause = RESULTS_PACE + PACE_PER_RESULT * results.results.len() as u32;
            if let Some(message) = message.filter(|_| is_news) {
                self.output.send_encoded(message);
                published = Some(results);
            }
            tokio::time::sleep(pause.min(SLOWEST_PACE)).await;
        }
    }
}

/// With the message, for an editor that takes it.
fn encoded_results(view: &View) -> Option<(Results, Option<String>)> {
    let results = results(view);
    let notification = Notification { jsonrpc: "2.0", method: "cdbls/results", params: &results };
    let message = view.abilities.results.then(|| serde_json::to_string(&notification).ok()).flatten();
    Some((results, message))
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

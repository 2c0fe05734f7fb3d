//! The notification `cdbls/results`, for editors that draw results themselves.

use cdbls_runtime::protocol::RunId;
use lsp_types::Url;
use serde::Serialize;

use super::alignment::Alignment;
use super::entry::Verdict;
use super::inline::InlineKind;
use super::results::{Placed, Status};
use crate::lsp::session::View;
use crate::lsp::snapshot::Snapshot;

#[derive(Serialize)]
pub struct ResultsParams {
    uri: Url,
    pub version: i32,
    #[serde(flatten)]
    pub shown: Drawn,
}

#[derive(PartialEq, Serialize)]
pub struct Drawn {
    run: Option<RunId>,
    pub status: Status,
    seconds: Option<f64>,
    running: Option<EditorLines>,
    stop: Option<InlineStop>,
    pub results: Vec<InlineResult>,
}

#[derive(PartialEq, Serialize)]
pub struct InlineResult {
    pub id: u64,
    #[serde(flatten)]
    lines: EditorLines,
    kind: InlineKind,
    pub text: String,
    pub stale: bool,
    displayed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<Verdict>,
}

#[derive(PartialEq, Serialize)]
struct InlineStop {
    #[serde(flatten)]
    lines: EditorLines,
    message: String,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct EditorLines {
    start_line: usize,
    end_line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<Url>,
}

#[derive(Serialize)]
struct Notification<'a> {
    jsonrpc: &'static str,
    method: &'static str,
    params: &'a ResultsParams,
}

impl ResultsParams {
    pub fn of(view: &View) -> Self {
        let snapshot = &view.snapshot;
        let run = view.run.as_ref();
        let running = run.filter(|run| run.status == Status::Running).and_then(|run| {
            let line = Alignment::new(&run.evaluated, snapshot).line(run.line?)?;
            Some(EditorLines::ending_at(snapshot, snapshot.statement_lines(line).last))
        });
        let stop = run.and_then(|run| run.stop(snapshot));
        let inline = |Placed { line, stale, is_displayed, entry }| InlineResult {
            id: entry.id,
            lines: EditorLines::ending_at(snapshot, line),
            kind: entry.kind(),
            text: entry.inline(view.settings.inline_width),
            stale,
            displayed: is_displayed,
            verdict: entry.verdict(),
        };
        let is_own = |result: &Placed| !snapshot.is_input(snapshot.line_span(result.line).end);
        let shown = Drawn {
            run: run.map(|run| run.id),
            status: view.status(),
            seconds: run.and_then(|run| run.seconds),
            running,
            stop: stop.map(|stop| InlineStop {
                lines: EditorLines::ending_at(snapshot, stop.line),
                message: stop.message,
            }),
            results: view.results().into_iter().filter(is_own).map(inline).collect(),
        };
        Self { uri: snapshot.uri.clone(), version: snapshot.version(), shown }
    }

    /// Of a LaTeX file whose last environment has gone.
    pub fn none(snapshot: &Snapshot) -> Self {
        let shown = Drawn {
            run: None,
            status: Status::Idle,
            seconds: None,
            running: None,
            stop: None,
            results: Vec::new(),
        };
        Self { uri: snapshot.uri.clone(), version: snapshot.version(), shown }
    }

    /// The whole message.
    pub fn encode(&self) -> String {
        let notification = Notification { jsonrpc: "2.0", method: "cdbls/results", params: self };
        serde_json::to_string(&notification).expect("all keys are strings")
    }
}

impl EditorLines {
    /// From the start of the statement on a line of the script, to that line.
    fn ending_at(snapshot: &Snapshot, line: usize) -> Self {
        let cell = snapshot.cell_at(snapshot.line_span(line).start);
        let first = snapshot.statement_lines(line).first;
        Self {
            start_line: snapshot.editor_line(first),
            end_line: snapshot.editor_line(line),
            cell: cell.map(|cell| cell.uri.clone()),
        }
    }
}

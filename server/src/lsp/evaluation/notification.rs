//! The notification `cdbls/results`, for editors that draw results themselves.

use lsp_types::Url;
use serde::Serialize;

use super::alignment::Alignment;
use super::inline::Kind;
use super::results::{Placed, Status};
use crate::lsp::session::View;

#[derive(Serialize)]
pub struct Results {
    uri: Url,
    pub version: i32,
    #[serde(flatten)]
    pub shown: Shown,
}

#[derive(PartialEq, Serialize)]
pub struct Shown {
    pub status: Status,
    seconds: Option<f64>,
    running: Option<Lines>,
    pub results: Vec<InlineResult>,
}

#[derive(PartialEq, Serialize)]
pub struct InlineResult {
    pub id: u64,
    #[serde(flatten)]
    lines: Lines,
    kind: Kind,
    pub text: String,
    pub stale: bool,
}

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct Lines {
    start_line: usize,
    end_line: usize,
}

#[derive(Serialize)]
struct Notification<'a> {
    jsonrpc: &'static str,
    method: &'static str,
    params: &'a Results,
}

impl Results {
    pub fn of(view: &View) -> Self {
        let snapshot = &view.snapshot;
        let running =
            view.run.as_ref().filter(|run| run.status == Status::Running).and_then(|run| {
                let (start_line, end_line) = snapshot
                    .statement_lines(Alignment::new(&run.evaluated, snapshot).line(run.line?)?);
                Some(Lines { start_line, end_line })
            });
        let inline = |Placed { line, stale, entry }| InlineResult {
            id: entry.id,
            lines: Lines { start_line: snapshot.statement_lines(line).0, end_line: line },
            kind: entry.kind(),
            text: entry.inline(view.settings.inline_width),
            stale,
        };
        let shown = Shown {
            status: view.status(),
            seconds: view.run.as_ref().and_then(|run| run.seconds),
            running,
            results: view.results().into_iter().map(inline).collect(),
        };
        Self { uri: snapshot.uri.clone(), version: snapshot.version, shown }
    }

    /// The whole message.
    pub fn encode(&self) -> String {
        let notification = Notification { jsonrpc: "2.0", method: "cdbls/results", params: self };
        serde_json::to_string(&notification).expect("all keys are strings")
    }
}
